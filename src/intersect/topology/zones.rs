//! Zones, the connected sets of leaves outside regions, and the one table that reads them.
//!
//! | a zone that has | is |
//! |---|---|
//! | no stationary point, and no edge that is tangent in it | nothing: its zeros are traced like any others |
//! | no hole and no run, and a core that is short by the rule of size | one point, at which its branches end |
//! | anything else | curves along its skeleton: round each hole, and out to each edge and each end of its core |
//!
//! The *core* is where the gap is stationary. The rest of a zone is its flanks, and its *tails* in which the gap opens.

use super::identity::{is_without_ridge, on_same_sheets};
use super::leaves::Leaves;
use super::skeleton::{Link, Mesh};
use super::strata::{Hit, is_on_a_break};
use super::web::{Foot, Web, contact_at};
use crate::control::Meter;
use crate::geometry::Beyond;
use crate::intersect::Contact;
use crate::intersect::construct::ribbon;
use crate::intersect::gap::sample::Sample;
use crate::intersect::pair::{Pair, Place, Sites};
use crate::intersect::span::{Span, sites};
use crate::intersect::tolerances::CORE_OVER_TAILS;
use crate::numeric::Vec3;

/// The point at which a branch meets a curve is improved this often.
const AIMING_STEPS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The leaf of the same index.
    Leaf,
    /// A hit, with its node.
    Hit(Option<usize>),
    /// The point of a run that a leaf holds.
    Landing,
}

/// A node of the mesh.
#[derive(Clone, Copy)]
struct Stop {
    place: Place,
    role: Role,
    is_bone: bool,
}

/// What a zone was read as.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Reading {
    Nothing,
    Point(usize),
    Curves,
}

pub(crate) struct Zones<'a> {
    leaves: &'a Leaves<'a>,
    stops: Vec<Stop>,
    mesh: Mesh,
    /// For each link, the gate that it passes.
    gates: Vec<Option<Sites>>,
    /// For each stop, the reading of its zone.
    readings: Vec<Reading>,
}

impl<'a> Zones<'a> {
    /// Glues the zones and adds what they are to the web. The zeros of those that are nothing are added to `seeds`.
    pub fn new(leaves: &'a Leaves<'a>, web: &mut Web, hits: &[Hit], seeds: &mut Vec<Sites>, meter: &mut Meter) -> Self {
        let mut zones = Self::glued(leaves, web, hits);
        for zone in zones
            .mesh
            .zones()
            .into_iter()
            .filter(|zone| zone[0] < leaves.all.len() && web.regions.of(zone[0]).is_none())
        {
            let reading =
                if meter.spend(4 * zone.len() as u64) { zones.read(&zone, web, meter) } else { Reading::Curves };
            zone.iter().for_each(|&stop| zones.readings[stop] = reading);
            let members = zone.iter().filter_map(|&stop| leaves.all.get(stop));
            if meter.is_out() {
                members.for_each(|leaf| web.graph.leave_open(&leaf.sites()));
            } else if reading == Reading::Nothing {
                seeds.extend(members.filter(|leaf| leaf.has_zero).map(|leaf| leaf.sites()));
            }
        }
        zones
    }

