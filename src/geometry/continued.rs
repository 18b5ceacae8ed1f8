//! A patch over a box of its parameters that may reach past its edges.

use smallvec::SmallVec;

use super::{Enclosure, PatchId, Spline};
use crate::numeric::{Interval, Net, Quad, restrict};

pub(crate) struct Continued {
    degree: [usize; 2],
    points: SmallVec<[Quad; 16]>,
    pub weight: Interval,
    /// A bound on the error of its points.
    pub error: f64,
    pub enclosure: Enclosure,
}

impl Continued {
    /// Nothing unless the weight is proved positive there.
    pub fn new(spline: &Spline, patch: PatchId, region: [Interval; 2]) -> Option<Self> {
        let whole @ Net { degree, points } = spline.patch(patch).net();
        let mut points = SmallVec::from_slice(points);
        // Outside the patch the basis sums to more than one in absolute value, and so do the errors.
        let mut growth = 1.0;
        for (axis, range) in region.iter().enumerate().take(spline.dimension()) {
            restrict(degree, &mut points, axis, [range.lo, range.hi]);
            growth *= (1.0 + 2.0 * ((-range.lo).max(0.0) + (range.hi - 1.0).max(0.0))).powi(degree[axis] as i32);
        }
        let net = Net { degree, points: &points };
        let weight = Some(net.ranges()[3]).filter(|weight| weight.lo > 0.0)?;
        // Those sums are the basis at the mirror images in the edges, so only the weights there count.
        let mut heaviest = whole.ranges()[3].hi;
        if heaviest > 4.0 * weight.hi {
            let mut mirrored = whole.points.to_vec();
            for (axis, &Interval { lo, hi }) in region.iter().enumerate().take(spline.dimension()) {
                let range = [lo.min(2.0 - hi).clamp(0.0, 1.0), hi.max(-lo).clamp(0.0, 1.0)];
                restrict(degree, &mut mirrored, axis, range);
            }
            heaviest = Net { degree, points: &mirrored }.ranges()[3].hi;
        }
        let error = 2.0 * spline.rounding * growth * heaviest / weight.lo;
        Some(Self { enclosure: Enclosure::new(net, spline.rational, error), degree, points, weight, error })
    }

    pub fn net(&self) -> Net<'_> {
        Net { degree: self.degree, points: &self.points }
    }
}
