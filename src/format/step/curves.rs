//! The curves of ISO 10303-42.

use super::record::{Record, field};
use super::space::Space;
use super::tokens::Value;
use crate::format::exchange::{Law, Nurbs, Read, Sheet, Track, broken};
use crate::numeric::Vec3;

/// The full knot vector for `count` control points. `given` is the multiplicities and the knots, if the type has them.
pub(super) fn knots(kind: &str, degree: usize, count: usize, given: [&Value; 2]) -> Read<Vec<f64>> {
    if degree == 0 || degree >= count {
        return Err(broken!("{count} control points do not fit the degree {degree}"));
    }
    let places = 0..count + degree + 1;
    if kind.starts_with("UNIFORM") {
        return Ok(places.map(|i| i as f64 - degree as f64).collect());
    } else if kind.starts_with("QUASI") {
        return Ok(places.map(|i| (i.clamp(degree, count) - degree) as f64).collect());
    } else if kind.starts_with("BEZIER") && (count - 1).is_multiple_of(degree) {
        return Ok(places.map(|i| ((i.clamp(1, count) - 1) / degree) as f64).collect());
    }
    let (repeats, values) = (given[0].list()?.iter().map(Value::count).collect::<Read<Vec<_>>>()?, given[1].numbers()?);
    let total = repeats.iter().fold(0_usize, |total, &repeats| total.saturating_add(repeats));
    if repeats.len() != values.len() || total != places.end {
        return Err(broken!("{count} control points and {total} knots do not fit the degree {degree}"));
    }
    Ok(values.into_iter().zip(repeats).flat_map(|(knot, repeats)| std::iter::repeat_n(knot, repeats)).collect())
}

impl Space<'_> {
    /// What a parameter of the curve is multiplied by: those of circles and ellipses are in the unit of angle.
    pub fn parameter_unit(&self, curve: &Track) -> f64 {
        if curve.as_conic().is_some_and(|conic| conic.law == Law::Ellipse) { self.angle } else { 1.0 }
    }

    pub fn curve(&self, value: &Value) -> Read<Track> {
        self.curve_near(value, &[])
    }

    /// A curve that needs to reach only as far as `vertices`, if it is endless and has to be approximated.
    pub fn curve_near(&self, value: &Value, vertices: &[Vec3]) -> Read<Track> {
        self.file.with(value.reference()?, |record| match &*record.kind {
            "LINE" => Track::conic(Law::Line, self.point(&record[1])?, [self.vector(&record[2])?, Vec3::zeros()]),
            "CIRCLE" => self.conic(record, Law::Ellipse, [record[2].number()?; 2]),
            "ELLIPSE" => self.conic(record, Law::Ellipse, [record[2].number()?, record[3].number()?]),
            "HYPERBOLA" => self.conic(record, Law::Hyperbola, [record[2].number()?, record[3].number()?]),
            "PARABOLA" => self.conic(record, Law::Parabola, [record[2].number()?, 2.0 * record[2].number()?]),
            "POLYLINE" => Track::spline(Nurbs::polyline(&self.points(&record[1])?)?),
            "B_SPLINE_CURVE_WITH_KNOTS" | "BEZIER_CURVE" | "UNIFORM_CURVE" | "QUASI_UNIFORM_CURVE" => {
                let (degree, points) = (record[1].count()?, self.points(&record[2])?);
                let knots = knots(&record.kind, degree, points.len(), [&record[6], &record[7]])?;
                let weights =
                    record.part("RATIONAL_B_SPLINE_CURVE").map(|part| field(part, 0).numbers()).transpose()?;
                self.paid(Track::spline(Nurbs::new(degree, knots, &points, weights.as_deref())?))
            }
            "TRIMMED_CURVE" => self.trimmed(record),
            "COMPOSITE_CURVE" | "COMPOSITE_CURVE_ON_SURFACE" | "BOUNDARY_CURVE" | "OUTER_BOUNDARY_CURVE" => {
                Track::chain(record[1].list()?.iter().map(|segment| self.segment(segment)).collect::<Read<_>>()?)
            }
            "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
                let on_surface = || record[2].list().ok()?.iter().find_map(|path| self.curve_near(path, vertices).ok());
                if record[1].is_null() {
                    on_surface().ok_or_else(|| broken!("it has no curve, in space or on a surface"))
                } else {
                    self.curve_near(&record[1], vertices)
                }
            }
            "PCURVE" | "BOUNDED_PCURVE" => {
                let (sheet, path) = self.on_surface(record)?;
                self.paid(sheet.lift(&path, vertices))
            }
            "OFFSET_CURVE_3D" => {
                self.paid(self.curve(&record[1])?.offset(-record[2].number()? * self.length, self.vector(&record[4])?))
            }
            "OFFSET_CURVE_2D" => {
                self.paid(self.curve(&record[1])?.offset(-record[2].number()? * self.length, Vec3::z()))
            }
            "CURVE_REPLICA" => Ok(self.curve(&record[1])?.mapped(&self.placement(&record[2])?)),
            _ => Err(record.unsupported("a curve")),
        })
    }

    fn paid(&self, curve: Read<Track>) -> Read<Track> {
        curve.and_then(|curve| self.file.ledger.pay_for(curve))
    }

    fn conic(&self, record: &Record, law: Law, sizes: [f64; 2]) -> Read<Track> {
        let frame = self.frame(&record[1])?;
        Track::conic(law, frame.origin, [0, 1].map(|axis| frame.axes[axis] * (sizes[axis] * self.length)))
    }

    /// The surface of a parameter curve, and the curve in its parameters.
    fn on_surface(&self, record: &Record) -> Read<(Sheet, Track)> {
        let plain = Self { length: 1.0, ..*self };
        let path = self.file.with(record[2].reference()?, |holder| plain.curve(field(holder[1].list()?, 0)))?;
        Ok((self.surface(&record[1])?, path))
    }

    fn segment(&self, value: &Value) -> Read<Track> {
        self.file.with(value.reference()?, |record| {
            let curve = self.curve(&record[2])?;
            if record[1].flag()? { Ok(curve) } else { curve.reversed() }
        })
    }

    fn trimmed(&self, record: &Record) -> Read<Track> {
        let trims = [record[2].list()?, record[3].list()?];
        let point = |trim: &[Value]| trim.iter().find(|value| value.reference().is_ok()).map(|point| self.point(point));
        let points = [point(trims[0]).transpose()?, point(trims[1]).transpose()?];
        let basis = self.curve_near(&record[1], &points.into_iter().flatten().collect::<Vec<_>>())?;
        // Points are preferred on a conic, since exporters disagree about the units of its parameter.
        let end = |side: usize| match (trims[side].iter().find_map(|value| value.number().ok()), points[side]) {
            (Some(t), _) if basis.as_conic().is_none() && record[5].word() != "CARTESIAN" => Ok(t),
            (_, Some(point)) => basis.parameter(point),
            (Some(t), None) => Ok(t * self.parameter_unit(&basis)),
            (None, None) => Err(broken!("a trim has neither a point nor a parameter")),
        };
        let range = basis.range([end(0)?, end(1)?], record[4].flag()?);
        Ok(Track::Trimmed { basis: Box::new(basis), range, start: 0.0 })
    }
}
