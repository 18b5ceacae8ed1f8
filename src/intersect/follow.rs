//! Fits spans along a given guide for as long as the two shapes touch there.
//!
//! Curves that lie in a shape, borders that lie in a surface, tangent curves and the last stretch
//! to a singular point are all made here. The spans' parameters are the guide's foot points.

use super::pair::{Pair, Sites};
use super::span::{Span, parameters, renamed, sites, span_cost};
use crate::control::Meter;
use crate::geometry::{Beyond, Site};
use crate::numeric::chebyshev::{CLOSED, ORDER};
use crate::numeric::roots::bracketed;
use crate::numeric::{Jet, LANES, Vec3, Vec4, basis};

const LAST: usize = ORDER - 1;
const _: () = assert!(ORDER == LANES);

/// A smooth piece of a guide, on a parameter from 0 to 1.
#[derive(Clone, Copy)]
pub(crate) enum Leg {
    /// The first shape, a curve, between two parameters of the patch that the trail is in.
    Own([f64; 2]),
    /// A cubic Bezier curve that runs close to both shapes.
    Path([Vec3; 4]),
}

impl Leg {
    fn chord(from: Vec3, to: Vec3) -> Self {
        Self::Path([from, from.lerp(&to, 1.0 / 3.0), from.lerp(&to, 2.0 / 3.0), to])
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    /// The leg was followed to its end.
    Reached,
    /// The shapes part, or the guide leaves one of them.
    Faded,
    /// No span could be proved, or the meter ran out.
    Stalled,
}

/// A place on a trail: the number of spans before it, its sites and its point.
pub(crate) type Mark = (usize, Sites, Vec3);

/// The spans made so far.
#[derive(Clone)]
pub(crate) struct Trail {
    pub spans: Vec<Span>,
    /// For each span, the vector between the shapes at the nodes of [`CLOSED`].
    pub gaps: Vec<[Vec3; ORDER]>,
    /// Where the next span starts.
    pub sites: Sites,
    point: Vec3,
    /// The shapes part where they are this far apart.
    limit: f64,
}

/// The feet of one point of the guide on the present patches, continued past their edges.
#[derive(Clone, Copy)]
struct Feet {
    at: Vec4,
    jets: [Jet; 2],
    found: bool,
    /// Whether Newton's method failed, or may have stopped short.
    is_doubtful: bool,
}

impl Trail {
    pub fn new(sites: Sites, point: Vec3, limit: f64) -> Self {
        Self { spans: Vec::new(), gaps: Vec::new(), sites, point, limit }
    }

    /// A trail that ends where the shapes no longer touch.
    pub fn starting_at(pair: &Pair, sites: Sites) -> Self {
        Self::new(sites, pair.middle(&sites), pair.touch())
    }

