//! The graph while it is being built: it finds the part of itself that a place is on, and takes in new chains.

use super::boxes::{Boxes, widened};
use super::identity::{is_as_wide, is_without_ridge, on_same_sheets, sine_at};
use super::regions::Regions;
use crate::control::Meter;
use crate::geometry::Beyond;
use crate::intersect::Contact;
use crate::intersect::construct::{bridge, ribbon};
use crate::intersect::gap::sample::Sample;
use crate::intersect::graph::{Arc, Graph, Node};
use crate::intersect::pair::{Pair, Place, Sites};
use crate::intersect::span::{self, Span};
use crate::numeric::{Vec3, box_around};

/// A chain that ends on an arc at a sine of more than the inverse of this is not cut where it comes into its band.
const LONGEST_APPROACH: f64 = 64.0;

/// The place where a chain leaves the band of an arc is found by this many bisections.
const BISECTIONS: usize = 24;

/// A tail bends so little that the way over any of its points is at most this many times its chord.
const TAIL_DETOUR: f64 = 1.0 + 1.0 / 16.0;

pub(crate) struct Web<'a> {
    pub pair: &'a Pair<'a>,
    pub regions: &'a Regions<'a>,
    pub graph: Graph,
    /// The nodes that were made where a trace stalled.
    pub stalls: Vec<usize>,
    node_boxes: Boxes<3>,
    /// For each node, where the edges that touch the other surface there part from it.
    tails: Vec<Vec<Vec3>>,
    arc_boxes: Boxes<3>,
    /// For each arc that is not traced, its blur and the boxes of its spans.
    bands: Vec<(f64, Boxes<3>)>,
}

/// The point of an arc that is nearest to some other.
#[derive(Clone, Copy)]
pub(crate) struct Foot {
    pub arc: usize,
    pub position: f64,
    pub place: Place,
    pub distance: f64,
}

/// Whether `point` is on the stretch from `start` to `fade`, or within `blur` of it.
pub(super) fn is_in_tail(point: Vec3, [start, fade]: [Vec3; 2], blur: f64) -> bool {
    (point - start).norm() + (point - fade).norm() <= TAIL_DETOUR * (fade - start).norm() + blur
}

/// The contact that most of three places of a chain have.
pub(super) fn contact_of(pair: &Pair, chain: &[Span]) -> Contact {
    let length = span::length(chain);
    let at = |share: f64| contact_at(pair, &span::place_at_length(chain, share * length));
    let [first, second] = [0.45, 0.8].map(at);
    if first == second { first } else { at(0.2) }
}

pub(super) fn contact_at(pair: &Pair, place: &Place) -> Contact {
    let faces = pair.around(&place.sites);
    Sample::at(&faces, place.sites).contact(&faces)
}

pub(super) fn width_at(pair: &Pair, place: &Place) -> f64 {
    let faces = pair.around(&place.sites);
    Sample::at(&faces, place.sites).width(&faces)
}

impl<'a> Web<'a> {
    pub fn new(pair: &'a Pair<'a>, regions: &'a Regions<'a>, graph: Graph) -> Self {
        let (node_boxes, tails, arc_boxes, bands) = Default::default();
        Self { pair, regions, graph, stalls: Vec::new(), node_boxes, tails, arc_boxes, bands }
    }

    /// An upper estimate of the width of the contact at a place. At a tangency the angle gives none, so it is measured.
    pub fn blur_at(&self, place: &Place) -> f64 {
        let (pair, most) = (self.pair, self.pair.blur(sine_at(self.pair, &place.sites)));
        let mut radius = 4.0 * pair.straight(pair.size());
        if most <= radius {
            return most;
        } else if self.regions.hold(&place.sites) {
            return pair.pole();
        }
        let faces = pair.around(&place.sites);
        let sample = Sample::at(&faces, place.sites);
        while radius < most
            && sample.changes(&faces, radius, Beyond::Extend).all(|change| change <= Some(pair.same_place()))
        {
            radius *= 4.0;
        }
        radius.min(most)
    }

    /// Adds a node that places as far as `reach` may be part of. It is reported as a point if nothing ends at it.
    pub fn add_node(&mut self, place: Place, reach: f64) -> usize {
        self.node_boxes.grow(self.graph.nodes.len(), widened([place.point; 2], reach));
        self.graph.nodes.push(Node { reach, alone: Some(Contact::Tangential), ..Node::new(place.point, place.sites) });
        self.tails.push(Vec::new());
        self.graph.nodes.len() - 1
    }

