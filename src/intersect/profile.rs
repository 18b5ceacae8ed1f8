//! Reads a stretch along which two shapes touch as either one point or one curve.
//!
//! The *core* of a stretch runs between the outermost places at which the gap is stationary, or a shape ends or has a
//! crease. Outside it the gap only opens; those are the *tails*. Polynomials that coincide do so from one true knot or
//! border to another, so a core is taken to end at those. The rule of size then says whether it is a curve.

use super::construct::follow::Trail;
use super::graph::is_crease_on;
use super::pair::{Pair, Sites};
use super::span::{self, Span};
use super::tolerances::{CORE_OVER_TAILS, PLAIN_SINE};
use crate::geometry::PatchId;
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
        let (turns, flat) = (self.turns(noise), pair.flat_slope(pair.size()));
        let closest = (0..=last).min_by(|i, j| size(i).total_cmp(&size(j))).unwrap_or(0);
        let length = |[from, to]: [usize; 2]| self.samples[to].distance - self.samples[from].distance;
        let change = |[from, to]: [usize; 2]| (self.samples[to].gap - self.samples[from].gap).norm();
        let is_flat = |&i: &usize| {
            length([i, i + 1]) > pair.same_place() && change([i, i + 1]) <= flat * length([i, i + 1]) + pair.rounding()
        };
        let hard = [0, last].into_iter().zip(self.hard_ends).filter_map(|(i, is_hard)| is_hard.then_some(i));
        let stationary = (0..last).filter(is_flat).flat_map(|i| [i, i + 1]).chain(turns.iter().map(|turn| turn.0));
        let joints = |is_one: fn(&Self, &Pair, usize) -> bool| {
            (0..=self.spans.len()).filter(move |&joint| is_one(self, pair, joint)).map(|joint| joint * (ORDER - 1))
        };
        let stationary = stationary.chain(joints(Self::crosses_a_border)).chain(joints(Self::is_at_a_crease));
        if let Some(mut core) =
            stationary.chain(hard.clone()).map(|i| [i, i]).reduce(|[lo, hi], [i, _]| [lo.min(i), hi.max(i)])
        {
            let breaks: Vec<usize> = joints(Self::is_at_a_break).chain(hard).collect();
            // For each end that is at a break, whether that is a firm one.
            let mut is_firm = [None; 2];
            for end in 0..2 {
                // A break up in a tail, or further in than the tail is long, bounds nothing.
                let own = core[end];
                let between = |i: usize| [i.min(own), i.max(own)];
                let tail = length(between([0, last][end]));
                let bounds = |&&i: &&usize| {
                    if (i < own) == (end == 0) {
                        i.abs_diff(own) == 1 || change(between(i)) <= noise + pair.negligible()
                    } else {
                        length(between(i)) <= tail
                    }
                };
                if let Some(&i) =
                    breaks.iter().filter(bounds).min_by(|&&i, &&j| length(between(i)).total_cmp(&length(between(j))))
                {
                    (core[end], is_firm[end]) =
                        (i, Some(i == 0 || i == last || !self.slides_along_a_border(pair, i / (ORDER - 1))));
                }
            }
            let (own, tails) = (length(core), length([0, last]) - length(core));
            let is_exact = is_firm == [Some(true); 2]
                && core[0] < core[1]
                && (core[0]..core[1]).all(|i| is_flat(&i) || length([i, i + 1]) <= pair.same_place())
                && (core[0]..core[1]).any(|i| is_flat(&i));
            let is_bounded = !is_firm.contains(&None) && is_firm.contains(&Some(true));
            let least = if is_exact {
                0.0
            } else if is_bounded || turns.len() > 1 {
                tails
            } else {
                CORE_OVER_TAILS * tails
            };
            if own > least.max(pair.same_place()) {
                // A curve goes on to a break that it only drifts towards, or that lies within one sample of it.
                let ends = [0, 1].map(|end| {
                    let between = |i: usize, j: usize| [i.min(j), i.max(j)];
                    let is_reached = |&i: &usize| {
                        let (way, rest) = (between(i, core[end]), between(i, [0, last][end]));
                        (i < core[end]) == (end == 0)
                            && length(way) > length(rest)
                            && (way[1] - way[0] == 1 || change(way) <= pair.resolution())
                    };
                    breaks.iter().copied().filter(is_reached).max_by_key(|i| i.abs_diff(core[end])).unwrap_or(core[end])
                });
                return Reading::Curve(ends.map(|i| self.samples[i].position));
            }
        }
        let (at, turn) = turns.get(turns.len() / 2).map_or((closest, None), |&(at, direction)| (at, Some(direction)));
        Reading::Point([at.saturating_sub(1), at, (at + 1).min(last)].map(|i| self.samples[i].position), turn)
    }

    /// The position of an inflection that is firmly in touch: where the gap changes least, if that is not at an end.
    pub fn inflection(&self, pair: &Pair) -> Option<f64> {
        let legs = || self.samples.windows(2).filter(|leg| leg[1].distance - leg[0].distance > pair.same_place());
        let slope = |leg: &[Sample]| (leg[1].gap - leg[0].gap).norm() / (leg[1].distance - leg[0].distance);
        let flattest = legs().min_by(|a, b| slope(a).total_cmp(&slope(b)))?;
        let is_inner = [legs().next()?, legs().next_back()?].into_iter().all(|end| slope(end) > 2.0 * slope(flattest));
        (is_inner && flattest[0].gap.norm() <= pair.apart())
            .then_some(0.5 * (flattest[0].position + flattest[1].position))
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

    /// The spans at a joint that run into an edge of their patch there: each with the parameter, and the end of it.
    fn edges_at(&self, pair: &Pair, joint: usize) -> impl Iterator<Item = (&Span, usize, bool)> {
        let before = joint.checked_sub(1).map(|i| (&self.spans[i], ORDER - 1));
        let sides = before.into_iter().chain(self.spans.get(joint).map(|span| (span, 0)));
        sides.flat_map(|side| (0..4).map(move |k| (side, k))).filter_map(move |((span, end), k)| {
            let (speed, far) = (pair.shapes[k / 2].patch(span.patches[k / 2]).speed[k % 2], span.at[end][k] > 0.5);
            let is_off = |at: &Vec4| (at[k] - f64::from(far)).abs() * speed > pair.negligible();
            (!is_off(&span.at[end]) && span.at.iter().any(is_off)).then_some((span, k, far))
        })
    }

    /// Whether the stretch runs into a border or a true knot at a joint.
    fn is_at_a_break(&self, pair: &Pair, joint: usize) -> bool {
        self.edges_at(pair, joint).any(|(span, k, far)| {
            let shape = &pair.shapes[k / 2];
            patches_at_edge(pair, span, k, far).any(|patch| {
                shape.is_outer(patch, k % 2, far) || shape.spline.piece_of(patch).ends_at(patch, k % 2, far)
            })
        })
    }

    /// Whether the stretch runs into a crease at a joint.
    fn is_at_a_crease(&self, pair: &Pair, joint: usize) -> bool {
        self.edges_at(pair, joint).any(|(span, k, far)| {
            let is_ahead = self.spans.get(joint).is_some_and(|next| std::ptr::eq(next, span));
            let (shape, mut own) = (&pair.shapes[k / 2], if is_ahead { span.start() } else { span.end() }[k / 2]);
            own.at[k % 2] = f64::from(far);
            shape.across(own, k % 2, far).is_some_and(|beyond| is_crease_on(shape, own, beyond))
        })
    }

    /// For each border that the stretch runs into at a joint, whether it goes there from well inside or at a plain angle.
    fn borders_at(&self, pair: &Pair, joint: usize) -> impl Iterator<Item = bool> {
        let borders = self.edges_at(pair, joint).filter(|&(span, k, far)| {
            patches_at_edge(pair, span, k, far).any(|patch| pair.shapes[k / 2].neighbour(patch, k % 2, far).is_none())
        });
        borders.map(|(span, k, far)| {
            let depth = |t: f64| {
                let site = span.sites(t)[k / 2];
                (site.at[k % 2] - f64::from(far)).abs() * pair.shapes[k / 2].jet(site).tangents[k % 2].norm()
            };
            [0.0, 0.5, 1.0].map(depth).into_iter().fold(0.0, f64::max)
                > pair.same_place().min(PLAIN_SINE * span.length())
        })
    }

    fn crosses_a_border(&self, pair: &Pair, joint: usize) -> bool {
        self.borders_at(pair, joint).any(|is_plain| is_plain)
    }

    fn slides_along_a_border(&self, pair: &Pair, joint: usize) -> bool {
        self.borders_at(pair, joint).max() == Some(false)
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

/// The patch of a span, and those beyond its edge at one end of parameter `k` that are too narrow to be told from that edge.
fn patches_at_edge(pair: &Pair, span: &Span, k: usize, far: bool) -> impl Iterator<Item = PatchId> {
    let (shape, axis, mut width) = (&pair.shapes[k / 2], k % 2, 0.0);
    let next = move |&patch: &PatchId| {
        let next = shape.neighbour(patch, axis, far)?;
        width += shape.patch(next).speed[axis];
        (width <= pair.tolerance).then_some(next)
    };
    std::iter::successors(Some(span.patches[k / 2]), next).take(shape.spline.bases[axis].span_count() as usize)
}
