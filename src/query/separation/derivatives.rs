//! Boxes that hold the first and second derivatives of a patch, over a region that may reach past its edges.

use crate::geometry::{PatchId, Placed, Site};
use crate::numeric::{Expansion, Interval, Vec3, perpendicular, rounding, unit};

/// A box along the axes of a frame.
pub(super) type Bounds = [Interval; 3];

/// Covers what a frame lacks of being orthonormal, and the rounding of a few products.
pub(super) const SKEW: f64 = rounding(64);

/// Where the weight varies by more than this share, the terms of the quotient rule cancel too much for intervals.
const MOST_WEIGHT_SPREAD: f64 = 1.0 / 8.0;

/// Orthonormal axes at a site, along the first derivative and last along the normal. Boxes in them are thin.
pub(super) fn frame(shape: &Placed, site: Site) -> [Vec3; 3] {
    let [s, t] = shape.jet(site).tangents;
    let first = unit(s).unwrap_or_else(Vec3::x);
    // A second product that takes little away leaves a vector at right angles within rounding.
    let second = unit(first.cross(&t)).map(|normal| normal.cross(&first)).filter(|second| second.norm() > 0.5);
    let second = second.and_then(unit).unwrap_or_else(|| perpendicular(first));
    [first, second, first.cross(&second)]
}

pub(super) fn dot(a: &Bounds, b: &Bounds) -> Interval {
    (0..3).map(|k| a[k] * b[k]).sum::<Interval>().widened(SKEW * longest(a) * longest(b))
}

pub(super) fn longest(bounds: &Bounds) -> f64 {
    Vec3::from(bounds.map(Interval::most)).norm() * (1.0 + SKEW)
}

pub(super) fn shortest(bounds: &Bounds) -> f64 {
    Vec3::from(bounds.map(Interval::least)).norm() * (1.0 - SKEW)
}

pub(super) struct Derivatives {
    expansion: Expansion,
    radii: [f64; 2],
    point: Bounds,
    /// The weight, and its two derivatives.
    weight: Interval,
    weight_slopes: [Interval; 2],
    pub first: [Bounds; 2],
}

/// The quotient rule in Taylor models.
fn by_series(expansion: &Expansion, radii: [f64; 2]) -> Option<[Bounds; 2]> {
    let [value, s, t] = [[0, 0], [1, 0], [0, 1]].map(|order| expansion.on_box(order, radii));
    let mut first = [[Interval::point(0.0); 3]; 2];
    for k in 0..3 {
        let point = value[k].over(&value[3])?;
        for (slope, found) in [&s, &t].into_iter().zip(&mut first) {
            let mut numerator = slope[k];
            numerator.add(-1.0, &point.times(&slope[3]));
            found[k] = numerator.over(&value[3])?.range();
        }
    }
    Some(first)
}

impl Derivatives {
    /// Nothing unless the weight is proved positive over the region.
    pub fn new(shape: &Placed, patch: PatchId, region: [Interval; 2], axes: &[Vec3; 3]) -> Option<Self> {
        let (net, at, radii) = (shape.patch(patch).net(), region.map(Interval::middle), region.map(Interval::radius));
        let expansion = Expansion::new(net, shape.spline.radius, at, net.jet(at).point, axes);
        let [value, s, t] = [[0, 0], [1, 0], [0, 1]].map(|order| expansion.range(order, radii));
        let (weight, point) = (value[3], [0, 1, 2].map(|k| value[k] / value[3]));
        let by_intervals = || [s, t].map(|slope| [0, 1, 2].map(|k| (slope[k] - point[k] * slope[3]) / weight));
        let is_uneven = weight.hi - weight.lo > MOST_WEIGHT_SPREAD * weight.lo && weight.lo > 0.0;
        let first = is_uneven.then(|| by_series(&expansion, radii)).flatten().unwrap_or_else(by_intervals);
        let is_finite = (longest(&first[0]) + longest(&first[1])).is_finite();
        (weight.lo > 0.0 && is_finite).then_some(Self {
            expansion,
            radii,
            point,
            weight,
            weight_slopes: [s[3], t[3]],
            first,
        })
    }

    /// The derivative by two parameters, by Leibniz's rule.
    pub fn second(&self, [i, j]: [usize; 2]) -> Bounds {
        let own = self.expansion.range([2 - i - j, i + j], self.radii);
        [0, 1, 2].map(|k| {
            let lower = self.first[i][k] * self.weight_slopes[j] + self.first[j][k] * self.weight_slopes[i];
            (own[k] - lower - self.point[k] * own[3]) / self.weight
        })
    }
}