    fn glued(leaves: &'a Leaves<'a>, web: &Web, hits: &[Hit]) -> Self {
        let (pair, count) = (leaves.pair, leaves.all.len());
        let is_free = |leaf: usize| web.regions.of(leaf).is_none();
        // The floor of a trough may lie a little past an edge of the target.
        let on_both = |sites: Sites| {
            let faces = pair.around(&sites);
            (pair.gap(&sites) > pair.apart())
                .then(|| Sample::at(&faces, sites).touching(&faces))
                .flatten()
                .unwrap_or_else(|| pair.place(sites))
        };
        let mut stops: Vec<Stop> = leaves
            .all
            .iter()
            .map(|leaf| Stop { place: on_both(leaf.sites()), role: Role::Leaf, is_bone: false })
            .collect();
        let (mut links, mut gates) = (Vec::new(), Vec::new());
        let mut link = |stops: &[Stop], ends: [usize; 2], gate: Option<Sites>, is_bone: bool, is_slack: bool| {
            let length = (stops[ends[0]].place.point - stops[ends[1]].place.point).norm();
            links.push(Link { ends, length, is_bone, is_slack });
            gates.push(gate);
        };

        // Each leaf that holds a point of a run lands there, and the landings of a run are joined along it.
        let (mut landings, mut run_of) = (Vec::new(), vec![None; count]);
        for index in (0..count).filter(|&leaf| is_free(leaf) && web.has_bands()) {
            let (leaf, place) = (&leaves.all[index], stops[index].place);
            let reach = leaf.gates.iter().map(|&gate| (pair.middle(&sites(leaf.patches, gate)) - place.point).norm());
            let holds = |foot: &Foot| {
                let mut is_held = false;
                leaves.around(&foot.place.sites, leaf.margin, |other, _| is_held |= other == index);
                is_held
            };
            if let Some(foot) = web.nearest(&place, reach.fold(0.0, f64::max) + 2.0 * leaf.margin, holds) {
                stops.push(Stop { place: foot.place, role: Role::Landing, is_bone: true });
                link(&stops, [index, stops.len() - 1], None, false, true);
                landings.push((foot.arc, foot.position, stops.len() - 1));
                run_of[index] = Some(foot.arc);
            }
        }
        let first_end = stops.len();
        for (arc, own) in web.graph.arcs.iter().enumerate().filter(|_| !landings.is_empty()).collect::<Vec<_>>() {
            landings.extend([(arc, -1.0, first_end + own.ends[0]), (arc, f64::INFINITY, first_end + own.ends[1])]);
        }
        let nodes = web.graph.nodes.iter().filter(|_| !landings.is_empty());
        stops.extend(nodes.map(|node| Stop { place: node.place(), role: Role::Landing, is_bone: true }));
        landings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for ends in landings.windows(2).filter(|ends| ends[0].0 == ends[1].0 && ends[0].2 != ends[1].2) {
            link(&stops, [ends[0].2, ends[1].2], None, true, true);
        }
        // Leaves that all lie on runs add nothing to them.
        let are_all_landed = (0..count).all(|leaf| !is_free(leaf) || run_of[leaf].is_some());
        for joint in if are_all_landed { &[] } else { leaves.joints() } {
            if joint.leaves.into_iter().all(is_free) {
                link(
                    &stops,
                    joint.leaves,
                    Some(joint.gate),
                    false,
                    joint.leaves.iter().all(|&leaf| run_of[leaf].is_some()),
                );
            }
        }
        let mut stop_of_node = std::collections::BTreeMap::new();
        for hit in hits.iter().filter(|_| count > 0) {
            let own = *hit.node.map_or(&stops.len(), |node| stop_of_node.entry(node).or_insert(stops.len()));
            if own == stops.len() {
                let place = hit.node.map_or(hit.place, |node| web.graph.nodes[node].place());
                stops.push(Stop { place, role: Role::Hit(hit.node), is_bone: false });
            }
            let radius = web.blur_at(&hit.place).min(pair.straight(pair.size()));
            let mut held = Vec::new();
            for radius in [pair.same_place(), radius] {
                if held.is_empty() {
                    leaves.around(&hit.place.sites, radius, |leaf, name| {
                        held.extend(is_free(leaf).then_some((leaf, *name)))
                    });
                }
            }
            held.into_iter().for_each(|(leaf, name)| link(&stops, [own, leaf], Some(name), false, false));
        }
        let (mesh, readings) = (Mesh::new(stops.len(), links), vec![Reading::Nothing; stops.len()]);
        Self { leaves, stops, mesh, gates, readings }
    }

    fn is_stationary(&self, stop: usize) -> bool {
        self.leaves.all.get(stop).is_some_and(|leaf| {
            leaf.is_stationary && self.leaves.pair.gap(&self.stops[stop].place.sites) <= self.leaves.pair.touch()
        })
    }

    /// The stop with the largest distance in the mesh.
    fn furthest(&self, stops: impl IntoIterator<Item = usize>) -> Option<usize> {
        stops.into_iter().max_by(|&a, &b| self.mesh.distance[a].total_cmp(&self.mesh.distance[b]))
    }

    fn width_at(&self, stop: usize) -> f64 {
        let sites = self.stops[stop].place.sites;
        let faces = self.leaves.pair.around(&sites);
        Sample::at(&faces, sites).width(&faces)
    }

