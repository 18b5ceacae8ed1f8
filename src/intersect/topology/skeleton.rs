//! Shortest paths and independent loops in the graph of a zone. It knows no geometry but the lengths of links.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::control::Meter;
use crate::numeric::Sets;

/// A loop of no more links than this encloses no hole: it is a corner at which leaves meet, or two rows of them side by side.
const MESH: usize = 6;

pub(super) struct Link {
    pub ends: [usize; 2],
    pub length: f64,
    /// Whether it is part of the skeleton: of a run, or of a curve that is made or planned.
    pub is_bone: bool,
    /// Whether it closes no loop whatever the rest is like.
    pub is_slack: bool,
}

impl Link {
    pub fn other(&self, node: usize) -> usize {
        self.ends[usize::from(self.ends[0] == node)]
    }
}

pub(super) struct Mesh {
    pub links: Vec<Link>,
    around: Vec<Vec<usize>>,
    /// From the last [`Self::spread`]: each node's distance, and the link that leads back.
    pub distance: Vec<f64>,
    back: Vec<Option<usize>>,
    /// For each link, the number of loops that had been found when it was known to close no other.
    stage: Vec<usize>,
    /// The search that has last seen each node.
    seen: (Vec<usize>, usize),
}

impl Mesh {
    pub fn new(count: usize, links: Vec<Link>) -> Self {
        let mut around = vec![Vec::new(); count];
        links.iter().enumerate().for_each(|(index, link)| link.ends.iter().for_each(|&end| around[end].push(index)));
        let (stage, seen) = (vec![usize::MAX; links.len()], (vec![0; count], 0));
        Self { links, around, distance: vec![f64::INFINITY; count], back: vec![None; count], stage, seen }
    }

    /// The connected sets of nodes.
    pub fn zones(&self) -> Vec<Vec<usize>> {
        let mut sets = Sets::new(self.around.len());
        for link in &self.links {
            sets.join(link.ends[0], link.ends[1]);
        }
        sets.groups(0..self.around.len())
    }

    pub fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        self.around[node].iter().map(move |&link| self.links[link].other(node))
    }

    /// Dijkstra's method from `sources` over a zone, through the links up to a stage. The skeleton has no length.
    pub fn spread(&mut self, zone: &[usize], sources: impl IntoIterator<Item = usize>, stage: usize) {
        zone.iter().for_each(|&node| (self.distance[node], self.back[node]) = (f64::INFINITY, None));
        // The bits of distances, which are not negative, are in their order.
        let mut front: BinaryHeap<_> = sources.into_iter().map(|node| Reverse((0, node))).collect();
        front.iter().for_each(|Reverse((_, node))| self.distance[*node] = 0.0);
        while let Some(Reverse((bits, node))) = front.pop() {
            if f64::from_bits(bits) != self.distance[node] {
                continue;
            }
            for &index in &self.around[node] {
                let (link, next) = (&self.links[index], self.links[index].other(node));
                let distance = self.distance[node] + if link.is_bone { 0.0 } else { link.length };
                if self.stage[index] <= stage && distance < self.distance[next] {
                    (self.distance[next], self.back[next]) = (distance, Some(index));
                    front.push(Reverse((distance.to_bits(), next)));
                }
            }
        }
    }

    /// The links from a node back to a source, each with the node that it leads to.
    pub fn way_back(&self, node: usize) -> impl Iterator<Item = (usize, usize)> {
        let step = |node: usize| self.back[node].map(|link| (link, self.links[link].other(node)));
        std::iter::successors(step(node), move |&(_, node)| step(node))
    }

    /// One link for each hole of a zone. The way between the ends of link `i`, through stage `i`, goes round that hole.
    ///
    /// A spanning tree closes no loop, and nor does a link whose ends are joined by a few that close none. When no more
    /// can be shown so, the next link closes a loop (the tree-cotree decomposition).
    pub fn holes(&mut self, zone: &[usize], meter: &mut Meter) -> Vec<usize> {
        let mut order = Vec::new();
        let mut pending = VecDeque::from([zone[0]]);
        self.seen.1 += 1;
        self.seen.0[zone[0]] = self.seen.1;
        while let Some(node) = pending.pop_front() {
            for &link in &self.around[node] {
                let next = self.links[link].other(node);
                order.extend((self.links[link].ends[0] == node).then_some(link));
                if std::mem::replace(&mut self.seen.0[next], self.seen.1) != self.seen.1 {
                    pending.push_back(next);
                }
            }
        }
        let mut sets = Sets::new(zone.len());
        let local = |node: usize| zone.partition_point(|&own| own < node);
        order.sort_by_key(|&link| !self.links[link].is_slack);
        order.retain(|&index| {
            let link = &self.links[index];
            let is_known = sets.join(local(link.ends[0]), local(link.ends[1])) || link.is_slack;
            self.stage[index] = if is_known { 0 } else { usize::MAX };
            !is_known
        });
        let mut holes = Vec::new();
        while !order.is_empty() && meter.spend(0) {
            let before = order.len();
            order.retain(|&link| {
                let is_known = self.are_close(self.links[link].ends, meter);
                self.stage[link] = if is_known { holes.len() } else { usize::MAX };
                !is_known
            });
            // What one pass makes known may be needed by links before it.
            order.reverse();
            if let Some(link) = order.last().copied().filter(|_| order.len() == before) {
                holes.push(link);
                self.stage[link] = holes.len();
                order.pop();
            }
        }
        holes
    }

    /// Whether fewer than [`MESH`] links that close no loop lead from one node to another.
    fn are_close(&mut self, [from, to]: [usize; 2], meter: &mut Meter) -> bool {
        self.seen.1 += 1;
        let mut front = vec![from];
        for _ in 1..MESH {
            for node in std::mem::take(&mut front) {
                if !meter.spend(self.around[node].len() as u64 / 16) {
                    return false;
                }

                for &link in self.around[node].iter().filter(|&&link| self.stage[link] != usize::MAX) {
                    let next = self.links[link].other(node);
                    if next == to {
                        return true;
                    }
                    if std::mem::replace(&mut self.seen.0[next], self.seen.1) != self.seen.1 {
                        front.push(next);
                    }
                }
            }
        }
        false
    }
}
