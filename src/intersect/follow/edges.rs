//! How a trail meets the edges of its patches: knot lines, seams, poles and borders.

use super::feet::Feet;
use super::{LAST, Leg, Trail};
use crate::geometry::Beyond;
use crate::intersect::pair::Pair;
use crate::intersect::span::{Span, parameters, sites};
use crate::numeric::chebyshev::{CLOSED, ORDER};
use crate::numeric::roots::sign_changes;
use crate::numeric::value_at;

impl Trail {
    pub(super) fn speed(&self, pair: &Pair, k: usize) -> f64 {
        let speed = pair.shapes[k / 2].patch(self.sites[k / 2].patch).speed[k % 2];
        if k % 2 < pair.shapes[k / 2].spline.dimension() { speed } else { f64::INFINITY }
    }

    /// Whether `feet` are over a knot line or a seam that the trail is still well short of.
    pub(super) fn crosses_a_knot(&self, pair: &Pair, feet: &Feet) -> bool {
        let start = parameters(&self.sites);
        (0..4).any(|k| {
            let (far, speed) = (feet.at[k] > 0.5, self.speed(pair, k));
            ((feet.at[k] - 0.5).abs() - 0.5) * speed > 4.0 * pair.negligible()
                && (start[k] - f64::from(far)).abs() * speed > 2.0 * self.limit
                && pair.shapes[k / 2].neighbour(self.sites[k / 2].patch, k % 2, far).is_some()
        })
    }

    /// The share of a span at which a parameter turns back next to an edge. The control points about such
    /// a place lie outside the patch, unless the span ends there.
    pub(super) fn turn_at_edge(&self, pair: &Pair, feet: &[Feet; ORDER]) -> Option<f64> {
        let turn = |k: usize| {
            let course = CLOSED.apply(feet.each_ref().map(|feet| feet.at[k]));
            let outside_by = |at: f64| ((at - 0.5).abs() - 0.5) * self.speed(pair, k);
            let furthest = course.into_iter().max_by(|a, b| outside_by(*a).total_cmp(&outside_by(*b)))?;
            let slopes: [f64; LAST] = std::array::from_fn(|i| course[i + 1] - course[i]);
            let turns = sign_changes(slopes, pair.negligible() / self.speed(pair, k));
            let is_there = |t: &f64| *t > 1.0 / 64.0 && *t < 1.0 && (value_at(&course, *t) > 0.5) == (furthest > 0.5);
            turns.into_iter().find(is_there).filter(|_| outside_by(furthest) > self.limit)
        };
        (0..4).filter(|&k| self.speed(pair, k).is_finite()).filter_map(turn).min_by(f64::total_cmp)
    }

    /// Goes over the knot lines and seams that the last span has run into.
    pub(super) fn cross_edges(&mut self, pair: &Pair, leg: Leg) {
        let Some([from, to]) = self.spans.last().map(|span| [span.at[0], span.at[LAST]]) else { return };
        for k in 2 * usize::from(matches!(leg, Leg::Own(_)))..4 {
            if (to[k] == 0.0 || to[k] == 1.0) && (to[k] - from[k]).abs() * self.speed(pair, k) > 2.0 * self.limit {
                self.sites[k / 2] =
                    pair.shapes[k / 2].across(self.sites[k / 2], k % 2, to[k] == 1.0).unwrap_or(self.sites[k / 2]);
            }
        }
    }

    pub(super) fn continues_over(&self, pair: &Pair, k: usize, far: bool) -> bool {
        let (shape, patch) = (&pair.shapes[k / 2], self.sites[k / 2].patch);
        shape.neighbour(patch, k % 2, far).is_some() || shape.is_pole(patch, k % 2, far)
    }

    /// Closes what little is left between the trail's end and an edge, so that the parameters do not jump.
    fn step_onto_edge(&mut self, pair: &Pair, k: usize, far: bool) -> bool {
        let (start, patches) = (parameters(&self.sites), self.sites.map(|site| site.patch));
        let mut end = start;
        end[k] = f64::from(far);
        if end != start {
            let at =
                std::array::from_fn(|i| if i == LAST { end } else { start + (end - start) * (i as f64 / LAST as f64) });
            let span = Span::new(pair, patches, [self.point; ORDER], at, 0.0);
            if span.error > pair.allowance() {
                return false;
            }
            let [a, b] = pair.jets(&self.sites);
            self.gaps.push([a.point - b.point; ORDER]);
            self.spans.push(span);
        }
        self.sites = sites(patches, end);
        true
    }

    /// Moves the trail's start over an edge that it is on. From a pole it takes the meridian that
    /// leads to the guide between the parameters `ahead`.
    pub(super) fn cross(&mut self, pair: &Pair, leg: Leg, k: usize, far: bool, ahead: [f64; 2]) -> bool {
        if !self.step_onto_edge(pair, k, far) {
            return false;
        }
        let (shape, site, axis) = (&pair.shapes[k / 2], self.sites[k / 2], k % 2);
        let through_pole = || {
            let (here, there) = (self.guide(pair, leg, ahead[0]), self.guide(pair, leg, ahead[1]));
            let share = (64.0 * pair.tolerance / (there - here).norm()).min(1.0);
            let (mut next, _) =
                shape.foot(site, self.guide(pair, leg, ahead[0] + (ahead[1] - ahead[0]) * share), Beyond::Stop);
            (next.patch[axis], next.at[axis]) = (site.patch[axis], f64::from(far));
            (next != site).then_some(next)
        };
        shape.across(site, axis, far).or_else(through_pole).map(|next| self.sites[k / 2] = next).is_some()
    }

    /// Of the parameters that are outside their patch at the last of `feet`, the one that left first:
    /// its index, the end it left by, and the last node at which it was clear of that end.
    pub(super) fn first_exit(&self, pair: &Pair, feet: &[Feet]) -> Option<(usize, bool, Option<usize>)> {
        let start = parameters(&self.sites);
        let exit = |k: usize| {
            let far = feet[feet.len() - 1].at[k] > 0.5;
            let inside_by = |at: f64| if far { 1.0 - at } else { at } * self.speed(pair, k);
            let is_clear =
                |&i: &usize| inside_by(feet[i].at[k]) > pair.negligible() / 4.0 && (i > 0 || inside_by(start[k]) > 0.0);
            let inside = (0..feet.len()).rev().find(is_clear);
            (inside_by(feet[feet.len() - 1].at[k]) < -pair.negligible()).then_some((k, far, inside))
        };
        // Sliding along a border is no reason to stop, so such a parameter comes last.
        let rank = |&(k, far, inside): &(usize, bool, Option<usize>)| match inside {
            None => (if self.continues_over(pair, k, far) { 0 } else { 2 }, 0),
            Some(node) => (1, node),
        };
        (0..4).filter_map(exit).min_by_key(rank)
    }
}
