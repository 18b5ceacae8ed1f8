//! Makes one graph of those that the boxes of space gave.

use std::collections::BTreeMap;

use super::charts::Cube;
use crate::control::Meter;
use crate::geometry::Site;
use crate::intersect::Contact;
use crate::intersect::construct::bridge::meet;
use crate::intersect::construct::follow::Trail;
use crate::intersect::graph::{Arc, Area, Graph, Node, pieces};
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span::{self, Span, parameters, renamed, sites};
use crate::numeric::Sets;
use crate::numeric::Vec3;
use crate::numeric::roots::sign_changes;
use crate::search::{Block, Open};

#[derive(Clone, Copy, PartialEq)]
enum End {
    Node(usize),
    /// On a wall of its box.
    Wall,
}

/// What one box keeps of an arc.
struct Piece<'a> {
    pair: &'a Pair<'a>,
    spans: Vec<Span>,
    ends: [End; 2],
    contact: Contact,
    /// The area that it bounds, among those of all boxes.
    area: Option<usize>,
}

/// How far a point is inside a box.
fn depth(point: Vec3, [lo, hi]: Cube) -> f64 {
    (point - lo).min().min((hi - point).min())
}

/// The sites as the result has them: an implicit shape has none that mean anything.
fn without_charts(outer: &Pair, own: Sites) -> Sites {
    [0, 1].map(|side| {
        if outer.shapes[side].spline.implicit.is_some() { Site { patch: [0, 0], at: [0.5; 2] } } else { own[side] }
    })
}

pub(super) fn stitch(outer: &Pair, whole: Cube, parts: Vec<(&Pair, Cube, Graph)>, meter: &mut Meter) -> Graph {
    let (mut graph, mut kept, mut areas) = (Graph::default(), Vec::new(), Vec::new());
    for (pair, cube, own) in parts {
        // What lies in a wall of the whole box is inside it.
        let cube = [0, 1].map(|end| {
            Vec3::from_fn(|k, _| {
                cube[end][k] + if cube[end][k] == whole[end][k] { [-0.25, 0.25][end] * outer.tolerance } else { 0.0 }
            })
        });
        let first = graph.nodes.len();
        for node in own.nodes {
            // The place of a touch is known only to within its reach, so both boxes may claim it.
            let is_taken = |other: &Node| {
                other.alone.is_some() && (other.point - node.point).norm() <= node.reach.max(outer.same_place())
            };
            let alone = node.alone.filter(|_| {
                depth(node.point, cube) >= -0.125 * node.reach && !graph.nodes[..first].iter().any(is_taken)
            });
            let error = Some(pair.error_at(&node.sites, node.point));
            graph.nodes.push(Node { sites: without_charts(outer, node.sites), alone, error, ..node });
        }
        for Open { block: Block(block), reason } in own.unresolved {
            let [lo, hi] = [0, 1].map(|end| without_charts(outer, block.map(|ends| ends[end])));
            graph.unresolved.push(Block([[lo[0], hi[0]], [lo[1], hi[1]]]).open(reason));
        }
        let bounding =
            own.areas.iter().enumerate().flat_map(|(index, area)| area.boundary.iter().map(move |&arc| (arc, index)));
        let bounding: BTreeMap<usize, usize> = bounding.collect();
        for (index, arc) in own.arcs.into_iter().enumerate() {
            let Some(contact) = arc.contact else { continue };
            let area = bounding.get(&index).map(|area| areas.len() + area);
            let pieces = clip(pair, arc.spans, arc.ends.map(|node| first + node), contact, cube);
            kept.extend(pieces.into_iter().map(|piece| Piece { area, ..piece }));
        }
        areas.extend(own.areas);
    }
    // A patch that lies in an algebraic surface anywhere does so all over. Charts tell nothing, and share all.
    let (mut sets, mut by_patch) = (Sets::new(areas.len()), BTreeMap::new());
    for (index, area) in areas.iter().enumerate() {
        for patch in &area.patches {
            sets.join(index, *by_patch.entry(*patch).or_insert(index));
        }
    }
    let mut regions = BTreeMap::new();
    for (index, area) in areas.into_iter().enumerate() {
        regions.entry(sets.find(index)).or_insert(Area { boundary: Vec::new(), ..area });
    }

    // Each piece that leaves its box goes on as the nearest that enters another.
    let mut next: Vec<Option<usize>> = vec![None; kept.len()];
    let mut has_previous = vec![false; kept.len()];
    let mut order: Vec<usize> = Vec::new();
    let mut is_placed = vec![false; kept.len()];
    for start in 0..kept.len() {
        order.extend((!is_placed[start]).then_some(start));
        is_placed[start] = true;
        while let Some(index) = order.pop() {
            for end in [0, 1]
                .into_iter()
                .filter(|&end| kept[index].ends[end] == End::Wall && [!has_previous[index], next[index].is_none()][end])
                .collect::<Vec<_>>()
            {
                let Some((other, other_end)) = partner(&kept, (index, end), |other, own_end| {
                    !is_placed[other] || own_end != end && [!has_previous[other], next[other].is_none()][own_end]
                }) else {
                    continue;
                };
                if other_end == end {
                    span::reverse(&mut kept[other].spans);
                    kept[other].ends.reverse();
                }
                let [before, after] = if end == 1 { [index, other] } else { [other, index] };
                let target = (kept[after].spans[0].xyz[0], kept[after].spans[0].start());
                if bridge(outer, &mut kept[before], target, meter) {
                    (next[before], has_previous[after]) = (Some(after), true);
                    order.extend((!std::mem::replace(&mut is_placed[other], true)).then_some(other));
                }
            }
        }
    }

    let mut is_used = vec![false; kept.len()];
    for first in (0..kept.len()).filter(|&index| !has_previous[index]).chain(0..kept.len()) {
        let (mut spans, mut at, mut last) = (Vec::new(), Some(first), first);
        while let Some(index) = at.filter(|&index| !std::mem::replace(&mut is_used[index], true)) {
            spans.append(&mut kept[index].spans);
            (at, last) = (next[index], index);
        }
        for span in &mut spans {
            span.patches = without_charts(outer, span.start()).map(|site| site.patch);
            span.at = span.at.map(|at| parameters(&without_charts(outer, sites(span.patches, at))));
        }
        if !spans.is_empty() {
            let before = graph.arcs.len();
            add(
                outer,
                whole,
                &mut graph,
                spans,
                ([kept[first].ends[0], kept[last].ends[1]], has_previous[first]),
                kept[first].contact,
            );
            let region = kept[first].area.and_then(|area| regions.get_mut(&sets.find(area)));
            region.into_iter().for_each(|region| region.boundary.extend(before..graph.arcs.len()));
        }
    }
    graph.areas = regions.into_values().collect();
    graph
}

