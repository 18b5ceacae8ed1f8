//! Knot removal (Tiller): the same shape without the knots at which its polynomial does not change.
//!
//! Removing a knot leaves one equation more than there are new control points. They are solved from both ends, and what is
//! left of the middle one, times one B-spline, is the change of the shape.

use smallvec::SmallVec;

use super::patch::euclidean;
use super::{Basis, Spline};
use crate::numeric::{Vec4, rounding};

/// A knot is idle if its removal moves the shape by less than this share of its size: what the rounding of an inserted
/// knot grows to as its neighbours are removed.
const IDLE: f64 = rounding(1 << 10);

/// A weight may fall to this share of the least that was given. Half a circle in one span would need a weight of zero.
const LEAST_WEIGHT: f64 = 0.25;

/// A shape with fewer knots, on the same parameters.
#[derive(Debug)]
pub(crate) struct Reduced {
    pub spline: Spline,
    /// A bound on its distance from the given shape at equal parameters.
    pub error: f64,
}

/// The removal of one knot from the lines of a net along one parameter.
struct Removal {
    /// The control point before those that are replaced.
    first: usize,
    /// For each of those, the share of the new point of its index in it.
    shares: SmallVec<[f64; 8]>,
}

impl Removal {
    /// For the last of some equal knots.
    fn new(Basis { degree, knots, .. }: &Basis, last: usize) -> Self {
        let replaced = (last - degree..last).take_while(|&i| knots[i] < knots[last]);
        let share = |i: usize| (knots[last] - knots[i]) / (knots[i + degree + 1] - knots[i]);
        Self { first: last - degree - 1, shares: replaced.map(share).collect() }
    }

    /// The new points of a line, with a kept one at each end, and what is left of the middle equation.
    fn solve(&self, line: impl Fn(usize) -> Vec4) -> (SmallVec<[Vec4; 8]>, Vec4) {
        let (count, shares) = (self.shares.len(), &self.shares);
        let mut new: SmallVec<[Vec4; 8]> =
            (0..=count).map(|i| line(self.first + i + usize::from(i == count))).collect();
        // The shares fall, so neither direction divides by less than a half.
        let middle = shares.partition_point(|&share| share >= 0.5).min(count - 1);
        for i in 0..middle {
            new[i + 1] = (new[i + 1] - new[i] * (1.0 - shares[i])) / shares[i];
        }
        for i in (middle + 1..count).rev() {
            new[i] = (line(self.first + i + 1) - new[i + 1] * shares[i]) / (1.0 - shares[i]);
        }
        let rest = line(self.first + middle + 1) - new[middle].lerp(&new[middle + 1], shares[middle]);
        (new, rest)
    }
}

/// The point of a net at an index along `axis`, in one of its lines.
fn point(spline: &Spline, axis: usize, index: usize, line: usize) -> Vec4 {
    let steps = [spline.bases[1].point_count(), 1];
    spline.points[index * steps[axis] + line * steps[1 - axis]].into()
}

/// A bound on how far a removal moves the shape, if the knot is idle.
fn change(spline: &Spline, axis: usize, removal: &Removal, least_weight: &impl Fn() -> f64) -> Option<f64> {
    let (lines, size) = (spline.bases[1 - axis].point_count(), spline.radius + spline.origin.amax());
    // The middle line comes first, since a border may be straight.
    (0..lines).try_fold(0.0_f64, |most, line| {
        let (new, rest) = removal.solve(|i| point(spline, axis, i, (line + lines / 2) % lines));
        let lightest = new.iter().map(|own| own.w).fold(f64::INFINITY, f64::min);
        let length = |own: &Vec4| own.xyz().norm() + own.w.abs() * spline.radius;
        let moved = length(&rest) / lightest;
        (lightest > 0.0 && moved <= IDLE * size && lightest >= least_weight())
            .then(|| most.max(2.0 * moved + rounding(8) * new.iter().map(length).fold(0.0, f64::max) / lightest))
    })
}

/// The shape without some idle knots of `axis`: the least harmful ones, no two of which share a control point.
fn thinned(spline: &Spline, axis: usize, least_weight: &impl Fn() -> f64) -> Option<Reduced> {
    let basis = &spline.bases[axis];
    let idle = (1..basis.span_count()).map(|span| basis.first_point(span) + basis.degree);
    let mut idle: Vec<(f64, usize)> =
        idle.filter_map(|last| Some((change(spline, axis, &Removal::new(basis, last), least_weight)?, last))).collect();
    idle.first()?;
    idle.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut is_removed, mut error) = (vec![false; basis.knots.len()], 0.0);
    for (change, last) in idle {
        if !is_removed[last - basis.degree - 1..=last + basis.degree + 1].contains(&true) {
            (is_removed[last], error) = (true, change);
        }
    }
    let removed = || (0..basis.knots.len()).filter(|&last| is_removed[last]);
    let removals: Vec<Removal> = removed().map(|last| Removal::new(basis, last)).collect();
    let mut bases = spline.bases.clone();
    bases[axis] = basis.without(&is_removed);

    let counts = bases.each_ref().map(Basis::point_count);
    let (mut points, steps) = (vec![[0.0; 4]; counts[0] * counts[1]], [counts[1], 1]);
    for line in 0..counts[1 - axis] {
        let old = |i: usize| point(spline, axis, i, line);
        let mut all: Vec<Option<Vec4>> = (0..basis.point_count()).map(|i| Some(old(i))).collect();
        for removal in &removals {
            let (new, count) = (removal.solve(old).0, removal.shares.len());
            (1..=count).for_each(|i| all[removal.first + i] = (i < count).then_some(new[i]));
        }
        for (i, own) in all.into_iter().flatten().enumerate() {
            let weight = if spline.rational { own.w } else { 1.0 };
            points[i * steps[axis] + line * steps[1 - axis]] = [own.x, own.y, own.z, weight];
        }
    }
    let radius = points.iter().map(|own| euclidean(own).norm() * (1.0 + rounding(4))).fold(spline.radius, f64::max);
    let rounding = spline.rounding * (radius / spline.radius).max(1.0);
    Some(Reduced { spline: Spline::from_parts(bases, points, spline.origin, radius, spline.rational, rounding), error })
}

impl Spline {
    /// Nothing if no knot is idle.
    pub fn reduced(&self) -> Option<&Reduced> {
        let reduce = || {
            let lightest = std::cell::OnceCell::new();
            let least_weight =
                || LEAST_WEIGHT * lightest.get_or_init(|| self.points.iter().map(|own| own[3]).fold(1.0, f64::min));
            let mut last: Option<Box<Reduced>> = None;
            for axis in 0..self.dimension() {
                while let Some(next) = thinned(last.as_ref().map_or(self, |own| &own.spline), axis, &least_weight) {
                    let error = next.error + last.map_or(0.0, |own| own.error);
                    last = Some(Box::new(Reduced { error, ..next }));
                }
            }
            last
        };
        self.reduced.get_or_init(reduce).as_deref()
    }
}