    fn read(&mut self, zone: &[usize], web: &mut Web, meter: &mut Meter) -> Reading {
        let pair = web.pair;
        let with = |keep: &dyn Fn(usize) -> bool| zone.iter().copied().filter(|&stop| keep(stop)).collect::<Vec<_>>();
        let hits = with(&|stop| matches!(self.stops[stop].role, Role::Hit(Some(_))));
        let is_tangent = |&hit: &usize| contact_at(pair, &self.stops[hit].place) == Contact::Tangential;
        let tangent: Vec<usize> = hits.iter().copied().filter(is_tangent).collect();
        let breaks: Vec<usize> =
            hits.iter().copied().filter(|&hit| is_on_a_break(pair, self.stops[hit].place.sites)).collect();
        let mut core = with(&|stop| self.is_stationary(stop));
        let mut root = zone.iter().copied().find(|&stop| self.stops[stop].is_bone);
        if root.is_none() && core.is_empty() && tangent.is_empty() {
            return Reading::Nothing;
        }

        let (is_bare, arcs) = (root.is_none(), web.graph.arcs.len());
        for (stage, hole) in self.mesh.holes(zone, meter).into_iter().enumerate() {
            let [from, to] = self.mesh.links[hole].ends;
            self.mesh.spread(zone, [from], stage);
            let mut way: Vec<(usize, usize)> = [(hole, to)].into_iter().chain(self.mesh.way_back(to)).collect();
            if self.is_hole(from, &way) {
                // The loop starts where it is cut anyway, if it is.
                let cut =
                    way.iter().position(|&(_, stop)| self.stops[stop].is_bone || self.stops[stop].role != Role::Leaf);
                way.rotate_left(cut.map_or(0, |cut| cut + 1));
                self.build(way[way.len() - 1].1, &way, web, meter);
                root = root.or(Some(from));
            }
        }
        if root.is_none() {
            let anchors: Vec<usize> = core
                .iter()
                .chain(tangent.iter().filter(|hit| core.is_empty() || breaks.contains(hit)))
                .copied()
                .collect();
            match self.diameter(zone, &anchors, &breaks) {
                Ok(end) => root = Some(end),
                Err(middle) => return Reading::Point(self.collapse(zone, middle, (&hits, &tangent), web, meter)),
            }
        }

        // Runs, loops and edges are joined first, and then what is left of the core.
        let (Some(root), mut ends) = (root, with(&|stop| self.stops[stop].is_bone)) else { return Reading::Nothing };
        ends.extend(&breaks);
        self.mesh.spread(zone, [root], usize::MAX);
        while let Some(end) =
            self.furthest(ends.iter().copied()).filter(|&end| self.mesh.distance[end] > 0.0 && !meter.is_out())
        {
            self.join(zone, root, end, web, meter);
        }
        let open = web.graph.unresolved.len();
        while web.graph.unresolved.len() == open {
            core.sort_by(|&a, &b| self.mesh.distance[a].total_cmp(&self.mesh.distance[b]));
            let is_new = |&stop: &usize| self.mesh.distance[stop] > 0.0 && meter.spend(16) && self.is_spur(stop, web);
            let Some(end) = std::iter::from_fn(|| core.pop()).find(is_new) else { break };
            self.join(zone, root, end, web, meter);
        }
        for hit in hits.into_iter().filter(|&hit| !self.stops[hit].is_bone).collect::<Vec<_>>() {
            match tangent.contains(&hit) {
                true => self.absorb(hit, web),
                false => self.join(zone, root, hit, web, meter),
            }
        }
        // A zone that gave no curve is a point if it is in the tails of one, and else not decided.
        if is_bare && web.graph.arcs.len() == arcs {
            let node = web.node_at(&self.stops[root].place, 0.0);
            if let Some(node) = node.filter(|&node| {
                zone.iter().all(|&stop| !self.is_stationary(stop) || web.is_at(node, &self.stops[stop].place, 0.0))
            }) {
                web.graph.nodes[node].alone.get_or_insert(Contact::Tangential);
                self.mesh.spread(zone, [root], usize::MAX);
                return Reading::Point(node);
            }
            zone.iter().for_each(|&stop| web.graph.leave_open(&self.stops[stop].place.sites));
        }
        self.stops[root].is_bone = true;
        let bones: Vec<usize> = zone.iter().copied().filter(|&stop| self.stops[stop].is_bone).collect();
        self.mesh.spread(zone, bones, usize::MAX);
        Reading::Curves
    }

    /// Whether a loop of the mesh goes round a hole: it is far wider than the band, or there is a ridge across it.
    fn is_hole(&self, start: usize, way: &[(usize, usize)]) -> bool {
        let (pair, first, width) = (self.leaves.pair, &self.stops[start].place, self.width_at(start));
        way.iter().map(|&(_, stop)| &self.stops[stop].place).any(|other| {
            (other.point - first.point).norm() > CORE_OVER_TAILS * width
                || on_same_sheets(pair, first, other).is_none_or(|sites| !is_without_ridge(pair, &first.sites, &sites))
        })
    }

