//! Makes the web a graph that a B-rep can use: branches run the right way, and are cut only where there is a reason.

use super::strata::is_on_a_break;
use super::web::{Foot, Web};
use super::{audit, junctions, regions, repeats};
use crate::control::Meter;
use crate::intersect::Contact;
use crate::intersect::construct::bridge;
use crate::intersect::graph::{Arc, Graph, is_at_pole, is_crease_on};
use crate::intersect::pair::Pair;
use crate::intersect::span::{self, Span};
use crate::intersect::tolerances::{CORE_OVER_TAILS, WIDEST};
use crate::numeric::{Vec3, unit};

pub(crate) fn finish(mut web: Web, meter: &mut Meter) -> Graph {
    tie_loose_ends(&mut web, meter);
    let (bounded, areas) = web.regions.bound(&mut web.graph);
    let (pair, mut ends) = (web.pair, arcs_at_nodes(&web.graph));
    repeats::hide(&mut web, &mut ends);
    audit::check_nodes(&mut web, &ends);
    for node in 0..ends.len() {
        if web.graph.nodes[node].alone.is_some() && !(ends[node].is_empty() && is_isolated(&web, node, &ends)) {
            web.graph.nodes[node].alone = None;
        }
    }
    let mut graph = web.graph;
    ends.iter().enumerate().for_each(|(node, arcs)| name_a_stub(pair, &mut graph, node, arcs));
    graph.arcs.iter_mut().filter(|arc| arc.contact == Some(Contact::Transversal)).for_each(|arc| orient(pair, arc));
    for node in 0..ends.len() {
        if let [first, second] = ends[node][..]
            && first != second
            && bounded[first] == bounded[second]
            && let Some([kept, gone]) = dissolve(pair, &mut graph, node, [first, second])
        {
            ends[node].clear();
            for end in graph.arcs[kept].ends {
                ends[end].iter_mut().filter(|arc| **arc == gone).for_each(|arc| *arc = kept);
            }
        }
    }
    for arc in 0..graph.arcs.len() {
        junctions::contract(pair, &mut graph, &mut ends, arc, meter);
    }
    graph.areas = regions::areas(&graph, &bounded, areas);
    graph
}

/// The reported arcs at each node.
fn arcs_at_nodes(graph: &Graph) -> Vec<Vec<usize>> {
    let mut ends = vec![Vec::new(); graph.nodes.len()];
    for (index, arc) in graph.arcs.iter().enumerate().filter(|(_, arc)| arc.contact.is_some()) {
        arc.ends.iter().for_each(|&node| ends[node].push(index));
    }
    ends
}

/// Leads each crossing that has ended in the band of a tangent curve, as at a seam there, on to that curve.
/// One that is too short to have a direction leads nowhere, and is part of its other end.
fn tie_loose_ends(web: &mut Web, meter: &mut Meter) {
    let ends = if web.has_bands() { arcs_at_nodes(&web.graph) } else { Vec::new() };
    let loose: Vec<usize> = (0..ends.len()).filter(|&node| audit::is_a_loose_end(web, node, &ends[node])).collect();
    for node in loose {
        let (place, arc) = (web.graph.nodes[node].place(), ends[node][0]);
        let is_joined = |foot: &Foot| foot.arc != arc && web.are_joined(&place, &foot.place);
        if span::is_within(&web.graph.arcs[arc].spans, web.pair.directed()) {
            web.graph.arcs[arc].contact = None;
        } else if let Some(foot) = web.closest_that(&place, WIDEST * web.pair.size(), is_joined) {
            let target = web.node_on(foot);
            web.graph.nodes[target].is_singular = true;
            web.link([node, target], &Arc { is_traced: true, ..Arc::like(Some(Contact::Transversal)) }, meter);
        }
    }
}

/// Whether a node at which nothing ends is part of nothing else: a ridge parts it from all that is reported nearby.
pub(super) fn is_isolated(web: &Web, node: usize, ends: &[Vec<usize>]) -> bool {
    let place = web.graph.nodes[node].place();
    let reach = web.graph.nodes[node].reach.max(CORE_OVER_TAILS * web.pair.straight(web.pair.size()));
    let is_reported = |other: usize| !ends[other].is_empty() || other < node && web.graph.nodes[other].alone.is_some();
    let is_part_of = |other: usize| {
        let own = web.graph.nodes[other].place();
        web.is_at(other, &place, 0.0) || (own.point - place.point).norm() <= reach && web.are_joined(&place, &own)
    };
    let is_reported_there = |foot: &Foot| {
        web.graph.arcs[foot.arc].contact.is_some() && foot.distance <= reach && web.are_joined(&place, &foot.place)
    };
    let is_on_an_arc = || web.nearest(&place, reach, is_reported_there).is_some();
    let is_at_another =
        || web.nodes_near(place.point, reach).into_iter().any(|other| is_reported(other) && is_part_of(other));
    !(web.regions.hold(&place.sites) || web.has_bands() && is_on_an_arc() || is_at_another())
}

