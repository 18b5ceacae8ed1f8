//! Makes one vertex of two that lie in the same junction.
//!
//! Where valleys cross, the band is wide, and curves that are laid into it one by one meet it in different places.

use super::identity::is_a_neck;
use super::web::width_at;
use crate::control::Meter;

use crate::intersect::Contact;
use crate::intersect::construct::ribbon;

use crate::intersect::graph::{Graph, Node, edges_at};
use crate::intersect::pair::Pair;
use crate::intersect::span::{self, Span};
use crate::intersect::tolerances::CORE_OVER_TAILS;
use crate::numeric::Vec3;

/// If an arc joins two branch points and is short by the rule of size, leads all else that ends at those to its
/// middle, and hides it. `ends` has the arcs at each node.
pub(super) fn contract(pair: &Pair, graph: &mut Graph, ends: &mut Vec<Vec<usize>>, arc: usize, meter: &mut Meter) {
    let (own, nodes) = (&graph.arcs[arc], graph.arcs[arc].ends);
    let is_inner = |&node: &usize| {
        let sites = graph.nodes[node].sites;
        let is_edge = |(side, axis, far): (usize, usize, bool)| {
            pair.shapes[side].spline.face_of(sites[side].patch).ends_at(sites[side].patch, axis, far)
        };
        ends[node].len() > 2 && !edges_at(pair, &sites).any(is_edge)
    };
    if own.contact != Some(Contact::Tangential) || nodes[0] == nodes[1] || !nodes.iter().all(is_inner) {
        return;
    }
    let length = span::length(&own.spans);
    let middle = span::place_at_length(&own.spans, 0.5 * length);
    let faces = pair.around(&middle.sites);
    let others: Vec<(usize, usize)> = nodes
        .iter()
        .flat_map(|&node| ends[node].iter().map(move |&other| (node, other)))
        .filter(|other| other.1 != arc)
        .collect();
    let is_simple = others.iter().all(|&(_, other)| {
        graph.arcs[other].contact != Some(Contact::Overlap) && graph.arcs[other].ends[0] != graph.arcs[other].ends[1]
    });
    if !is_simple || length > CORE_OVER_TAILS * width_at(pair, &middle) || is_a_neck(pair, &middle, length) {
        return;
    }
    // An arc may join the same two nodes, and is then led there at both its ends.
    let mut led: Vec<(usize, Vec<Span>)> = Vec::new();
    for &(node, other) in &others {
        let earlier = led.iter().position(|own| own.0 == other);
        let mut chain = earlier.map_or_else(|| graph.arcs[other].spans.clone(), |index| led.swap_remove(index).1);
        let is_start = graph.arcs[other].ends[0] == node;
        if is_start {
            span::reverse(&mut chain);
        }
        let Some(mut chain) =
            [length, 0.0].into_iter().find_map(|back| lead(&faces, &chain, back, middle.point, meter))
        else {
            return;
        };
        if is_start {
            span::reverse(&mut chain);
        }
        led.push((other, chain));
    }
    let vertex = graph.nodes.len();
    graph.nodes.push(Node { is_singular: true, ..Node::new(middle.point, middle.sites) });
    ends.push(others.iter().map(|other| other.1).collect());
    graph.arcs[arc].contact = None;
    for (other, chain) in led {
        graph.arcs[other].spans = chain;
        graph.arcs[other].ends = graph.arcs[other].ends.map(|end| if nodes.contains(&end) { vertex } else { end });
    }
}

/// The chain up to about `back` from its end, and from there straight on to `point`.
fn lead(faces: &Pair, chain: &[Span], back: f64, point: Vec3, meter: &mut Meter) -> Option<Vec<Span>> {
    let (mut chain, mut rest) = (chain.to_vec(), back.min(0.25 * span::length(chain)));
    while chain.len() > 1 && rest >= chain[chain.len() - 1].length() {
        rest -= chain.pop()?.length();
    }
    let last = chain.pop()?;
    chain.push(if rest > faces.sliver() {
        last.split(faces, (1.0 - rest / last.length()).max(0.5))[0].clone()
    } else {
        last
    });
    let end = span::ends(&chain)[1];
    faces.holds(end.sites.map(|site| site.patch)).then_some(())?;
    chain.extend(ribbon::straight(faces, &end, point, meter)?);
    Some(chain)
}
