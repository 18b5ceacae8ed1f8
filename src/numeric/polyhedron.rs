//! The interval projected polyhedron solver: all roots of a polynomial system in the unit box.
//!
//! The graph of an equation lies in the convex hull of its control points, and so does its
//! projection on each variable. A box is narrowed to where all those hulls meet zero, and halved
//! when that gains little. Every operation is rounded outward, so no root is lost.

use nalgebra::DMatrix;

use super::Interval;
use super::tensor::{Tensor, stride};
use crate::control::Meter;

/// With more boxes than this, the roots are taken not to be isolated.
const MOST_BOXES: usize = 4096;

/// A cluster longer than this many of its widest boxes is not one root.
const LONGEST_CLUSTER: f64 = 256.0;

/// What is known of a box that a solver returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Certainty {
    /// It is proved to hold exactly one root.
    Unique,
    /// It is as small as was asked or as rounding allows, and may hold any number of roots.
    Possible,
    /// The search ended before it was narrowed, as it does on a curve of roots.
    Unresolved,
}

pub(crate) type Region = Vec<Interval>;

/// Boxes that hold all roots, in rising order. `resolution` is the width wanted in each variable.
pub(crate) fn solve(equations: &[Tensor], resolution: &[f64], meter: &mut Meter) -> Vec<(Region, Certainty)> {
    let whole: Region = vec![Interval::new(0.0, 1.0); resolution.len()];
    let cost = |tensor: &Tensor| tensor.coefficients.len() * tensor.degrees.iter().sum::<usize>();
    let cost = 1 + equations.iter().map(cost).sum::<usize>() as u64 / 32;
    let (mut pending, mut small, mut found) = (vec![whole], Vec::<Region>::new(), Vec::new());
    while let Some(mut region) = pending.pop() {
        if small.len() >= MOST_BOXES || !meter.spend(cost) {
            found.push((region, Certainty::Unresolved));
            continue;
        }
        // Each box starts again from the equations themselves, so that the rounding does not pile up.
        let local = over(equations, &region);
        let Some(shares) = (0..region.len()).map(|axis| narrowed(&local, axis)).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let is_noise = local
            .iter()
            .all(|tensor| tensor.coefficients.iter().all(|value| value.middle().abs() <= 2.0 * value.radius()));
        let is_open = |region: &Region, axis: usize| {
            region[axis].hi - region[axis].lo > resolution[axis].max(64.0 * f64::EPSILON)
        };
        let was_open = (0..region.len()).any(|axis| is_open(&region, axis));
        for (range, share) in region.iter_mut().zip(&shares) {
            let part = Interval::point(range.lo) + (Interval::point(range.hi) - Interval::point(range.lo)) * *share;
            *range = Interval::new(part.lo.max(range.lo).min(1.0_f64.next_down()), part.hi.min(range.hi));
        }
        let widest = (0..region.len())
            .filter(|&axis| is_open(&region, axis))
            .max_by(|&a, &b| region[a].radius().total_cmp(&region[b].radius()));
        match widest {
            _ if is_noise || !was_open => small.push(region),
            Some(axis) if shares[axis].hi - shares[axis].lo > 0.75 => {
                let mut lower = region.clone();
                (lower[axis].hi, region[axis].lo) = (region[axis].middle(), region[axis].middle());
                pending.extend([region, lower]);
            }
            _ => pending.push(region),
        }
    }
    found.extend(clusters(small).into_iter().map(|(region, widest)| match unique_in(equations, &region) {
        Some(proved) => (proved, Certainty::Unique),
        None if region.iter().any(|range| range.radius() > LONGEST_CLUSTER * widest) => (region, Certainty::Unresolved),
        None => (region, Certainty::Possible),
    }));
    found.sort_by(|a, b| {
        a.0.iter()
            .map(|range| range.lo)
            .partial_cmp(b.0.iter().map(|range| range.lo))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    found
}

fn over(equations: &[Tensor], region: &[Interval]) -> Vec<Tensor> {
    let mut local = equations.to_vec();
    for tensor in &mut local {
        region
            .iter()
            .enumerate()
            .for_each(|(axis, range)| tensor.restrict(axis, [range.lo, range.hi].map(Interval::point)));
    }
    local
}

/// The part of `[0, 1]` in which every equation's projection on `axis` meets zero.
fn narrowed(equations: &[Tensor], axis: usize) -> Option<Interval> {
    let mut allowed = Interval::new(0.0, 1.0);
    for tensor in equations {
        let (degree, step) = (tensor.degrees[axis], stride(&tensor.degrees, axis));
        let mut columns = vec![Interval::new(f64::INFINITY, f64::NEG_INFINITY); degree + 1];
        for (index, value) in tensor.coefficients.iter().enumerate() {
            columns[index / step % (degree + 1)] = columns[index / step % (degree + 1)].hull(*value);
        }
        // The hull meets zero where its lower side is not above, and its upper side not below.
        for side in [
            columns.iter().map(|column| column.lo).collect::<Vec<_>>(),
            columns.iter().map(|column| -column.hi).collect(),
        ] {
            let place = |i: usize| Interval::point(i as f64);
            let crossings = (0..=degree).filter(|&i| side[i] <= 0.0).flat_map(|i| {
                let (side, own) = (&side, Interval::point(side[i]));
                let towards = move |j: usize| place(i) + (place(j) - place(i)) * own / (own - Interval::point(side[j]));
                (0..=degree).filter(|&j| side[j] > 0.0).map(towards).chain([place(i)])
            });
            let reach = crossings.reduce(Interval::hull)? / place(degree);
            allowed = Interval::new(allowed.lo.max(reach.lo), allowed.hi.min(reach.hi));
        }
    }
    (allowed.lo <= allowed.hi).then_some(allowed)
}

/// The hulls of the groups of boxes that are within their own size of each other, each with the radius of its widest box.
fn clusters(boxes: Vec<Region>) -> Vec<(Region, f64)> {
    let mut groups: Vec<(Region, f64)> = Vec::new();
    for mut region in boxes {
        let mut widest = region.iter().map(|range| range.radius()).fold(0.0, f64::max);
        let is_near = |a: &Region, b: &Region, reach: f64| {
            a.iter().zip(b).all(|(a, b)| a.lo - b.hi <= reach && b.lo - a.hi <= reach)
        };
        while let Some(index) = groups.iter().rposition(|(other, size)| is_near(&region, other, 8.0 * (widest + size)))
        {
            let (other, size) = groups.swap_remove(index);
            (region, widest) = (region.iter().zip(other).map(|(a, b)| a.hull(b)).collect(), widest.max(size));
        }
        groups.push((region, widest));
    }
    groups
}

/// Krawczyk's test on a slightly larger box; if it holds, a box with the one root that is there.
fn unique_in(equations: &[Tensor], region: &Region) -> Option<Region> {
    let (count, radius) =
        (region.len(), 2.0 * region.iter().map(|range| range.radius()).fold(0.0, f64::max) + 16.0 * f64::EPSILON);
    let centre: Region = region.iter().map(|range| Interval::point(range.middle().min(1.0_f64.next_down()))).collect();
    let around: Region = centre.iter().map(|middle| middle.widened(radius)).collect();
    let values: Vec<_> = over(equations, &centre).iter().map(|tensor| tensor.coefficients[0]).collect();
    let slopes = |tensor: &Tensor| {
        over(&(0..count).map(|axis| tensor.derivative(axis)).collect::<Vec<_>>(), &around)
            .iter()
            .map(Tensor::range)
            .collect()
    };
    let jacobian: Vec<Vec<Interval>> = equations.iter().map(slopes).collect();
    (equations.len() == count).then(|| krawczyk(&values, &jacobian, &centre, &around)).flatten()
}

/// Given the `values` of a square system at `centre` and its `jacobian` over `region`: a smaller
/// box, if that proves the region to hold exactly one root.
pub(crate) fn krawczyk(
    values: &[Interval],
    jacobian: &[Vec<Interval>],
    centre: &[Interval],
    region: &[Interval],
) -> Option<Region> {
    let count = values.len();
    let inverse = DMatrix::from_fn(count, count, |i, j| jacobian[i][j].middle()).try_inverse()?;
    let combined = |i: usize, of: &dyn Fn(usize) -> Interval| {
        (0..count).map(|k| Interval::point(inverse[(i, k)]) * of(k)).sum::<Interval>()
    };
    let image = |i: usize| {
        let spread = |j: usize| {
            (Interval::point(f64::from(i == j)) - combined(i, &|k| jacobian[k][j])) * (region[j] - centre[j])
        };
        let image = centre[i] - combined(i, &|k| values[k]) + (0..count).map(spread).sum();
        (region[i].lo < image.lo && image.hi < region[i].hi).then_some(image)
    };
    (0..count).map(image).collect()
}
