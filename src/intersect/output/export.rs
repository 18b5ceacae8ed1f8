//! Turns a solver's graph into the caller's result: coordinates, parameters, names and order.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::splines::splines;
use crate::control::{Control, Reason};
use crate::geometry::Placed;
use crate::intersect::graph::{Arc, Graph, Node, edges_at};
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::{Branch, Contact, Intersection, Location, Point, Region, Unresolved, Vertex, VertexKind};
use crate::search::Block;

/// Most results have few nodes, and allocating for those would be much of a small call.
type Indices = SmallVec<[usize; 8]>;

/// `is_swapped` if the pair's shapes are not in the caller's order.
pub(crate) fn export(pair: &Pair, mut graph: Graph, is_swapped: bool, control: &Control) -> Intersection {
    let global = |sites: &Sites| pair.parameters(sites);
    let order = |a: &Sites, b: &Sites| global(a).partial_cmp(&global(b)).unwrap_or(Ordering::Equal);
    let location = |node: &Node| {
        let [a, b] = ordered(global(&node.sites), is_swapped);
        Location { xyz: (node.point + pair.origin).into(), a, b }
    };

    // A crossing runs along normal(a) × normal(b) in the caller's order.
    for arc in graph.arcs.iter_mut().filter(|arc| is_swapped && arc.contact == Some(Contact::Transversal)) {
        arc.reverse();
    }
    let mut arcs: Vec<(usize, &Arc, Contact)> =
        graph.arcs.iter().enumerate().filter_map(|(i, arc)| Some((i, arc, arc.contact?))).collect();
    arcs.sort_by(|a, b| order(&a.1.spans[0].start(), &b.1.spans[0].start()));
    // An overlap of a curve keeps that curve's parameter.
    let fit = |arc: &Arc| {
        let start = if pair.shapes[0].spline.is_curve() { global(&arc.spans[0].start())[0][0] } else { 0.0 };
        splines(pair, &arc.spans, start, control.is_stopped())
    };
    let mut ahead = control.ahead(&arcs, || (), |(), own| fit(own.1)).into_iter();
    let mut fitted = Vec::with_capacity(arcs.len());
    // A branch that is not within the tolerance, or that misses a vertex, is withheld.
    arcs.retain(|&(_, arc, _)| {
        let (splines, error_bound) = ahead.next().unwrap_or_else(|| fit(arc));
        let ends = [arc.spans[0].xyz[0], arc.spans[arc.spans.len() - 1].end_point()];
        let holds = error_bound <= pair.tolerance && ends == arc.ends.map(|node| graph.nodes[node].point);
        if holds {
            fitted.push((splines, error_bound));
        } else {
            let reason = if error_bound <= pair.tolerance { Reason::Topology } else { Reason::Precision };
            graph.unresolved.extend(arc.spans.iter().map(|span| Block::of_patches(span.patches).open(reason)));
        }
        holds
    });
    let count = graph.nodes.len();
    let per_node = || Indices::from_elem(0, count);
    // For each node, the branches that end there, and the last of them.
    let (mut valences, mut last_arc) = (per_node(), per_node());
    for &(index, arc, _) in &arcs {
        // A vertex takes parameters that a bound was proved for.
        for (node, sites) in arc.ends.into_iter().zip([arc.spans[0].start(), arc.spans[arc.spans.len() - 1].end()]) {
            (valences[node], last_arc[node]) = (valences[node] + 1, index);
            graph.nodes[node].sites = if valences[node] == 1 { sites } else { graph.nodes[node].sites };
        }
    }
    let mut nodes: Indices = (0..count).collect();
    nodes.sort_by(|&a, &b| order(&graph.nodes[a].sites, &graph.nodes[b].sites));

    let dimensions = ordered(pair.shapes.map(|shape| shape.spline.parameter_count()), is_swapped);
    let (points, vertices, branches, regions, unresolved) = Default::default();
    let mut result =
        Intersection { error_bound: 0.0, points, vertices, branches, regions, unresolved, strips: None, dimensions };
    let (mut vertex_of, mut loose_ends) = (per_node(), Indices::new());
    for index in nodes {
        let node = &graph.nodes[index];
        if valences[index] > 0 {
            vertex_of[index] = result.vertices.len();
            let kind = kind(pair, node, valences[index], &graph.arcs[last_arc[index]]);
            let may_end = node.is_singular || matches!(kind, VertexKind::Border | VertexKind::Pole);
            loose_ends.extend((valences[index] == 1 && !may_end).then_some(vertex_of[index]));
            result.vertices.push(Vertex { location: location(node), kind });
        } else if let Some(contact) = node.alone {
            let error = node.error.unwrap_or_else(|| pair.error_at(&node.sites, node.point)) + pair.export_error;
            if error <= pair.tolerance {
                result.error_bound = result.error_bound.max(error);
                result.points.push(Point { location: location(node), contact });
            } else {
                graph.unresolved.push(Block::of_patches(node.sites.map(|site| site.patch)).open(Reason::Precision));
            }
        }
    }

    let mut branch_of = vec![None; graph.arcs.len()];
    for ((index, arc, contact), ([xyz, a, b], error_bound)) in arcs.into_iter().zip(fitted) {
        let [a, b] = ordered([a, b], is_swapped);
        result.error_bound = result.error_bound.max(error_bound);
        branch_of[index] = Some(result.branches.len());
        result.branches.push(Branch {
            xyz,
            a,
            b,
            vertices: arc.ends.map(|node| vertex_of[node]),
            contact,
            error_bound,
        });
    }
    for area in &graph.areas {
        // A boundary that does not close has a part that was not found.
        let is_whole = graph.is_closed(&area.boundary)
            && (!area.boundary.is_empty() || pair.shapes.iter().all(Placed::is_without_border));
        match area.boundary.iter().map(|&arc| branch_of[arc]).collect::<Option<_>>().filter(|_| is_whole) {
            Some(boundary) => result.regions.push(Region { boundary, normals_agree: area.normals_agree }),
            None => graph.unresolved.push(Block::of_whole(&pair.shapes).open(graph.reason_or(Reason::Topology))),
        }
    }
    for Unresolved { a, b, reason } in graph.unresolved.into_iter().map(|open| pair.unresolved(open)) {
        let [a, b] = ordered([a, b], is_swapped);
        result.unresolved.push(Unresolved { a, b, reason });
    }
    let key = |open: &Unresolved| (open.a, open.b, open.reason);
    result.unresolved.sort_by(|x, y| key(x).partial_cmp(&key(y)).unwrap_or(Ordering::Equal));
    result.unresolved.dedup_by_key(|open| (open.a, open.b));
    for index in loose_ends {
        let Vertex { location, kind } = &mut result.vertices[index];
        if result.unresolved.iter().any(|open| open.holds(location)) {
            *kind = VertexKind::Unresolved;
        }
    }
    result
}

