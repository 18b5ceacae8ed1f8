//! The graph of an intersection while it is being built, and what it already accounts for.

use super::boxes::Boxes;
use super::probe::Probe;
use crate::control::Meter;
use crate::intersect::Contact;
use crate::intersect::construct::follow::Trail;
use crate::intersect::graph::{Arc, Graph, Node, pieces};
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span::{self, Span};
use crate::numeric::{Vec3, box_around};

/// The graph, with what finds the part of it nearest to a point.
pub(super) struct Draft<'a> {
    pub pair: &'a Pair<'a>,
    pub graph: Graph,
    /// The nodes that branches must end at when they come within their reach.
    pub magnets: Vec<usize>,
    /// Rises whenever a magnet or a contact curve changes. A trace depends on nothing else in the draft.
    pub revision: usize,
    node_boxes: Boxes,
    arc_boxes: Boxes,
    span_boxes: Vec<Boxes>,
}

/// The point of an arc that is nearest to some other.
#[derive(Clone, Copy)]
pub(super) struct Near {
    pub arc: usize,
    pub position: f64,
    pub point: Vec3,
    pub distance: f64,
}

impl<'a> Draft<'a> {
    pub fn new(pair: &'a Pair<'a>) -> Self {
        let (graph, magnets, node_boxes, arc_boxes, span_boxes) = Default::default();
        Self { pair, graph, magnets, revision: 0, node_boxes, arc_boxes, span_boxes }
    }

    /// Two points that each stand for the same place can be this far apart.
    pub fn same_place(&self) -> f64 {
        2.0 * self.pair.tolerance
    }

    pub fn push(&mut self, arc: Arc) {
        self.graph.arcs.push(arc);
        self.bound(self.graph.arcs.len() - 1);
    }

    pub fn add_node(&mut self, node: Node) -> usize {
        self.node_boxes.grow(self.graph.nodes.len(), [node.point; 2]);
        self.graph.nodes.push(node);
        self.graph.nodes.len() - 1
    }

    fn bound(&mut self, arc: usize) {
        let mut boxes = Boxes::default();
        self.graph.arcs[arc].spans.iter().enumerate().for_each(|(index, span)| boxes.grow(index, box_around(span.xyz)));
        self.arc_boxes.grow(arc, boxes.whole());
        self.revision += usize::from(!self.graph.arcs[arc].is_traced);
        match self.span_boxes.get_mut(arc) {
            Some(old) => *old = boxes,
            None => self.span_boxes.push(boxes),
        }
    }

    pub fn nearest_on(&self, arc: usize, point: Vec3, radius: f64) -> Option<Near> {
        self.span_boxes[arc].nearest(point, radius, |index, _| {
            let span = &self.graph.arcs[arc].spans[index];
            let t = span.nearest(point);
            let on_arc = span.point(t);
            let distance = (on_arc - point).norm();
            Some((Near { arc, position: index as f64 + t, point: on_arc, distance }, distance))
        })
    }

    /// The nearest point within `radius` of the arcs that `counts`.
    pub fn nearest(&self, point: Vec3, radius: f64, counts: impl Fn(&Arc) -> bool) -> Option<Near> {
        self.arc_boxes.nearest(point, radius, |arc, radius| {
            counts(&self.graph.arcs[arc])
                .then(|| self.nearest_on(arc, point, radius))?
                .map(|near| (near, near.distance))
        })
    }

    /// The nearest node that stands for the same place, other than `but`.
    pub fn node_at(&self, point: Vec3, but: Option<usize>) -> Option<usize> {
        self.node_boxes.nearest(point, self.same_place(), |node, _| {
            (Some(node) != but).then(|| (node, (self.graph.nodes[node].point - point).norm()))
        })
    }

