//! Between a bound on parameters and a bound in space, after Peters, Mow and Stewart.

use crate::error::{Result, require};
use crate::geometry::{Patch, Surface};
use crate::numeric::{Interval, Net, Quad, Vec3, rounding};

/// Upper bounds on the lengths of the derivatives of a surface.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DerivativeBounds {
    first: [f64; 2],
    second: [f64; 3],
}

impl DerivativeBounds {
    /// From bounds on the derivatives by u and by v, and on those by uu, uv and vv.
    pub fn new(first: [f64; 2], second: [f64; 3]) -> Result<Self> {
        let is_bound = |bound: &f64| bound.is_finite() && *bound >= 0.0;
        require!(
            first.iter().chain(&second).all(is_bound),
            "the bounds {first:?} and {second:?} are not all finite and zero or more"
        );
        Ok(Self { first, second })
    }

    /// Proved bounds over the whole of a NURBS surface.
    pub fn of(surface: &Surface) -> Result<Self> {
        let (spline, mut bounds) = (surface.0.parametric("surface")?, [0.0_f64; 5]);
        require!(spline.gregory.is_none(), "surface is a Gregory patch, whose second derivatives jump at the corners");
        for id in (0..spline.bases[0].span_count()).flat_map(|i| (0..spline.bases[1].span_count()).map(move |j| [i, j]))
        {
            let [u, v] = [0, 1].map(|axis| spline.bases[axis].range(id[axis])).map(|[lo, hi]| hi - lo);
            let own = of_patch(spline.patch(id), spline.rounding);
            for ((bound, own), scale) in bounds.iter_mut().zip(own).zip([u, v, u * u, u * v, v * v]) {
                *bound = bound.max(own / scale * (1.0 + rounding(16)));
            }
        }
        Self::new([bounds[0], bounds[1]], [bounds[2], bounds[3], bounds[4]])
    }

    /// The bounds by u and by v.
    pub fn first(&self) -> [f64; 2] {
        self.first
    }

    /// The bounds by uu, uv and vv.
    pub fn second(&self) -> [f64; 3] {
        self.second
    }

    /// The factors of ε and ε² in Taylor's theorem, summed over the surfaces.
    fn factors(surfaces: &[Self]) -> [Interval; 2] {
        let first = surfaces.iter().flat_map(|own| own.first);
        let second = surfaces.iter().flat_map(|own| [0.5 * own.second[0], own.second[1], 0.5 * own.second[2]]);
        [first.map(Interval::point).sum(), second.map(Interval::point).sum()]
    }

    /// How far, in all, the points of these surfaces can move when no parameter changes by more
    /// than `parameter_bound`. For two surfaces it bounds the gap between the images of their parameter curves.
    pub fn to_model_space(surfaces: &[Self], parameter_bound: f64) -> Result<f64> {
        require!(
            parameter_bound >= 0.0 && parameter_bound.is_finite(),
            "parameter_bound = {parameter_bound} is negative or not finite"
        );
        let ([first, second], change) = (Self::factors(surfaces), Interval::point(parameter_bound));
        Ok((change * (first + change * second)).hi)
    }

    /// The inverse: a change of parameters for which [`Self::to_model_space`] is at most `model_bound`.
    pub fn to_parameter_space(surfaces: &[Self], model_bound: f64) -> Result<f64> {
        require!(
            model_bound > 0.0 && model_bound.is_finite(),
            "model_bound = {model_bound} is not positive and finite"
        );
        let [first, second] = Self::factors(surfaces).map(|factor| factor.hi);
        Ok(2.0 * model_bound / (first + (first * first + 4.0 * second * model_bound).sqrt()) * (1.0 - rounding(16)))
    }
}

/// The five bounds by the patch's own parameters. The second derivatives follow from those of
/// `numerator = weight × point`, with the point measured from the middle of the patch.
fn of_patch(patch: &Patch, error: f64) -> [f64; 5] {
    let (degree, points) = (patch.net().degree, patch.centred().collect::<Vec<_>>());
    let net = Net { degree, points: &points };
    let (lightest, size, speed) = (net.ranges()[3].lo, patch.enclosure.hull.spread(), patch.speed);
    let weight_slopes = [0, 1].map(|axis| net.slopes(axis)[3].most());
    let second = |[first, second]: [usize; 2]| {
        let factor = (degree[first] * (degree[second] - usize::from(first == second))) as f64;
        let steps = [degree[1] + 1, 1];
        let fits = |&i: &usize| {
            [0, 1].iter().all(|&axis| {
                i / steps[axis] % (degree[axis] + 1) + usize::from(first == axis) + usize::from(second == axis)
                    <= degree[axis]
            })
        };
        let difference = |i: usize| -> Quad {
            let [a, b, c, d] =
                [0, steps[first], steps[second], steps[first] + steps[second]].map(|offset| points[i + offset]);
            std::array::from_fn(|k| (d[k] - c[k]) - (b[k] - a[k]))
        };
        let largest = (0..points.len())
            .filter(fits)
            .map(difference)
            .map(|[x, y, z, w]| Vec3::new(x, y, z).norm() + w.abs() * size)
            .fold(0.0, f64::max);
        (factor * (largest + 8.0 * error) + weight_slopes[first] * speed[second] + weight_slopes[second] * speed[first])
            / lightest
    };
    [speed[0], speed[1], second([0, 0]), second([0, 1]), second([1, 1])]
}
