//! The Bernstein basis, and de Casteljau subdivision of polynomials in it.

use std::ops::{Add, Mul};

use fearless_simd::{f64x4, prelude::*};

use super::{MAX_DEGREE, Net, Quad, for_degree, vectorised};

static BINOMIALS: [[f64; MAX_DEGREE + 1]; MAX_DEGREE + 1] = {
    let mut rows = [[1.0; MAX_DEGREE + 1]; MAX_DEGREE + 1];
    let mut n = 2;
    while n <= MAX_DEGREE {
        let mut k = 1;
        while k < n {
            rows[n][k] = rows[n - 1][k - 1] + rows[n - 1][k];
            k += 1;
        }
        n += 1;
    }
    rows
};

/// Row `degree` of Pascal's triangle, which doubles hold exactly.
#[inline(always)]
pub(crate) fn binomials(degree: usize) -> &'static [f64] {
    &BINOMIALS[degree][..=degree]
}

/// Writes the basis of `degree` at `t`, where `rest` is `1 - t`, for numbers or for vectors.
#[inline(always)]
pub(super) fn fill_basis<T>(degree: usize, one: T, t: T, rest: T, values: &mut [T])
where
    T: Copy + Mul<Output = T> + Mul<f64, Output = T>,
{
    let values = &mut values[..=degree];
    let mut power = one;
    for (value, &binomial) in values.iter_mut().zip(binomials(degree)) {
        *value = power * binomial;
        power = power * t;
    }
    power = one;
    for value in values.iter_mut().rev() {
        *value = *value * power;
        power = power * rest;
    }
}

/// The `N` basis polynomials of degree `N - 1` at `t`.
#[inline]
pub(crate) fn basis<const N: usize>(t: f64) -> [f64; N] {
    let mut values = [0.0; N];
    fill_basis(N - 1, 1.0, t, 1.0 - t, &mut values);
    values
}

/// The value at `t` of the polynomial with these coefficients.
#[inline]
pub(crate) fn value_at<const N: usize>(coefficients: &[f64; N], t: f64) -> f64 {
    basis::<N>(t).iter().zip(coefficients).map(|(weight, coefficient)| weight * coefficient).sum()
}

/// The control points of a curve before and after `t`.
pub(crate) fn split_points<T, const N: usize>(points: [T; N], t: f64) -> [[T; N]; 2]
where
    T: Copy + Add<Output = T> + Mul<f64, Output = T>,
{
    let (mut before, mut after) = (points, points);
    for level in 1..N {
        for i in 0..N - level {
            after[i] = after[i] * (1.0 - t) + after[i + 1] * t;
        }
        before[level] = after[0];
    }
    [before, after]
}

/// The distance between neighbours along `axis`, and between the lines that run along it.
#[inline(always)]
fn strides(degree: [usize; 2], axis: usize) -> (usize, usize) {
    if axis == 0 { (degree[1] + 1, 1) } else { (1, degree[1] + 1) }
}

/// Writes the two halves of `net` along `axis`, one after the other.
///
/// A coefficient is off by at most `rounding(degree)` times the largest one.
pub(crate) fn halve(net: Net, axis: usize, halves: &mut [Quad]) {
    for_degree!(net, halve_kernel(axis, halves))
}

#[inline(always)]
fn halve_kernel<S: Simd, const ROOM: usize>(
    simd: S,
    degree: [usize; 2],
    points: &[Quad],
    axis: usize,
    halves: &mut [Quad],
) {
    // Two calls, so that the strides are constants wherever the degrees are.
    if axis == 0 {
        halve_lines::<S, ROOM>(simd, degree, points, 0, halves)
    } else {
        halve_lines::<S, ROOM>(simd, degree, points, 1, halves)
    }
}

#[inline(always)]
fn halve_lines<S: Simd, const ROOM: usize>(
    simd: S,
    degrees: [usize; 2],
    points: &[Quad],
    axis: usize,
    halves: &mut [Quad],
) {
    let (count, degree, (step, line_step)) =
        ((degrees[0] + 1) * (degrees[1] + 1), degrees[axis], strides(degrees, axis));
    let (points, (first, second)) = (&points[..count], halves[..2 * count].split_at_mut(count));
    let mut line = [f64x4::splat(simd, 0.0); ROOM];
    let line = &mut line[..degree + 1];
    for start in (0..degrees[1 - axis] + 1).map(|line| line * line_step) {
        for (i, point) in line.iter_mut().enumerate() {
            *point = f64x4::load_array(simd, points[start + i * step]);
        }
        for level in 0..degree + 1 {
            first[start + level * step] = line[0].to_array();
            second[start + (degree - level) * step] = line[degree - level].to_array();
            for i in 0..degree - level {
                line[i] = (line[i] + line[i + 1]) * 0.5;
            }
        }
    }
}

