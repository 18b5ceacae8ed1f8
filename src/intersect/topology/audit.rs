//! The counts that every right graph has. Where one fails, the place is left unresolved.

use super::strata::is_on_a_break;
use super::web::Web;
use crate::intersect::Contact;
use crate::intersect::graph::{edges_within, is_at_pole};
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::tolerances::PLAIN_SINE;
use crate::numeric::unit;

/// `ends` has the reported arcs at each node.
pub(super) fn check_nodes(web: &mut Web, ends: &[Vec<usize>]) {
    // Where a trace has stalled, another branch goes on.
    for node in std::mem::take(&mut web.stalls) {
        web.graph.nodes[node].is_singular = ends[node].len().is_multiple_of(2);
        if !web.graph.nodes[node].is_singular {
            web.graph.leave_open(&web.graph.nodes[node].sites.clone());
        }
    }
    // Every port is used.
    for (node, arcs) in ends.iter().enumerate().filter(|(_, arcs)| arcs.len() < 2) {
        let sites = web.graph.nodes[node].sites;
        let is_a_second_name = || arcs.is_empty() && !super::tidy::is_isolated(web, node, ends);
        if arcs.len() < plain_ports(web.pair, &sites) && !is_a_second_name() || is_a_loose_end(web, node, arcs) {
            web.graph.leave_open(&sites);
        }
    }
}

/// A crossing ends alone only at a border, a crease, a pole or a tangency.
pub(super) fn is_a_loose_end(web: &Web, node: usize, arcs: &[usize]) -> bool {
    let own = &web.graph.nodes[node];
    matches!(arcs, &[arc] if web.graph.arcs[arc].contact == Some(Contact::Transversal))
        && !(own.is_singular || is_on_a_break(web.pair, own.sites) || is_at_pole(web.pair, &own.sites))
}

/// Where one edge plainly crosses the inside of the other surface, a branch leads into each face of that edge.
/// Zero for any other place.
fn plain_ports(pair: &Pair, sites: &Sites) -> usize {
    let is_of_a_face = |&(side, axis, far): &(usize, usize, bool)| {
        pair.shapes[side].spline.face_of(sites[side].patch).ends_at(sites[side].patch, axis, far)
    };
    let mut edges = edges_within(pair, sites, pair.pole()).filter(is_of_a_face);
    let (Some((side, axis, far)), None, false) = (edges.next(), edges.next(), pair.is_itself) else { return 0 };
    let (shape, patch, jets) = (&pair.shapes[side], sites[side].patch, pair.jets(sites));
    let normal = pair.shapes[1 - side].normal(sites[1 - side], &jets[1 - side]);
    let sine = normal.zip(unit(jets[side].tangents[1 - axis])).map_or(0.0, |(normal, along)| normal.dot(&along).abs());
    if sine < PLAIN_SINE || shape.is_pole(patch, axis, far) {
        return 0;
    }
    let is_on_edge = edges_within(pair, sites, pair.tolerance).any(|own| own == (side, axis, far));
    usize::from(is_on_edge) * (1 + usize::from(shape.neighbour(patch, axis, far).is_some()))
}
