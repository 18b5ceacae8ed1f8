//! The units of length and angle of a representation's context.

use super::index::File;
use super::record::field;
use crate::format::exchange::{Read, broken};

/// The powers of ten of the SI prefixes.
const PREFIXES: [(&str, i32); 17] = [
    ("", 0),
    ("EXA", 18),
    ("PETA", 15),
    ("TERA", 12),
    ("GIGA", 9),
    ("MEGA", 6),
    ("KILO", 3),
    ("HECTO", 2),
    ("DECA", 1),
    ("DECI", -1),
    ("CENTI", -2),
    ("MILLI", -3),
    ("MICRO", -6),
    ("NANO", -9),
    ("PICO", -12),
    ("FEMTO", -15),
    ("ATTO", -18),
];

/// A unit of angle that is within this share of a degree is one: files round its factor to as few as four digits.
const NEARLY_DEGREE: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Length,
    Angle,
    Other,
}

/// The units that a context states, in millimetres and in radians.
#[derive(Clone, Copy, Default)]
pub(super) struct Stated {
    pub length: Option<f64>,
    pub angle: Option<f64>,
}

impl File<'_> {
    pub fn units_of(&self, context: u64) -> Read<Stated> {
        self.with(context, |record| {
            let mut stated = Stated::default();
            let units = record.part("GLOBAL_UNIT_ASSIGNED_CONTEXT").and_then(<[_]>::last);
            for id in units.map_or(Ok(Vec::new()), |units| units.references())? {
                match self.unit(id)? {
                    (Quantity::Length, size) => stated.length = stated.length.or(Some(size)),
                    (Quantity::Angle, size) => stated.angle = stated.angle.or(Some(size)),
                    (Quantity::Other, _) => {}
                }
            }
            Ok(stated)
        })
    }

    fn unit(&self, id: u64) -> Read<(Quantity, f64)> {
        self.with(id, |record| {
            let declared = match () {
                _ if record.part("LENGTH_UNIT").is_some() => Some(Quantity::Length),
                _ if record.part("PLANE_ANGLE_UNIT").is_some() => Some(Quantity::Angle),
                _ => None,
            };
            if let Some([.., prefix, name]) = record.part("SI_UNIT") {
                let known = PREFIXES.iter().find(|(known, _)| *known == prefix.word());
                let (_, power) = known.ok_or_else(|| broken!("the prefix {} is unknown", prefix.word()))?;
                return Ok(match name.word() {
                    "METRE" | "METER" => (Quantity::Length, 10f64.powi(power + 3)),
                    "RADIAN" => (Quantity::Angle, 10f64.powi(*power)),
                    _ => (Quantity::Other, 1.0),
                });
            }
            let Some([.., name, factor]) = record.part("CONVERSION_BASED_UNIT") else {
                return declared.map_or(Ok((Quantity::Other, 1.0)), |_| Err(record.unsupported("a unit")));
            };
            let degree = 1f64.to_radians();
            if declared == Some(Quantity::Angle) && name.text().to_ascii_uppercase().starts_with("DEG") {
                return Ok((Quantity::Angle, degree));
            }
            let measured = self.with(factor.reference()?, |measure| {
                let fields = measure.as_a("MEASURE_WITH_UNIT");
                let (quantity, size) = self.unit(field(fields, 1).reference()?)?;
                Ok((declared.unwrap_or(quantity), field(fields, 0).number()? * size))
            });
            match measured? {
                (Quantity::Angle, size) if (size / degree - 1.0).abs() <= NEARLY_DEGREE => {
                    Ok((Quantity::Angle, degree))
                }
                (quantity, size) if quantity == Quantity::Other || (size > 0.0 && size.is_finite()) => {
                    Ok((quantity, size))
                }
                (_, size) => Err(broken!("the unit's size is {size}")),
            }
        })
    }
}