    pub fn follow(&mut self, pair: &Pair, leg: Leg, meter: &mut Meter) -> Stop {
        let (mut start, mut end, mut fades, mut switches, mut specks) = (0.0, 1.0_f64, false, 0, 0);
        while meter.spend(2 * span_cost(pair)) {
            let step = end - start;
            if step <= f64::EPSILON * start + f64::EPSILON.powi(2) {
                return if fades { Stop::Faded } else { Stop::Stalled };
            }
            let mut nodes = CLOSED.nodes.map(|node| start + step * node);
            nodes[LAST] = end;
            let mut feet = self.feet(pair, leg, nodes);
            let mut gaps = [(Vec3::zeros(), 0.0); ORDER];
            let is_bad = |&i: &usize| {
                if feet[i].is_doubtful {
                    feet[i] = self.feet_with_care(pair, leg, nodes[i], feet[i.saturating_sub(1)].at).unwrap_or(feet[i]);
                }
                gaps[i] = self.gap(pair, leg, &feet[i]);
                i > 0 && (!feet[i].found || gaps[i].1 > self.limit || i == LAST && self.crosses_a_knot(pair, &feet[i]))
            };
            if let Some(bad) = (0..ORDER).find(is_bad) {
                fades = false;
                let exit = self.first_exit(pair, &feet[..=bad]);
                if !feet[bad].found {
                    end = start + 0.5 * (nodes[bad] - start);
                } else if let Some((k, far, Some(inside))) = exit {
                    let outside_by = |feet: &Feet| (feet.at[k] - f64::from(far)) * self.speed(pair, k);
                    let bracket = [inside, inside + 1].map(|i| (nodes[i], outside_by(&feet[i])));
                    let near = |t: f64| outside_by(&self.feet_between(pair, leg, &nodes, &feet, inside, t));
                    let on_edge = |distance: f64| distance.abs() <= pair.negligible() / 4.0;
                    end = if on_edge(bracket[1].1) { bracket[1].0 } else { bracketed(bracket, near, on_edge) };
                } else if let Some((k, far, None)) = exit.filter(|&(k, far, _)| self.continues_over(pair, k, far)) {
                    switches += 1;
                    if switches > 4 {
                        end = start + 0.5 * (nodes[bad] - start);
                    }
                    if !self.cross(pair, leg, k, far, [start, nodes[bad]]) {
                        return Stop::Faded;
                    }
                    continue;
                } else {
                    let excess = |gap: f64| (gap / self.limit).sqrt() - 0.97;
                    let bracket = [bad - 1, bad].map(|i| (nodes[i], excess(gaps[i].1)));
                    let near = |t: f64| {
                        excess(self.gap(pair, leg, &self.feet_between(pair, leg, &nodes, &feet, bad - 1, t)).1)
                    };
                    end = if bracket[0].1 >= -0.02 {
                        nodes[bad - 1]
                    } else {
                        bracketed(bracket, near, |excess| excess.abs() <= 0.02)
                    };
                    fades = true;
                }
                end = end.min(start + step * (1.0 - 1.0 / 1024.0));
                continue;
            }

            let (span, widest) = self.fit(pair, leg, &feet, step);
            // Half the gap is the least error there can be, and the bound is up to √2 times the error.
            let (floor, room) = (0.71 * widest, 0.3 * pair.tolerance);
            let growth = (0.8 * (room / (span.error - floor).max(0.0)).sqrt().sqrt().sqrt()).min(4.0);
            if span.error > (floor + room).min(0.9 * pair.tolerance) {
                (end, fades) = (start + step * growth.clamp(0.25, 0.75), false);
                continue;
            }
            // A few specks may lead out of a cusp, but a trail of them leads nowhere.
            specks += usize::from(span.length() <= pair.negligible());
            if specks > 32 {
                return Stop::Stalled;
            }
            meter.keep::<Span>(2);
            (self.sites, self.point) = (span.end(), span.end_point());
            self.spans.push(span);
            self.gaps.push(gaps.map(|gap| gap.0));
            if end >= 1.0 || fades {
                return if fades { Stop::Faded } else { Stop::Reached };
            }
            // A step that an edge cut short says nothing of the next.
            let at_edge = (0..4)
                .any(|k| feet[LAST].at[k].min(1.0 - feet[LAST].at[k]).abs() * self.speed(pair, k) <= pair.negligible());
            let next = if at_edge && growth >= 2.0 { 1.0 } else { step * growth.max(0.5) };
            (start, switches) = (end, 0);
            self.cross_edges(pair, leg);
            end = if start + 1.1 * next >= 1.0 { 1.0 } else { (start + next).min(0.5 * (start + 1.0)) };
        }
        Stop::Stalled
    }

    /// Where the trail is, for [`Self::return_to`].
    pub fn mark(&self) -> Mark {
        (self.spans.len(), self.sites, self.point)
    }

    pub fn return_to(&mut self, (count, sites, point): Mark) {
        self.spans.truncate(count);
        self.gaps.truncate(count);
        (self.sites, self.point) = (sites, point);
    }

    /// Goes straight on to `target` if the shapes touch all the way, and else stays as it is.
    pub fn reach(&mut self, pair: &Pair, target: Vec3, meter: &mut Meter) -> bool {
        let mut rest = Self::new(self.sites, self.point, 1.2 * pair.tolerance);
        let stop = rest.follow(pair, Leg::chord(self.point, target), meter);
        let is_close = stop == Stop::Reached || (rest.point - target).norm() <= 2.0 * pair.tolerance;
        let arrives = is_close && rest.spans.last_mut().is_some_and(|last| last.weld_end(pair, target, None));
        if arrives {
            (self.sites, self.point) = (rest.sites, target);
            self.spans.extend(rest.spans);
            self.gaps.extend(rest.gaps);
        }
        arrives
    }

    /// Makes a trail that is back at its start end exactly there, if the bound allows.
    pub fn close(&mut self, pair: &Pair) -> bool {
        let Some((point, sites)) = self.spans.first().map(|first| (first.xyz[0], first.start())) else { return false };
        let is_back = (self.point - point).norm() <= 2.0 * pair.tolerance;
        self.spans.last_mut().filter(|_| is_back).is_some_and(|last| {
            last.weld_end(pair, point, renamed(pair, sites, last.patches)) || last.weld_end(pair, point, None)
        })
    }

