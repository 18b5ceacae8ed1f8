//! Joins junctions and links into one graph, and checks that crossings go on wherever they arrive.

use std::collections::HashSet;

use super::curves::Curves;
use super::junctions::{Junctions, welds};
use super::links::{Link, Source};
use super::nodes::{Finds, Node};
use super::tracks::FacePair;
use super::welding::Join;
use super::{Doubt, Meeting, STRAYING};
use crate::control::Reason;
use crate::error::Result;
use crate::intersect::Contact;

/// Loose ends are welded, and the links chosen again, at most this often.
const ROUNDS: usize = 4;

pub(super) struct Branch {
    pub ends: [usize; 2],
    pub faces: [usize; 2],
    pub edges: [Option<(usize, [f64; 2])>; 2],
    pub contact: Contact,
    pub curves: Curves,
}

pub(super) struct Graph {
    pub junctions: Junctions,
    pub branches: Vec<Branch>,
    /// Whether a branch ends at each junction.
    pub is_used: Vec<bool>,
    pub doubts: Vec<Doubt>,
    /// How many branches leave their faces, as one does that is drawn to a junction welded from too far. They are in doubt.
    pub strays: usize,
}

impl Meeting<'_> {
    fn links<'a>(&self, finds: &Finds, pairs: &'a [FacePair], junctions: &Junctions) -> Vec<Link<'a>> {
        let mut links: Vec<Link> = self.edge_links(&finds.overlaps, junctions);
        let (mut on_both, mut overlaps) = (vec![Vec::new(); pairs.len()], vec![Vec::new(); pairs.len()]);
        let find = |faces: [usize; 2]| pairs.binary_search_by_key(&faces, |pair| pair.faces).ok();
        for own in &finds.overlaps {
            let faces = self.operands[own.side].part.edges[own.edge].faces.iter().map(|&(face, _)| [face, own.face]);
            let is_swapped = |[a, b]: [usize; 2]| own.side == 1 || self.is_itself && b < a;
            faces
                .filter_map(|[a, b]| find(if is_swapped([a, b]) { [b, a] } else { [a, b] }))
                .for_each(|pair| overlaps[pair].push(*own));
        }
        for (index, Node { on: [a, b], .. }) in junctions.all.iter().enumerate() {
            let faces = a.faces.iter().flat_map(|&first| b.faces.iter().map(move |&second| [first, second]));
            faces.filter_map(find).for_each(|pair| on_both[pair].push(index));
        }
        let tasks: Vec<usize> = (0..pairs.len()).filter(|&pair| !pairs[pair].tracks.is_empty()).collect();
        links.extend(
            self.control
                .map(&tasks, |&pair| self.track_links(&pairs[pair], &on_both[pair], junctions, &overlaps[pair]))
                .concat(),
        );
        // Both faces of an edge find a crossing that runs along it. Where a body touches itself, two of its edges share a twin.
        let mut taken = HashSet::new();
        links.retain(|link| {
            let mut is_new = |side: usize| {
                link.edges[side].is_none_or(|(edge, [a, b])| taken.insert((side, edge, a.min(b).to_bits())))
            };
            match link.source {
                Source::Edge(side, _) => [is_new(0), is_new(1)][side],
                Source::Track(_) => is_new(0) && is_new(1),
            }
        });
        links
    }

    /// The junctions at which a crossing ends though the faces go on, or at which an odd number of crossings alone meet.
    fn loose_ends(&self, links: &[Link], junctions: &Junctions) -> Vec<usize> {
        let mut counts = vec![[0_usize; 2]; junctions.all.len()];
        for link in links {
            link.ends
                .iter()
                .flatten()
                .for_each(|&end| counts[end][usize::from(link.contact != Contact::Transversal)] += 1);
        }
        let is_on_a_border = |junction: &Node| {
            let is_plain =
                |side: usize, edge: usize| self.operands[side].part.edges[edge].faces.len().is_multiple_of(2);
            (0..2).any(|side| junction.on[side].cuts.iter().any(|cut| !is_plain(side, cut.0)))
        };
        let is_loose = |&index: &usize| {
            counts[index][0] % 2 == 1 && counts[index][1] == 0 && !is_on_a_border(&junctions.all[index])
        };
        (0..counts.len()).filter(is_loose).collect()
    }

    /// Makes nodes of the ends that tracks have inside both faces. Says whether there were any.
    fn add_ends(&self, links: &[Link], nodes: &mut Vec<Node>) -> bool {
        let count = nodes.len();
        for link in links {
            let open =
                (0..2).filter(|&end| link.ends[end].is_none()).map(|end| self.point_of(link.source, link.range[end]));
            nodes.extend(
                open.map(|point| Node { is_firm: false, ..self.node(point, self.tolerance, link.faces.map(Some)) }),
            );
        }
        nodes.len() > count
    }

    /// The graph in which the nodes of `joins` are welded too.
    pub(super) fn graph(&self, finds: &mut Finds, pairs: &[FacePair], mut joins: Vec<Join>) -> Result<Graph> {
        let mut round = 0;
        let (junctions, links, loose) = loop {
            let mut sets = welds(&finds.nodes);
            joins.iter().for_each(|&[a, b]| _ = sets.join(a, b));
            let junctions = Junctions::new(self, &finds.nodes, &mut sets);
            let links = self.links(finds, pairs, &junctions);
            let (loose, count) = (self.loose_ends(&links, &junctions), joins.len());
            round += 1;
            if round <= ROUNDS && self.add_ends(&links, &mut finds.nodes) {
                continue;
            }
            // Within the gaps, two faces can disagree on where a crossing passes from one to the other.
            for &own in loose.iter().filter(|_| round <= ROUNDS) {
                joins.extend(self.tie_up(own, &loose, &links, &junctions));
            }
            if joins.len() == count {
                break (junctions, links, loose);
            }
        };
        let (mut is_used, mut whole, mut doubts) = (vec![false; junctions.all.len()], Vec::new(), Vec::new());
        for link in links {
            let is_loose = link.ends.iter().any(|end| end.is_none_or(|end| loose.binary_search(&end).is_ok()));
            doubts.extend(is_loose.then(|| Doubt::new(0, link.faces.map(Some), Reason::Topology)));
            whole.extend(link.ends[0].zip(link.ends[1]).map(|(start, end)| (link, [start, end])));
        }
        whole.iter().flat_map(|own| own.1).for_each(|end| is_used[end] = true);
        let branch = |&(link @ Link { faces, edges, contact, .. }, mut ends): &(Link, [usize; 2])| {
            let curves = self.curves(&link, ends.map(|end| &junctions.all[end]))?;
            ends.rotate_left(usize::from(curves.is_reversed));
            Ok(Branch { ends, faces, edges, contact, curves })
        };
        let branches: Vec<Branch> = self.control.map(&whole, branch).into_iter().collect::<Result<_>>()?;
        let is_astray = |branch: &&Branch| {
            let reach = branch.ends.iter().map(|&end| junctions.all[end].reach).fold(0.0, f64::max);
            let gaps: f64 = (0..2).map(|side| self.operands[side].part.faces[branch.faces[side]].trim.widest_gap).sum();
            branch.curves.paths.iter().any(|path| path.gap > STRAYING * (reach + gaps))
        };
        let strays = branches.iter().filter(is_astray);
        doubts.extend(strays.clone().map(|branch| Doubt::new(0, branch.faces.map(Some), Reason::Topology)));
        Ok(Graph { strays: strays.count(), junctions, branches, is_used, doubts })
    }
}
