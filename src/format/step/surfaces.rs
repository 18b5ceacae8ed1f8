//! The surfaces of ISO 10303-42.

use std::f64::consts::FRAC_PI_2;

use super::curves::knots;
use super::record::{Record, field};
use super::space::Space;
use super::tokens::Value;
use crate::format::exchange::{Form, Map, Read, Sheet, broken};
use crate::geometry::{Carrier, Surface};
use crate::numeric::Vec3;

impl Space<'_> {
    pub fn surface(&self, value: &Value) -> Read<Sheet> {
        self.file.with(value.reference()?, |record| {
            let (frame, length) =
                (|| self.frame(&record[1]), |index: usize| record[index].number().map(|own| own * self.length));
            let cone = |slope: f64| -> Read<Sheet> {
                Sheet::carrier(Carrier::Cone { frame: frame()?, radius: length(2)?, slope }, [self.angle, self.length])
            };
            let torus = |major: f64, minor: f64| -> Read<Sheet> {
                let carrier = Carrier::Torus { frame: frame()?, major: major.abs(), minor };
                Ok(Sheet { is_flipped: major < 0.0, ..Sheet::carrier(carrier, [self.angle; 2])? })
            };
            match &*record.kind {
                "PLANE" => Sheet::carrier(Carrier::Plane(frame()?), [self.length; 2]),
                "CYLINDRICAL_SURFACE" => cone(0.0),
                "CONICAL_SURFACE" => match record[3].number()? * self.angle {
                    angle if angle.abs() < FRAC_PI_2 => cone(angle.tan()),
                    angle => Err(broken!("the cone's half angle of {angle} radians is not below a right angle")),
                },
                "SPHERICAL_SURFACE" => torus(0.0, length(2)?),
                "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => torus(length(2)?, length(3)?),
                "B_SPLINE_SURFACE_WITH_KNOTS" | "BEZIER_SURFACE" | "UNIFORM_SURFACE" | "QUASI_UNIFORM_SURFACE" => {
                    Ok(Form::Carrier(Carrier::Spline(self.spline(record)?)).into())
                }
                "SURFACE_OF_LINEAR_EXTRUSION" => {
                    let curve = self.curve(&record[1])?;
                    let units = [self.parameter_unit(&curve), 1.0];
                    Ok(Sheet::scaled(Form::Extrusion(curve, self.vector(&record[2])?), units))
                }
                "SURFACE_OF_REVOLUTION" => {
                    let curve = self.curve(&record[1])?;
                    let units = [self.angle, self.parameter_unit(&curve)];
                    Ok(Sheet::scaled(Form::Revolution(curve, self.frame(&record[2])?), units))
                }
                "OFFSET_SURFACE" => Ok(Form::Offset(Box::new(self.surface(&record[1])?), length(2)?).into()),
                "RECTANGULAR_TRIMMED_SURFACE" => self.rectangle(record),
                "CURVE_BOUNDED_SURFACE" => self.surface(&record[1]),
                "SURFACE_REPLICA" => Ok(self.surface(&record[1])?.mapped(&self.placement(&record[2])?)),
                _ => Err(record.unsupported("a surface")),
            }
        })
    }

    fn spline(&self, record: &Record) -> Read<Surface> {
        let (degree, rows) = ([record[1].count()?, record[2].count()?], record[3].list()?);
        let counts = [rows.len(), field(rows, 0).list()?.len()];
        if !rows.iter().all(|row| row.list().is_ok_and(|row| row.len() == counts[1])) {
            return Err(broken!("its rows of control points differ in length"));
        }
        let mut points: Vec<[f64; 3]> = Vec::with_capacity(counts[0] * counts[1]);
        for point in rows.iter().flat_map(|row| row.list().unwrap_or_default()) {
            points.push(self.point(point)?.into());
        }
        let [u, v] =
            [0, 1].map(|axis| knots(&record.kind, degree[axis], counts[axis], [&record[8 + axis], &record[10 + axis]]));
        let weights = |part: &[Value]| field(part, 0).list()?.iter().map(Value::numbers).collect::<Read<Vec<_>>>();
        let weights = record.part("RATIONAL_B_SPLINE_SURFACE").map(weights).transpose()?.map(|rows| rows.concat());
        Ok(Surface::new(degree, [&u?, &v?], &points, weights.as_deref())?)
    }

    /// The parameters of a rectangle start at zero in its first corner, and run as its two senses say.
    fn rectangle(&self, record: &Record) -> Read<Sheet> {
        let basis = self.surface(&record[1])?;
        let (mut ranges, mut chart) = (basis.ranges(), Map::default());
        for axis in 0..2 {
            let (from, mut to) = (record[2 + 2 * axis].number()?, record[3 + 2 * axis].number()?);
            let sign = if record[6 + axis].flag()? { 1.0 } else { -1.0 };
            if let Some([lo, hi]) = ranges[axis].filter(|_| (to - from) * sign <= 0.0 && basis.is_periodic(axis)) {
                to += sign * (hi - lo);
            }
            ranges[axis] = Some([from.min(to), from.max(to)]);
            chart = chart.after(&Map::scaling(Vec3::repeat(1.0) + Vec3::ith(axis, (to - from).signum() - 1.0)));
            chart.shift[axis] = from;
        }
        let sheet = basis.limited(ranges);
        Ok(Sheet { chart: sheet.chart.after(&chart), is_flipped: sheet.is_flipped != chart.mirrors(), ..sheet })
    }
}