    /// One end of the longest way between two anchors; or, if that is short by the rule of size, its middle.
    fn diameter(&mut self, zone: &[usize], anchors: &[usize], breaks: &[usize]) -> Result<usize, usize> {
        let (mut ends, mut tails) = ([anchors[0]; 3], 0.0);
        for sweep in 0..3 {
            self.mesh.spread(zone, [ends[sweep]], usize::MAX);
            let far = self.furthest(anchors.iter().copied()).unwrap_or(anchors[0]);
            let beyond = self
                .furthest(zone.iter().copied())
                .map_or(0.0, |stop| self.mesh.distance[stop] - self.mesh.distance[far]);
            (ends[(sweep + 1) % 3], tails) = (far, if sweep == 0 { 0.0 } else { tails + beyond });
        }
        let length = self.mesh.distance[ends[0]];
        let way = [ends[0]].into_iter().chain(self.mesh.way_back(ends[0]).map(|step| step.1));
        let middle = way.into_iter().find(|&stop| self.mesh.distance[stop] <= 0.5 * length).unwrap_or(ends[0]);
        let stretches = anchors.iter().filter(|anchor| breaks.contains(anchor)).count();
        let is_short = length <= CORE_OVER_TAILS * tails
            && stretches < 2
            && contact_at(self.leaves.pair, &self.stops[middle].place) == Contact::Tangential
            || length <= self.width_at(middle) * if stretches < 2 { 2.0 } else { 1.0 };
        if is_short {
            Err(middle)
        } else {
            Ok(self.furthest(breaks.iter().copied()).filter(|_| stretches > 0).unwrap_or(ends[0]))
        }
    }

    /// Makes one node of a zone, at its most level point. Edges that cross its tails are led there.
    fn collapse(
        &mut self,
        zone: &[usize],
        middle: usize,
        (hits, tangent): (&[usize], &[usize]),
        web: &mut Web,
        meter: &mut Meter,
    ) -> usize {
        let (pair, start, width) = (web.pair, self.stops[middle].place, self.width_at(middle));
        let faces = pair.around(&start.sites);
        let level = Sample::at(&faces, start.sites).levelled(&faces, width).touching(&faces);
        let place = level.filter(|level| web.are_joined(&start, level)).unwrap_or(start);
        let on_arc = |web: &mut Web| web.arc_at(&place).map(|foot| web.node_on(foot));
        let node = web.node_at(&place, width).or_else(|| on_arc(web)).unwrap_or_else(|| web.add_node(place, width));
        web.graph.nodes[node].alone.get_or_insert(Contact::Tangential);
        web.graph.nodes[node].is_singular |= contact_at(pair, &place) == Contact::Tangential;
        self.mesh.spread(zone, [middle], usize::MAX);
        for &hit in hits {
            let Role::Hit(Some(own)) = self.stops[hit].role else { continue };
            if own != node && tangent.contains(&hit) {
                self.absorb(hit, web);
            } else if own != node {
                let mut path = self.polyline(hit, &self.mesh.way_back(hit).collect::<Vec<_>>());
                path.push(web.graph.nodes[node].place());
                start_at(pair, &mut path, web.graph.nodes[own].point);
                match ribbon::along(pair, &path, meter) {
                    Some(chain) => drop(web.insert(chain, [Some(own), Some(node)], true, meter)),
                    None => web.graph.leave_open(&start.sites),
                }
            }
        }
        node
    }

    /// A hit on the flank of a contact is no point of its own.
    fn absorb(&self, hit: usize, web: &mut Web) {
        if let Role::Hit(Some(node)) = self.stops[hit].role {
            web.graph.nodes[node].alone = None;
        }
    }

    /// Whether a stationary leaf is neither part of a curve that is there, nor short of it by the rule of size.
    fn is_spur(&self, stop: usize, web: &Web) -> bool {
        let (distance, place) = (self.mesh.distance[stop], &self.stops[stop].place);
        if web.arc_at(place).is_some() || web.node_at(place, 0.0).is_some() {
            return false;
        }
        let (mut tip, rises) = (stop, |from: usize, to: usize| self.mesh.distance[to] > self.mesh.distance[from]);
        while let Some(next) = self.furthest(self.mesh.neighbours(tip)).filter(|&next| rises(tip, next)) {
            tip = next;
        }
        distance > CORE_OVER_TAILS * (self.mesh.distance[tip] - distance) && distance > self.width_at(stop)
    }

