//! A curve against a curve or a surface.
//!
//! Where the curve is proved steep to the other shape, two cells hold at most one crossing, and
//! Newton's method finds it. Elsewhere, one point within the tolerance starts a walk along the
//! curve, which covers the whole stretch in contact; the search goes on outside that stretch.

mod closest;
mod walk;

use smallvec::SmallVec;

use super::Contact;
use super::graph::{Arc, Graph, Node, pieces};
use super::pair::{Pair, Sites};
use super::span::Span;
use crate::control::Meter;
use crate::geometry::Site;
use crate::numeric::unit;
use crate::search::{Block, Cell, Forest, Verdict, Visit, candidates, descend};
use closest::{Approach, closest};

/// One thing that a curve shares with a shape.
pub(crate) struct Meeting {
    pub form: Form,
    /// How far the curve stays in touch before and after it. Zero for a plain crossing.
    pub tails: [f64; 2],
    /// The places where it then parts from the shape.
    pub fades: SmallVec<[Sites; 2]>,
}

pub(crate) enum Form {
    Point(Sites, Contact),
    /// A stretch along which the curve lies in the shape.
    Run(Vec<Span>),
}

impl Meeting {
    fn point(sites: Sites, contact: Contact) -> Self {
        Self { form: Form::Point(sites, contact), tails: [0.0; 2], fades: SmallVec::new() }
    }
}

/// The points and overlaps of a pair whose first shape is a curve.
pub(super) fn intersect(pair: &Pair, meter: &mut Meter) -> Graph {
    let mut graph = Graph::default();
    for meeting in meetings(pair, &mut Forest::new(pair.shapes[1]), meter, &mut graph.unresolved) {
        match meeting.form {
            Form::Point(sites, contact) => {
                graph.nodes.push(Node { alone: Some(contact), ..Node::new(pair.middle(&sites), sites) })
            }
            Form::Run(spans) => {
                let first = graph.nodes.len();
                graph.nodes.push(Node::new(spans[0].xyz[0], spans[0].start()));
                for mut spans in pieces(pair, spans, false, false) {
                    let (start, last) = (graph.nodes.len() - 1, spans.len() - 1);
                    let (home, last) = (graph.nodes[first].point, &mut spans[last]);
                    let closes = (last.end_point() - home).norm() <= pair.tolerance
                        && last.length() > pair.tolerance
                        && last.weld_end(pair, home, None);
                    graph.nodes.push(Node::new(last.end_point(), last.end()));
                    let start = graph.arcs.last().filter(|_| start != first).map_or(first, |arc| arc.ends[1]);
                    let end = if closes { first } else { graph.nodes.len() - 1 };
                    graph.arcs.push(Arc { spans, ends: [start, end], ..Arc::like(Some(Contact::Overlap)) });
                }
            }
        }
    }
    graph
}

/// All that the first shape, a curve, shares with the second, whose cells `target` keeps.
pub(crate) fn meetings(
    pair: &Pair,
    target: &mut Forest,
    meter: &mut Meter,
    unresolved: &mut Vec<Block>,
) -> Vec<Meeting> {
    let mut solver = Solver { pair, crossings: Vec::new(), covered: Vec::new(), meetings: Vec::new() };
    let mut own = Forest::new(pair.shapes[0]);
    for candidate in candidates(&pair.shapes, pair.apart(), meter, unresolved) {
        unresolved.extend(descend((&mut own, target), &candidate, pair.apart(), meter, |visit, meter| {
            solver.decide(visit, meter)
        }));
    }
    solver.finish()
}

struct Solver<'a, 'b> {
    pair: &'b Pair<'a>,
    crossings: Vec<Approach>,
    /// The ranges of the curve that walks have covered.
    covered: Vec<[Site; 2]>,
    meetings: Vec<Meeting>,
}

