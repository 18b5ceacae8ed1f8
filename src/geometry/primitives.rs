//! Lines, circles and the elementary surfaces, as exact NURBS.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::identity::made_as;
use super::{Carrier, Curve, Surface};
use crate::error::{Result, invalid, require};
use crate::numeric::{Vec3, rounding, unit};

/// A right-handed position in space: an origin, an axis, and the direction of angle zero about it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub(crate) origin: Vec3,
    pub(crate) axes: [Vec3; 3],
}

impl Default for Frame {
    /// The world's origin and axes.
    fn default() -> Self {
        Self { origin: Vec3::zeros(), axes: [Vec3::x(), Vec3::y(), Vec3::z()] }
    }
}

impl Frame {
    /// The frame whose z is along `axis` and whose x is the part of `reference` across it.
    pub fn new(origin: [f64; 3], axis: [f64; 3], reference: [f64; 3]) -> Result<Self> {
        let direction = |name: &str, vector: [f64; 3]| {
            let scaled = Vec3::from(finite(name, vector)?) / Vec3::from(vector).amax();
            unit(scaled).ok_or_else(|| invalid!("{name} is zero"))
        };
        let z = direction("axis", axis)?;
        let y = z.cross(&direction("reference", reference)?);
        require!(y.norm() > rounding(16), "reference = {reference:?} is parallel to axis = {axis:?}");
        let x = y.cross(&z).normalize();
        Ok(Self { origin: finite("origin", origin)?.into(), axes: [x, z.cross(&x), z] })
    }

    /// The frame about `axis` whose x is the world's, or the world's y if the axis is along that.
    pub(crate) fn about(origin: [f64; 3], axis: [f64; 3]) -> Result<Self> {
        Self::new(origin, axis, [1.0, 0.0, 0.0]).or_else(|_| Self::new(origin, axis, [0.0, 1.0, 0.0]))
    }

    /// Its origin.
    pub fn origin(&self) -> [f64; 3] {
        self.origin.into()
    }

    /// Its unit vectors x, y and z.
    pub fn axes(&self) -> [[f64; 3]; 3] {
        self.axes.map(Into::into)
    }

    fn place(&self, point: [f64; 3]) -> [f64; 3] {
        self.point(point.into()).into()
    }

    /// The world's vector that has these coordinates in the frame.
    #[inline]
    pub(crate) fn vector(&self, local: Vec3) -> Vec3 {
        self.axes[0] * local.x + self.axes[1] * local.y + self.axes[2] * local.z
    }

    #[inline]
    pub(crate) fn point(&self, local: Vec3) -> Vec3 {
        self.origin + self.vector(local)
    }

    /// The coordinates in the frame of a vector of the world.
    #[inline]
    pub(crate) fn local_vector(&self, vector: Vec3) -> Vec3 {
        Vec3::new(self.axes[0].dot(&vector), self.axes[1].dot(&vector), self.axes[2].dot(&vector))
    }

    #[inline]
    pub(crate) fn local_point(&self, point: Vec3) -> Vec3 {
        self.local_vector(point - self.origin)
    }

    /// The frame that is `inner` in this one's coordinates.
    pub(crate) fn then(&self, inner: &Self) -> Self {
        Self { origin: self.point(inner.origin), axes: inner.axes.map(|axis| self.vector(axis)) }
    }

    /// The world as this frame sees it.
    pub(crate) fn inverse(&self) -> Self {
        let axes = [Vec3::x(), Vec3::y(), Vec3::z()].map(|axis| self.local_vector(axis));
        Self { origin: self.local_point(Vec3::zeros()), axes }
    }
}

fn finite<const N: usize>(name: &str, values: [f64; N]) -> Result<[f64; N]> {
    require!(values.iter().all(|x| x.is_finite()), "{name} = {values:?} is not finite");
    Ok(values)
}

fn positive(name: &str, value: f64) -> Result<f64> {
    require!(value > 0.0 && value.is_finite(), "{name} = {value} is not positive and finite");
    Ok(value)
}

fn rising(name: &str, range: [f64; 2]) -> Result<[f64; 2]> {
    require!(finite(name, range)?[0] < range[1], "{name} = {range:?} is empty");
    Ok(range)
}

/// A plane curve: its degree, knots, and control points with their weights.
struct Profile {
    degree: usize,
    knots: Vec<f64>,
    points: Vec<[f64; 3]>,
}

impl Profile {
    fn line([start, end]: [f64; 2], [first, second]: [[f64; 2]; 2]) -> Self {
        let points = vec![[first[0], first[1], 1.0], [second[0], second[1], 1.0]];
        Self { degree: 1, knots: vec![start, start, end, end], points }
    }

    /// A circular arc about `(centre, 0)`, in equal pieces of at most a quarter turn.
    fn arc(centre: f64, radius: f64, [start, end]: [f64; 2]) -> Self {
        let pieces = ((end - start) / FRAC_PI_2 * (1.0 - rounding(4))).ceil().max(1.0) as usize;
        let angle = |half: usize| {
            if half == 2 * pieces { end } else { start + (end - start) * (half as f64 / (2 * pieces) as f64) }
        };
        let weight = ((end - start) / (2 * pieces) as f64).cos();
        let point = |half: usize| {
            let weight = if half % 2 == 1 { weight } else { 1.0 };
            // Quarter turns land on the axes exactly, which closes seams and poles.
            let [x, y] =
                [angle(half).cos(), angle(half).sin()].map(|part| if part.abs() < rounding(4) { 0.0 } else { part });
            [centre + radius * x / weight, radius * y / weight, weight]
        };
        let inner = (0..=pieces).flat_map(|piece| [angle(2 * piece); 2]);
        Self {
            degree: 2,
            knots: [start].into_iter().chain(inner).chain([end]).collect(),
            points: (0..=2 * pieces).map(point).collect(),
        }
    }