    /// The nearest of the nodes `among` that is within `radius` of its own.
    pub fn nearest_node(
        &self,
        point: Vec3,
        among: impl Iterator<Item = usize>,
        radius: impl Fn(&Node) -> f64,
    ) -> Option<(usize, f64)> {
        let distances = among.map(|index| (index, (self.graph.nodes[index].point - point).norm_squared()));
        let within = distances.filter(|&(index, square)| square <= radius(&self.graph.nodes[index]).powi(2));
        within.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, square)| (index, square.sqrt()))
    }

    /// Whether `point` is on an arc that `counts`, or at a singular node.
    pub fn is_on(&self, point: Vec3, counts: impl Fn(&Arc) -> bool) -> bool {
        self.nearest_node(point, self.singular_magnets(), |_| self.same_place()).is_some()
            || self.nearest(point, self.same_place(), counts).is_some()
    }

    /// Whether the contact at `sites` is part of an arc that `counts`, or of a singular node.
    ///
    /// It is, if the nearest of those is no further than the contact is wide. An arc further than
    /// `limit` does not count: surfaces that continue each other are in contact all round.
    pub fn accounts_for(&self, sites: Sites, limit: f64, counts: impl Fn(&Arc) -> bool) -> bool {
        let pair = self.pair;
        if self.is_on(pair.middle(&sites), &counts) {
            return true;
        }
        let probe = Probe::at(pair, sites);
        let radius = self.zone_radius(&probe);
        let node = self
            .nearest_node(probe.point, self.singular_magnets(), |node| node.reach.min(radius))
            .map(|(_, distance)| distance);
        let by_arc = |near: Near| match self.graph.arcs[near.arc] {
            // A traced branch is on the zero set, and the next may be just over one low ridge.
            Arc { is_traced: true, contact: Some(_), .. } => {
                probe.ring(pair, 0.5 * near.distance).all(|gap| gap.abs() <= 1.2 * pair.touch())
            }
            _ => self.is_level_within(&probe, near.distance),
        };
        node.is_some_and(|distance| self.is_level_within(&probe, distance))
            || self.nearest(probe.point, radius.min(limit), counts).is_some_and(by_arc)
    }

    /// How far from `probe` a contact that it belongs to may have its middle.
    fn zone_radius(&self, probe: &Probe) -> f64 {
        (self.same_place() + 8.0 * self.pair.touch() / probe.slope.norm())
            .min(self.pair.scale_at(&probe.sites).max(self.same_place()))
    }

    /// Whether `probe` is on the flank of a tangent curve. A flat valley ends too steeply for [`Self::accounts_for`].
    pub fn is_in_a_valley(&self, probe: &Probe) -> bool {
        self.nearest(probe.point, self.zone_radius(probe), |arc| arc.contact == Some(Contact::Tangential))
            .is_some_and(|near| probe.touches_as_far_as(self.pair, near.point))
    }

    /// The same for a singular node.
    pub fn is_in_a_touch(&self, probe: &Probe) -> bool {
        self.nearest_node(probe.point, self.singular_magnets(), |node| node.reach)
            .is_some_and(|(node, _)| probe.touches_as_far_as(self.pair, self.graph.nodes[node].point))
    }

    fn singular_magnets(&self) -> impl Iterator<Item = usize> {
        self.magnets.iter().copied().filter(|&node| self.graph.nodes[node].is_singular)
    }

    /// Whether a point at `distance` is within the width of the contact at `probe`.
    pub fn is_level_within(&self, probe: &Probe, distance: f64) -> bool {
        distance <= self.same_place()
            || probe.ring(self.pair, 0.5 * distance).all(|gap| gap.abs() <= 2.5 * self.pair.touch())
    }

    /// Makes branches that come within `reach` end at `node`.
    pub fn magnetise(&mut self, node: usize, reach: f64) {
        self.revision += 1;
        self.graph.nodes[node].reach = self.graph.nodes[node].reach.max(reach).max(self.same_place());
        if !self.magnets.contains(&node) {
            self.magnets.push(node);
        }
    }

    /// Extends a chain in a straight line to `point`, if the surfaces touch all the way.
    pub fn extend(&self, chain: &mut Vec<Span>, (from, start): (Sites, Vec3), point: Vec3, meter: &mut Meter) -> bool {
        let pair = self.pair;
        if (point - start).norm() <= self.same_place()
            && chain.last_mut().is_some_and(|last| last.weld_end(pair, point, None))
        {
            return true;
        }
        let mut trail = Trail::new(from, start, pair.touch());
        let arrives = trail.reach(pair, point, meter);
        chain.extend(trail.spans);
        arrives
    }

    /// The node at a point of an arc, which is cut there unless that is at one of its ends.
    pub fn node_on(&mut self, near: Near) -> usize {
        let (pair, arc) = (self.pair, &self.graph.arcs[near.arc]);
        if let Some((end, _)) = self.nearest_node(near.point, arc.ends.into_iter(), |_| self.same_place()) {
            return end;
        }
        let arc = &mut self.graph.arcs[near.arc];
        let later = span::split_off(pair, &mut arc.spans, near.position);
        let (Some(first), false) = (later.first(), arc.spans.is_empty()) else {
            let end = arc.ends[usize::from(later.is_empty())];
            arc.spans.extend(later);
            return end;
        };
        let node = self.add_node(Node::new(first.xyz[0], first.start()));
        let arc = &mut self.graph.arcs[near.arc];
        let rest = Arc { spans: later, ends: [node, std::mem::replace(&mut arc.ends[1], node)], ..*arc };
        self.bound(near.arc);
        self.push(rest);
        node
    }

    /// The singular node at which something that ends at `point` of an arc joins it. Ends within
    /// `reach` of each other share one.
    pub fn junction(&mut self, point: Vec3, reach: f64) -> Option<usize> {
        let known =
            self.nearest_node(point, self.magnets.iter().copied(), |node| node.reach.min(reach)).map(|near| near.0);
        let node = known.or_else(|| {
            self.nearest(point, self.same_place(), |arc| arc.contact.is_some()).map(|near| self.node_on(near))
        })?;
        self.graph.nodes[node].is_singular = true;
        self.magnetise(node, reach);
        Some(node)
    }

    /// Leads the arcs that end at the node `from` on to the node `into`.
    pub fn merge(&mut self, from: usize, into: usize, meter: &mut Meter) {
        for (arc, end) in (0..self.graph.arcs.len()).flat_map(|arc| [(arc, 0), (arc, 1)]) {
            if from != into && self.graph.arcs[arc].ends[end] == from && self.graph.arcs[arc].contact.is_some() {
                let mut spans = std::mem::take(&mut self.graph.arcs[arc].spans);
                let turn = |spans: &mut Vec<Span>| {
                    if end == 0 {
                        span::reverse(spans)
                    }
                };
                turn(&mut spans);
                let node = self.attach(&mut spans, Some(into), None, meter);
                turn(&mut spans);
                (self.graph.arcs[arc].spans, self.graph.arcs[arc].ends[end]) = (spans, node);
                self.bound(arc);
            }
        }
    }

    /// The node for the end of a chain: `wanted`, or one that is there, or one on an arc, or a new one.
    fn attach(
        &mut self,
        chain: &mut Vec<Span>,
        wanted: Option<usize>,
        other_end: Option<usize>,
        meter: &mut Meter,
    ) -> usize {
        let last = &chain[chain.len() - 1];
        let (point, sites) = (last.end_point(), last.end());
        let mut found = wanted.or_else(|| self.node_at(point, other_end));
        if found.is_none() && other_end.is_none() {
            found = self.nearest(point, self.same_place(), |arc| arc.contact.is_some()).map(|near| self.node_on(near));
        }
        if let Some(node) = found {
            let mut longer = chain.split_off(chain.len() - 1);
            let before = longer.clone();
            // The chain is already cut at seams, and must not cross another.
            if self.extend(&mut longer, (sites, point), self.graph.nodes[node].point, meter)
                && pieces(self.pair, longer.clone(), false, false).len() == 1
            {
                chain.extend(longer);
                return node;
            }
            chain.extend(before);
        }
        self.add_node(Node::new(point, sites))
    }

    /// Adds a chain that needs no cut, and returns the nodes at its ends.
    pub fn add_piece(
        &mut self,
        mut spans: Vec<Span>,
        wanted: [Option<usize>; 2],
        like: &Arc,
        meter: &mut Meter,
    ) -> [usize; 2] {
        let is_short = span::is_within(&spans, 2.0 * self.same_place());
        let mut head = vec![spans[0].clone()];
        span::reverse(&mut head);
        let start = self.attach(&mut head, wanted[0], None, meter);
        span::reverse(&mut head);
        spans.splice(..1, head);
        let end = self.attach(&mut spans, wanted[1], is_short.then_some(start), meter);
        let (index, t) = span::locate(&spans, 0.5 * spans.len() as f64);
        let is_twin = |arc: &Arc| arc.contact.is_some() && (arc.ends == [start, end] || arc.ends == [end, start]);
        if !(is_short && start == end) && self.nearest(spans[index].point(t), self.same_place(), is_twin).is_none() {
            self.push(Arc { spans, ends: [start, end], ..*like });
        }
        [start, end]
    }

    /// Adds a chain, cut at seams, poles and creases. Returns the nodes at its ends, unless it is too
    /// short to be a curve.
    pub fn add(
        &mut self,
        chain: Vec<Span>,
        is_closed: bool,
        wanted: [Option<usize>; 2],
        like: &Arc,
        meter: &mut Meter,
    ) -> Option<[usize; 2]> {
        if span::is_within(&chain, self.same_place()) {
            return None;
        }
        let pieces = pieces(self.pair, chain, is_closed, true);
        let (count, mut ends) = (pieces.len(), None::<[usize; 2]>);
        for (index, piece) in pieces.into_iter().enumerate() {
            let wanted = [ends.map_or(wanted[0], |ends| Some(ends[1])), wanted[1].filter(|_| index + 1 == count)];
            let [start, end] = self.add_piece(piece, wanted, like, meter);
            ends = Some([ends.map_or(start, |ends| ends[0]), end]);
        }
        ends
    }

    /// Withdraws isolated points that a curve found later passes through.
    pub fn drop_covered_points(&mut self) {
        for index in 0..self.graph.nodes.len() {
            let node = &self.graph.nodes[index];
            let near = node.alone.and_then(|_| self.nearest(node.point, node.reach, |arc| arc.contact.is_some()));
            if near.is_some_and(|near| self.is_level_within(&Probe::at(self.pair, node.sites), near.distance)) {
                self.graph.nodes[index].alone = None;
            }
        }
    }

    /// Keeps spans that are not reported but that belong to something that is.
    pub fn hide(&mut self, spans: Vec<Span>, node: usize) {
        if !spans.is_empty() {
            self.push(Arc { spans, ends: [node; 2], ..Arc::like(None::<Contact>) });
        }
    }
}
