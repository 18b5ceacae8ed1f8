//! Bezier patches, and places on them.

use smallvec::SmallVec;

use super::{Edge, Enclosure, Spline};
use crate::numeric::{Net, Quad, Vec3, box_around, restrict, rounding};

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

/// Those of a cubic curve or a plane need no allocation of their own.
pub(super) type PatchPoints = SmallVec<[Quad; 4]>;

/// One polynomial piece of a shape, relative to the shape's origin.
#[derive(Debug)]
pub(crate) struct Patch {
    degree: [usize; 2],
    points: PatchPoints,
    pub enclosure: Enclosure,
    /// Bounds on the length of the two first derivatives.
    pub speed: [f64; 2],
    /// A bound on the error of a computed point, the rounding of the caller's parameters included.
    pub rounding: f64,
    /// Of a rational patch, what bounds that error in a part of it.
    uneven: Option<Box<Uneven>>,
}

/// A patch that is this many times as fast somewhere as its size explains has uneven weights.
const UNEVEN: f64 = 64.0;

/// Uneven weights make a patch fast only in parts of it.
#[derive(Debug)]
struct Uneven {
    /// The knots at the ends of each parameter.
    knots: [[f64; 2]; 2],
    /// The error of a point at exact parameters.
    rounding: f64,
}

/// A bound on the error of a parameter between the shares `[from, to]` of a span, as a share of it. It is rounded when it
/// is stored, and again when a reported curve is evaluated, which is done from the nearer end of the span.
fn parameter_error([lo, hi]: [f64; 2], [from, to]: [f64; 2]) -> f64 {
    let start = lo / (hi - lo);
    let evaluation = match [from, to].map(|end| end > 0.5) {
        [true, _] => rounding(12) * (1.0 - from) + 0.5 * f64::EPSILON,
        [_, false] => rounding(12) * to,
        _ => rounding(12),
    };
    rounding(3) * (start + from).abs().max((start + to).abs()) + evaluation
}

/// A bound on a derivative of a rational net. It is the degree times the difference of two means of control points, times
/// at most the largest quotient of two neighbouring weights.
fn speed_by_weights(Net { degree, points }: Net, axis: usize, diameter: f64) -> f64 {
    let (width, step) = (degree[1] + 1, if axis == 0 { degree[1] + 1 } else { 1 });
    let neighbours = points.iter().zip(&points[step..]).enumerate().filter(|(i, _)| axis == 0 || (i + 1) % width != 0);
    let quotient = neighbours.map(|(_, (a, b))| (a[3] / b[3]).max(b[3] / a[3])).fold(1.0, f64::max);
    degree[axis].max(1) as f64 * quotient * diameter * (1.0 + rounding(8))
}

impl Patch {
    pub(super) fn new(spline: &Spline, id: PatchId, points: PatchPoints) -> Self {
        let degree = spline.degree();
        let enclosure = Enclosure::new(Net { degree, points: &points }, spline.rational, spline.rounding);
        // The hulls of the derivatives grow with the cube of the weights' spread.
        let diameter = 2.0 * enclosure.hull.spread();
        let by_weights = |axis: usize| {
            if spline.rational {
                speed_by_weights(Net { degree, points: &points }, axis, diameter)
            } else {
                f64::INFINITY
            }
        };
        let speed = spline.gregory.as_ref().map_or_else(
            || [0, 1].map(|axis| enclosure.tangents[axis].longest().min(by_weights(axis))),
            |gregory| gregory.speed,
        );
        let knots = [0, 1].map(|axis| spline.bases[axis].range(id[axis]));
        let coarseness = |axis: usize| speed[axis] * parameter_error(knots[axis], [0.0, 1.0]);
        let is_uneven =
            spline.rational && spline.gregory.is_none() && (0..2).any(|axis| speed[axis] > UNEVEN * diameter);
        let uneven = is_uneven.then(|| Box::new(Uneven { knots, rounding: spline.rounding }));
        Self { degree, points, enclosure, speed, rounding: spline.rounding + coarseness(0) + coarseness(1), uneven }
    }

    /// [`Self::rounding`] for the parameters in the box around `path`.
    #[inline]
    pub fn rounding_along(&self, path: &[[f64; 2]]) -> f64 {
        let Some(uneven) = &self.uneven else { return self.rounding };
        let (mut part, mut shares) = (self.points.to_vec(), [0.0; 2]);
        for axis in (0..2).filter(|&axis| self.degree[axis] > 0) {
            let [from, to] = path.iter().fold([1.0_f64, 0.0], |[from, to], at| [from.min(at[axis]), to.max(at[axis])]);
            let error = parameter_error(uneven.knots[axis], [from, to]);
            // The box is so much wider that the rounding of its own ends does not matter.
            let room = (UNEVEN * error).max(f64::EPSILON.powi(2));
            let range = [(from - room).max(0.0), (to + room).min(1.0)];
            restrict(self.degree, &mut part, axis, range);
            shares[axis] = error / (range[1] - range[0]) * (1.0 + 8.0 / UNEVEN);
        }
        let [lo, hi] = box_around(part.iter().map(euclidean));
        let (net, diameter) = (Net { points: &part, ..self.net() }, (hi - lo).norm() + 4.0 * uneven.rounding);
        self.rounding
            .min(uneven.rounding + (0..2).map(|axis| shares[axis] * speed_by_weights(net, axis, diameter)).sum::<f64>())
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
