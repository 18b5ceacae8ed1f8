//! A curve against a curve or a surface.
//!
//! Where the curve is proved steep to the other shape, two cells hold at most one crossing, and
//! Newton's method finds it. Elsewhere, one point within the tolerance starts a walk along the
//! curve, which covers the whole stretch in contact; the search goes on outside that stretch.

mod by_biarcs;
mod closest;
mod diagonal;
mod straight;
mod walk;

use smallvec::SmallVec;

use super::Contact;
use super::graph::{Arc, Graph, Node, pieces};
use super::pair::{Pair, Sites};
use super::span::{self, Span};
use crate::control::Meter;
use crate::geometry::Site;
use crate::numeric::{Vec3, rounding, unit};
use crate::search::{Block, Candidate, Cell, Forest, Verdict, Visit, candidates, descend};
use closest::{Approach, closest};
pub(crate) use straight::{Caster, Crossing, Straight};
use walk::Walk;

/// At a larger sine than this, a curve leaves the tolerance within a few times that.
const PLAIN_SINE: f64 = 0.125;

/// Decides for cells that the solver is not to see.
pub(crate) type Screen<'a> = &'a dyn Fn(&Visit) -> Option<Verdict>;

/// How the cells to search are chosen.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Route {
    /// As [`Self::Cells`], after trying the quick route if one shape is a segment.
    Quick,
    /// From the two hierarchies.
    Cells,
    /// From biarcs, if the shapes are a line and a curve.
    Biarcs,
    /// From the hierarchy of a curve that is held against itself.
    Itself,
}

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
pub(super) fn intersect(pair: &Pair, route: Route, meter: &mut Meter) -> Graph {
    let mut graph = Graph::default();
    for meeting in meetings(pair, (route, &|_| None), &mut Forest::new(pair.shapes[1]), meter, &mut graph.unresolved) {
        match meeting.form {
            Form::Point(sites, contact) => {
                graph.nodes.push(Node { alone: Some(contact), ..Node::new(pair.middle(&sites), sites) })
            }
            Form::Run(spans) => {
                let (first, is_long) = (graph.nodes.len(), span::length(&spans) > 4.0 * pair.tolerance);
                graph.nodes.push(Node::new(spans[0].xyz[0], spans[0].start()));
                let mut pieces = pieces(pair, spans, false, false).into_iter().peekable();
                while let Some(mut spans) = pieces.next() {
                    let (start, home, last) = (graph.nodes.len() - 1, graph.nodes[first].point, spans.len() - 1);
                    let is_back = is_long
                        && pieces.peek().is_none()
                        && (spans[last].end_point() - home).norm() <= 2.0 * pair.tolerance;
                    let end = if is_back && spans[last].weld_end(pair, home, None) { first } else { start + 1 };
                    graph.nodes.push(Node::new(spans[last].end_point(), spans[last].end()));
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
    (route, screen): (Route, Screen),
    target: &mut Forest,
    meter: &mut Meter,
    unresolved: &mut Vec<Block>,
) -> Vec<Meeting> {
    let mut own = Forest::new(pair.shapes[0]);
    if route == Route::Quick
        && let Some(found) =
            crossings_of_segment(pair, 0, target, meter).or_else(|| crossings_of_segment(pair, 1, &mut own, meter))
    {
        return found;
    }
    let mut solver =
        Solver { pair, is_itself: route == Route::Itself, lead: None, crossings: Vec::new(), walks: Vec::new() };
    if route == Route::Biarcs
        && let Some((side, leads)) = by_biarcs::leads(pair)
    {
        for (lead, span) in leads
            .iter()
            .flat_map(|lead| (0..pair.shapes[1 - side].spline.bases[0].span_count()).map(move |span| (lead, span)))
        {
            let mut candidate = Candidate { patches: [[span, 0]; 2], survivors: None };
            candidate.patches[side][0] = lead.span;
            let mut first = Some(Verdict::Narrow(side, [lead.range, [0.0; 2]]));
            solver.lead = Some((side, lead.start));
            let decide = |visit: &Visit, meter: &mut Meter| first.take().unwrap_or_else(|| solver.decide(visit, meter));
            unresolved.extend(descend((&mut own, target), &candidate, pair.apart(), meter, decide));
        }
        return solver.finish();
    }
    for candidate in candidates(&pair.shapes, pair.apart(), meter, unresolved) {
        unresolved.extend(descend((&mut own, target), &candidate, pair.apart(), meter, |visit, meter| {
            screen(visit).unwrap_or_else(|| solver.decide(visit, meter))
        }));
    }
    solver.finish()
}

/// The meetings if the shape on `side` is a segment and they are all plain crossings. `forest` is the other's.
fn crossings_of_segment(pair: &Pair, side: usize, forest: &mut Forest, meter: &mut Meter) -> Option<Vec<Meeting>> {
    let (segment, other) = (&pair.shapes[side], &pair.shapes[1 - side]);
    let (&[[x, y, z, _], [to_x, to_y, to_z, _]], false) = (&segment.spline.points[..], segment.spline.rational) else {
        return None;
    };
    let (start, end) = (Vec3::new(x, y, z), Vec3::new(to_x, to_y, to_z));
    // The points are the ends only if the domain is the whole knot span.
    let basis = &segment.spline.bases[0];
    let shift = segment.offset - other.offset;
    let line = Straight {
        origin: start + shift,
        direction: unit(end - start).filter(|_| basis.window(0) == basis.domain)?,
        length: (end - start).norm(),
    };
    let mut crossings = Vec::new();
    let error = segment.spline.rounding + rounding(4) * shift.abs().sum();
    let is_done = Caster { distances: pair.distances, forest, crossings: &mut crossings, first_only: false }
        .cast(line, error, meter);
    let meeting = |crossing: &Crossing| {
        let mut sites = [crossing.site; 2];
        sites[side] = Site { patch: [0, 0], at: [crossing.distance / line.length, 0.0] };
        Meeting::point(sites, Contact::Transversal)
    };
    // A curve that comes first and passes one place twice meets the segment twice.
    (is_done && (side == 0 || !crossings.iter().any(|crossing| crossing.is_shared)))
        .then(|| crossings.iter().map(meeting).collect())
}

struct Solver<'a, 'b> {
    pair: &'b Pair<'a>,
    is_itself: bool,
    /// The side of a curve that was cut by biarcs, and the parameter of the cut.
    lead: Option<(usize, f64)>,
    crossings: Vec<Approach>,
    walks: Vec<Walk>,
}

impl Solver<'_, '_> {
    fn decide(&mut self, visit: &Visit, meter: &mut Meter) -> Verdict {
        let (pair, [curve, target]) = (self.pair, visit.cells);
        if self.is_itself
            && let Some(verdict) = diagonal::decide(pair, visit)
        {
            return verdict;
        }
        if let Some([lo, hi]) = self
            .walks
            .iter()
            .flat_map(|walk| walk.part_of(curve.patch[0], [curve.lo[0], curve.hi[0]]))
            .find(|[lo, hi]| lo < hi)
        {
            return Verdict::Narrow(0, [[curve.lo[0], lo], [hi, curve.hi[0]]]);
        }
        let (a, b) = (&curve.enclosure, &target.enclosure);
        let is_steep = self.is_steep(curve, target);
        let is_flat = |cell: &Cell| 8.0 * cell.enclosure.bend <= cell.enclosure.size().max(pair.tolerance);
        if !(is_steep || is_flat(curve) && is_flat(target)) {
            return visit.split_more_bent();
        }
        meter.spend(4);
        let by_lead = self
            .lead
            .filter(|_| is_steep)
            .map(|(side, start)| by_biarcs::distance_newton(pair, visit.cells, side, start));
        let mut near = by_lead
            .filter(|near| near.gap.norm() <= pair.negligible())
            .unwrap_or_else(|| closest(pair, visit.cells, 0.5, true));
        if near.gap.norm() > pair.close() {
            if visit.are_apart_along(&near.gap, pair.apart()) {
                return Verdict::Settled;
            }
        } else if self.is_itself && diagonal::is_trivial(pair, &near.sites) {
            if is_steep || a.size().max(b.size()) <= pair.tolerance {
                return Verdict::Settled;
            }
            return visit.shorten(usize::from(b.size() > a.size()));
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
                let Some(walk) = walk::walk(pair, &near, self.is_itself, meter) else {
                    return self.without_a_walk(visit, near, meter);
                };
                self.add(walk);
                return Verdict::Narrow(0, [[curve.lo[0], curve.hi[0]], [0.0; 2]]);
            }
            if a.size() <= pair.negligible() {
                return Verdict::Settled;
            }
        }
        visit.split_either(pair.negligible())
    }

    /// Where nothing can be proved of a shape's derivatives, as at a corner of a Gregory patch, a crossing
    /// is narrowed until its cells are within the tolerance of it.
    fn without_a_walk(&mut self, visit: &Visit, near: Approach, meter: &Meter) -> Verdict {
        let [a, b] = visit.cells.map(|cell| cell.enclosure.size());
        if meter.is_out() || near.sine() < PLAIN_SINE {
            return Verdict::Undecided;
        }
        if a + b > self.pair.tolerance {
            return visit.shorten(usize::from(b > a));
        }
        self.crossings.push(near);
        Verdict::Settled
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

    /// Keeps a walk. Where a vanishing derivative stopped an earlier one short, the two have found one thing.
    fn add(&mut self, mut walk: Walk) {
        for earlier in &mut self.walks {
            if walk.is_part_of(self.pair, earlier) {
                walk.meeting = None;
            } else if earlier.is_part_of(self.pair, &walk) {
                earlier.meeting = None;
            }
        }
        self.walks.push(walk);
    }

    fn is_covered(&self, site: Site) -> bool {
        self.walks.iter().any(|walk| walk.covers(self.pair, site))
    }

    /// Adds the crossings that no walk covers, each once, though several cells found it.
    fn finish(mut self) -> Vec<Meeting> {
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
