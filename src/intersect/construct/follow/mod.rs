//! Fits spans along a given guide for as long as the two shapes touch there.
//!
//! Curves that lie in a shape, borders that lie in a surface, tangent curves and the last stretch
//! to a singular point are all made here. The spans' parameters are the guide's foot points.

mod edges;
mod feet;

use std::f64::consts::FRAC_1_SQRT_2;

use nalgebra::SVector;

use super::step;
use crate::control::Meter;
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span::{Span, lanes, parameters, renamed, span_cost};

use crate::numeric::chebyshev::{CLOSED, ORDER};
use crate::numeric::roots::bracketed;
use crate::numeric::{LANES, Vec3, basis, rounding};
use edges::Exits;
use feet::{Feet, moves_inside, slide};

const LAST: usize = ORDER - 1;
/// A trail gives up at a place from which it has gone over this many edges without a span.
const MOST_SWITCHES: usize = 64;
/// A trail gives up after this many spans of a negligible length.
const MOST_SPECKS: usize = 32;
/// The share of the longest step that its error allows which is tried next.
const CAUTION: f64 = 0.8;
/// A trail ends where the root of the gap is in this range of that of its limit.
const FADING: [f64; 2] = [0.95, 0.99];
/// A span that is refused loses at least this share of its length.
const LEAST_SHORTENING: f64 = 1.0 / 1024.0;
const _: () = assert!(ORDER == LANES);

/// A smooth piece of a guide, on a parameter from 0 to 1.
#[derive(Clone, Copy)]
pub(crate) enum Leg<'a> {
    /// The first shape, a curve, between two parameters of the patch that the trail is in.
    Own([f64; 2]),
    /// A Bezier curve that runs close to both shapes.
    Path(&'a [Vec3; ORDER]),
}

/// The control points of a straight path.
pub(crate) fn chord<const D: usize>(from: SVector<f64, D>, to: SVector<f64, D>) -> [SVector<f64, D>; ORDER] {
    std::array::from_fn(|i| if i == LAST { to } else { from + (to - from) * (i as f64 / LAST as f64) })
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
    /// How far past its end a curve that has left the shape over a border is still in touch with it.
    pub overrun: f64,
}

impl Trail {
    pub fn new(sites: Sites, point: Vec3, limit: f64) -> Self {
        Self { spans: Vec::new(), gaps: Vec::new(), sites, point, limit, overrun: 0.0 }
    }

    /// A trail that ends where the shapes no longer touch.
    pub fn starting_at(pair: &Pair, sites: Sites) -> Self {
        Self::new(sites, pair.middle(&sites), pair.touch())
    }