/// An arc that is too short to have a direction, or lies in the contact at its far end, has no angle of its own. If it
/// only continues another from `node`, it is part of that.
fn name_a_stub(pair: &Pair, graph: &mut Graph, node: usize, arcs_at_node: &[usize]) {
    let &[first, second] = arcs_at_node else { return };
    let is_stub = |arc: &Arc| {
        let far = &graph.nodes[arc.ends[usize::from(arc.ends[0] == node)]];
        span::is_within(&arc.spans, far.reach.min(pair.plain_contact(pair.size())).max(pair.directed()))
    };
    let [a, b] = [first, second].map(|arc| &graph.arcs[arc]);
    if a.contact != b.contact && ![a.contact, b.contact].contains(&Some(Contact::Overlap)) {
        let (stub, other) = if span::length(&a.spans) < span::length(&b.spans) { (first, b) } else { (second, a) };
        if is_stub(&graph.arcs[stub]) {
            graph.arcs[stub].contact = other.contact;
        }
    }
}

/// Turns a crossing along `normal(a) × normal(b)`.
fn orient(pair: &Pair, arc: &mut Arc) {
    let agreement = |span: &Span| {
        let [a, b] =
            pair.jets(&span.sites(0.5)).map(|jet| unit(jet.tangents[0].cross(&jet.tangents[1])).unwrap_or_default());
        a.cross(&b).dot(&(span.end_point() - span.xyz[0]))
    };
    let step = arc.spans.len().div_ceil(4);
    if arc
        .spans
        .iter()
        .skip(step / 2)
        .step_by(step)
        .chain(arc.spans.iter().max_by(|a, b| a.duration.total_cmp(&b.duration)))
        .map(agreement)
        .sum::<f64>()
        < 0.0
    {
        arc.reverse();
    }
}

/// The direction in which a chain leaves its start, over `distance`, or over a quarter of its length if that is less.
fn heading(chain: &[Span], distance: f64) -> Vec3 {
    unit(span::place_at_length(chain, distance.min(0.25 * span::length(chain))).point - chain[0].xyz[0])
        .unwrap_or_default()
}

/// Joins the only two arcs at a node, unless it marks something. Returns the arc that stays and the one that goes.
fn dissolve(pair: &Pair, graph: &mut Graph, node: usize, mut arcs: [usize; 2]) -> Option<[usize; 2]> {
    let (contact, sites) = (graph.arcs[arcs[0]].contact, graph.nodes[node].sites);
    let is_directed = contact != Some(Contact::Tangential);
    if graph.arcs[arcs[0]].ends[1] != node {
        arcs.reverse();
    }
    let is_in_line = graph.arcs[arcs[0]].ends[1] == node && graph.arcs[arcs[1]].ends[0] == node;
    if graph.arcs[arcs[0]].contact != graph.arcs[arcs[1]].contact
        || is_directed && !is_in_line
        || is_at_pole(pair, &sites)
    {
        return None;
    }
    for (arc, end) in [(arcs[0], 1), (arcs[1], 0)] {
        if graph.arcs[arc].ends[end] != node {
            graph.arcs[arc].reverse();
        }
    }
    let [before, after] = graph.arcs.get_disjoint_mut(arcs).ok()?;
    let (from, to) = (span::ends(&before.spans)[1].sites, span::ends(&after.spans)[0].sites);
    let is_crease = (0..2).any(|side| is_crease_on(&pair.shapes[side], from[side], to[side]));

    // Inside both faces only a cusp is a corner. The last stretches to a zone are not smooth within its width.
    let is_inside = contact != Some(Contact::Overlap) && !is_on_a_break(pair, sites);
    let distance = if is_inside { 4.0 * graph.nodes[node].reach } else { 0.0 }.max(pair.straight(pair.size()));
    let mut behind = before.spans.clone();
    span::reverse(&mut behind);
    let cosine = -heading(&behind, distance).dot(&heading(&after.spans, distance));
    if is_crease
        || cosine < if is_inside { 0.0 } else { pair.smooth_angle(pair.size()).cos() }
        || !bridge::meet(pair, &mut before.spans, to)
    {
        return None;
    }
    before.spans.append(&mut after.spans);
    (before.ends[1], after.contact) = (after.ends[1], None);
    Some(arcs)
}