    /// The surface that this curve of (radius, height) sweeps about the frame's axis.
    fn revolved(&self, frame: &Frame, angles: [f64; 2]) -> Result<Surface> {
        let circle = Self::arc(0.0, 1.0, angles);
        let pairs = circle.points.iter().flat_map(|around| self.points.iter().map(move |along| (around, along)));
        let (points, weights): (Vec<_>, Vec<_>) =
            pairs.map(|([x, y, first], [r, z, second])| (frame.place([x * r, y * r, *z]), first * second)).unzip();
        Surface::new([2, self.degree], [&circle.knots, &self.knots], &points, Some(&weights))
    }
}

impl Carrier {
    /// The exact NURBS over two ranges of parameters, with which its own agree at the knots. A spline is given whole.
    pub fn to_surface(&self, [u, v]: [[f64; 2]; 2]) -> Result<Surface> {
        match *self {
            Self::Plane(frame) => {
                let points = u.map(|x| v.map(|y| frame.place([x, y, 0.0])));
                let knots = [u, v].map(|[lo, hi]| [lo, lo, hi, hi]);
                Surface::new([1, 1], [&knots[0], &knots[1]], points.as_flattened(), None)
            }
            Self::Cone { frame, radius, slope } => {
                Profile::line(v, v.map(|height| [(radius + slope * height).max(0.0), height])).revolved(&frame, u)
            }
            Self::Torus { frame, major, minor } => Profile::arc(major, minor, v).revolved(&frame, u),
            Self::Spline(ref surface) => Ok(surface.clone()),
        }
    }

    /// Notes on a surface that has just been made that it is this one.
    fn mark(self, surface: Surface, origin: &'static str) -> Surface {
        let mut spline = made_as(surface.0, origin);
        if let Some(own) = std::sync::Arc::get_mut(&mut spline) {
            own.identity.elementary = Some(Box::new(self));
        }
        Surface(spline)
    }

    fn made(self, ranges: [[f64; 2]; 2], origin: &'static str) -> Result<Surface> {
        self.to_surface(ranges).map(|surface| self.mark(surface, origin))
    }
}

impl Curve {
    /// The segment from `start` to `end`; its parameter runs from 0 to 1.
    pub fn segment(start: [f64; 3], end: [f64; 3]) -> Result<Self> {
        Self::new(1, &[0.0, 0.0, 1.0, 1.0], &[finite("start", start)?, finite("end", end)?], None)
            .map(|curve| Self(made_as(curve.0, "segment")))
    }

    /// The arc about the frame's axis between two `angles`, in radians and at most a turn apart.
    ///
    /// The parameter runs over `angles` and equals the angle at the knots.
    pub fn arc(frame: &Frame, radius: f64, angles: [f64; 2]) -> Result<Self> {
        let [start, end] = rising("angles", angles)?;
        require!(end - start <= TAU * (1.0 + rounding(16)), "angles = {angles:?} are more than a turn apart");
        let arc = Profile::arc(0.0, positive("radius", radius)?, angles);
        let (points, weights): (Vec<_>, Vec<_>) =
            arc.points.iter().map(|&[x, y, w]| (frame.place([x, y, 0.0]), w)).unzip();
        Self::new(2, &arc.knots, &points, Some(&weights)).map(|curve| Self(made_as(curve.0, "arc")))
    }
}

/// On the surfaces of revolution u runs from 0 to 2π about the frame's axis, and normals point outward.
impl Surface {
    /// The rectangle of the frame's xy plane in which x and y, its parameters, are in the two ranges.
    pub fn plane(frame: &Frame, u: [f64; 2], v: [f64; 2]) -> Result<Self> {
        Carrier::Plane(*frame).made([rising("u", u)?, rising("v", v)?], "plane")
    }

    /// The cylinder from the frame's origin up to `height`; v is the height.
    pub fn cylinder(frame: &Frame, radius: f64, height: f64) -> Result<Self> {
        Self::cone(frame, [positive("radius", radius)?; 2], height)
    }

    /// The cone with `radii` at the frame's origin and at `height`, one of which may be zero; v is the height.
    pub fn cone(frame: &Frame, radii: [f64; 2], height: f64) -> Result<Self> {
        let [base, top] = finite("radii", radii)?;
        require!(base >= 0.0 && top >= 0.0 && base + top > 0.0, "radii = {radii:?} are negative or both zero");
        let side = Profile::line([0.0, positive("height", height)?], [[base, 0.0], [top, height]]);
        let carrier = Carrier::Cone { frame: *frame, radius: base, slope: (top - base) / height };
        Ok(carrier.mark(side.revolved(frame, [0.0, TAU])?, if base == top { "cylinder" } else { "cone" }))
    }

    /// The sphere about the frame's origin; v runs from -π/2 to π/2 between the poles on its axis.
    pub fn sphere(frame: &Frame, radius: f64) -> Result<Self> {
        let carrier = Carrier::Torus { frame: *frame, major: 0.0, minor: positive("radius", radius)? };
        carrier.made([[0.0, TAU], [-FRAC_PI_2, FRAC_PI_2]], "sphere")
    }

    /// The ring torus about the frame's axis; v runs from 0 to 2π about the tube from its outer equator.
    pub fn torus(frame: &Frame, major_radius: f64, minor_radius: f64) -> Result<Self> {
        let (major, minor) = (positive("major_radius", major_radius)?, positive("minor_radius", minor_radius)?);
        require!(minor < major, "minor_radius = {minor} is not below major_radius = {major}");
        Carrier::Torus { frame: *frame, major, minor }.made([[0.0, TAU]; 2], "torus")
    }
}