    pub fn add_tail(&mut self, node: usize, fade: Vec3) {
        let Node { point, reach, .. } = self.graph.nodes[node];
        self.node_boxes.grow(node, widened(box_around([point, fade]), reach + 0.25 * (fade - point).norm()));
        self.tails[node].push(fade);
    }

    /// Whether two places are one: on the same sheets, and no further apart than their contact is wide.
    /// A region has no width in this sense.
    pub fn is_same(&self, place: &Place, other: &Place) -> bool {
        let (pair, distance) = (self.pair, (place.point - other.point).norm());
        let is_wide = |sites: &Sites| !self.regions.hold(sites) && is_as_wide(pair, sites, distance);
        on_same_sheets(pair, place, other).is_some_and(|sites| {
            distance <= pair.same_place()
                || (is_wide(&place.sites) || is_wide(&sites)) && is_without_ridge(pair, &place.sites, &sites)
        })
    }

    /// Whether two places are in one band, on the same sheets.
    pub fn are_joined(&self, place: &Place, other: &Place) -> bool {
        on_same_sheets(self.pair, place, other).is_some_and(|sites| is_without_ridge(self.pair, &place.sites, &sites))
    }

    /// Whether a place, whose own blur is `radius`, is that of a node or in one of its tails.
    pub fn is_at(&self, node: usize, place: &Place, radius: f64) -> bool {
        let (own, radius) = (self.graph.nodes[node].place(), radius.max(self.graph.nodes[node].reach));
        let is_in = |&fade: &Vec3| is_in_tail(place.point, [own.point, fade], self.pair.sliver());
        (own.point - place.point).norm() <= radius && self.is_same(place, &own)
            || self.tails[node].iter().any(is_in) && self.are_joined(place, &own)
    }

    /// The nodes whose boxes come within `radius` of a point, the nearest first.
    pub fn nodes_near(&self, point: Vec3, radius: f64) -> Vec<usize> {
        let mut found = Vec::new();
        self.node_boxes.visit(&widened([point; 2], radius), |node| found.push(node));
        let distance = |&node: &usize| (self.graph.nodes[node].point - point).norm_squared();
        found.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        found
    }

    /// The nearest node that a place is at.
    pub fn node_at(&self, place: &Place, radius: f64) -> Option<usize> {
        self.nodes_near(place.point, radius).into_iter().find(|&node| self.is_at(node, place, radius))
    }

    /// Whether there is an arc that was not traced.
    pub fn has_bands(&self) -> bool {
        self.bands.iter().any(|band| band.0 > 0.0)
    }

    /// The nearest point on the same sheets that `counts`, of the arcs that were not traced.
    /// It is within `radius`, or within the arc's own blur.
    pub fn nearest(&self, place: &Place, radius: f64, counts: impl Fn(&Foot) -> bool) -> Option<Foot> {
        let mut feet: Vec<Foot> = Vec::new();
        self.arc_boxes.visit(&widened([place.point; 2], radius), |arc| {
            let ((own, boxes), spans) = (&self.bands[arc], &self.graph.arcs[arc].spans);
            let (mut near, reach) = (Vec::new(), radius.max(*own));
            boxes.visit(&widened([place.point; 2], reach), |index| {
                let [lo, hi] = box_around(spans[index].xyz);
                near.push(((place.point.sup(&lo).inf(&hi) - place.point).norm(), index));
            });
            near.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut best = None::<Foot>;
            for (least, index) in near {
                let limit = best.map_or(reach, |best| best.distance);
                if least > limit {
                    break;
                }
                let t = spans[index].nearest(place.point);
                let foot = spans[index].place(t);
                let distance = (foot.point - place.point).norm();
                if distance <= limit && on_same_sheets(self.pair, place, &foot).is_some() {
                    best = Some(Foot { arc, position: index as f64 + t, place: foot, distance });
                }
            }
            feet.extend(best);
        });
        feet.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        feet.into_iter().find(counts)
    }

    /// The nearest point on the same sheets of any arc that was not traced.
    pub fn closest(&self, place: &Place) -> Option<Foot> {
        let size = self.pair.size();
        let next = |&radius: &f64| (radius < size).then_some(4.0 * radius);
        let mut radii = std::iter::successors(Some(self.pair.straight(size)), next);
        radii.find_map(|radius| self.nearest(place, radius, |foot| foot.distance <= radius))
    }

    /// The point of a run or a tangent curve that a place is part of.
    pub fn arc_at(&self, place: &Place) -> Option<Foot> {
        self.nearest(place, self.blur_at(place), |foot| self.is_same(place, &foot.place))
    }

