//! Where the edges of each body meet the faces and the edges of the other. Each such point is found once, on the edge.

use smallvec::SmallVec;

use super::piercing::{Ranges, pierce};
use super::{Doubt, Meeting};
use crate::body::tree::{meet, moved, widened};
use crate::error::Result;
use crate::intersect::Intersection;
use crate::numeric::{Vec2, Vec3};

/// What a point is on, of one body.
#[derive(Clone, Debug, Default)]
pub(super) struct Incidence {
    pub vertices: SmallVec<[usize; 1]>,
    /// Each with its parameter. An edge that ends at one of `vertices` is cut there alone.
    pub cuts: SmallVec<[(usize, f64); 2]>,
    pub faces: SmallVec<[usize; 4]>,
}

/// A common point of the two bodies.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub point: Vec3,
    /// The tolerance, and the gaps of the edges that it is on.
    pub reach: f64,
    /// How far the nodes are that it is welded from.
    pub spread: f64,
    pub on: [Incidence; 2],
    /// Whether it is a contact even if no branch ends at it.
    pub is_firm: bool,
}

impl Node {
    pub fn radius(&self) -> f64 {
        self.reach.max(self.spread)
    }
}

/// A range of an edge that lies in the surface of a face of the other body.
#[derive(Clone, Copy, Debug)]
pub(super) struct Overlap {
    pub side: usize,
    pub edge: usize,
    pub face: usize,
    pub range: [f64; 2],
}

#[derive(Default)]
pub(super) struct Finds {
    pub nodes: Vec<Node>,
    pub overlaps: Vec<Overlap>,
    pub doubts: Vec<Doubt>,
}

impl Finds {
    pub fn append(&mut self, mut other: Self) {
        self.nodes.append(&mut other.nodes);
        self.overlaps.append(&mut other.overlaps);
        self.doubts.append(&mut other.doubts);
    }
}

/// The contacts of a curve, which is the first shape, each with the parameters of its ends on the second.
pub(super) fn contacts(found: &Intersection) -> impl Iterator<Item = [(f64, Vec2); 2]> {
    let end = |location: crate::Location| (location.a[0], Vec2::from(location.b));
    let overlaps = found.branches.iter().filter_map(move |branch| {
        let [from, to] = branch.xyz.domain().map(|t| branch.location(t).ok().map(end));
        from.zip(to).map(|(from, to)| if from.0 <= to.0 { [from, to] } else { [to, from] })
    });
    found.points.iter().map(move |point| [end(point.location); 2]).chain(overlaps)
}

