//! Welds the nodes that are one point, and cuts the edges at them.

use super::Meeting;
use super::nodes::Node;
use crate::body::tree::{Tree, widened};
use crate::numeric::Sets;

/// A place on an edge: its parameter, and the junction there.
pub(super) type Stop = (f64, usize);

pub(super) struct Junctions {
    pub all: Vec<Node>,
    /// The junction of each node.
    pub of_node: Vec<usize>,
    /// A node of each junction.
    pub members: Vec<usize>,
    /// For each body, edges with a stop of theirs, sorted.
    cuts: [Vec<(usize, Stop)>; 2],
}

/// The sets of nodes that are within each other's reach, or at one vertex.
pub(super) fn welds(nodes: &[Node]) -> Sets {
    let (mut sets, ball) = (Sets::new(nodes.len()), |node: &Node| widened([node.point; 2], node.reach));
    let (tree, mut corners) = (Tree::new(nodes.iter().map(ball)), Vec::new());
    for (index, node) in nodes.iter().enumerate() {
        tree.meeting(ball(node), |other| {
            if other < index && (nodes[other].point - node.point).norm() <= node.reach + nodes[other].reach {
                sets.join(index, other);
            }
        });
        corners
            .extend((0..2).flat_map(|side| node.on[side].vertices.iter().map(move |&vertex| ((side, vertex), index))));
    }
    corners.sort_unstable();
    for pair in corners.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        sets.join(pair[0].1, pair[1].1);
    }
    sets
}

impl Junctions {
    pub fn new(meeting: &Meeting, nodes: &[Node], sets: &mut Sets) -> Self {
        let (groups, mut of_node) = (sets.groups(0..nodes.len()), vec![0; nodes.len()]);
        let (mut all, mut cuts) = (Vec::new(), [Vec::new(), Vec::new()]);
        for (index, group) in groups.iter().enumerate() {
            group.iter().for_each(|&node| of_node[node] = index);
            let junction = merged(meeting, group.iter().map(|&node| &nodes[node]));
            for (side, on) in junction.on.iter().enumerate() {
                cuts[side].extend(on.cuts.iter().map(|&(edge, t)| (edge, (t, index))));
            }
            all.push(junction);
        }
        cuts.iter_mut().for_each(|own| own.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.0.total_cmp(&b.1.0))));
        Self { all, of_node, members: groups.iter().map(|group| group[0]).collect(), cuts }
    }

    /// Those on an edge, rising.
    pub fn stops(&self, side: usize, edge: usize) -> impl Iterator<Item = Stop> + Clone {
        let cuts = &self.cuts[side];
        cuts[cuts.partition_point(|own| own.0 < edge)..].iter().take_while(move |own| own.0 == edge).map(|own| own.1)
    }
}

/// One node for several. It is at a vertex if any of them is, and else at the tightest of those on the most edges.
fn merged<'a>(meeting: &Meeting, nodes: impl Iterator<Item = &'a Node> + Clone) -> Node {
    let rank = |node: &Node| (node.on.iter().filter(|on| !on.cuts.is_empty()).count(), node.is_firm);
    let tightest = nodes.clone().min_by(|a, b| rank(b).cmp(&rank(a)).then(a.reach.total_cmp(&b.reach)));
    let nodes = tightest.into_iter().chain(nodes);
    let point = tightest.map(|own| own.point).unwrap_or_default();
    let mut junction =
        Node { point, reach: 0.0, spread: 0.0, on: Default::default(), is_firm: nodes.clone().any(|own| own.is_firm) };
    for (side, on) in junction.on.iter_mut().enumerate().rev() {
        let operand = &meeting.operands[side];
        on.vertices.extend(nodes.clone().flat_map(|own| &own.on[side].vertices).copied());
        on.faces.extend(nodes.clone().flat_map(|own| &own.on[side].faces).copied());
        on.vertices.sort_unstable();
        on.vertices.dedup();
        let mut cuts: Vec<(usize, f64)> = nodes.clone().flat_map(|own| &own.on[side].cuts).copied().collect();
        for &vertex in &on.vertices {
            operand.part.edge_tree().meeting(
                widened([operand.part.vertices[vertex].point; 2], meeting.tolerance),
                |edge| {
                    cuts.extend(operand.part.edges[edge].vertices.contains(&vertex).then_some((edge, 0.0)));
                },
            );
        }
        cuts.sort_by_key(|own| own.0);
        cuts.dedup_by_key(|own| own.0);
        for (edge, t) in cuts {
            let (own, count) = (&operand.part.edges[edge], on.cuts.len());
            let ends = own.curve.domain().into_iter().zip(own.vertices).filter(|end| on.vertices.contains(&end.1));
            on.cuts.extend(ends.map(|end| (edge, end.0)));
            on.cuts.extend((on.cuts.len() == count).then_some((edge, t)));
            on.faces.extend(own.faces.iter().map(|own| own.0));
        }
        on.faces.sort_unstable();
        on.faces.dedup();
        junction.point = on.vertices.first().map_or(junction.point, |&vertex| operand.vertex(vertex));
    }
    junction.reach = nodes.clone().map(|own| own.reach).fold(0.0, f64::max);
    junction.spread = nodes.map(|own| (own.point - junction.point).norm()).fold(0.0, f64::max);
    junction
}
