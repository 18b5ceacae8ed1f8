//! Traces the branches through the starting points, and joins them to the draft.
//!
//! The result is that of taking the points one after the other. Threads only trace ahead, and a
//! trace of theirs is used if the draft and the meter would have given the same one.

use super::borders::Hit;
use super::draft::Draft;
use super::march::{self, Branch, End};
use super::probe::Probe;
use super::station::Station;
use crate::control::{Control, Cost, Meter};
use crate::geometry::PatchId;
use crate::intersect::Contact;
use crate::intersect::graph::{Arc, Node};
use crate::intersect::pair::Sites;
use crate::intersect::span::{self, sites};
use crate::search::Block;

/// A thread takes this many starting points in a row. Those of one branch mostly follow each other.
const PART: usize = 256;

fn traced() -> Arc {
    Arc { is_traced: true, ..Arc::like(Some(Contact::Transversal)) }
}

pub(super) fn trace_all(draft: &mut Draft, seeds: &[Sites], hits: &mut [Hit], control: &Control, meter: &mut Meter) {
    let mut done = 0;
    for round in seeds.chunks(8 * PART * control.threads()) {
        let (revision, parts): (usize, Vec<_>) = (draft.revision, round.chunks(PART).collect());
        let mut ahead = control.ahead(&parts, || (), |(), part| trace_ahead(draft, part, *meter)).into_iter().flatten();
        for &seed in round {
            control.report([0.7, 1.0], done, seeds.len());
            let ahead = ahead.next().flatten().filter(|_| draft.revision == revision);
            if meter.spend(4)
                && let Some((patches, start)) = new_start(draft, seed)
            {
                let known = ahead.filter(|(_, cost)| meter.pay(*cost));
                let branch = known.map_or_else(|| march::trace(draft, patches, start, meter), |known| known.0);
                join(draft, branch, &start, hits, meter);
            }
            draft.graph.leave_open(meter, seed);
            done += 1;
        }
    }
}

/// The point of the crossing at `seed`, unless the draft accounts for it.
fn new_start(draft: &Draft, seed: Sites) -> Option<([PatchId; 2], Station)> {
    if draft.is_on(draft.pair.middle(&seed), Arc::holds_crossings) {
        return None;
    }
    Station::settle(draft.pair, seed).filter(|(patches, start)| {
        let sites = sites(*patches, start.at);
        // Between planes that are parallel within rounding, Newton's method stops at random.
        start.sine * draft.pair.scale_at(&sites) > draft.pair.negligible()
            && !draft.accounts_for(sites, f64::INFINITY, Arc::holds_crossings)
            && !draft.is_in_a_valley(&Probe::at(draft.pair, sites))
    })
}

/// For each seed, its branch and what that cost, if it is likely to be a new one.
fn trace_ahead(draft: &Draft, seeds: &[Sites], mut meter: Meter) -> Vec<Option<(Branch, Cost)>> {
    let (mut own, mut found) = (Draft::new(draft.pair), Vec::with_capacity(seeds.len()));
    for &seed in seeds {
        let is_new = !meter.is_out() && !own.is_on(draft.pair.middle(&seed), |_| true);
        let traced_now = is_new
            .then(|| new_start(draft, seed))
            .flatten()
            .and_then(|(patches, start)| meter.costed(|meter| march::trace(draft, patches, start, meter)));
        found.push(traced_now.map(|(Branch { spans, ends }, cost)| {
            own.push(Arc { spans, ..traced() });
            (ends, cost)
        }));
    }
    let mut spans = own.graph.arcs.into_iter().map(|arc| arc.spans);
    found
        .into_iter()
        .map(|found| found.and_then(|(ends, cost)| Some((Branch { spans: spans.next()?, ends }, cost))))
        .collect()
}

fn join(draft: &mut Draft, Branch { mut spans, ends }: Branch, start: &Station, hits: &mut [Hit], meter: &mut Meter) {
    let pair = draft.pair;
    let mut wanted = [None; 2];
    let mut grazed = [None; 2];
    for (which, end) in ends.into_iter().enumerate() {
        span::reverse(&mut spans);
        let point = spans.last().map_or(start.point, span::Span::end_point);
        let distance = |hit: &Hit| (pair.middle(&hit.sites) - point).norm();
        match end {
            End::Closed => {}
            End::Node(node) => wanted[which] = Some(node),
            End::OnArc(point) => {
                wanted[which] = draft.junction(point, 2.0 * spans.last().map_or(0.0, span::Span::length))
            }
            End::Border => {
                grazed[which] =
                    hits.iter().position(|hit| hit.reach > 0.0 && distance(hit) <= hit.reach + draft.same_place());
                wanted[which] = grazed[which].and_then(|hit| hits[hit].node);
            }
            // Where a derivative vanishes along an edge, the last stretch to that edge is straight.
            End::Stalled(at) => {
                let edge = hits.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
                let is_close = |hit: &&Hit| distance(hit).powi(2) <= pair.touch() * pair.scale_at(&at);
                if !edge.filter(is_close).is_some_and(|hit| {
                    distance(hit) <= draft.same_place()
                        || draft.extend(&mut spans, (at, point), pair.middle(&hit.sites), meter)
                }) {
                    draft.graph.unresolved.push(Block::of_patches(at.map(|site| site.patch)));
                }
            }
        }
    }
    // A branch that only dips into the surface where a border grazes the other is that one point, or is
    // the tail of the tangent curve that ends there.
    let ends_a_valley = |node: usize| {
        draft.graph.arcs.iter().any(|arc| arc.contact == Some(Contact::Tangential) && arc.ends.contains(&node))
    };
    if let Some(hit) = grazed[0].or(grazed[1])
        && span::is_within(&spans, 2.0 * (hits[hit].reach + draft.same_place()))
        && (0..2).all(|end| grazed[end] == Some(hit) || grazed[end].is_none() && wanted[end].is_some_and(ends_a_valley))
    {
        return;
    }

    if grazed[0].is_some() && grazed[0] == grazed[1] && wanted[0].is_none() {
        wanted = [Some(draft.add_node(Node::new(spans[0].xyz[0], spans[0].start()))); 2];
    }
    let nodes = draft.add(spans, matches!(ends[0], End::Closed), wanted, &traced(), meter);
    for (hit, node) in grazed.into_iter().zip(nodes.into_iter().flatten()) {
        hit.into_iter().for_each(|hit| hits[hit].node = Some(node));
    }
}