fn ordered<T>([first, second]: [T; 2], is_swapped: bool) -> [T; 2] {
    if is_swapped { [second, first] } else { [first, second] }
}

/// `arc` is one of the `valence` that end at the node.
fn kind(pair: &Pair, node: &Node, valence: usize, arc: &Arc) -> VertexKind {
    let (mut kind, mut at_knot) = (node.is_on_box.then_some(VertexKind::Border), false);
    for (side, axis, far) in edges_at(pair, &node.sites) {
        let (shape, patch) = (&pair.shapes[side], node.sites[side].patch);
        if shape.is_pole(patch, axis, far) {
            return VertexKind::Pole;
        } else if !shape.is_outer(patch, axis, far) {
            at_knot |=
                !shape.spline.is_curve() && shape.spline.bases[axis].may_kink_before(patch[axis] + u32::from(far));
        } else if shape.is_closed(axis) {
            kind = kind.or(Some(VertexKind::Seam));
        } else {
            kind = Some(VertexKind::Border);
        }
    }

    match kind {
        // All of a tangent curve is singular, so its end at a border is no more so.
        Some(VertexKind::Border) if valence == 1 && arc.contact == Some(Contact::Tangential) => VertexKind::Border,
        _ if node.is_singular => VertexKind::Singular,
        Some(kind) => kind,
        None if valence == 2 && arc.ends[0] == arc.ends[1] => VertexKind::Anchor,
        None if at_knot => VertexKind::Crease,
        None => VertexKind::Singular,
    }
}
