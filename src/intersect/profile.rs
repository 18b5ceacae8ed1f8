//! Reads a stretch along which two shapes touch as either one point or one curve.
//!
//! Polynomial pieces that coincide do so from knot to knot or border, and pieces that were fitted
//! to each other waver. The *core* of a stretch runs between the outermost such places. Outside it
//! the gap only opens; those are the *tails*. A core that is longer than its tails is a curve.

use super::construct::follow::Trail;
use super::graph::edges_at;
use super::pair::{Pair, Sites};
use super::span::{self, Span};
use crate::geometry::Site;
use crate::numeric::chebyshev::{CLOSED, ORDER};
use crate::numeric::{Vec3, Vec4};

/// The spans along which the shapes touch, and the gap along them.
pub(crate) struct Stretch {
    pub spans: Vec<Span>,
    samples: Vec<Sample>,
    /// Whether each end is where the guide ends, rather than where the shapes part.
    pub hard_ends: [bool; 2],
}

struct Sample {
    /// The position along the spans, of which each counts one.
    position: f64,
    distance: f64,
    gap: Vec3,
}

pub(crate) enum Reading {
    /// The positions between which the shapes run together.
    Curve([f64; 2]),
    /// The positions just before, at and just after the point, and whether the gap turns there.
    Point([f64; 3], Option<Vec3>),
}

impl Stretch {
    /// Joins two trails that set out from one place, of which at least one has a span.
    pub fn new(mut backward: Trail, forward: Trail, hard_ends: [bool; 2]) -> Self {
        span::reverse(&mut backward.spans);
        let gaps =
            backward.gaps.iter().rev().map(|gaps| std::array::from_fn(|i| gaps[ORDER - 1 - i])).chain(forward.gaps);
        let mut spans = backward.spans;
        spans.extend(forward.spans);
        let mut samples: Vec<Sample> = Vec::with_capacity(spans.len() * ORDER);
        let mut distance = 0.0;
        for (index, (span, gaps)) in spans.iter().zip(gaps).enumerate() {
            let (gaps, length): ([Vec3; ORDER], f64) = (gaps, span.length());
            for (t, gap) in CLOSED.nodes.into_iter().zip(gaps).skip(usize::from(index > 0)) {
                samples.push(Sample { position: index as f64 + t, distance: distance + length * t, gap });
            }
            distance += length;
        }
        Self { spans, samples, hard_ends }
    }

    pub fn sites(&self, position: f64) -> Sites {
        let (index, t) = span::locate(&self.spans, position);
        self.spans[index].sites(t)
    }

    /// The lengths before and after two positions.
    pub fn tails(&self, positions: [f64; 2]) -> [f64; 2] {
        let distance = |position: f64| {
            let (index, t) = span::locate(&self.spans, position);
            self.samples[index * (ORDER - 1)].distance + self.spans[index].length() * t
        };
        [distance(positions[0]), self.samples[self.samples.len() - 1].distance - distance(positions[1])]
    }

    /// Changes of the gap by less than `noise` are no wavering.
    pub fn read(&self, pair: &Pair, noise: f64) -> Reading {
        let (last, size) = (self.samples.len() - 1, |&i: &usize| self.samples[i].gap.norm());
        let turns = self.turns(noise);
        let mut firm: Vec<usize> = turns.iter().map(|turn| turn.0).collect();
        firm.extend([0, last].into_iter().zip(self.hard_ends).filter_map(|(i, hard)| hard.then_some(i)));
        let mut knots = Vec::new();
        for joint in 0..=self.spans.len() {
            match self.edge_at(pair, joint) {
                Some(true) => firm.push(joint * (ORDER - 1)),
                Some(false) => knots.push(joint * (ORDER - 1)),
                None => {}
            }
        }
        let closest = (0..=last).min_by(|i, j| size(i).total_cmp(&size(j))).unwrap_or(0);
        for far in [false, true] {
            firm.extend(self.bound_by_a_border(pair, far, size(&closest)));
        }
        // A knot up in a tail, where the gap is already wider than anywhere else, bounds nothing.
        let level = firm.iter().map(size).fold(size(&closest), f64::max) + pair.touch() / 16.0;
        // From a lone turn, the tails may pass through zero first.
        let turn = turns.first().filter(|_| firm.len() == 1).map(|turn| self.samples[turn.0].gap);
        let is_in_core = |&i: &usize| {
            turn.map_or(size(&i) <= level, |gap| (self.samples[i].gap - gap).norm() <= pair.touch() / 16.0)
        };
        firm.extend(knots.into_iter().filter(is_in_core));

        if let (Some(&first), Some(&end)) = (firm.iter().min(), firm.iter().max()) {
            let core = self.samples[end].distance - self.samples[first].distance;
            if core > (self.samples[last].distance - core).max(2.0 * pair.tolerance) {
                return Reading::Curve([self.samples[first].position, self.samples[end].position]);
            }
        }
        let (at, turn) = turns.get(turns.len() / 2).map_or((closest, None), |&(at, direction)| (at, Some(direction)));
        Reading::Point([at.saturating_sub(1), at, (at + 1).min(last)].map(|i| self.samples[i].position), turn)
    }