    pub fn follow(&mut self, pair: &Pair, leg: Leg, meter: &mut Meter) -> Stop {
        let (mut start, mut end, mut fades, mut retries) = (0.0, 1.0_f64, false, 0);
        let (mut switches, mut turns, mut specks, mut feet) = (0, 0, 0, [Feet::default(); ORDER]);
        while meter.spend(2 * span_cost(pair)) {
            let step = end - start;
            if step <= rounding(4) * start + f64::EPSILON.powi(2) {
                return if fades { Stop::Faded } else { Stop::Stalled };
            }
            let mut nodes = CLOSED.nodes.map(|node| start + step * node);
            nodes[LAST] = end;
            self.feet(pair, leg, nodes, &mut feet);
            let mut gaps = [(Vec3::zeros(), 0.0); ORDER];
            let is_bad = |&i: &usize| {
                if feet[i].is_doubtful {
                    feet[i] = self.feet_with_care(pair, leg, nodes[i], feet[i.saturating_sub(1)].at).unwrap_or(feet[i]);
                }
                gaps[i] = self.gap(pair, leg, &feet[i]);
                // Newton's method set out from the start of the span, and may have found a foot that is not the nearest.
                if i > 1
                    && gaps[i].1 > self.limit
                    && feet[i].at.iter().all(|t| (0.0..=1.0).contains(t))
                    && let Some(nearer) = self.feet_with_care(pair, leg, nodes[i], feet[i - 1].at)
                    && let gap = self.gap(pair, leg, &nearer)
                    && gap.1 <= self.limit
                {
                    (feet[i], gaps[i]) = (nearer, gap);
                }
                i > 0
                    && (!feet[i].found
                        || gaps[i].1 > self.limit
                        || i == LAST && (0..4).any(|k| self.crosses_a_knot(pair, &feet[i], k)))
            };
            if let Some(bad) = (0..ORDER).find(is_bad) {
                fades = false;
                let Exits { at_once, ahead } = self.exits(pair, &feet[..=bad]);
                let is_pole =
                    |&(k, far): &(usize, bool)| pair.shapes[k / 2].is_pole(self.sites[k / 2].patch, k % 2, far);
                let way_on = || at_once.filter(is_pole).or_else(|| self.way_on(pair, leg, nodes[bad]));
                if !feet[bad].found {
                    end = start + 0.5 * (nodes[bad] - start);
                } else if let Some((k, far)) =
                    (switches < MOST_SWITCHES && (at_once.is_some() || ahead.is_none())).then(way_on).flatten()
                {
                    switches += 1;
                    // The guide may go to one side and then to the other, which shorter spans tell apart.
                    if switches > 4 {
                        end = start + 0.5 * (nodes[bad] - start);
                    }
                    if self.cross(pair, leg, k, far, [start, nodes[bad]]) {
                        continue;
                    }
                    return Stop::Faded;
                } else if let Some((inside, edge)) = ahead {
                    end = self.edge_crossing(pair, leg, (&nodes, &feet), inside, edge);
                } else if gaps[bad].1 <= self.limit {
                    end = start + 0.5 * (nodes[bad] - start);
                } else {
                    // The trail ends just short of its limit, but beyond the gap at which another would start.
                    let least = (0.5 * (pair.close() + pair.touch()) / self.limit).sqrt().clamp(FADING[0], FADING[1]);
                    let window = 0.4 * (1.0 - least);
                    let excess = |gap: f64| (gap / self.limit).sqrt() - least - window;
                    let bracket = [bad - 1, bad].map(|i| (nodes[i], excess(gaps[i].1)));
                    let near = |t: f64| {
                        excess(self.gap(pair, leg, &self.feet_between(pair, leg, &nodes, &feet, bad - 1, t)).1)
                    };
                    end = if bracket[0].1 >= -window {
                        nodes[bad - 1]
                    } else {
                        bracketed(bracket, near, |excess| excess.abs() <= window)
                    };
                    fades = true;
                }
                // Feet that are erratic, as beside a pole, must not keep the span from getting shorter.
                retries += 1;
                end = end.min(start + step * if retries > ORDER { 0.5 } else { 1.0 - LEAST_SHORTENING });
                continue;
            }

            let (span, widest) = self.fit(pair, leg, &feet, step);
            // Half the gap is the least error there can be, and the bound is up to √2 times the error.
            let (floor, [room, most]) = (FRAC_1_SQRT_2 * widest, pair.followed());
            let growth = step::growth(room / (span.error - floor).max(0.0), CAUTION);
            if span.error > (floor + room).min(most) {
                let turn = self.turn_at_edge(pair, &feet).filter(|_| turns < 2);
                turns += usize::from(turn.is_some());
                (end, fades) = (start + step * turn.unwrap_or(step::shrinkage(growth)), false);
                continue;
            }
            // A few specks may lead out of a cusp, but a trail of them leads nowhere.
            specks += usize::from(span.length() <= pair.negligible());
            if specks > MOST_SPECKS {
                return Stop::Stalled;
            }
            meter.keep::<Span>(2);
            (self.sites, self.point) = (span.end(), span.end_point());
            self.spans.push(span);
            self.gaps.push(gaps.map(|gap| gap.0));
            // The shapes have parted only if the gap here says so, and not a foot further on.
            fades &= 2.0 * gaps[LAST].1 >= self.limit;
            if end >= 1.0 || fades {
                return if fades { Stop::Faded } else { Stop::Reached };
            }
            if let Some(overrun) = self.overrun_at(pair, leg, &feet[LAST]) {
                self.overrun = overrun;
                return Stop::Faded;
            }
            // A step that an edge cut short says nothing of the next.
            let at_edge = (0..4)
                .any(|k| feet[LAST].at[k].min(1.0 - feet[LAST].at[k]).abs() * self.speed(pair, k) <= pair.negligible());
            let next = if at_edge && growth >= 2.0 { 1.0 } else { step * growth.max(0.5) };
            (start, switches, turns, retries) = (end, 0, 0, 0);
            self.cross_edges(pair, leg, &feet[LAST]);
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
        let mut rest = Self::new(self.sites, self.point, pair.bridged());
        let stop = rest.follow(pair, Leg::Path(&chord(self.point, target)), meter);
        let is_close = stop == Stop::Reached || (rest.point - target).norm() <= pair.same_place();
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
        let is_back = (self.point - point).norm() <= pair.same_place();
        self.spans.last_mut().filter(|_| is_back).is_some_and(|last| {
            last.weld_end(pair, point, renamed(pair, sites, last.patches)) || last.weld_end(pair, point, None)
        })
    }

    /// The span through `feet`, and the widest gap along it.
    fn fit(&self, pair: &Pair, leg: Leg, feet: &[Feet; ORDER], step: f64) -> (Span, f64) {
        let start = parameters(&self.sites);
        let mut end = feet[LAST].at + moves_inside(pair, &feet[LAST].jets, feet[LAST].at);
        let mut nodes = feet.each_ref().map(|feet| feet.at);
        for k in usize::from(matches!(leg, Leg::Own(_)))..4 {
            let (edge, speed) = (f64::from(end[k] > 0.5), self.speed(pair, k));
            if (end[k] - edge).abs() * speed <= pair.negligible() || !(0.0..=1.0).contains(&end[k]) {
                end[k] = edge;
            }
            // A parameter that wavers about an edge is given a straight course instead.
            let hugs_edge = speed.is_finite()
                && feet.iter().all(|feet| (feet.at[k] - edge).abs() * feet.speed(k) <= 2.0 * self.limit);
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
        let on_shape = |side: usize| pair.shapes[side].points(self.sites[side].patch, &lanes(&on_path, side));
        let (a, b) = (on_shape(0), on_shape(1));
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