/// The parts of an arc that are in a box.
fn clip<'a>(pair: &'a Pair<'a>, chain: Vec<Span>, nodes: [usize; 2], contact: Contact, cube: Cube) -> Vec<Piece<'a>> {
    let mut parts: Vec<(Span, bool)> = Vec::new();
    for mut span in chain {
        let walls = (0..3).flat_map(|k| cube.map(|corner| span.xyz.map(|point| point[k] - corner[k])));
        let mut cuts: Vec<f64> = walls
            .flat_map(|heights| sign_changes(heights, pair.interpolated()))
            .filter(|&t| 0.0 < t && t < 1.0)
            .collect();
        cuts.sort_by(f64::total_cmp);
        let mut done = 0.0;
        for cut in cuts {
            let [before, after] = span.split(pair, (cut - done) / (1.0 - done));
            parts.push((before, false));
            (span, done) = (after, cut);
        }
        parts.push((span, false));
    }
    parts.iter_mut().for_each(|part| part.1 = depth(part.0.point(0.5), cube) >= 0.0);
    let runs: Vec<_> = parts.chunk_by(|a, b| a.1 == b.1).collect();
    let piece = |(index, run): (usize, &&[(Span, bool)])| {
        let ends = [(index == 0, nodes[0]), (index + 1 == runs.len(), nodes[1])]
            .map(|(is_own, node)| if is_own { End::Node(node) } else { End::Wall });
        Piece { pair, spans: run.iter().map(|part| part.0.clone()).collect(), ends, contact, area: None }
    };
    let mut pieces: Vec<Piece> = runs.iter().enumerate().filter(|(_, run)| run[0].1).map(piece).collect();
    // Where a branch only cuts a corner of the box, its parts in the neighbours join each other.
    pieces.retain(|piece| piece.ends != [End::Wall; 2] || !span::is_within(&piece.spans, pair.distinct()));
    // A loop that leaves the box needs no anchor in it.
    if pieces.len() > 1 && pieces[0].ends[0] != End::Wall && pieces[0].ends[0] == pieces[pieces.len() - 1].ends[1] {
        let (first, last) = (pieces[0].spans[0].start(), pieces.len() - 1);
        if renamed(pair, first, pieces[last].spans[pieces[last].spans.len() - 1].patches)
            == pieces[last].spans.last().map(|span| span.at[7])
            && contact != Contact::Overlap
            && is_smooth(&pieces[last].spans, &pieces[0].spans)
        {
            let first = pieces.remove(0);
            pieces[last - 1].spans.extend(first.spans);
            pieces[last - 1].ends[1] = first.ends[1];
        }
    }
    pieces
}