impl Solver<'_, '_> {
    fn decide(&mut self, visit: &Visit, meter: &mut Meter) -> Verdict {
        let (pair, [curve, target]) = (self.pair, visit.cells);
        if let Some([lo, hi]) = self.covered_part(curve.patch[0], [curve.lo[0], curve.hi[0]]).find(|[lo, hi]| lo < hi) {
            return Verdict::Narrow([[curve.lo[0], lo], [hi, curve.hi[0]]]);
        }
        let (a, b) = (&curve.enclosure, &target.enclosure);
        let is_steep = self.is_steep(curve, target);
        let is_flat = |cell: &Cell| 8.0 * cell.enclosure.bend <= cell.enclosure.size().max(pair.tolerance);
        if !(is_steep || is_flat(curve) && is_flat(target)) {
            return visit.split_more_bent();
        }
        meter.spend(4);
        let mut near = closest(pair, visit.cells, 0.5, true);
        if near.gap.norm() > pair.close() {
            if visit.are_apart_along(&near.gap, pair.apart()) {
                return Verdict::Settled;
            }
        } else if is_steep {
            meter.keep::<Approach>(1);
            self.crossings.push(near);
            return Verdict::Settled;
        } else if near.sine() * a.size() <= 8.0 * pair.touch() + a.bend / 4.0 || a.size() + b.size() <= pair.tolerance {
            // A walk from the start of the cell needs no joint in its middle.
            near = Some(closest(pair, visit.cells, 0.0, false))
                .filter(|start| start.gap.norm() <= pair.apart())
                .unwrap_or(near);
            if !self.is_covered(near.sites[0]) {
                let Some(walk) = walk::walk(pair, &near, meter) else { return Verdict::Undecided };
                self.covered.extend(walk.covered);
                self.meetings.push(walk.meeting);
                return Verdict::Narrow([[curve.lo[0], curve.hi[0]], [0.0; 2]]);
            }
            if a.size() <= pair.negligible() {
                return Verdict::Settled;
            }
        }
        visit.split_either(pair.negligible())
    }

    /// Whether the curve is proved to cross the target at most once, and to leave the tolerance on its way.
    fn is_steep(&self, curve: &Cell, target: &Cell) -> bool {
        let tangent = &curve.enclosure.tangents[0];
        let normal = if self.pair.shapes[1].spline.is_curve() {
            // A target curve stands for the surface that it sweeps across the two chords.
            let other = &target.enclosure.tangents[0];
            let Some(across) = unit(tangent.centre.cross(&other.centre)) else { return false };
            let normal = other.cross(&across);
            return tangent.dot(&normal).least() > 4.0 * self.pair.touch() * normal.longest();
        } else {
            &target.enclosure.normal
        };
        normal.as_ref().is_some_and(|normal| tangent.dot(normal).least() > 4.0 * self.pair.touch())
    }

    /// The parts of `range`, in one span of the curve, that walks have covered. Some may be empty.
    fn covered_part(&self, span: u32, range: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
        let within = self.covered.iter().filter(move |[lo, hi]| (lo.patch[0]..=hi.patch[0]).contains(&span));
        within.map(move |[lo, hi]| {
            let end = |site: &Site, beyond: f64| if site.patch[0] == span { site.at[0] } else { beyond };
            [end(lo, 0.0).max(range[0]), end(hi, 1.0).min(range[1])]
        })
    }

    fn is_covered(&self, site: Site) -> bool {
        let is_in = |site: Site| self.covered_part(site.patch[0], [site.at[0]; 2]).any(|[lo, hi]| lo <= hi);
        let at_edge = site.at[0] == 0.0 || site.at[0] == 1.0;
        is_in(site) || at_edge && self.pair.shapes[0].across(site, 0, site.at[0] == 1.0).is_some_and(is_in)
    }

    /// Adds the crossings that no walk covers, each once, though several cells found it.
    fn finish(mut self) -> Vec<Meeting> {
        let mut crossings = std::mem::take(&mut self.crossings);
        crossings.retain(|crossing| !self.is_covered(crossing.sites[0]));
        let order = |crossing: &Approach| f64::from(crossing.sites[0].patch[0]) + crossing.sites[0].at[0];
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
        self.meetings.extend(crossings.iter().map(|crossing| Meeting::point(crossing.sites, Contact::Transversal)));
        self.meetings
    }
}
