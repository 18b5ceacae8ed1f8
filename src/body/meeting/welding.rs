//! Finds junctions that are apart, and still one contact.
//!
//! Where edges or faces meet at a low angle, the tolerance and the gaps leave a wide contact, and each search settles on a
//! point of its own in it.

use super::graph::Graph;
use super::junctions::Junctions;
use super::links::{Link, SHARES};
use super::nodes::Node;
use super::operand::Operand;
use super::tracks::FacePair;
use super::{Doubt, Meeting, STRAYING};

/// Two nodes that are to be one.
pub(super) type Join = [usize; 2];

impl Meeting<'_> {
    /// Whether the bodies do not part on the way between two points, within the width that a contact of these faces can have.
    fn are_in_one_contact(&self, [a, b]: [&Node; 2], faces: [usize; 2]) -> bool {
        let reach = a.reach + b.reach;
        let is_on = |operand: &Operand, share: f64| {
            let point = operand.frame.local_point(a.point.lerp(&b.point, share));
            operand.part.is_within(point, 2.0 * reach, &mut self.control.meter(1))
        };
        (a.point - b.point).norm() <= self.widest_contact(faces, reach)
            && self.operands.iter().all(|operand| SHARES.into_iter().all(|share| is_on(operand, share)))
    }

    /// The nodes in which two edges touch once. Edges that run along each other do so between vertices.
    pub(super) fn touches_of_edges(&self, nodes: &[Node]) -> Vec<Join> {
        let mut all = Vec::new();
        for (index, Node { on: [a, b], .. }) in nodes.iter().enumerate() {
            all.extend(
                a.cuts.iter().flat_map(|first| b.cuts.iter().map(move |second| ([first.0, second.0], first.1, index))),
            );
        }
        all.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let are_welded =
            |[first, second]: [&Node; 2]| (first.point - second.point).norm() <= first.reach + second.reach;
        let is_one = |&(edges, from, first): &([usize; 2], f64, usize),
                      &(others, to, second): &([usize; 2], f64, usize)| {
            let ([a, b], [first, second]) = (&self.operands, [&nodes[first], &nodes[second]]);
            let (reach, distance) = (first.reach + second.reach, (first.point - second.point).norm());
            let faces = || [0, 1].map(|side| first.on[side].faces[0]);
            let is_close =
                || b.nearest_on_edge(edges[1], a.edge_point(edges[0], 0.5 * (from + to)), reach, reach).is_some();
            edges == others
                && !self.is_itself
                && (are_welded([first, second])
                    || distance <= self.widest_contact(faces(), reach) / STRAYING && is_close())
        };
        let mut joins = Vec::new();
        for contact in all.chunk_by(is_one) {
            let has_vertex = |&i: &usize| nodes[contact[i].2].on.iter().any(|on| !on.vertices.is_empty());
            let mut vertices = (0..contact.len()).filter(has_vertex);
            let along = vertices.next().zip(vertices.next_back()).map_or(0..0, |(first, last)| first..last);
            let is_along = !are_welded([along.start, along.end].map(|i| &nodes[contact[i].2]));
            let pairs = (0..contact.len() - 1).filter(|i| !(is_along && along.contains(i)));
            joins.extend(pairs.map(|i| [contact[i].2, contact[i + 1].2]));
        }
        joins
    }

    /// Joins a loose junction to the nearest in its contact, and to a loose one if it can.
    pub(super) fn tie_up(&self, own: usize, loose: &[usize], links: &[Link], junctions: &Junctions) -> Option<Join> {
        let (faces, all) = (links.iter().find(|link| link.ends.contains(&Some(own)))?.faces, &junctions.all);
        let distance = |other: usize| (all[other].point - all[own].point).norm();
        let mut near: Vec<usize> =
            links.iter().flat_map(|link| link.ends).flatten().filter(|&other| other != own).collect();
        near.sort_by(|&a, &b| {
            loose
                .binary_search(&b)
                .is_ok()
                .cmp(&loose.binary_search(&a).is_ok())
                .then(distance(a).total_cmp(&distance(b)))
        });
        near.dedup();
        let other = near.into_iter().find(|&other| self.are_in_one_contact([&all[own], &all[other]], faces))?;
        Some([own, other].map(|junction| junctions.members[junction]))
    }

    /// Joins the junctions of the faces in doubt between which two faces cross at too low an angle to tell them apart.
    /// `share` scales what counts as that.
    pub(super) fn coarser(&self, graph: &Graph, pairs: &[FacePair], doubts: &[Doubt], share: f64) -> Vec<Join> {
        let is_doubted = |junction: &Node| {
            doubts.iter().any(|doubt| {
                (0..2).any(|side| doubt.faces[side].is_some_and(|face| junction.on[side].faces.contains(&face)))
            })
        };
        let (all, mut joins) = (&graph.junctions.all, Vec::new());
        let doubted: Vec<usize> = (0..all.len()).filter(|&own| graph.is_used[own] && is_doubted(&all[own])).collect();
        for (i, &own) in doubted.iter().enumerate() {
            let [a, b] = &all[own].on;
            let sine = |faces: [usize; 2]| {
                let normal = |side: usize| {
                    self.operands[side]
                        .normal(faces[side], self.operands[side].foot(faces[side], all[own].point, None).0)
                };
                normal(0).cross(&normal(1)).norm()
            };
            let have_tracks = |faces: &[usize; 2]| {
                pairs.binary_search_by_key(faces, |pair| pair.faces).is_ok_and(|pair| !pairs[pair].coincides)
            };
            let faces = a
                .faces
                .iter()
                .flat_map(|&first| b.faces.iter().map(move |&second| [first, second]))
                .filter(have_tracks);
            let width = |faces: [usize; 2]| {
                (STRAYING * all[own].reach / sine(faces)).min(self.widest_contact(faces, all[own].reach))
            };
            let Some((width, faces)) = faces.map(|faces| (width(faces), faces)).max_by(|a, b| a.0.total_cmp(&b.0))
            else {
                continue;
            };
            let is_one = |&(j, &other): &(usize, &usize)| {
                i != j
                    && (all[own].point - all[other].point).norm() <= share * width
                    && self.are_in_one_contact([&all[own], &all[other]], faces)
            };
            joins.extend(
                doubted
                    .iter()
                    .enumerate()
                    .filter(is_one)
                    .map(|(_, &other)| [own, other].map(|own| graph.junctions.members[own])),
            );
        }
        joins
    }
}
