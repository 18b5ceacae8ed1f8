//! Points, directions and placements, in the units of one representation.

use super::index::File;
use super::record::Record;
use super::tokens::Value;
use crate::format::exchange::{Map, Read, broken};
use crate::geometry::Frame;
use crate::numeric::{Vec3, unit};

/// A file, with the factors that turn its lengths into the wanted unit and its angles into radians.
#[derive(Clone, Copy)]
pub(super) struct Space<'a> {
    pub file: &'a File<'a>,
    pub length: f64,
    pub angle: f64,
}

fn coordinates(record: &Record) -> Read<Vec3> {
    match record[1].list()? {
        [x, y] => Ok(Vec3::new(x.number()?, y.number()?, 0.0)),
        [x, y, z] => Ok(Vec3::new(x.number()?, y.number()?, z.number()?)),
        other => Err(broken!("it has {} coordinates", other.len())),
    }
}

impl Space<'_> {
    pub fn point(&self, value: &Value) -> Read<Vec3> {
        self.file.with(value.reference()?, |record| match &*record.kind {
            "CARTESIAN_POINT" => Ok(coordinates(record)? * self.length),
            "VERTEX_POINT" => self.point(&record[1]),
            "POINT_ON_CURVE" => {
                let curve = self.curve(&record[1])?;
                Ok(curve.jet(record[2].number()? * self.parameter_unit(&curve))[0])
            }
            "POINT_ON_SURFACE" => {
                Ok(self.surface(&record[1])?.point(Vec3::new(record[2].number()?, record[3].number()?, 0.0)))
            }
            "POINT_REPLICA" => Ok(self.placement(&record[2])?.point(self.point(&record[1])?)),
            _ => Err(record.unsupported("a point")),
        })
    }

    pub fn points(&self, list: &Value) -> Read<Vec<Vec3>> {
        list.list()?.iter().map(|point| self.point(point)).collect()
    }

    /// A unit vector, or a vector with its length.
    pub fn vector(&self, value: &Value) -> Read<Vec3> {
        self.file.with(value.reference()?, |record| match &*record.kind {
            "DIRECTION" => unit(coordinates(record)?).ok_or_else(|| broken!("the direction is zero")),
            "VECTOR" => {
                // A line whose vector has no length still has a direction.
                let magnitude = Some(record[2].number()?).filter(|&magnitude| magnitude != 0.0).unwrap_or(1.0);
                Ok(self.vector(&record[1])? * (magnitude * self.length))
            }
            _ => Err(record.unsupported("a direction")),
        })
    }

    fn vector_or(&self, value: &Value, default: Vec3) -> Read<Vec3> {
        if value.is_null() { Ok(default) } else { self.vector(value) }
    }

    pub fn frame(&self, value: &Value) -> Read<Frame> {
        self.file.with(value.reference()?, |record| {
            let (axis, reference) = match &*record.kind {
                "AXIS2_PLACEMENT_3D" => (&record[2], &record[3]),
                "AXIS2_PLACEMENT_2D" => (&Value::Null, &record[2]),
                "AXIS1_PLACEMENT" => (&record[2], &Value::Null),
                _ => return Err(record.unsupported("a placement")),
            };
            let (origin, axis) = (self.point(&record[1])?.into(), self.vector_or(axis, Vec3::z())?.into());
            let reference = self.vector_or(reference, Vec3::x())?.into();
            Ok(Frame::new(origin, axis, reference).or_else(|_| Frame::about(origin, axis))?)
        })
    }

    /// A placement, or a Cartesian operator, which may also scale and mirror.
    pub fn placement(&self, value: &Value) -> Read<Map> {
        let record = self.file.record(value.reference()?)?;
        let Some([.., first, second, origin, scale, third]) = record.part("CARTESIAN_TRANSFORMATION_OPERATOR_3D")
        else {
            return self.frame(value).map(Map::from);
        };
        self.file.ledger.within(record.source, || {
            let (origin, z) = (self.point(origin)?.into(), self.vector_or(third, Vec3::z())?.into());
            let frame =
                Frame::new(origin, z, self.vector_or(first, Vec3::x())?.into()).or_else(|_| Frame::about(origin, z))?;
            let scale = if scale.is_null() { 1.0 } else { scale.number()? };
            let is_mirror = self.vector_or(second, frame.axes[1])?.dot(&frame.axes[1]) < 0.0;
            Ok(Map::from(frame).after(&Map::scaling(Vec3::new(scale, if is_mirror { -scale } else { scale }, scale))))
        })
    }
}
