//! Bezier patches, and places on them.

use super::{Edge, Enclosure, Spline};
use crate::numeric::{Net, Quad, Vec3, rounding};

/// The span in each parameter.
pub(crate) type PatchId = [u32; 2];

/// A place on a shape: a patch, and parameters that run from 0 to 1 across it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Site {
    pub patch: PatchId,
    pub at: [f64; 2],
}

impl Site {
    pub fn clamped(self) -> Self {
        Self { at: self.at.map(|t| t.clamp(0.0, 1.0)), ..self }
    }
}

/// One polynomial piece of a shape, relative to the shape's origin.
#[derive(Debug)]
pub(crate) struct Patch {
    degree: [usize; 2],
    points: Vec<Quad>,
    pub enclosure: Enclosure,
    /// Bounds on the length of the two first derivatives.
    pub speed: [f64; 2],
    /// A bound on the error of a computed point, the rounding of the caller's parameters included.
    pub rounding: f64,
}

impl Patch {
    pub(super) fn new(spline: &Spline, id: PatchId, points: Vec<Quad>) -> Self {
        let degree = spline.degree();
        let enclosure = Enclosure::new(Net { degree, points: &points }, spline.rational, spline.rounding);
        // The hulls of the derivatives grow with the cube of the weights' spread. But a derivative is also the degree times
        // the difference of two weighted means of chords, and each of those is at most the largest quotient of two
        // neighbouring weights times the diameter.
        let by_weights = |axis: usize| {
            let step = if axis == 0 { degree[1] + 1 } else { 1 };
            let quotients = points
                .iter()
                .zip(points.iter().skip(step))
                .filter(|_| spline.rational)
                .map(|(a, b)| (a[3] / b[3]).max(b[3] / a[3]));
            4.0 * degree[axis].max(1) as f64
                * quotients.fold(1.0, f64::max)
                * enclosure.hull.spread()
                * (1.0 + rounding(8))
        };
        let speed = spline.gregory.as_ref().map_or_else(
            || [0, 1].map(|axis| enclosure.tangents[axis].longest().min(by_weights(axis))),
            |gregory| gregory.speed,
        );
        let coarseness = |axis: usize| {
            let [lo, hi] = spline.bases[axis].range(id[axis]);
            // A parameter is rounded when it is stored, and again when a reported curve is evaluated.
            speed[axis] * (rounding(3) * lo.abs().max(hi.abs()) / (hi - lo) + rounding(12))
        };
        Self { degree, points, enclosure, speed, rounding: spline.rounding + coarseness(0) + coarseness(1) }
    }

    #[inline]
    pub fn net(&self) -> Net<'_> {
        Net { degree: self.degree, points: &self.points }
    }

    /// The control points relative to the centre of the hull, with a largest weight of one.
    pub fn centred(&self) -> impl Iterator<Item = Quad> {
        let (centre, heaviest) = (self.enclosure.hull.centre, self.net().ranges()[3].hi);
        self.points.iter().map(move |&[x, y, z, w]| {
            [x - centre.x * w, y - centre.y * w, z - centre.z * w, w].map(|part| part / heaviest)
        })
    }

    /// The control net as seen from the edge at one end of `axis`.
    #[inline]
    pub fn edge(&self, axis: usize, far: bool) -> Edge<'_> {
        Edge::new(self.net(), axis, far)
    }
}

#[inline(always)]
pub(super) fn euclidean(&[x, y, z, w]: &Quad) -> Vec3 {
    Vec3::new(x, y, z) * (1.0 / w)
}