    fn speed(&self, pair: &Pair, k: usize) -> f64 {
        let speed = pair.shapes[k / 2].patch(self.sites[k / 2].patch).speed[k % 2];
        if k % 2 < pair.shapes[k / 2].spline.dimension() { speed } else { f64::INFINITY }
    }

    /// Whether `feet` are over a knot line or a seam that the trail is still well short of.
    fn crosses_a_knot(&self, pair: &Pair, feet: &Feet) -> bool {
        let start = parameters(&self.sites);
        (0..4).any(|k| {
            let (far, speed) = (feet.at[k] > 0.5, self.speed(pair, k));
            ((feet.at[k] - 0.5).abs() - 0.5) * speed > 4.0 * pair.negligible()
                && (start[k] - f64::from(far)).abs() * speed > 2.0 * self.limit
                && pair.shapes[k / 2].neighbour(self.sites[k / 2].patch, k % 2, far).is_some()
        })
    }

    /// Goes over the knot lines and seams that the last span has run into.
    fn cross_edges(&mut self, pair: &Pair, leg: Leg) {
        let Some([from, to]) = self.spans.last().map(|span| [span.at[0], span.at[LAST]]) else { return };
        for k in 2 * usize::from(matches!(leg, Leg::Own(_)))..4 {
            if (to[k] == 0.0 || to[k] == 1.0) && (to[k] - from[k]).abs() * self.speed(pair, k) > 2.0 * self.limit {
                self.sites[k / 2] =
                    pair.shapes[k / 2].across(self.sites[k / 2], k % 2, to[k] == 1.0).unwrap_or(self.sites[k / 2]);
            }
        }
    }

