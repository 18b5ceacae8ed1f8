//! Points, directions and transformations, in the wanted unit.

use super::index::{Entry, File};
use super::kinds::{DIRECTION, MATRIX, POINT};
use super::record::Record;
use crate::format::exchange::{Map, Read, broken};
use crate::numeric::{Vec3, unit};

/// The standard allows only rotations and mirrors. One direction may still be scaled this many times as much as another.
const MOST_UNEVEN: f64 = 1e6;

/// A file, with the factor that turns its lengths into the wanted unit.
#[derive(Clone, Copy)]
pub(super) struct Space<'a> {
    pub file: &'a File<'a>,
    pub length: f64,
    /// Whether every curve must have the standard's parameter, even if it takes an approximation.
    pub keeps_parameters: bool,
}

impl Space<'_> {
    /// The plane of a surface's parameters, whose numbers are no lengths.
    pub fn of_parameters(self) -> Self {
        Self { length: 1.0, ..self }
    }

    /// The point whose coordinates start at a parameter.
    pub fn place(&self, record: &Record, first: usize) -> Read<Vec3> {
        Ok(record.vector(first)? * self.length)
    }

    /// The point whose x and y start at a parameter, and whose z is another.
    pub fn place_at_height(&self, record: &Record, first: usize, height: usize) -> Read<Vec3> {
        Ok(Vec3::new(record.number(first)?, record.number(first + 1)?, record.number(height)?) * self.length)
    }

    /// A transformation, followed by those that it points to. Zero stands for none.
    pub fn matrix(&self, id: usize) -> Read<Map> {
        if id == 0 {
            return Ok(Map::default());
        }
        self.file.with_a((MATRIX, "a transformation"), id, |record| {
            let rows = record.numbers(1, 12)?;
            let column = |k: usize| Vec3::new(rows[k], rows[4 + k], rows[8 + k]);
            let own = Map::new([0, 1, 2].map(column), column(3) * self.length);
            // One that flattens space may still serve a plane curve.
            if own.inverse().is_ok_and(|inverse| own.stretch() * inverse.stretch() > MOST_UNEVEN) {
                return Err(broken!("the transformation is far from a rotation"));
            }
            Ok(self.map_of(self.file.entry(id)?)?.after(&own))
        })
    }

    /// From the space in which an entity is defined to that of its parent.
    pub fn map_of(&self, entry: &Entry) -> Read<Map> {
        self.matrix(entry.matrix)
    }

    pub fn point(&self, id: usize) -> Read<Vec3> {
        self.file.with_a((POINT, "a point"), id, |record| {
            Ok(self.map_of(self.file.entry(id)?)?.point(record.vector_or_zero(1)? * self.length))
        })
    }

    /// A unit vector.
    pub fn direction(&self, id: usize) -> Read<Vec3> {
        self.file.with_a((DIRECTION, "a direction"), id, |record| {
            let vector = self.map_of(self.file.entry(id)?)?.vector(record.vector_or_zero(1)?);
            unit(vector).ok_or_else(|| broken!("the direction is zero"))
        })
    }
}
