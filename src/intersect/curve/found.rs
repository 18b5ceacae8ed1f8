//! What the search along a curve has found so far, and which parts of the curve that accounts for.

use std::collections::BTreeSet;

use super::closest::{Approach, Effort, closest};
use super::walk::Walk;
use super::{Form, Meeting, diagonal};
use crate::geometry::PatchId;
use crate::intersect::Contact;
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span;
use crate::search::{Cell, Verdict};

/// A crossing is compared with this many before it, since those of other sheets may lie between it and its twin.
const MOST_SHEETS: usize = 8;

pub(super) struct Found<'a, 'b> {
    pair: &'b Pair<'a>,
    pub crossings: Vec<Approach>,
    walks: Vec<Walk>,
    /// Each span of the curve, with the walks that are on it or beside it.
    by_span: BTreeSet<(u32, usize)>,
}

impl<'a, 'b> Found<'a, 'b> {
    pub fn new(pair: &'b Pair<'a>) -> Self {
        Self { pair, crossings: Vec::new(), walks: Vec::new(), by_span: BTreeSet::new() }
    }

    fn near(&self, span: u32) -> impl Iterator<Item = usize> {
        self.by_span.range((span, 0)..=(span, usize::MAX)).map(|entry| entry.1)
    }

    fn walks_near(&self, span: u32) -> impl Iterator<Item = &Walk> {
        self.near(span).map(|index| &self.walks[index])
    }

    /// If a walk covers some of the curve's cell, on the sheet of the target's, the rest of it.
    pub fn what_is_left(&self, cells @ [curve, target]: [&Cell; 2]) -> Option<Verdict> {
        let ([from, to], pair) = ([curve.lo[0], curve.hi[0]], self.pair);
        let is_on_sheet = |walk: &Walk, [lo, hi]: [f64; 2]| {
            walk.is_beside(pair, [curve.patch, target.patch]) || {
                // Of a cell that is far off for its size, one point does not tell the sheet.
                let near = closest(pair, cells, (0.5 * (lo + hi) - from) / (to - from), Effort::Foot);
                near.gap.norm() <= (0.25 * target.enclosure.size()).max(pair.pole())
                    && walk.is_on_sheet(pair, &near.sites)
            }
        };
        let mut parts = self
            .walks_near(curve.patch[0])
            .flat_map(|walk| walk.part_of(curve.patch[0], [from, to]).map(move |part| (walk, part)));
        let (_, [lo, hi]) = parts.find(|&(walk, part)| part[0] < part[1] && is_on_sheet(walk, part))?;
        Some(Verdict::Narrow(0, [[from, lo], [hi, to]]))
    }

    /// Whether one walk covers a range of a span of the curve, at a patch of the target.
    pub fn has_covered(&self, patches: [PatchId; 2], range: [f64; 2]) -> bool {
        self.walks_near(patches[0][0]).any(|walk| {
            walk.part_of(patches[0][0], range).any(|part| part == range) && walk.is_beside(self.pair, patches)
        })
    }

    /// Keeps a walk. Where a vanishing derivative stopped an earlier one short, the two have found one thing.
    pub fn add(&mut self, mut walk: Walk) {
        let count = self.pair.shapes[0].spline.bases[0].span_count();
        let spans = walk.covered.iter().flat_map(|[lo, hi]| lo.patch[0]..=hi.patch[0]);
        let earlier: BTreeSet<usize> = spans.clone().flat_map(|span| self.near(span)).collect();
        let beside = spans.flat_map(|span| [count - 1, 0, 1].map(|step| ((span + step) % count, self.walks.len())));
        self.by_span.extend(beside);
        for index in earlier {
            let earlier = &mut self.walks[index];
            if walk.is_part_of(self.pair, earlier) {
                walk.meeting = None;
            } else if earlier.is_part_of(self.pair, &walk) {
                earlier.meeting = None;
            }
        }
        self.walks.push(walk);
    }

    pub fn is_covered(&self, sites: &Sites) -> bool {
        self.walks_near(sites[0].patch[0])
            .any(|walk| walk.covers(self.pair, sites[0]) && walk.is_on_sheet(self.pair, sites))
    }

    /// Adds the crossings that no walk covers, each once, though several cells found it.
    pub fn finish(mut self) -> Vec<Meeting> {
        let mut crossings = std::mem::take(&mut self.crossings);
        crossings.retain(|crossing| !self.is_covered(&crossing.sites));
        let order = |crossing: &Approach| diagonal::position(crossing.sites[0]);
        crossings.sort_by(|a, b| order(a).total_cmp(&order(b)));
        let pair = self.pair;
        let spans = f64::from(pair.shapes[0].spline.bases[0].span_count());
        let merges = |later: &Approach, earlier: &mut Approach, wrap: f64| {
            let travel = (order(later) + wrap - order(earlier)) * later.tangent.norm().min(earlier.tangent.norm());
            // Over this length, the gap between two crossings can open to the tolerance and close again.
            let reach = pair.tolerance * (1.0 / later.sine() + 1.0 / earlier.sine());
            let is_on_sheet =
                || pair.shapes[1].is_near([later.sites[1], earlier.sites[1]], 2.0 * reach.max(pair.pole()));
            let same = travel <= reach
                && (pair.middle(&later.sites) - pair.middle(&earlier.sites)).norm() <= reach
                && is_on_sheet();
            if same && later.gap.norm() + pair.negligible() < earlier.gap.norm() {
                *earlier = *later;
            }
            same
        };
        let mut kept = 0;
        for index in 0..crossings.len() {
            let crossing = crossings[index];
            if !crossings[..kept].iter_mut().rev().take(MOST_SHEETS).any(|earlier| merges(&crossing, earlier, 0.0)) {
                crossings[kept] = crossing;
                kept += 1;
            }
        }
        crossings.truncate(kept);
        if let [first, .., last] = &mut crossings[..]
            && let mut merged = *first
            && merges(last, &mut merged, spans - 2.0 * (order(last) - order(first)))
            && pair.shapes[0].is_closed(0)
        {
            *first = merged;
            crossings.pop();
        }
        let crossings = crossings.iter().map(|crossing| Meeting::point(crossing.sites, Contact::Transversal));
        let mut found: Vec<Meeting> = self.walks.into_iter().filter_map(|walk| walk.meeting).chain(crossings).collect();
        // All that touches a pole at one place of the curve is one thing, and a run says the most.
        let ends = |meeting: &Meeting| match &meeting.form {
            Form::Point(sites, _) => [*sites; 2],
            Form::Run(spans) => span::ends(spans).map(|end| end.sites),
        };
        for index in (0..found.len()).rev().filter(|_| !pair.shapes[1].spline.is_curve()) {
            let Form::Point(sites, _) = found[index].form else { continue };
            let is_same = |(other, meeting): (usize, &Meeting)| {
                (other < index || matches!(meeting.form, Form::Run(_)))
                    && ends(meeting).iter().any(|end| {
                        (0..2).all(|side| pair.shapes[side].is_near([sites[side], end[side]], 2.0 * pair.pole()))
                    })
            };
            if found.len() > 1
                && pair.shapes[1].is_near_pole(sites[1], pair.pole())
                && found.iter().enumerate().any(is_same)
            {
                found.remove(index);
            }
        }
        found
    }
}
