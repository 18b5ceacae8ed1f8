//! What an instance, an array or an assembly of solids places, and where.

use super::index::Entry;
use super::kinds::*;
use super::record::Record;
use super::space::Space;
use crate::format::exchange::{Map, Read};
use crate::numeric::Vec3;

/// The work of one place of an array, in the ledger's units.
const PLACE_WORK: usize = size_of::<Map>();

fn scaled_and_moved(factors: Vec3, shift: Vec3) -> Map {
    Map { shift, ..Map::scaling(factors) }
}

fn scale(record: &Record, index: usize, default: f64) -> f64 {
    record.given(index).filter(|&scale| scale != 0.0).unwrap_or(default)
}

impl Space<'_> {
    /// The entities that one places, each with its map into the space in which that one is defined.
    pub fn placings(&self, entry: &Entry, record: &Record) -> Read<Vec<(usize, Map)>> {
        let shift = |first: usize| record.vector_or_zero(first).map(|own| own * self.length);
        let maps = match entry.kind {
            INSTANCE => vec![scaled_and_moved(Vec3::repeat(scale(record, 5, 1.0)), shift(2)?)],
            NETWORK_INSTANCE => {
                let factors = [5, 6, 7].map(|index| scale(record, index, scale(record, 5, 1.0)));
                vec![scaled_and_moved(factors.into(), shift(2)?)]
            }
            RECTANGULAR_ARRAY => {
                let (columns, corner) = (record.whole(6)?, shift(3)?);
                let steps = [record.number(8)? * self.length, record.number(9)? * self.length];
                let (sine, cosine) = record.number(10)?.sin_cos();
                let axes = [Vec3::new(cosine, sine, 0.0), Vec3::new(-sine, cosine, 0.0), Vec3::z()];
                let place = |i: usize| {
                    let along =
                        axes[0] * (steps[0] * (i % columns) as f64) + axes[1] * (steps[1] * (i / columns) as f64);
                    Map::new(axes.map(|axis| axis * scale(record, 2, 1.0)), corner + along)
                };
                self.shown(record, columns.saturating_mul(record.whole(7)?), 11)?.into_iter().map(place).collect()
            }
            CIRCULAR_ARRAY => {
                let (centre, radius) = (shift(3)?, record.number(6)? * self.length);
                let (start, step) = (record.number(7)?, record.number(8)?);
                let place = |i: usize| {
                    let (sine, cosine) = (start + step * i as f64).sin_cos();
                    Map { shift: centre + Vec3::new(cosine, sine, 0.0) * radius, ..Map::default() }
                };
                self.shown(record, record.whole(2)?, 9)?.into_iter().map(place).collect()
            }
            SOLID_ASSEMBLY => {
                let items = record.list(1)?;
                let placing =
                    |(i, &item): (usize, &usize)| Ok((item, self.matrix(record.whole(2 + items.len() + i)?)?));
                return items.iter().enumerate().map(placing).collect();
            }
            _ => vec![Map::default()],
        };
        let id = record.whole(1)?;
        Ok(maps.into_iter().map(|map| (id, map)).collect())
    }

    /// The places of an array that are taken. At `list` are a count, 0 to take or 1 to leave, and that many places.
    fn shown(&self, record: &Record, count: usize, list: usize) -> Read<Vec<usize>> {
        self.file.ledger.spend(count.saturating_mul(PLACE_WORK))?;
        let listed = record.whole_or_zero(list)?;
        let takes_listed = listed > 0 && record.whole(list + 1)? == 0;
        let mut is_shown = vec![!takes_listed; count];
        for i in 0..listed {
            if let Some(own) = is_shown.get_mut(record.whole(list + 2 + i)?.wrapping_sub(1)) {
                *own = takes_listed;
            }
        }
        Ok((0..count).filter(|&i| is_shown[i]).collect())
    }
}
