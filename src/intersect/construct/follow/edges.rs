//! How a trail meets the edges of its patches: knot lines, seams, poles and borders.

use super::feet::Feet;
use super::{LAST, Leg, Trail};
use crate::geometry::{Beyond, Site};
use crate::intersect::pair::Pair;
use crate::intersect::span::{self, Span, parameters, sites};
use crate::intersect::tolerances::LEAVING_SINE;
use crate::numeric::chebyshev::{CLOSED, ORDER};
use crate::numeric::roots::{bracketed, sign_changes};
use crate::numeric::{unit, value_at};

/// The edges, each a parameter and one of its ends, that some feet have plainly left their patches over.
#[derive(Default)]
pub(super) struct Exits {
    /// One that they were never clear of, and over which the shape goes on.
    pub at_once: Option<(usize, bool)>,
    /// The first of the others, with the last node at which they were clear of it.
    pub ahead: Option<(usize, (usize, bool))>,
}

impl Trail {
    pub(super) fn speed(&self, pair: &Pair, k: usize) -> f64 {
        let speed = pair.shapes[k / 2].patch(self.sites[k / 2].patch).speed[k % 2];
        if k % 2 < pair.shapes[k / 2].spline.dimension() { speed } else { f64::INFINITY }
    }

    /// Whether `feet` are over a knot line or a seam that the trail is still well short of.
    pub(super) fn crosses_a_knot(&self, pair: &Pair, feet: &Feet, k: usize) -> bool {
        let (far, speed) = (feet.at[k] > 0.5, feet.speed(k));
        ((feet.at[k] - 0.5).abs() - 0.5) * speed > pair.thin()
            && (self.sites[k / 2].at[k % 2] - f64::from(far)).abs() * speed > 2.0 * self.limit
            && pair.shapes[k / 2].neighbour(self.sites[k / 2].patch, k % 2, far).is_some()
    }

    /// The guide's parameter at which the feet pass the edge at one end of parameter `k`, after the node `inside`.
    pub(super) fn edge_crossing(
        &self,
        pair: &Pair,
        leg: Leg,
        (nodes, feet): (&[f64; ORDER], &[Feet; ORDER]),
        inside: usize,
        (k, far): (usize, bool),
    ) -> f64 {
        let outside_by = |feet: &Feet| (feet.at[k] - f64::from(far)) * self.speed(pair, k);
        let bracket @ [(from, before), (to, after)] = [inside, inside + 1].map(|i| (nodes[i], outside_by(&feet[i])));
        let on_edge = |distance: f64| distance.abs() <= pair.converged();
        if on_edge(after) {
            return to;
        }
        // Newton's method on the curve's parameter and the feet together.
        if let (Leg::Own(range), 2..) = (leg, k) {
            let (shape, share) = (&pair.shapes[1], before / (before - after));
            let (mut t, mut at) = (from + (to - from) * share, feet[inside].at.lerp(&feet[inside + 1].at, share));
            for _ in 0..5 {
                let own = pair.shapes[0].jet(self.own_site(range, t));
                let other = shape.jet(Site { at: [at[2], at[3]], ..self.sites[1] });
                let [step, rate] = [own.point - other.point, own.tangents[0] * (range[1] - range[0])]
                    .map(|offset| shape.least_squares(&other.tangents, offset, [false; 2]));
                let advance = (f64::from(far) - at[k] - step[k - 2]) / rate[k - 2];
                let moves = [0, 1].map(|axis| step[axis] + rate[axis] * advance);
                (t, at[2], at[3]) = (t + advance, at[2] + moves[0], at[3] + moves[1]);
                if !(from < t && t < to) {
                    break;
                }
                if (other.tangents[0] * moves[0] + other.tangents[1] * moves[1]).norm() <= pair.tolerance {
                    return t;
                }
            }
        }
        bracketed(bracket, |t| outside_by(&self.feet_between(pair, leg, nodes, feet, inside, t)), on_edge)
    }