    fn continues_over(&self, pair: &Pair, k: usize, far: bool) -> bool {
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
    fn cross(&mut self, pair: &Pair, leg: Leg, k: usize, far: bool, ahead: [f64; 2]) -> bool {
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
    fn first_exit(&self, pair: &Pair, feet: &[Feet]) -> Option<(usize, bool, Option<usize>)> {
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

    fn own_site(&self, [from, to]: [f64; 2], t: f64) -> Site {
        Site { at: [if t >= 1.0 { to } else { from + (to - from) * t }, 0.0], ..self.sites[0] }
    }

    fn guide(&self, pair: &Pair, leg: Leg, t: f64) -> Vec3 {
        match leg {
            Leg::Own(range) => pair.shapes[0].point(self.own_site(range, t)),
            Leg::Path(control) => control.iter().zip(basis::<4>(t)).map(|(point, weight)| point * weight).sum(),
        }
    }

    fn lane_jets(&self, pair: &Pair, side: usize, at: &[Vec4; ORDER]) -> [Jet; ORDER] {
        pair.shapes[side].jets(self.sites[side].patch, &[at.map(|at| at[2 * side]), at.map(|at| at[2 * side + 1])])
    }

    fn feet(&self, pair: &Pair, leg: Leg, nodes: [f64; ORDER]) -> [Feet; ORDER] {
        let mut at = [parameters(&self.sites); ORDER];
        let mut jets = [[Jet::default(); ORDER]; 2];
        let (mut found, mut is_doubtful) = ([true; ORDER], [false; ORDER]);
        let (targets, first_free) = match leg {
            Leg::Own(range) => {
                at.iter_mut().zip(nodes).for_each(|(at, t)| at[0] = self.own_site(range, t).at[0]);
                jets[0] = self.lane_jets(pair, 0, &at);
                (jets[0].map(|jet| jet.point), 1)
            }
            Leg::Path(_) => (nodes.map(|t| self.guide(pair, leg, t)), 0),
        };
        for side in first_free..2 {
            jets[side] = [pair.shapes[side].jet(self.sites[side]); ORDER];

            let mut unrest = [f64::INFINITY; ORDER];
            for _ in 0..NEWTON_STEPS {
                unrest = std::array::from_fn(|i| improve(pair, side, targets[i], &mut at[i], &mut jets[side][i]));
                if unrest.iter().all(|&unrest| unrest <= 1.0) {
                    break;
                }
                jets[side] = self.lane_jets(pair, side, &at);
            }
            found = std::array::from_fn(|i| found[i] && unrest[i] <= 1.0);
        }
        for (side, i) in (first_free..2).flat_map(|side| (0..ORDER).map(move |i| (side, i))) {
            is_doubtful[i] |= !found[i] || self.is_stuck(pair, side, targets[i], at[i], &jets[side][i]);
        }
        std::array::from_fn(|i| Feet {
            at: at[i],
            jets: [jets[0][i], jets[1][i]],
            found: found[i],
            is_doubtful: is_doubtful[i],
        })
    }

    /// Whether a foot rests only because a derivative vanishes there.
    fn is_stuck(&self, pair: &Pair, side: usize, target: Vec3, at: Vec4, jet: &Jet) -> bool {
        let site = Site { at: [at[2 * side], at[2 * side + 1]], ..self.sites[side] };
        (target - jet.point).norm_squared() > pair.negligible().powi(2)
            && pair.shapes[side].standstill_axis(site, jet).is_some()
    }

    /// The feet at `t` by steps that only ever come closer, for where a derivative vanishes and
    /// Newton's method fails. Nothing if they leave the patches.
    fn feet_with_care(&self, pair: &Pair, leg: Leg, t: f64, from: Vec4) -> Option<Feet> {
        let (target, patches) = (self.guide(pair, leg, t), self.sites.map(|site| site.patch));
        let mut found = sites(patches, from).map(Site::clamped);
        for side in 0..2 {
            found[side] = match leg {
                Leg::Own(range) if side == 0 => self.own_site(range, t),
                _ => pair.shapes[side].foot(found[side], target, Beyond::Stop).0,
            };
        }
        renamed(pair, found, patches).map(|at| Feet {
            at,
            jets: pair.jets(&sites(patches, at)),
            found: true,
            is_doubtful: false,
        })
    }

    /// The feet at `t`, which lies between node `before` and the next.
    fn feet_between(
        &self,
        pair: &Pair,
        leg: Leg,
        nodes: &[f64; ORDER],
        feet: &[Feet; ORDER],
        before: usize,
        t: f64,
    ) -> Feet {
        let share = (t - nodes[before]) / (nodes[before + 1] - nodes[before]);
        let mut at = feet[before].at.lerp(&feet[before + 1].at, share);
        let (target, patches) = (self.guide(pair, leg, t), self.sites.map(|site| site.patch));
        let mut jets = pair.jets(&sites(patches, at));
        for side in usize::from(matches!(leg, Leg::Own(_)))..2 {
            let settles = (0..NEWTON_STEPS).any(|step| {
                if step > 0 {
                    jets[side] = pair.shapes[side].jet(sites(patches, at)[side]);
                }
                improve(pair, side, target, &mut at, &mut jets[side]) <= 1.0
            });
            if (!settles || self.is_stuck(pair, side, target, at, &jets[side]))
                && let Some(feet) = self.feet_with_care(pair, leg, t, feet[before].at)
            {
                return feet;
            }
        }
        Feet { at, jets, found: true, is_doubtful: false }
    }

    /// The vector between the shapes once the feet are moved into their patches, and how far the
    /// shapes are from touching at the guide.
    fn gap(&self, pair: &Pair, leg: Leg, feet: &Feet) -> (Vec3, f64) {
        let moves = moves_inside(pair, &feet.jets, feet.at);
        let [a, b] = [0, 1].map(|side| {
            feet.jets[side].tangents[0] * moves[2 * side] + feet.jets[side].tangents[1] * moves[2 * side + 1]
        });
        let gap = feet.jets[0].point + a - feet.jets[1].point - b;
        // A path that leaves both shapes together opens no gap between them.
        let astray = if matches!(leg, Leg::Path(_)) { 0.5 * a.norm().min(b.norm()) } else { 0.0 };
        (gap, gap.norm().max(astray))
    }

    /// The span through `feet`, and the widest gap along it.
    fn fit(&self, pair: &Pair, leg: Leg, feet: &[Feet; ORDER], step: f64) -> (Span, f64) {
        let start = parameters(&self.sites);
        let mut end = feet[LAST].at + moves_inside(pair, &feet[LAST].jets, feet[LAST].at);
        let mut nodes = feet.map(|feet| feet.at);
        for k in usize::from(matches!(leg, Leg::Own(_)))..4 {
            let (edge, speed) = (f64::from(end[k] > 0.5), self.speed(pair, k));
            if (end[k] - edge).abs() * speed <= pair.negligible() || !(0.0..=1.0).contains(&end[k]) {
                end[k] = edge;
            }
            // A parameter that wavers about an edge is given a straight course instead.
            let hugs_edge = nodes.iter().all(|at| (at[k] - edge).abs() * speed <= 2.0 * self.limit);
            if hugs_edge
                && feet[LAST].jets[k / 2].tangents[1 - k % 2].norm() * (end[k ^ 1] - start[k ^ 1]).abs()
                    > 16.0 * self.limit
            {
                for ((at, feet), node) in nodes.iter_mut().zip(feet).zip(CLOSED.nodes) {
                    let mut wanted = *at;
                    wanted[k] = start[k] + (end[k] - start[k]) * node;
                    *at += slide(pair, &feet.jets, wanted - *at);
                }
            }
        }
        let mut at = CLOSED.apply(nodes);
        for (point, feet) in at.iter_mut().zip(feet) {
            *point += moves_inside(pair, &feet.jets, *point);
        }
        // Over a few tolerances the feet may be erratic, as at a cusp, and a straight course will do.
        let is_short = (feet[LAST].jets[0].point - feet[0].jets[0].point).norm() <= pair.tolerance;
        for (k, i) in (0..4).flat_map(|k| (0..ORDER).map(move |i| (k, i))) {
            if is_short
                || (start[k] == end[k] && (at[i][k] - start[k]).abs() * self.speed(pair, k) <= pair.negligible())
            {
                at[i][k] = start[k] + (end[k] - start[k]) * (i as f64 / LAST as f64);
            }
        }
        (at[0], at[LAST]) = (start, end);

        let on_path =
            CLOSED.nodes.map(|t| at.iter().zip(basis::<ORDER>(t)).map(|(point, weight)| point * weight).sum());
        let [a, b] = [0, 1].map(|side| self.lane_jets(pair, side, &on_path).map(|jet| jet.point));
        let mut xyz = CLOSED.apply(std::array::from_fn(|i| (a[i] + b[i]) * 0.5));
        xyz[0] = self.point;
        let duration = match leg {
            Leg::Own([from, to]) => {
                let [lo, hi] = pair.shapes[0].spline.bases[0].range(self.sites[0].patch[0]);
                step * (to - from).abs() * (hi - lo)
            }
            Leg::Path(_) => xyz.windows(2).map(|leg| (leg[1] - leg[0]).norm()).sum(),
        };
        let widest = (0..ORDER).map(|i| (a[i] - b[i]).norm()).fold(0.0, f64::max);
        (Span::new(pair, self.sites.map(|site| site.patch), xyz, at, duration), widest)
    }
}

const NEWTON_STEPS: usize = 12;

/// One Gauss-Newton step of a foot towards `target`. Returns the square of its length over that of a
/// step after which the foot is settled, and `jet` still valid.
#[inline]
fn improve(pair: &Pair, side: usize, target: Vec3, at: &mut Vec4, jet: &mut Jet) -> f64 {
    let step = pair.shapes[side].least_squares(&jet.tangents, target - jet.point, [false; 2]);
    let step = [0, 1].map(|k| (at[2 * side + k] + step[k]).clamp(-0.5, 1.5) - at[2 * side + k]);
    let travel = jet.tangents[0] * step[0] + jet.tangents[1] * step[1];
    (at[2 * side], at[2 * side + 1]) = (at[2 * side] + step[0], at[2 * side + 1] + step[1]);
    // Far from the shape the foot matters less, and the steps converge more slowly.
    let precision = pair.negligible().powi(2) / 16.0 + (target - jet.point).norm_squared() * f64::EPSILON.sqrt();
    jet.point += travel;
    travel.norm_squared() / precision
}

/// The change of parameters that brings `at` into both patches by the shortest way in space.
#[inline]
fn moves_inside(pair: &Pair, jets: &[Jet; 2], at: Vec4) -> Vec4 {
    let forced = at.map(|t| t.clamp(0.0, 1.0) - t);
    if forced == Vec4::zeros() { forced } else { (at + slide(pair, jets, forced)).map(|t| t.clamp(0.0, 1.0)) - at }
}

/// Completes a `forced` change of one parameter of a patch by the change of the other that offsets it best.
fn slide(pair: &Pair, jets: &[Jet; 2], mut forced: Vec4) -> Vec4 {
    for (side, jet) in jets.iter().enumerate() {
        let own = [forced[2 * side], forced[2 * side + 1]];
        let travel = jet.tangents[0] * own[0] + jet.tangents[1] * own[1];
        let rest = pair.shapes[side].least_squares(&jet.tangents, -travel, own.map(|change| change != 0.0));
        (forced[2 * side], forced[2 * side + 1]) = (own[0] + rest[0], own[1] + rest[1]);
    }
    forced
}
