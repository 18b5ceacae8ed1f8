//! A curve against a curve or a surface.
//!
//! Where the curve is proved steep to the other shape, two cells hold at most one crossing, and
//! Newton's method finds it. Where they are nearly parallel, a model of the gap clears most of the
//! curve and gives its plain touches. Elsewhere, one point within the tolerance starts a walk along
//! the curve, which covers the whole stretch in contact; the search goes on outside that stretch.

mod by_biarcs;
mod closest;
mod diagonal;
mod exit;
mod found;
mod sieve;
mod solver;
mod straight;
mod walk;

use smallvec::smallvec;

use super::Contact;
use super::graph::{Arc, Graph, Node, pieces};
use super::meeting::{Form, Meeting};
use super::pair::Pair;
use super::span::{self, Span};
use super::tolerances::PLAIN_SINE;
use crate::control::Meter;
use crate::geometry::{Placed, Site};
use crate::numeric::{Vec3, rounding, unit};
use crate::search::{Candidate, Forest, Open, Verdict, Visit, candidates, descend};
use solver::Solver;
pub(crate) use straight::{Caster, Crossing, Straight};

/// Decides for cells that the solver is not to see.
pub(crate) type Screen<'a> = &'a dyn Fn(&Visit) -> Option<Verdict>;

/// How the cells to search are chosen.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Route {
    /// From the two hierarchies, by way of the sieve for two curves, and else after casting a shape that is a segment.
    Quick,
    /// From biarcs, if the shapes are a line and a curve.
    Biarcs,
}

/// The points and overlaps of a pair whose first shape is a curve.
pub(crate) fn intersect(pair: &Pair, route: Route, forests: (&mut Forest, &mut Forest), meter: &mut Meter) -> Graph {
    let mut graph = Graph::default();
    for meeting in meetings(pair, (route, &|_| None), forests, meter, &mut graph.unresolved) {
        match meeting.form {
            Form::Point(sites, contact) => {
                graph.nodes.push(Node { alone: Some(contact), ..Node::new(pair.middle(&sites), sites) })
            }
            Form::Run(mut spans) => {
                let (first, is_loop) = (graph.nodes.len(), close_up(pair, &mut spans));
                graph.nodes.push(Node::new(spans[0].xyz[0], spans[0].start()));
                let mut pieces = pieces(pair, spans, false, false).into_iter().peekable();
                while let Some(spans) = pieces.next() {
                    let (start, last) = (graph.nodes.len() - 1, spans.len() - 1);
                    let end = if is_loop && pieces.peek().is_none() { first } else { start + 1 };
                    graph.nodes.push(Node::new(spans[last].end_point(), spans[last].end()));
                    graph.arcs.push(Arc { spans, ends: [start, end], ..Arc::like(Some(Contact::Overlap)) });
                }
            }
        }
    }
    graph
}

/// Makes a run that comes back to its start end exactly there, by moving whichever end has room for it.
fn close_up(pair: &Pair, spans: &mut [Span]) -> bool {
    let (home, last) = (spans[0].xyz[0], spans.len() - 1);
    let end = spans[last].end_point();
    if (end - home).norm() > pair.same_place() || span::is_within(spans, pair.distinct()) {
        return false;
    }
    spans[last].weld_end(pair, home, None) || {
        span::reverse(&mut spans[..1]);
        let holds = spans[0].weld_end(pair, end, None);
        span::reverse(&mut spans[..1]);
        holds
    }
}

/// All that the first shape, a curve, shares with the second.
pub(super) fn meetings(
    pair: &Pair,
    (route, screen): (Route, Screen),
    (own, target): (&mut Forest, &mut Forest),
    meter: &mut Meter,
    unresolved: &mut Vec<Open>,
) -> Vec<Meeting> {
    let is_low = |shape: &Placed| shape.spline.is_curve() && shape.spline.degree()[0] <= sieve::MOST_DEGREE;
    let is_quick = route == Route::Quick && !pair.is_itself;
    let is_sifted = is_quick && pair.shapes.iter().all(is_low);
    if is_quick
        && !is_sifted
        && let Some(found) =
            crossings_of_segment(pair, 0, target, meter).or_else(|| crossings_of_segment(pair, 1, own, meter))
    {
        return found;
    }
    let mut solver = Solver::new(pair);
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
            unresolved.extend(descend((own, target), &candidate, pair.apart(), meter, decide));
        }
        return solver.found.finish();
    }
    for candidate in candidates(&pair.shapes, pair.apart(), meter, unresolved) {
        if solver.found.has_covered(candidate.patches, [0.0, 1.0]) {
            continue;
        }
        let left = match is_sifted {
            true => sieve::sift(pair, candidate.patches, &mut solver.found.crossings, meter),
            false => smallvec![[[0.0, 1.0]; 2]],
        };
        for ranges in left {
            let mut cuts = (0..2).filter(|&side| ranges[side] != [0.0, 1.0]);
            unresolved.extend(descend((own, target), &candidate, pair.apart(), meter, |visit, meter| {
                let cut = cuts.next().map(|side| Verdict::Narrow(side, [ranges[side], [0.0; 2]]));
                cut.or_else(|| screen(visit)).unwrap_or_else(|| solver.decide(visit, meter))
            }));
        }
    }
    solver.found.finish()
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
    // A shape that passes one place twice meets the segment twice, which the general solver tells apart.
    (is_done && !crossings.iter().any(|crossing| crossing.is_shared)).then(|| crossings.iter().map(meeting).collect())
}