    /// The sample near one end at which the guide leaves the second shape over a border without a joint
    /// that shows it. `least` is the narrowest gap.
    fn bound_by_a_border(&self, pair: &Pair, far: bool, least: f64) -> Option<usize> {
        let (shape, last) = (&pair.shapes[1], self.samples.len() - 1);
        let from_end = |count: usize| if far { last - count } else { count };
        let (end, sites) = (&self.samples[from_end(0)], self.sites(self.samples[from_end(0)].position));
        let is_border = |&(side, axis, edge): &(usize, usize, bool)| {
            side == 1 && shape.neighbour(sites[1].patch, axis, edge).is_none()
        };
        let (_, axis, edge) = edges_at(pair, &sites).find(is_border)?;
        let jet = shape.jet(sites[1]);
        // Where the shape comes to a standstill at its border, the feet only come close to that.
        if shape.standstill_axis(sites[1], &jet).is_some() {
            return Some(from_end(0));
        }
        // At a tiny angle to the border, a guide that was over the shape drifts off sideways, far more slowly than from a touch.
        let speed = shape.patch(sites[1].patch).speed[axis];
        let is_over = |span: &Span| {
            let depth = |site: Site| (site.at[axis] - f64::from(edge)).abs() * speed;
            span.patches[1][axis] != sites[1].patch[axis]
                || depth(span.start()[1]).max(depth(span.end()[1])) > pair.negligible()
        };
        let is_drift = !self.hard_ends[usize::from(far)]
            && self.samples[last].distance.powi(2) > 256.0 * pair.touch() * pair.scale_at(&sites)
            && !shape.spline.is_curve()
            && 2.0 * shape.normal(sites[1], &jet)?.dot(&end.gap).abs() < end.gap.norm()
            && self.spans.iter().any(is_over);
        let inner = (0..=last).position(|count| self.samples[from_end(count)].gap.norm() <= least + pair.negligible());
        inner.filter(|_| is_drift).map(|count| from_end(if count % (ORDER - 1) == 0 { count } else { count - 1 }))
    }

    /// The samples at which the gap turns back, each with the direction it had before.
    fn turns(&self, noise: f64) -> Vec<(usize, Vec3)> {
        let (mut turns, mut furthest, mut heading) = (Vec::new(), 0, Vec3::zeros());
        for (i, sample) in self.samples.iter().enumerate() {
            let change = sample.gap - self.samples[furthest].gap;
            if change.norm() > noise {
                if change.dot(&heading) < 0.0 {
                    turns.push((furthest, heading));
                }
                (furthest, heading) = (i, change);
            } else if change.dot(&heading) > 0.0 {
                furthest = i;
            }
        }
        turns
    }

    /// Whether the stretch meets an edge of a patch at a joint, and if so, whether that is a border.
    fn edge_at(&self, pair: &Pair, joint: usize) -> Option<bool> {
        let before = joint.checked_sub(1).map(|i| (&self.spans[i], ORDER - 1));
        let sides = before.into_iter().chain(self.spans.get(joint).map(|span| (span, 0)));
        let meets = |(span, end): (&Span, usize), k: usize| {
            let (shape, patch, at) = (&pair.shapes[k / 2], span.patches[k / 2], span.at[end]);
            let (edge, speed) = (f64::from(at[k] > 0.5), shape.patch(patch).speed);
            let travel = |k: usize| (span.at[ORDER - 1 - end][k] - at[k]).abs() * speed[k % 2];
            let depth = |at: &Vec4| (at[k] - edge).abs() * speed[k % 2];
            if depth(&at) > pair.negligible() || depth(&span.at[ORDER - 1 - end]) <= pair.negligible() {
                return None;
            }
            let ends = self
                .spans
                .iter()
                .filter(|own| own.patches[k / 2] == patch)
                .flat_map(|own| [own.at[0], own.at[ORDER - 1]]);
            let slides = travel(k ^ 1) > pair.touch().max(16.0 * travel(k))
                && ends.map(|at| depth(&at)).all(|depth| depth <= 2.0 * pair.touch());
            // What only slides along an edge does not run into it.
            (!slides).then(|| shape.neighbour(patch, k % 2, edge == 1.0).is_none())
        };
        sides.flat_map(|side| (0..4).filter_map(move |k| meets(side, k))).max()
    }

    /// The spans before, between and after two positions.
    pub fn cut(mut self, pair: &Pair, [first, last]: [f64; 2]) -> [Vec<Span>; 3] {
        let after = span::split_off(pair, &mut self.spans, last);
        let shortened = if first.floor() == last.floor() { last.fract() } else { 1.0 };
        let core = if self.spans.is_empty() {
            Vec::new()
        } else {
            span::split_off(pair, &mut self.spans, first.floor() + first.fract() / shortened)
        };
        [self.spans, core, after]
    }
}