    /// Adds the shortest way from a stop to the skeleton that holds `root`.
    fn join(&mut self, zone: &[usize], root: usize, end: usize, web: &mut Web, meter: &mut Meter) {
        let way: Vec<(usize, usize)> = self.mesh.way_back(end).collect();
        self.build(end, &way, web, meter);
        meter.spend(zone.len() as u64);
        self.mesh.spread(zone, [root], usize::MAX);
    }

    /// The places along links from a stop, with the gates between them.
    fn polyline(&self, start: usize, way: &[(usize, usize)]) -> Vec<Place> {
        let (pair, mut path) = (self.leaves.pair, vec![self.stops[start].place]);
        for &(link, stop) in way {
            path.extend(self.gates[link].map(|gate| pair.place(gate)));
            path.push(self.stops[stop].place);
        }

        in_one_order(pair, &mut path);
        path
    }

    /// Makes curves of those links of a way that are not yet part of the skeleton. They are cut at hits.
    fn build(&mut self, mut start: usize, way: &[(usize, usize)], web: &mut Web, meter: &mut Meter) {
        let is_cut = |before: &(usize, usize), after: &(usize, usize)| {
            let stop = &self.stops[before.1];
            stop.is_bone
                || stop.role != Role::Leaf
                || self.mesh.links[before.0].is_bone
                || self.mesh.links[after.0].is_bone
        };
        let stretches: Vec<&[(usize, usize)]> = way.chunk_by(|before, after| !is_cut(before, after)).collect();
        let mut known: Vec<(usize, usize)> = Vec::new();
        for stretch in stretches {
            let ends = [std::mem::replace(&mut start, stretch[stretch.len() - 1].1), start];
            if self.mesh.links[stretch[0].0].is_bone {
                continue;
            }
            let mut path = self.polyline(ends[0], stretch);
            let nodes = ends.map(|stop| {
                let node = known.iter().find(|own| own.0 == stop).map(|own| own.1);
                let node = node.unwrap_or_else(|| self.node_of(stop, &path, web));
                known.push((stop, node));
                path.reverse();
                node
            });
            for node in nodes {
                start_at(web.pair, &mut path, web.graph.nodes[node].point);
                path.reverse();
            }
            let is_empty = path.iter().all(|place| (place.point - path[0].point).norm() <= web.pair.same_place());
            match ribbon::along(web.pair, &path, meter) {
                Some(chain) => drop(web.insert(chain, nodes.map(Some), false, meter)),
                None if is_empty => {}
                None => web.graph.leave_open(&path[0].sites),
            }
            // The audit: whatever the web has made of the curve, it passes the middle of its way.
            let middle = stretch[(stretch.len() - 1) / 2].1;
            let place = &self.stops[middle].place;
            let length: f64 = stretch.iter().map(|&(link, _)| self.mesh.links[link].length).sum();
            let is_passed = |reach: f64| {
                web.nearest(place, reach, |foot| foot.distance <= reach).is_some()
                    || web.node_at(place, reach).is_some()
            };
            if !is_passed(0.125 * length + web.pair.sliver()) && !is_passed(2.0 * self.width_at(middle)) {
                web.graph.leave_open(&place.sites);
            }
        }
        for &(link, _) in way {
            self.mesh.links[link].is_bone = true;
            self.mesh.links[link].ends.iter().for_each(|&stop| self.stops[stop].is_bone = true);
        }
    }

    /// The node for a stop at the start of `path`.
    fn node_of(&self, stop: usize, path: &[Place], web: &mut Web) -> usize {
        let Stop { place, role, is_bone } = self.stops[stop];
        if let Role::Hit(Some(node)) = role {
            return node;
        }
        let reach = web.pair.size();
        if let Some(foot) = is_bone.then(|| web.nearest(&place, reach, |_| true)).flatten() {
            return web.node_on(foot);
        }
        let ahead = path[path.len() / 4..].iter().map(|own| own.point - place.point).find(|ahead| ahead.norm() > 0.0);
        let width = self.width_at(stop);
        let near = path.iter().map(|own| own.point - place.point).find(|near| near.norm() > 4.0 * width);
        let centred =
            near.or(ahead).filter(|_| role == Role::Leaf).and_then(|along| ribbon::centre(web.pair, &place, along));
        let (mut made, is_beside_a_curve) = (Vec::new(), web.nearest(&place, 4.0 * width, |_| true).is_some());
        let node = web.node_for(&centred.unwrap_or(place), &mut made);
        // If its own curve turns out to be part of that one, the node is no point.
        if is_beside_a_curve && !made.is_empty() {
            web.graph.nodes[node].alone = None;
        }
        node
    }