    /// The node at a point of an arc, which is cut there unless a node is there already.
    pub fn node_on(&mut self, foot: Foot) -> usize {
        let (pair, radius, ends) = (self.pair, self.blur_at(&foot.place), self.graph.arcs[foot.arc].ends);
        let is_linked = |&node: &usize| ends.contains(&node) && self.is_at(node, &foot.place, radius);
        if let Some(node) = self.nodes_near(foot.place.point, radius).into_iter().find(is_linked) {
            return node;
        }
        let arc = &mut self.graph.arcs[foot.arc];
        let later = span::split_off(pair, &mut arc.spans, foot.position);
        // Less than a sliver is no arc: its sides could not be told apart.
        let is_short = [&arc.spans, &later].map(|part| span::is_within(part, pair.sliver()));
        if is_short != [false; 2] {
            let end =
                ends[usize::from(is_short[1] && (!is_short[0] || span::length(&later) < span::length(&arc.spans)))];
            arc.spans.extend(later);
            self.bands[foot.arc] = self.band(foot.arc);
            return end;
        }
        let node = self.add_node(span::ends(&later)[0], radius);
        let arc = &mut self.graph.arcs[foot.arc];
        let rest = Arc { spans: later, ends: [node, std::mem::replace(&mut arc.ends[1], node)], ..*arc };
        self.bands[foot.arc] = self.band(foot.arc);
        self.push(rest);
        node
    }

    fn band(&self, arc: usize) -> (f64, Boxes<3>) {
        let (Arc { spans, is_traced, .. }, mut boxes) = (&self.graph.arcs[arc], Boxes::default());
        if *is_traced {
            return (0.0, boxes);
        }
        spans.iter().enumerate().for_each(|(index, span)| boxes.grow(index, box_around(span.xyz)));
        let blurs = [0.0, 0.5, 1.0].map(|share| self.blur_at(&span::place_at(spans, share * spans.len() as f64)));
        (blurs.into_iter().fold(0.0, f64::max), boxes)
    }

    fn push(&mut self, arc: Arc) {
        let (index, start) = (self.graph.arcs.len(), arc.spans[0].xyz[0]);
        self.graph.arcs.push(arc);
        let band = self.band(index);
        self.arc_boxes.grow(index, widened(band.1.whole().unwrap_or([start; 2]), band.0));
        self.bands.push(band);
    }

    /// Cuts a chain where it goes from one face to another, or over a knot at which a region ends.
    fn strata(&self, mut chain: Vec<Span>) -> Vec<Vec<Span>> {
        let pair = self.pair;
        let is_cut = |before: &Span, after: &Span| {
            let is_parting = |k: usize| {
                let [from, to] = [before, after].map(|span| span.patches[k / 2][k % 2]);
                from != to && self.regions.partings.contains(&(k / 2, k % 2, from.max(to)))
            };
            before.end_point() != after.xyz[0]
                || before.end() != after.start()
                    && (pair.parameters(&before.end()) != pair.parameters(&after.start())
                        || pair.faces(before.patches) != pair.faces(after.patches)
                        || (0..4).any(is_parting))
        };
        let cuts: Vec<usize> = (1..chain.len()).filter(|&i| is_cut(&chain[i - 1], &chain[i])).collect();
        let mut parts: Vec<_> = cuts.into_iter().rev().map(|cut| chain.split_off(cut)).collect();
        parts.push(chain);
        parts.reverse();
        parts
    }

    /// Adds what is new of a chain. It is cut at edges and at the nodes that it passes, and its ends are led to the
    /// `wanted` nodes, or to what is there. Returns the nodes that had to be made for ends.
    pub fn insert(
        &mut self,
        chain: Vec<Span>,
        wanted: [Option<usize>; 2],
        is_traced: bool,
        meter: &mut Meter,
    ) -> Vec<usize> {
        let (strata, mut made) = (self.strata(chain), Vec::new());
        let last = strata.len() - 1;
        for (index, chain) in strata.into_iter().enumerate() {
            let wanted = [wanted[0].filter(|_| index == 0), wanted[1].filter(|_| index == last)];
            for (part, ends) in self.between_nodes(chain, wanted) {
                // A way of a skeleton that joins two nodes says that they are joined, however much of it is in a band.
                let is_link = !is_traced && matches!(wanted, [Some(from), Some(to)] if from != to);
                let whole = is_link.then(|| (part.clone(), ends));
                let parts = self.uncovered(part, ends);
                let is_hidden = parts.is_empty();
                for (part, ends) in parts.into_iter().chain(whole.filter(|_| is_hidden)) {
                    meter.spend(8 + part.len() as u64);
                    self.add_part(part, ends, is_traced, &mut made, meter);
                }
            }
        }
        made
    }