impl Meeting<'_> {
    /// The node at a point, on all the edges and vertices that are within reach of it.
    pub(super) fn node(&self, point: Vec3, reach: f64, faces: [Option<usize>; 2]) -> Node {
        let mut node = Node { point, reach: self.tolerance, spread: 0.0, on: Default::default(), is_firm: true };
        for (side, (operand, on)) in self.operands.iter().zip(&mut node.on).enumerate() {
            let (part, mut gap) = (operand.part, 0.0_f64);
            operand.edges_near(point, reach, |edge, t, _| {
                let own = &part.edges[edge];
                let is_at = |&&end: &&usize| (operand.vertex(end) - point).norm() <= reach + part.vertices[end].gap;
                on.vertices.extend(own.vertices.iter().filter(is_at).copied());
                on.faces.extend(own.faces.iter().map(|own| own.0));
                on.cuts.push((edge, t));
                gap = gap.max(own.gap);
            });
            if self.is_itself {
                node.is_firm &= faces.iter().flatten().any(|face| !on.faces.contains(face));
                on.faces.extend(faces[1 - side]);
            }
            on.faces.extend(faces[side]);
            node.reach += gap;
        }
        node
    }

    /// Adds the node of a point of an edge that is on the surface of a face, unless it is outside that face.
    fn add_node(&self, (side, edge, face): (usize, usize, usize), t: f64, hint: Option<Vec2>, nodes: &mut Vec<Node>) {
        let (operand, other) = (&self.operands[side], &self.operands[1 - side]);
        let (own, point) = (&operand.part.edges[edge], operand.edge_point(edge, t));
        let (mut found, reach) = ((point, other.foot(face, point, hint)), self.tolerance + own.gap);
        if found.1.1 > 2.0 * reach {
            return;
        }
        // A contact that reaches a vertex is that vertex, for all its edges alike.
        let (domain, mut reach) = (own.curve.domain(), reach);
        let end = usize::from(t - domain[0] > domain[1] - t);
        let (vertex, vertex_reach) =
            (operand.vertex(own.vertices[end]), self.tolerance + operand.part.vertices[own.vertices[end]].gap);
        let foot = |point: Vec3| Some(other.foot(face, point, Some(found.1.0))).filter(|own| own.1 <= vertex_reach);
        let is_between = || foot(operand.edge_point(edge, 0.5 * (t + domain[end]))).is_some();
        let is_close = (vertex - point).norm() <= super::STRAYING * vertex_reach;
        if let Some(foot) = is_close.then(|| foot(vertex)).flatten().filter(|_| is_between()) {
            (found, reach) = ((vertex, foot), vertex_reach);
        }
        let place = other.whereabouts(face, found.1.0, reach);
        if place.is_inside || place.is_near {
            let mut node = self.node(found.0, reach, [0, 1].map(|own| (own != side).then_some(face)));
            node.is_firm &= place.is_inside || !node.on[1 - side].cuts.is_empty();
            nodes.push(node);
        }
    }

    /// The edges of `side` against one face of the other body.
    pub(super) fn edges_on_face(&self, side: usize, face: usize) -> Result<Finds> {
        let (operand, other, mut finds) = (&self.operands[side], &self.operands[1 - side], Finds::default());
        let (corners, mut edges) = (widened(other.part.face_boxes[face], self.tolerance), Vec::new());
        operand.part.edge_tree().meeting(moved(corners, &self.into[side]), |edge| edges.push(edge));
        edges.sort_unstable();
        for edge in edges {
            let own = &operand.part.edges[edge];
            let is_its_own = self.is_itself && operand.is_edge_of(edge, face);
            if own.faces.is_empty()
                || is_its_own
                || !meet(&moved(widened(own.corners, own.gap), &self.into[1 - side]), &corners)
            {
                continue;
            }
            let (curve, reach) = (operand.curve(edge), self.tolerance + own.gap);
            let mut add = |[from, to]: [(f64, Option<Vec2>); 2]| {
                self.add_node((side, edge, face), from.0, from.1, &mut finds.nodes);
                if from.0 < to.0 {
                    self.add_node((side, edge, face), to.0, to.1, &mut finds.nodes);
                    finds.overlaps.push(Overlap { side, edge, face, range: [from.0, to.0] });
                }
            };
            let ranges: Option<Ranges> = pierce(curve, &other.chart(face).carrier, reach, self.tolerance);
            if let Some(ranges) = ranges {
                ranges.into_iter().for_each(|range| add(range.map(|t| (t, None))));
                continue;
            }
            // The solver finds all that is within half its tolerance.
            let found = self.solve(curve, other.surface(face)?, 2.0 * reach)?;
            contacts(&found).for_each(|ends| add(ends.map(|(t, at)| (t, Some(at)))));
            let open = found.unresolved.iter().find(|open| self.may_hold(1 - side, face, open.b));
            finds.doubts.extend(open.map(|open| Doubt::new(side, [Some(own.faces[0].0), Some(face)], open.reason)));
        }
        Ok(finds)
    }

    /// The pairs of edges, one of each body, that may cross within a surface which holds both.
    pub(super) fn pairs_of_edges(&self, overlaps: &[Overlap]) -> Vec<[usize; 2]> {
        let mut pairs = Vec::new();
        for &Overlap { side, edge, face, .. } in overlaps {
            let (own, other) = (&self.operands[side].part.edges[edge], &self.operands[1 - side]);
            let corners = moved(widened(own.corners, self.tolerance + own.gap), &self.into[1 - side]);
            other.part.edge_tree().meeting(corners, |near| {
                pairs.extend(other.is_edge_of(near, face).then_some(if side == 0 {
                    [edge, near]
                } else {
                    [near, edge]
                }));
            });
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    pub(super) fn edge_on_edge(&self, edges: [usize; 2]) -> Result<Finds> {
        let [a, b] = [0, 1].map(|side| &self.operands[side].part.edges[edges[side]]);
        let reach = self.tolerance + a.gap + b.gap;
        let found = self.solve(self.operands[0].curve(edges[0]), self.operands[1].curve(edges[1]), reach)?;
        let mut finds = Finds::default();
        for ends in contacts(&found) {
            for (t, _) in &ends[..1 + usize::from(ends[0].0 < ends[1].0)] {
                finds.nodes.push(self.node(
                    self.operands[0].edge_point(edges[0], *t),
                    self.tolerance + a.gap,
                    [None; 2],
                ));
            }
        }
        let faces = [a, b].map(|edge| edge.faces.first().map(|own| own.0));
        finds.doubts.extend(found.unresolved.first().map(|open| Doubt::new(0, faces, open.reason)));
        Ok(finds)
    }
}
