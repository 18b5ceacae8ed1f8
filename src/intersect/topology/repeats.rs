//! One thing is reported once: an arc that closes a loop is hidden if all of it is in the band of the others.
//!
//! Such a loop has no ridge in it. Two seeds, two names of an edge or two ways through a zone have given the same curve.

use std::collections::BTreeMap;

use super::boxes::widened;
use super::web::Web;
use crate::geometry::WAY_SHARES;
use crate::intersect::Contact;
use crate::intersect::pair::Place;
use crate::intersect::span::{self, Span};
use crate::intersect::tolerances::MOST_DETOUR;
use crate::numeric::box_around;

/// `ends` has the reported arcs at each node.
pub(super) fn hide(web: &mut Web, ends: &mut [Vec<usize>]) {
    let arcs = web.graph.arcs.iter().enumerate();
    let mut order: Vec<(bool, f64, usize)> = arcs
        .filter(|(_, arc)| arc.contact.is_some_and(|contact| contact != Contact::Overlap))
        .filter(|(_, arc)| arc.ends[0] == arc.ends[1] || arc.ends.iter().all(|&node| ends[node].len() > 1))
        .map(|(index, arc)| (!arc.is_traced, span::length(&arc.spans), index))
        .collect();
    // What lies on an edge is kept before what was traced, and else the longer.
    order.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    for (_, length, arc) in order {
        let (own, nodes) = (&web.graph.arcs[arc], web.graph.arcs[arc].ends);
        let is_repeated =
            |&share: &f64| is_on_another(web, ends, arc, &span::place_at_length(&own.spans, share * length));
        if WAY_SHARES.iter().all(is_repeated)
            && closes_a_loop(web, ends, arc, MOST_DETOUR * (length + web.pair.sliver()))
            || nodes[0] == nodes[1] && retraces_itself(web, &own.spans, length)
        {
            web.graph.arcs[arc].contact = None;
            nodes.iter().for_each(|&node| ends[node].retain(|&other| other != arc));
            // A loop that was all there is at its node has shrunk to a point.
            if ends[nodes[0]].is_empty() {
                web.graph.nodes[nodes[0]].alone.get_or_insert(Contact::Tangential);
            }
        }
    }
}

/// Whether a place of an arc is that of one of its nodes, or of another arc that ends at one.
fn is_on_another(web: &Web, ends: &[Vec<usize>], arc: usize, place: &Place) -> bool {
    let (nodes, reach) = (web.graph.arcs[arc].ends, web.blur_at(place).max(web.pair.sliver()));
    let is_one = |other: &Place| {
        let distance = (other.point - place.point).norm();
        distance <= reach && web.is_same(place, other)
    };
    let passes = |span: &Span| {
        let [lo, hi] = widened(box_around(span.xyz), reach);
        (0..3).all(|k| (lo[k]..=hi[k]).contains(&place.point[k])) && is_one(&span.place(span.nearest(place.point)))
    };
    let mut others = nodes.iter().flat_map(|&node| &ends[node]).filter(|&&other| other != arc);
    span::is_within(&web.graph.arcs[arc].spans, web.pair.sliver())
        || nodes.iter().any(|&node| is_one(&web.graph.nodes[node].place()))
        || others.any(|&other| web.graph.arcs[other].spans.iter().any(passes))
}

/// Whether a loop comes back the way that it went.
fn retraces_itself(web: &Web, chain: &[Span], length: f64) -> bool {
    WAY_SHARES.iter().all(|share| {
        let (place, mut done) = (span::place_at_length(chain, 0.5 * share * length), 0.0);
        let reach = web.blur_at(&place);
        chain.iter().any(|span| {
            let (start, t) = (done, if done + span.length() > 0.5 * length { span.nearest(place.point) } else { 0.0 });
            done += span.length();
            start + t * span.length() > 0.5 * length
                && (span.point(t) - place.point).norm() <= reach
                && web.is_same(&place, &span.place(t))
        })
    })
}

/// Whether other arcs join the ends of one by a way of at most `limit`.
fn closes_a_loop(web: &Web, ends: &[Vec<usize>], arc: usize, limit: f64) -> bool {
    let [from, to] = web.graph.arcs[arc].ends;
    let (mut shortest, mut pending) = (BTreeMap::from([(from, 0.0)]), vec![from]);
    while let Some(node) = pending.pop() {
        for other in ends[node].iter().filter(|&&other| other != arc).map(|&other| &web.graph.arcs[other]) {
            let (next, way) =
                (other.ends[usize::from(other.ends[0] == node)], shortest[&node] + span::length(&other.spans));
            if way <= limit && shortest.get(&next).is_none_or(|&known| way < known) {
                shortest.insert(next, way);
                pending.push(next);
            }
        }
    }
    shortest.contains_key(&to)
}
