//! The surfaces of IGES, with the parameters and the normals that the standard gives them.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::kinds::*;
use super::record::Record;
use super::space::Space;
use crate::format::exchange::{Form, Map, Read, Sheet, broken, ruled};
use crate::geometry::{Carrier, Frame};
use crate::numeric::Vec3;

/// The parameters of the analytic surfaces are in degrees.
const DEGREE: f64 = TAU / 360.0;

/// The chart that gives the second parameter first, times `first`, and then the first, times `second`.
fn swapping([first, second]: [f64; 2]) -> Map {
    Map::new([Vec3::y() * second, Vec3::x() * first, Vec3::z()], Vec3::zeros())
}

impl Space<'_> {
    pub fn surface(&self, id: usize) -> Read<Sheet> {
        self.file.with(id, |entry, record| {
            let length = |index: usize| record.number(index).map(|own| own * self.length);
            let cone = |slope: f64, reference: usize| {
                let frame = self.frame(record, [2, reference])?;
                Sheet::carrier(Carrier::Cone { frame, radius: length(3)?, slope }, [DEGREE, self.length])
            };
            let sheet = match entry.kind {
                PLANE => {
                    let normal = record.vector(1)?;
                    let origin = normal * (length(4)? / normal.norm_squared());
                    let frame = Frame::about(origin.into(), normal.into());
                    Form::Carrier(Carrier::Plane(frame.map_err(|_| broken!("the plane has no normal"))?)).into()
                }
                PLANE_SURFACE => Sheet::carrier(Carrier::Plane(self.frame(record, [2, 3])?), [self.length; 2])?,
                CYLINDER => cone(0.0, 4)?,
                CONE => match record.number(4)? * DEGREE {
                    angle if angle.abs() < FRAC_PI_2 => cone(angle.tan(), 5)?,
                    _ => return Err(broken!("the cone's half angle is not below a right angle")),
                },
                SPHERE => {
                    let frame = self.frame(record, [3, 4])?;
                    Sheet::carrier(Carrier::Torus { frame, major: 0.0, minor: length(2)? }, [DEGREE; 2])?
                }
                TORUS => {
                    let carrier =
                        Carrier::Torus { frame: self.frame(record, [2, 5])?, major: length(3)?, minor: length(4)? };
                    // The first parameter goes round the tube, and the second clockwise about the axis.
                    Sheet { chart: swapping([-DEGREE, DEGREE]), ..Sheet::carrier(carrier, [1.0; 2])? }
                }
                NURBS_SURFACE => Form::Carrier(Carrier::Spline(self.nurbs_surface(record)?)).into(),
                POLYNOMIAL_SURFACE => {
                    let (surface, error) = self.polynomial_surface(record)?;
                    Sheet { error, ..Form::Carrier(Carrier::Spline(surface)).into() }
                }
                RULED_SURFACE => {
                    let exact = Self { keeps_parameters: true, ..*self };
                    let (first, second) = (exact.curve(record.whole(1)?)?, exact.curve(record.whole(2)?)?);
                    let second = if record.whole_or_zero(3)? == 1 { second.reversed()? } else { second };
                    self.file.ledger.pay_for_sheet(ruled([first, second], entry.form == 0)?)?
                }
                REVOLUTION => self.revolution(record)?,
                TABULATED_CYLINDER => {
                    let curve = self.curve(record.whole(1)?)?;
                    let [lo, hi] = curve.bounds()?;
                    let vector = self.place(record, 2)? - curve.jet(lo)[0];
                    let mut sheet = Sheet::scaled(Form::Extrusion(curve, vector), [hi - lo, 1.0]);
                    (sheet.chart.shift.x, sheet.limits[1]) = (lo, Some([0.0, 1.0]));
                    sheet
                }
                OFFSET_SURFACE => self.offset_surface(record)?,
                TRIMMED_SURFACE => self.surface(record.whole(1)?)?,
                BOUNDED_SURFACE => self.surface(record.whole(2)?)?,
                _ => return Err(entry.unsupported("a surface")),
            };
            Ok(sheet.mapped(&self.map_of(entry)?))
        })
    }

    /// The frame at the point of parameter 1, whose axis and reference are optional directions at two more.
    fn frame(&self, record: &Record, [axis, reference]: [usize; 2]) -> Read<Frame> {
        let direction = |index: usize, default: Vec3| match record.whole_or_zero(index)? {
            0 => Ok(default),
            id => self.direction(id),
        };
        let (origin, axis) = (self.point(record.whole(1)?)?.into(), direction(axis, Vec3::z())?.into());
        // In a form without a reference, that place may hold a count of properties.
        let reference = direction(reference, Vec3::x()).unwrap_or(Vec3::x()).into();
        Ok(Frame::new(origin, axis, reference).or_else(|_| Frame::about(origin, axis))?)
    }

    /// The first parameter is the curve's, and the second the angle.
    fn revolution(&self, record: &Record) -> Read<Sheet> {
        let line = self.curve(record.whole(1)?)?;
        let [start, end] = line.bounds()?.map(|t| line.jet(t)[0]);
        let axis = Frame::about(start.into(), (end - start).into()).map_err(|_| broken!("the axis has no length"))?;
        let (from, to) = (record.number(3)?, record.number(4)?);
        let limits = [Some([from, if to > from { to } else { to + TAU }]), None];
        let sheet: Sheet = Form::Revolution(self.curve(record.whole(2)?)?, axis).into();
        Ok(Sheet { chart: swapping([1.0; 2]), limits, is_flipped: true, ..sheet })
    }

    /// A vector says which side of the basis counts as positive, in the middle of its parameters.
    fn offset_surface(&self, record: &Record) -> Read<Sheet> {
        let basis = self.surface(record.whole(5)?)?;
        let ranges = basis.ranges();
        let [u, v] = if let [Some(u), Some(v)] = ranges { [u, v].map(|[lo, hi]| 0.5 * (lo + hi)) } else { [0.0; 2] };
        let is_opposite = basis.normal(Vec3::new(u, v, 0.0)).dot(&record.vector(1)?) < 0.0;
        let distance = record.number(4)? * if is_opposite { -self.length } else { self.length };
        Ok(Form::Offset(Box::new(basis), distance).into())
    }
}