    /// The parts of a chain between the nodes that it passes, each with the nodes at its ends.
    fn between_nodes(&self, chain: Vec<Span>, mut wanted: [Option<usize>; 2]) -> Vec<(Vec<Span>, [Option<usize>; 2])> {
        let mut passes: Vec<(usize, f64, f64)> = Vec::new();
        for (index, span) in chain.iter().enumerate() {
            self.node_boxes.visit(&box_around(span.xyz), |node| {
                let own = &self.graph.nodes[node];
                let ends = [(0.0, span.xyz[0]), (1.0, span.end_point())];
                let at_end = ends.into_iter().find(|end| (end.1 - own.point).norm() <= self.pair.negligible());
                let t = at_end.map_or_else(|| span.nearest(own.point), |end| end.0);
                let place = span.place(t);
                let distance = (place.point - own.point).norm();
                if distance <= own.reach && self.is_same(&place, &own.place()) {
                    passes.push((node, index as f64 + t, distance));
                }
            });
        }
        let stays_at = |node: usize, from: f64, to: f64| {
            let joints = (from.ceil() as usize..=to as usize).map(|joint| joint as f64);
            from == to
                || joints
                    .chain([0.5 * (from + to)])
                    .all(|position| self.is_at(node, &span::place_at(&chain, position), 0.0))
        };
        passes.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        passes.dedup_by(|later, earlier| {
            let is_one = later.0 == earlier.0 && stays_at(later.0, earlier.1, later.1);
            if is_one && later.2 < earlier.2 {
                *earlier = *later;
            }
            is_one
        });
        passes.sort_by(|a, b| a.1.total_cmp(&b.1));
        // What lies between an end and a node, and is all at that node, is no part.
        let (count, given) = (chain.len() as f64, wanted);
        let is_end = |&(node, position, _): &(usize, f64, f64), end: usize| {
            let [from, to] = if end == 0 { [0.0, position] } else { [position, count] };
            stays_at(given[end].unwrap_or(node), from, to)
        };
        passes.retain(|pass| !(0..2).any(|end| given[end].is_some() && is_end(pass, end)));
        let is_bare = [passes.first(), passes.last()];
        let is_bare = [0, 1].map(|end| given[end].is_none() && is_bare[end].is_some_and(|pass| is_end(pass, end)));
        let parts = span::split_at_all(self.pair, chain, &passes.iter().map(|pass| pass.1).collect::<Vec<_>>());
        let (mut found, last) = (Vec::new(), passes.len());
        for (index, part) in parts.into_iter().enumerate() {
            let end = passes.get(index).map(|pass| pass.0).or(wanted[1]);
            if !(part.is_empty() || index == 0 && is_bare[0] || index == last && is_bare[1]) {
                found.push((part, [wanted[0], end]));
            } else if part.is_empty() && index > 0 && index < last {
                continue;
            }
            wanted[0] = end;
        }
        found
    }

    /// The parts of a chain that are not in the band of a run or a tangent curve.
    fn uncovered(&self, chain: Vec<Span>, ends: [Option<usize>; 2]) -> Vec<(Vec<Span>, [Option<usize>; 2])> {
        if !self.has_bands() {
            return vec![(chain, ends)];
        }
        let (count, steps) = (chain.len() as f64, (2 * chain.len()).max(8));
        // What lies past the end of an arc is not in its band.
        let is_abreast = |foot: &Foot| {
            foot.distance <= self.pair.same_place()
                || 0.0 < foot.position && foot.position < self.graph.arcs[foot.arc].spans.len() as f64
        };
        let cover = |position: f64| {
            let place = span::place_at(&chain, position);
            let covers = |foot: &Foot| is_abreast(foot) && self.is_same(&place, &foot.place);
            self.nearest(&place, self.blur_at(&place), covers).map(|foot| foot.distance)
        };
        let position = |step: usize| count * step as f64 / steps as f64;
        let mut is_covered: Vec<bool> = (0..=steps).map(|step| cover(position(step)).is_some()).collect();
        // An end alone is covered where the chain only ends on an arc.
        (is_covered[0], is_covered[steps]) = (is_covered[1], is_covered[steps - 1]);
        let mut cuts = Vec::new();
        for step in (0..steps).filter(|&step| is_covered[step] != is_covered[step + 1]) {
            let [mut inside, mut outside] =
                if is_covered[step] { [step, step + 1] } else { [step + 1, step] }.map(position);
            let mut width = 0.0;
            for _ in 0..BISECTIONS {
                let middle = 0.5 * (inside + outside);
                match cover(middle) {
                    Some(distance) => (inside, width) = (middle, distance),
                    None => outside = middle,
                }
                if (span::place_at(&chain, inside).point - span::place_at(&chain, outside).point).norm() <= 0.25 * width
                {
                    break;
                }
            }
            cuts.push((inside, width));
        }
        let places = span::ends(&chain);
        let is_approach = |end: usize, &(position, width): &(f64, f64)| {
            (span::place_at(&chain, position).point - places[end].point).norm() <= LONGEST_APPROACH * width
                && ends[end].is_some()
        };
        let mut starts_covered = is_covered[0];
        if is_covered[steps] && cuts.last().is_some_and(|cut| is_approach(1, cut)) {
            cuts.pop();
        }
        if starts_covered && cuts.first().is_some_and(|cut| is_approach(0, cut)) {
            cuts.remove(0);
            starts_covered = false;
        }
        let parts = span::split_at_all(self.pair, chain, &cuts.iter().map(|cut| cut.0).collect::<Vec<_>>());
        let kept = parts
            .into_iter()
            .enumerate()
            .skip(usize::from(starts_covered))
            .step_by(2)
            .filter(|(_, part)| !part.is_empty());
        kept.map(|(index, part)| (part, [ends[0].filter(|_| index == 0), ends[1].filter(|_| index == cuts.len())]))
            .collect()
    }