/// Whether one chain goes on in the direction in which another ends.
fn is_smooth(before: &[Span], after: &[Span]) -> bool {
    let last = &before[before.len() - 1];
    (last.end_point() - last.point(0.99)).angle(&(after[0].point(0.01) - after[0].xyz[0])) < 1.0 / 16.0
}

/// The nearest end on a wall that `is_free` and belongs to the same curve.
fn partner(
    kept: &[Piece],
    (index, end): (usize, usize),
    is_free: impl Fn(usize, usize) -> bool,
) -> Option<(usize, usize)> {
    let point = |index: usize, end: usize| {
        if end == 0 { kept[index].spans[0].xyz[0] } else { kept[index].spans[kept[index].spans.len() - 1].end_point() }
    };
    let (own, pair) = (&kept[index], kept[index].pair);
    let reach = 16.0 * (pair.tolerance * pair.scale_at(&own.spans[0].start())).sqrt();
    let ends = (0..kept.len()).flat_map(|other| [(other, 0), (other, 1)]);
    let fitting = ends.filter(|&(other, own_end)| {
        let runs_on = own.contact != Contact::Transversal || own_end != end;
        !std::ptr::eq(kept[other].pair, pair)
            && kept[other].ends[own_end] == End::Wall
            && kept[other].contact == own.contact
            && runs_on
            && is_free(other, own_end)
    });
    let distances =
        fitting.map(|(other, own_end)| ((point(other, own_end) - point(index, end)).norm(), (other, own_end)));
    distances.filter(|near| near.0 <= reach).min_by(|a, b| a.0.total_cmp(&b.0)).map(|near| near.1)
}

/// Leads a piece exactly to the start of the next, in space and on a parametric first shape.
fn bridge(outer: &Pair, piece: &mut Piece, (point, target): (Vec3, Sites), meter: &mut Meter) -> bool {
    let (pair, last) = (piece.pair, &piece.spans[piece.spans.len() - 1]);
    if (last.end_point() - point).norm() > pair.resolution() {
        let mut trail = Trail::new(last.end(), last.end_point(), pair.touch());
        trail.reach(pair, point, meter);
        piece.spans.extend(trail.spans);
    }
    let Some(last) = piece.spans.last_mut() else { return false };
    let (sites, is_parametric) = ([target[0], last.end()[1]], outer.shapes[0].spline.implicit.is_none());
    let at = is_parametric.then(|| renamed(pair, sites, last.patches)).flatten();
    let arrives = last.weld_end(pair, point, at) || last.weld_end(pair, point, None);
    // Along a knot line the two may be on its two sides. Over a seam they stay apart, and are cut there.
    if arrives && is_parametric {
        meet(pair, &mut piece.spans, sites);
    }
    arrives
}

/// Adds a stitched chain, cut where its parameters jump.
fn add(
    outer: &Pair,
    whole: Cube,
    graph: &mut Graph,
    chain: Vec<Span>,
    (ends, is_closed): ([End; 2], bool),
    contact: Contact,
) {
    let mut node_for = |end: End, point: Vec3, sites: Sites, is_loose: bool| {
        if let End::Node(node) = end {
            return node;
        }
        let is_border = depth(point, whole) <= outer.tolerance;
        if is_loose && !is_border {
            graph.leave_open(&sites);
        }
        graph.nodes.push(Node { is_on_box: is_border, ..Node::new(point, sites) });
        graph.nodes.len() - 1
    };
    let pieces = pieces(outer, chain, is_closed, !outer.shapes[0].spline.is_curve());
    let home = node_for(ends[0], pieces[0][0].xyz[0], pieces[0][0].start(), !is_closed);
    let (count, mut start, mut arcs) = (pieces.len(), home, Vec::new());
    for (index, spans) in pieces.into_iter().enumerate() {
        let (last, is_last) = (&spans[spans.len() - 1], index + 1 == count);
        let end = if is_last && is_closed {
            home
        } else {
            node_for(if is_last { ends[1] } else { End::Wall }, last.end_point(), last.end(), is_last)
        };
        arcs.push(Arc { spans, ends: [std::mem::replace(&mut start, end), end], ..Arc::like(Some(contact)) });
    }
    graph.arcs.extend(arcs);
}
