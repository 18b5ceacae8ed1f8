//! Affine maps, and what they make of carriers and sketches.

use nalgebra::Matrix3;

use super::nurbs::euclidean;
use super::{Read, broken};
use crate::body::sketch::Sketch;
use crate::geometry::{Carrier, Curve, Frame, Spline, Surface};
use crate::numeric::Vec3;

/// A matrix that is this near a scaled rotation is one: files give as few as five digits.
const SIMILAR: f64 = 5e-5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::format) struct Map {
    pub linear: Matrix3<f64>,
    pub shift: Vec3,
}

impl Default for Map {
    fn default() -> Self {
        Self::scaling(Vec3::repeat(1.0))
    }
}

impl From<Frame> for Map {
    fn from(frame: Frame) -> Self {
        Self::new(frame.axes, frame.origin)
    }
}

impl Map {
    /// The map that takes the unit vectors to `columns`, and the origin to `shift`.
    pub fn new(columns: [Vec3; 3], shift: Vec3) -> Self {
        Self { linear: Matrix3::from_columns(&columns), shift }
    }

    pub fn scaling(factors: Vec3) -> Self {
        Self { linear: Matrix3::from_diagonal(&factors), shift: Vec3::zeros() }
    }

    pub fn point(&self, point: Vec3) -> Vec3 {
        self.linear * point + self.shift
    }

    pub fn vector(&self, vector: Vec3) -> Vec3 {
        self.linear * vector
    }

    /// The map that applies `inner` first.
    pub fn after(&self, inner: &Self) -> Self {
        Self { linear: self.linear * inner.linear, shift: self.point(inner.shift) }
    }

    pub fn inverse(&self) -> Read<Self> {
        let linear = self.linear.try_inverse().ok_or_else(|| broken!("the transformation flattens space"))?;
        Ok(Self { linear, shift: -(linear * self.shift) })
    }

    /// The most that it lengthens a unit vector of the axes.
    pub fn stretch(&self) -> f64 {
        self.linear.column_iter().map(|column| column.norm()).fold(0.0, f64::max)
    }

    pub fn mirrors(&self) -> bool {
        self.linear.determinant() < 0.0
    }

    /// Its scale, if it keeps angles.
    pub fn scale(&self) -> Option<f64> {
        let scale = self.stretch();
        let skew = (self.linear.transpose() * self.linear / (scale * scale) - Matrix3::identity()).amax();
        let is_similar = scale > 0.0 && skew <= 2.0 * SIMILAR;
        is_similar.then_some(if (scale - 1.0).abs() <= SIMILAR { 1.0 } else { scale })
    }

    /// The right-handed frame with the images of a frame's origin, x and z.
    pub fn frame(&self, frame: &Frame) -> Read<Frame> {
        let [x, _, z] = frame.axes.map(|axis| self.vector(axis));
        Ok(Frame::new(self.point(frame.origin).into(), z.into(), x.into())?)
    }

    fn net(&self, spline: &Spline) -> (Vec<[f64; 3]>, Vec<f64>) {
        let moved = |point: &[f64; 4]| (self.point(euclidean(&(*point).into()) + spline.origin), point[3]);
        spline.points.iter().map(moved).map(|(point, weight)| (<[f64; 3]>::from(point), weight)).unzip()
    }

    fn curve(&self, curve: &Curve) -> Read<Curve> {
        let (basis, (points, weights)) = (&curve.0.bases[0], self.net(&curve.0));
        Ok(Curve::new(basis.degree, &basis.knots, &points, Some(&weights))?)
    }

    /// The image of a carrier, and whether its normal points to the other side than the image of the normal.
    pub fn carrier(&self, carrier: &Carrier) -> Read<(Carrier, bool)> {
        let scale = || self.scale().ok_or_else(|| broken!("a round surface is scaled unevenly"));
        Ok(match *carrier {
            Carrier::Plane(frame) => {
                let [x, y, _] = frame.axes.map(|axis| self.vector(axis));
                let image = Frame::new(self.point(frame.origin).into(), x.cross(&y).into(), x.into())?;
                (Carrier::Plane(image), self.mirrors())
            }
            Carrier::Cone { frame, radius, slope } => {
                (Carrier::Cone { frame: self.frame(&frame)?, radius: radius * scale()?, slope }, false)
            }
            Carrier::Torus { frame, major, minor } => {
                let (frame, scale) = (self.frame(&frame)?, scale()?);
                (Carrier::Torus { frame, major: major * scale, minor: minor * scale }, false)
            }
            Carrier::Spline(ref surface) => {
                let ([u, v], (points, weights)) = (&surface.0.bases, self.net(&surface.0));
                let whole = Surface::new(surface.0.degree(), [&u.knots, &v.knots], &points, Some(&weights))?;
                (Carrier::Spline(whole.restricted(surface.domain())?), self.mirrors())
            }
        })
    }

    pub fn sketch(&self, sketch: &Sketch) -> Read<Sketch> {
        let (mut image, stretch) = (sketch.clone(), self.stretch());
        image.vertices.iter_mut().for_each(|vertex| *vertex = self.point(*vertex));
        for edge in &mut image.edges {
            (edge.curve, edge.error) = (self.curve(&edge.curve)?, edge.error * stretch);
        }
        for face in &mut image.faces {
            let (carrier, is_flipped) = self.carrier(&face.carrier)?;
            (face.carrier, face.sense, face.error) = (carrier, face.sense != is_flipped, face.error * stretch);
            if self.mirrors() {
                face.loops.iter_mut().for_each(|coedges| super::turn_round(coedges));
            }
        }
        Ok(image)
    }
}