/// Turns, along `axis`, the control points of one B-spline span into the Bezier form over `range`.
///
/// `knots` are the `2 * degree` knots around the span. This is blossoming; for a `range` inside
/// the span all combinations are convex.
pub(crate) fn trim(degree: [usize; 2], points: &mut [Quad], axis: usize, knots: &[f64], range: [f64; 2]) {
    let (p, (step, line_step)) = (degree[axis], strides(degree, axis));
    let [lo, hi] = range;
    vectorised!(simd => {
        // Sets point `to` to the blend of points `from` and `from + 1` that moves a knot to `t`.
        macro_rules! blend {
            ($to:expr, $from:expr, $left:expr, $t:expr, $right:expr) => {
                let width = $right - $left;
                let (first, second) = (($right - $t) / width, ($t - $left) / width);
                for start in (0..=degree[1 - axis]).map(|line| line * line_step) {
                    let a = f64x4::load_array(simd, points[start + $from * step]);
                    let b = f64x4::load_array(simd, points[start + ($from + 1) * step]);
                    points[start + $to * step] = (a * first + b * second).to_array();
                }
            };
        }
        if p > 0 && (knots[0] != lo || knots[p - 1] != lo) {
            for level in 1..=p {
                for i in 0..=p - level {
                    blend!(i, i, knots[i + level - 1], lo, knots[i + p]);
                }
            }
        }
        if p > 0 && (knots[p] != hi || knots[2 * p - 1] != hi) {
            for level in 1..=p {
                for i in (level..=p).rev() {
                    blend!(i, i - 1, lo, hi, knots[p + i - level]);
                }
            }
        }
    })
}

/// Changes a Bezier net into that over `range` along `axis`. The range may reach outside `[0, 1]`.
pub(crate) fn restrict(degree: [usize; 2], points: &mut [Quad], axis: usize, range: [f64; 2]) {
    let p = degree[axis];
    let mut knots = [1.0; 2 * MAX_DEGREE];
    knots[..p].fill(0.0);
    let mut range = range;
    // Cutting the far end first keeps the divisor of the second cut away from zero.
    if range[0] > 0.5 {
        trim(degree, points, axis, &knots, [0.0, range[1]]);
        knots[p..2 * p].fill(range[1]);
        range[0] = range[0].min(range[1].next_down());
    }
    trim(degree, points, axis, &knots, range);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::exact::{exact, holds, seeded, value};
    use crate::numeric::{Interval, rounding};

    fn net() -> impl Strategy<Value = ([usize; 2], Vec<Quad>)> {
        [1..7usize, 0..5usize].prop_flat_map(|degree| {
            let points = prop::collection::vec(-1.0..1.0f64, (degree[0] + 1) * (degree[1] + 1));
            (Just(degree), points.prop_map(|all| all.iter().map(|&x| [x, 0.0, 0.0, 1.0]).collect()))
        })
    }

    proptest! {
        #![proptest_config(seeded(100))]
        #[test]
        fn a_half_holds_the_exact_values((degree, points) in net(), axis in 0..2usize, at in [0.0..1.0f64, 0.0..1.0f64]) {
            let whole = Net { degree, points: &points };
            let mut halves = [points.clone(), points.clone()].concat();
            halve(whole, axis, &mut halves);
            for (side, points) in halves.chunks(points.len()).enumerate() {
                let half = Net { degree, points };
                let mut outer = at.map(exact);
                outer[axis] = (&outer[axis] + exact(side as f64)) * exact(0.5);
                let (truth, slack) = (value(whole, 0, &outer), rounding(degree[axis]));
                prop_assert!(holds(half.ranges()[0].widened(slack), &truth));
                let error = value(half, 0, &at.map(exact)) - truth;
                prop_assert!(holds(Interval::new(-slack, slack), &error));
            }
        }

        #[test]
        fn a_restriction_keeps_the_values((degree, points) in net(), lo in 0.0..0.9f64, width in 0.01..0.1f64, at in [0.0..1.0f64, 0.0..1.0f64]) {
            let (mut part, hi) = (points.clone(), lo + width);
            restrict(degree, &mut part, 0, [lo, hi]);
            let outer = [exact(lo) + (exact(hi) - exact(lo)) * exact(at[0]), exact(at[1])];
            let error = value(Net { degree, points: &part }, 0, &at.map(exact)) - value(Net { degree, points: &points }, 0, &outer);
            let slack = rounding(6 * degree[0]);
            prop_assert!(holds(Interval::new(-slack, slack), &error));
        }

        #[test]
        fn differences_hold_the_exact_slopes((degree, points) in net(), at in [0.0..0.9f64, 0.0..1.0f64]) {
            let net = Net { degree, points: &points };
            let ahead = [exact(at[0]) + exact(0.0625), exact(at[1])];
            let slope = (value(net, 0, &ahead) - value(net, 0, &at.map(exact))) / exact(0.0625);
            prop_assert!(holds(net.slopes(0)[0], &slope));
        }

        #[test]
        fn a_majorant_bounds_the_values_outside((degree, points) in net(), at in [-3.0..3.0f64, -3.0..3.0f64]) {
            let net = Net { degree, points: &points };
            let bound = crate::numeric::Majorant::new(net).at(at.map(f64::abs))[0];
            prop_assert!(holds(Interval::new(-bound, bound), &value(net, 0, &at.map(exact))));
        }
    }
}
