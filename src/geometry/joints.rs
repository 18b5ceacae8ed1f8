//! Joints: inner knots that are repeated more often than the degree.
//!
//! The two sides of a joint share no control point. Where the last row of one side and the first of the other are the
//! same within rounding, one row serves both, and what that moves counts as rounding of the shape.

use std::ops::Range;

use super::Basis;
use crate::error::{Result, require};
use crate::numeric::{Vec3, box_around, rounding};

/// Two sides meet if they are no further apart than this share of the coordinates' size: what inserting knots on each
/// side, or writing 14 digits, leaves.
const MEETING: f64 = rounding(1 << 10);

/// A shape as it was given: Euclidean points, the second index running fastest, and positive weights.
pub(super) struct Given {
    pub bases: [Basis; 2],
    pub points: Vec<[f64; 3]>,
    pub weights: Vec<f64>,
}

impl Given {
    /// Removes every joint, and returns a bound on how far that moves a point. Refuses sides that do not meet.
    pub fn close_joints(&mut self) -> Result<f64> {
        let is_curve = self.bases[1].degree == 0;
        let mut along = |axis: usize| {
            self.close_along(axis).map_err(|error| if is_curve { error } else { error.within(["u", "v"][axis]) })
        };
        Ok(along(0)? + along(1)?)
    }

    fn close_along(&mut self, axis: usize) -> Result<f64> {
        let basis = self.bases[axis].clone();
        let counts = self.bases.each_ref().map(Basis::point_count);
        let steps = [counts[1], 1];
        let row = |index: usize| (0..counts[1 - axis]).map(move |line| index * steps[axis] + line * steps[1 - axis]);
        let [lo, hi] = box_around(self.points.iter().copied().map(Vec3::from));
        let diameter = (hi - lo).norm();
        let allowed = MEETING * (diameter + lo.amax().max(hi.amax()));

        // The weights of a side may all be multiplied by one factor.
        let (mut factors, mut is_removed) = (vec![1.0; counts[axis]], vec![false; basis.knots.len()]);
        let mut moved = 0.0_f64;
        let mut joints = basis.joints().peekable();
        while let Some(Range { start, end }) = joints.next() {
            // The rows between these two act on no span.
            let (before, after) = (start - 1, end - basis.degree - 1);
            let pairs = || row(before).zip(row(after));
            let gap = pairs().map(|(i, j)| (Vec3::from(self.points[i]) - Vec3::from(self.points[j])).norm());
            let gap = gap.fold(0.0, f64::max);
            let quotients = pairs().map(|(i, j)| self.weights[i] / self.weights[j]);
            let [least, most] = quotients.fold([f64::INFINITY, 0.0], |[lo, hi], own| [own.min(lo), own.max(hi)]);
            // Weights that each change by a share move a point by no more than that share of the diameter.
            let shift = (most / least - 1.0) * diameter;
            let broken = || {
                format!(
                    "knots[{start}] = {} is repeated more than degree = {} times, which breaks the shape in two",
                    basis.knots[start], basis.degree
                )
            };
            require!(gap <= allowed, "{}: the control points on its two sides are {gap:.1e} apart", broken());
            require!(shift <= allowed, "{}: the weights on its two sides are not in one proportion", broken());

            let factor = factors[before] * least;
            let scaling = if factor == 1.0 && least == most { 0.0 } else { rounding(4) * diameter };
            moved = moved.max((gap + shift) * (1.0 + rounding(8)) + scaling);
            factors[after..joints.peek().map_or(counts[axis], |next| next.start)].fill(factor);
            is_removed[start..=after].fill(true);
        }

        let index = |i: usize| i / steps[axis] % counts[axis];
        let kept = || (0..counts[0] * counts[1]).filter(|&i| !is_removed[index(i)]);
        self.weights = kept().map(|i| self.weights[i] * factors[index(i)]).collect();
        self.points = kept().map(|i| self.points[i]).collect();
        self.bases[axis] = basis.without(&is_removed);
        Ok(moved)
    }
}
