//! What the search along a curve has found so far, and which parts of the curve that accounts for.

use super::closest::Approach;
use super::walk::Walk;
use super::{Meeting, diagonal};
use crate::geometry::Site;
use crate::intersect::Contact;
use crate::intersect::pair::Pair;
use crate::search::{Cell, Verdict};

pub(super) struct Found<'a, 'b> {
    pair: &'b Pair<'a>,
    pub crossings: Vec<Approach>,
    walks: Vec<Walk>,
}

impl<'a, 'b> Found<'a, 'b> {
    pub fn new(pair: &'b Pair<'a>) -> Self {
        Self { pair, crossings: Vec::new(), walks: Vec::new() }
    }

    /// If a walk covers some of the cell, the rest of it.
    pub fn what_is_left(&self, curve: &Cell) -> Option<Verdict> {
        let mut parts = self.walks.iter().flat_map(|walk| walk.part_of(curve.patch[0], [curve.lo[0], curve.hi[0]]));
        parts.find(|[lo, hi]| lo < hi).map(|[lo, hi]| Verdict::Narrow(0, [[curve.lo[0], lo], [hi, curve.hi[0]]]))
    }

    /// Whether one walk covers a range of a span of the curve.
    pub fn has_covered(&self, span: u32, range: [f64; 2]) -> bool {
        self.walks.iter().any(|walk| walk.part_of(span, range).any(|part| part == range))
    }

    /// Keeps a walk. Where a vanishing derivative stopped an earlier one short, the two have found one thing.
    pub fn add(&mut self, mut walk: Walk) {
        for earlier in &mut self.walks {
            if walk.is_part_of(self.pair, earlier) {
                walk.meeting = None;
            } else if earlier.is_part_of(self.pair, &walk) {
                earlier.meeting = None;
            }
        }
        self.walks.push(walk);
    }

    pub fn is_covered(&self, site: Site) -> bool {
        self.walks.iter().any(|walk| walk.covers(self.pair, site))
    }

    /// Adds the crossings that no walk covers, each once, though several cells found it.
    pub fn finish(mut self) -> Vec<Meeting> {
        let mut crossings = std::mem::take(&mut self.crossings);
        crossings.retain(|crossing| !self.is_covered(crossing.sites[0]));
        let order = |crossing: &Approach| diagonal::position(crossing.sites[0]);
        crossings.sort_by(|a, b| order(a).total_cmp(&order(b)));
        let pair = self.pair;
        let spans = f64::from(pair.shapes[0].spline.bases[0].span_count());
        let merges = |later: &Approach, earlier: &mut Approach, wrap: f64| {
            let travel = (order(later) + wrap - order(earlier)) * later.tangent.norm().min(earlier.tangent.norm());
            let reach = 2.0 * pair.tolerance / later.sine().min(earlier.sine());
            let same = travel <= reach && (pair.middle(&later.sites) - pair.middle(&earlier.sites)).norm() <= reach;
            if same && later.gap.norm() + pair.negligible() < earlier.gap.norm() {
                *earlier = *later;
            }
            same
        };
        crossings.dedup_by(|later, earlier| merges(later, earlier, 0.0));
        if let [first, .., last] = &mut crossings[..]
            && pair.shapes[0].is_closed(0)
            && merges(last, first, spans - 2.0 * (order(last) - order(first)))
        {
            crossings.pop();
        }
        let crossings = crossings.iter().map(|crossing| Meeting::point(crossing.sites, Contact::Transversal));
        self.walks.into_iter().filter_map(|walk| walk.meeting).chain(crossings).collect()
    }
}