    /// A leaf of a region, or of a zone that is reported, whose box comes within `radius` of a place.
    pub fn leaf_at(&self, web: &Web, place: &Place, radius: f64) -> Option<usize> {
        let (mut found, mut least) = (None, f64::INFINITY);
        self.leaves.in_faces(&place.sites, radius, |leaf| {
            let distance = (self.stops[leaf].place.point - place.point).norm();
            if distance < least && (self.readings[leaf] != Reading::Nothing || web.regions.of(leaf).is_some()) {
                (found, least) = (Some(leaf), distance);
            }
        });
        found
    }

    pub fn is_empty(&self) -> bool {
        self.leaves.all.is_empty()
    }

    /// Leads a branch that has come to `leaf`, in the direction `heading`, on to a node of that zone.
    pub fn lead(
        &self,
        leaf: usize,
        end: Place,
        heading: Vec3,
        web: &mut Web,
        meter: &mut Meter,
    ) -> Option<(Vec<Span>, usize)> {
        let (pair, way) = (web.pair, self.mesh.way_back(leaf).collect::<Vec<_>>());
        let mut path = vec![end];
        path.extend(self.polyline(leaf, &way));
        in_one_order(pair, &mut path);
        let node = match self.readings[leaf] {
            Reading::Point(node) => node,
            _ => {
                let last = path[path.len() - 1];
                let mut foot =
                    web.nearest(if web.regions.of(leaf).is_some() { &end } else { &last }, pair.size(), |_| true);
                // The branch goes straight on to the curve, if that is in the band.
                let mut aimed = foot;
                for _ in 0..AIMING_STEPS {
                    let ahead = aimed.map(|own| Place {
                        point: end.point + heading * (own.place.point - end.point).dot(&heading).max(0.0),
                        ..own.place
                    });
                    aimed = ahead.and_then(|ahead| web.nearest(&ahead, pair.size(), |_| true));
                }
                foot = aimed
                    .filter(|aimed| {
                        let away = |foot: &Foot| (foot.place.point - end.point).norm();
                        foot.is_some_and(|foot| away(aimed) <= CORE_OVER_TAILS * away(&foot))
                            && web.are_joined(&end, &aimed.place)
                    })
                    .or(foot);
                match foot {
                    Some(foot) => web.node_on(foot),
                    None => web.node_at(&last, pair.size())?,
                }
            }
        };
        let target = web.graph.nodes[node].place();
        web.graph.nodes[node].is_singular |=
            contact_at(pair, &self.stops[way.last().map_or(leaf, |step| step.1)].place) == Contact::Tangential
                || contact_at(pair, &target) == Contact::Tangential;
        if (target.point - end.point).norm() <= pair.same_place() {
            return Some((Vec::new(), node));
        }
        // What comes no nearer to the node is a detour.
        let distance = |place: &Place| (place.point - target.point).norm();
        let nearest = (0..path.len()).min_by(|&a, &b| distance(&path[a]).total_cmp(&distance(&path[b])))?;
        path.truncate(nearest + 1);
        path.push(target);
        let direct = ribbon::straight(pair, &end, target.point, meter);
        Some((direct.or_else(|| ribbon::along(pair, &path, meter))?, node))
    }
}

/// A shape that is held against itself has each place in two orders; a path keeps to the first one's.
fn in_one_order(pair: &Pair, path: &mut [Place]) {
    for index in (1..path.len()).filter(|_| pair.is_itself) {
        path[index].sites = on_same_sheets(pair, &path[index - 1], &path[index]).unwrap_or(path[index].sites);
    }
}

/// Makes a path start at a point next to its start, under the name that this has where the path goes on. A hit may be
/// named by a face beyond its edge, and a pole by any meridian.
fn start_at(pair: &Pair, path: &mut Vec<Place>, point: Vec3) {
    let inner =
        path.iter().position(|place| (place.point - point).norm() > 2.0 * pair.pole()).unwrap_or(path.len() / 2).max(1);
    let (from, faces) = (path[inner], pair.around(&path[inner].sites));
    let sites = [0, 1].map(|side| faces.shapes[side].foot(from.sites[side], point, Beyond::Stop).0);
    if pair.gap(&sites) <= pair.touch() {
        path.splice(..inner, [pair.place(sites)]);
    }
}
