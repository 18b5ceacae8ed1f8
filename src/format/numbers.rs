//! Nested lists of numbers, read with the path to each for messages.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, SeqAccess, Visitor};

use crate::error::{Result, invalid, require};

/// A number, or lists of them to any depth.
pub(super) enum Numbers {
    One(f64),
    List(Vec<Numbers>),
}

/// A value with the way to it, for messages.
#[derive(Clone, Copy)]
pub(super) struct Path<'a> {
    value: &'a Numbers,
    key: &'static str,
    indices: [usize; 3],
    depth: usize,
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.key)?;
        self.indices[..self.depth].iter().try_for_each(|index| write!(out, "[{index}]"))
    }
}

impl<'a> Path<'a> {
    pub fn of(key: &'static str, value: &'a Option<Numbers>) -> Result<Self> {
        Ok(Self { value: value.as_ref().ok_or_else(|| invalid!("{key} is missing"))?, key, indices: [0; 3], depth: 0 })
    }

    fn items(self) -> Result<impl ExactSizeIterator<Item = Self>> {
        let Numbers::List(items) = self.value else { return Err(invalid!("{self} is a number, and must be a list")) };
        Ok(items.iter().enumerate().map(move |(index, value)| {
            let mut item = Self { value, depth: self.depth + 1, ..self };
            item.indices[self.depth] = index;
            item
        }))
    }

    pub fn each<T>(self, read: fn(Self) -> Result<T>) -> Result<Vec<T>> {
        self.items()?.map(read).collect()
    }

    pub fn exactly<T, const N: usize>(self, read: impl Fn(Self) -> Result<T>) -> Result<[T; N]> {
        let count = self.items()?.len();
        let all = self.items()?.filter(|_| count == N).map(read).collect::<Result<Vec<T>>>()?;
        all.try_into().map_err(|_| invalid!("{self} has {count} entries, and must have {N}"))
    }

    pub fn of_two(self, index: usize) -> Result<Self> {
        Ok(self.exactly::<_, 2>(Ok)?[index])
    }

    pub fn grid<T>(self, [rows, columns]: [usize; 2], read: fn(Self) -> Result<T>) -> Result<Vec<T>> {
        require!(
            self.items()?.len() == rows,
            "{self} has {} rows, and the knots of u call for {rows}",
            self.items()?.len()
        );
        let mut all = Vec::new();
        for row in self.items()? {
            require!(
                row.items()?.len() == columns,
                "{row} has {} entries, and the knots of v call for {columns}",
                row.items()?.len()
            );
            all.extend(row.each(read)?);
        }
        Ok(all)
    }

    pub fn number(self) -> Result<f64> {
        let Numbers::One(number) = self.value else { return Err(invalid!("{self} is a list, and must be a number")) };
        Ok(*number)
    }

    pub fn count(self) -> Result<usize> {
        let number = self.number()?;
        require!(number >= 0.0 && number.fract() == 0.0, "{self} = {number} is not a whole, positive number");
        Ok(number as usize)
    }

    pub fn point(self) -> Result<[f64; 3]> {
        let (mut point, items) = ([0.0; 3], self.items()?);
        require!((2..=3).contains(&items.len()), "{self} has {} coordinates, and must have 2 or 3", items.len());
        for (coordinate, item) in point.iter_mut().zip(items) {
            *coordinate = item.number()?;
        }
        Ok(point)
    }
}

impl<'de> Deserialize<'de> for Numbers {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct Reader;
        impl<'de> Visitor<'de> for Reader {
            type Value = Numbers;
            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a number or a list")
            }
            fn visit_f64<E>(self, value: f64) -> std::result::Result<Numbers, E> {
                Ok(Numbers::One(value))
            }
            fn visit_i64<E>(self, value: i64) -> std::result::Result<Numbers, E> {
                Ok(Numbers::One(value as f64))
            }
            fn visit_u64<E>(self, value: u64) -> std::result::Result<Numbers, E> {
                Ok(Numbers::One(value as f64))
            }
            fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> std::result::Result<Numbers, A::Error> {
                Vec::deserialize(de::value::SeqAccessDeserializer::new(items)).map(Numbers::List)
            }
        }
        deserializer.deserialize_any(Reader)
    }
}
