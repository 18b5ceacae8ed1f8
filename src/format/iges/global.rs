//! The global section: the delimiters, the product's name and the unit of length.

use super::record::{Delimiters, Record};
use crate::body::sketch::Source;
use crate::format::exchange::Ledger;

/// The standard's flags for units, each with its names and its length in millimetres.
const UNITS: [(u8, &[&str], f64); 10] = [
    (1, &["IN", "INCH", "INCHES"], 25.4),
    (2, &["MM", "MILLIMETER", "MILLIMETERS"], 1.0),
    (4, &["FT", "FOOT", "FEET"], 304.8),
    (5, &["MI", "MILE", "MILES"], 1_609_344.0),
    (6, &["M", "METER", "METERS"], 1e3),
    (7, &["KM"], 1e6),
    (8, &["MIL", "MILS"], 0.0254),
    (9, &["UM", "MICRON", "MICRONS"], 1e-3),
    (10, &["CM"], 10.0),
    (11, &["UIN"], 2.54e-5),
];

/// The places of parameters among those that follow the two delimiters.
const PRODUCT: usize = 0;
const SCALE: usize = 10;
const UNIT_FLAG: usize = 11;
const UNIT_NAME: usize = 12;

pub(super) struct Global {
    pub delimiters: Delimiters,
    record: Record,
    source: Source,
}

impl Global {
    pub fn parse(mut text: &[u8], line: u64) -> Self {
        let mut delimiters = *b",;";
        for which in 0..2 {
            text = text.trim_ascii_start();
            if let [b'1', b'H' | b'h', own, rest @ ..] = text {
                (delimiters[which], text) = (*own, rest.trim_ascii_start());
            }
            text = text.strip_prefix(&delimiters[..1]).unwrap_or(text);
        }
        Self { delimiters, record: Record::parse(text, delimiters), source: Source { entity: 0, line } }
    }

    pub fn product(&self) -> &str {
        self.record.text(PRODUCT)
    }

    /// The true length of a unit of the file's numbers. The flag goes before the name, and the default is the inch.
    pub fn millimetres(&self, ledger: &Ledger) -> f64 {
        let (flag, name) = (self.record.given(UNIT_FLAG), self.record.text(UNIT_NAME).trim());
        let by_flag = UNITS.iter().find(|unit| flag == Some(unit.0.into()));
        let by_name = UNITS.iter().find(|unit| unit.1.iter().any(|own| own.eq_ignore_ascii_case(name)));
        let by_default =
            UNITS.first().filter(|_| self.record.number(UNIT_FLAG).is_ok() && flag.is_none() && name.is_empty());
        let guess = || {
            ledger.note(self.source, "no known unit of length is stated; millimetres are assumed");
            1.0
        };
        // The scale is the ratio of the model to the real thing.
        let scale = self.record.given(SCALE).filter(|&scale| scale > 0.0).unwrap_or(1.0);
        by_flag.or(by_name).or(by_default).map_or_else(guess, |unit| unit.2) / scale
    }
}
