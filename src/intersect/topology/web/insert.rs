//! Takes a new chain into the web: what is new of it, cut at edges and nodes, with its ends led to nodes.

use super::{Foot, Web, contact_at};
use crate::control::Meter;
use crate::geometry::WAY_SHARES;
use crate::intersect::Contact;
use crate::intersect::construct::{bridge, ribbon};
use crate::intersect::graph::Arc;
use crate::intersect::pair::{Pair, Place};
use crate::intersect::span::{self, Span};
use crate::intersect::tolerances::LONGEST_APPROACH;
use crate::numeric::box_around;

/// The place where a chain leaves the band of an arc is found by this many bisections.
const BISECTIONS: usize = 24;

/// The contact that most of three places of a chain have.
fn contact_of(pair: &Pair, chain: &[Span]) -> Contact {
    let length = span::length(chain);
    let at = |share: f64| contact_at(pair, &span::place_at_length(chain, share * length));
    let (first, second) = (at(WAY_SHARES[0]), at(WAY_SHARES[1]));
    if first == second { first } else { at(WAY_SHARES[2]) }
}

impl Web<'_> {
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
        if ends[0] == ends[1] && (span::is_within(&part, pair.sliver()) || WAY_SHARES.into_iter().all(is_at_start)) {
            return;
        }
        let like = Arc { is_traced, ..Arc::like(Some(contact_of(pair, &part))) };
        for end in [0, 1] {
            span::reverse(&mut part);
            let target = self.graph.nodes[ends[end]].point;
            if !bridge::extend(&pair.around(&places[end].sites), &mut part, target, meter) {
                let own = self.add_node(places[end], pair.same_place());
                self.link([own, std::mem::replace(&mut ends[end], own)], &like, meter);
            }
        }

        self.push_between(part, ends, &like);
    }

    /// Joins two nodes in one band, which may be in different faces, by an arc that is `like` another.
    pub fn link(&mut self, [from, to]: [usize; 2], like: &Arc, meter: &mut Meter) {
        let (pair, [start, target]) = (self.pair, [from, to].map(|node| self.graph.nodes[node].place()));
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