    /// If a curve has run in the shape and leaves it at `feet` over a border, at a plain angle: how far it stays in touch.
    pub(super) fn overrun_at(&self, pair: &Pair, leg: Leg, feet: &Feet) -> Option<f64> {
        let (Leg::Own([from, to]), shape, site) = (leg, &pair.shapes[1], self.sites[1]) else { return None };
        let (axis, far) = shape
            .edges()
            .find(|&(axis, far)| site.at[axis] == f64::from(far) && !self.continues_over(pair, 2 + axis, far))?;
        let (heading, tangents) = (unit(feet.jets[0].tangents[0] * (to - from))?, &feet.jets[1].tangents);
        let along = unit(tangents[1 - axis]).unwrap_or_default();
        let outwards = unit(tangents[axis] - along * along.dot(&tangents[axis]))? * if far { 1.0 } else { -1.0 };
        let is_run =
            !span::is_within(&self.spans, pair.directed()) && shape.standstill_axis(site, &feet.jets[1]).is_none();
        Some(heading.dot(&outwards)).filter(|&sine| sine >= LEAVING_SINE && is_run).map(|sine| self.limit / sine)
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
    pub(super) fn cross_edges(&mut self, pair: &Pair, leg: Leg, feet: &Feet) {
        let Some([from, to]) = self.spans.last().map(|span| [span.at[0], span.at[LAST]]) else { return };
        for k in 2 * usize::from(matches!(leg, Leg::Own(_)))..4 {
            if (to[k] == 0.0 || to[k] == 1.0) && (to[k] - from[k]).abs() * feet.speed(k) > 2.0 * self.limit {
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

    /// The edge, at the trail's end, over which a shape comes nearer to the guide at `t` than it does in the present patch.
    /// Along a crease there is none: the nearest point is on the crease itself.
    pub(super) fn way_on(&self, pair: &Pair, leg: Leg, t: f64) -> Option<(usize, bool)> {
        let (target, mut best, mut gain) = (self.guide(pair, leg, t), None, pair.negligible());
        for side in usize::from(matches!(leg, Leg::Own(_)))..2 {
            let (shape, site) = (&pair.shapes[side], self.sites[side]);
            let away =
                |from: Site| (shape.in_patch(from.patch).foot(from, target, Beyond::Stop).1.point - target).norm();
            let (here, mut own) = (shape.point(site), None);
            for (axis, far) in shape.edges() {
                // Spans that are narrower than the tolerance are passed at once.
                let mut from = site;
                for _ in 0..shape.spline.bases[axis].span_count() {
                    let edge = Site { at: [0, 1].map(|k| if k == axis { f64::from(far) } else { from.at[k] }), ..from };
                    let halfway = Site { at: [0, 1].map(|k| 0.5 * (edge.at[k] + from.at[k])), ..from };
                    if edge != from
                        && [edge, halfway].iter().any(|&there| (shape.point(there) - here).norm() > self.limit)
                    {
                        break;
                    }
                    let Some(next) = shape.across(edge, axis, far) else { break };
                    let nearer = *own.get_or_insert_with(|| away(site)) - away(next);
                    if nearer > gain {
                        (best, gain) = (Some((2 * side + axis, far)), nearer + pair.negligible());
                    }
                    from = next;
                }
            }
        }
        best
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
            let share = (pair.directed() / (there - here).norm()).min(1.0);
            let (mut next, _) =
                shape.foot(site, self.guide(pair, leg, ahead[0] + (ahead[1] - ahead[0]) * share), Beyond::Stop);
            (next.patch[axis], next.at[axis]) = (site.patch[axis], f64::from(far));
            (next != site).then_some(next)
        };
        shape.across(site, axis, far).or_else(through_pole).map(|next| self.sites[k / 2] = next).is_some()
    }

    /// Where the last of `feet` has left its patches. A parameter that only wavers about an edge has not.
    pub(super) fn exits(&self, pair: &Pair, feet: &[Feet]) -> Exits {
        let (start, last, mut exits) = (parameters(&self.sites), &feet[feet.len() - 1], Exits::default());
        for k in 0..4 {
            let far = last.at[k] > 0.5;
            let inside_by = |at: f64| if far { 1.0 - at } else { at } * self.speed(pair, k);
            // A foot is followed only half a patch past the edge, which in a narrow one is no way at all.
            let outside = (last.at[k] - 0.5).abs() - 0.5;
            if outside * last.speed(k) > 0.5 * self.limit || outside >= 0.5 || self.crosses_a_knot(pair, last, k) {
                let is_clear =
                    |&i: &usize| inside_by(feet[i].at[k]) > pair.converged() && (i > 0 || inside_by(start[k]) > 0.0);
                match (0..feet.len()).rev().find(is_clear) {
                    Some(node) => exits.ahead = exits.ahead.filter(|first| first.0 <= node).or(Some((node, (k, far)))),
                    None if self.continues_over(pair, k, far) => exits.at_once = exits.at_once.or(Some((k, far))),
                    None => {}
                }
            }
        }
        exits
    }
}