    /// The node that a place is at: one that is there, or one on an arc, or a new one, which is added to `made`.
    pub fn node_for(&mut self, place: &Place, made: &mut Vec<usize>) -> usize {
        let radius = self.blur_at(place);
        let on_arc = |web: &mut Self| web.has_bands().then(|| web.arc_at(place))?.map(|foot| web.node_on(foot));
        self.node_at(place, radius).or_else(|| on_arc(self)).unwrap_or_else(|| {
            made.push(self.graph.nodes.len());
            self.add_node(*place, radius)
        })
    }

    fn add_part(
        &mut self,
        mut part: Vec<Span>,
        wanted: [Option<usize>; 2],
        is_traced: bool,
        made: &mut Vec<usize>,
        meter: &mut Meter,
    ) {
        let (pair, places) = (self.pair, span::ends(&part));
        let mut ends = [0, 1].map(|end| wanted[end].unwrap_or_else(|| self.node_for(&places[end], made)));
        let is_at_start = |share: f64| self.is_at(ends[0], &span::place_at(&part, share * part.len() as f64), 0.0);
        if ends[0] == ends[1]
            && (span::is_within(&part, pair.sliver()) || [0.5, 0.25, 0.75].into_iter().all(is_at_start))
        {
            return;
        }
        let like = Arc { is_traced, ..Arc::like(Some(contact_of(pair, &part))) };
        for end in [0, 1] {
            span::reverse(&mut part);
            let target = self.graph.nodes[ends[end]].point;
            if !bridge::extend(&pair.around(&places[end].sites), &mut part, target, meter) {
                let own = self.add_node(places[end], pair.same_place());
                self.link([own, std::mem::replace(&mut ends[end], own)], &part, &like, meter);
            }
        }

        self.push_between(part, ends, &like);
    }

    /// Joins the node at the end of `part` to one that is in another face.
    fn link(&mut self, [from, to]: [usize; 2], part: &[Span], like: &Arc, meter: &mut Meter) {
        let (pair, start) = (self.pair, span::ends(part)[1]);
        let target = self.graph.nodes[to].place();
        let back = || {
            bridge::hop(&pair.around(&target.sites), &target, start.point).map(|mut chain| {
                span::reverse(&mut chain);
                chain
            })
        };
        let Some(chain) = ribbon::straight(pair, &start, target.point, meter)
            .or_else(back)
            .or_else(|| ribbon::onto(pair, &[start, target], meter))
        else {
            return self.graph.leave_open(&start.sites);
        };
        self.push_between(chain, [from, to], like);
    }

    /// Adds a chain between two nodes, with a new one wherever it is cut.
    fn push_between(&mut self, chain: Vec<Span>, [mut from, to]: [usize; 2], like: &Arc) {
        let pair = self.pair;
        let mut strata = self.strata(chain).into_iter().peekable();
        while let Some(spans) = strata.next() {
            let end =
                if strata.peek().is_none() { to } else { self.add_node(span::ends(&spans)[1], pair.same_place()) };
            self.push(Arc { spans, ends: [std::mem::replace(&mut from, end), end], ..*like });
        }
    }
}
