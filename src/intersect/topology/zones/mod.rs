//! Zones, the connected sets of leaves outside regions, and the one table that reads them.
//!
//! | a zone that has | is |
//! |---|---|
//! | no stationary point, and no edge that is tangent in it | nothing: its zeros are traced like any others |
//! | no hole and no run, and a core that is short by the rule of size | one point, at which its branches end |
//! | anything else | curves along its skeleton: round each hole, and out to each edge and each end of its core |
//!
//! The *core* is where the gap is stationary. The rest of a zone is its flanks, and its *tails* in which the gap opens.

mod glue;
mod paths;
mod ports;
mod vertices;

use self::paths::start_at;
use super::identity::is_a_neck;
use super::knots;
use super::leaves::Leaves;
use super::skeleton::Mesh;
use super::strata::{Hit, is_on_a_break};
use super::web::{Web, contact_at, width_at};
use crate::control::Meter;
use crate::intersect::Contact;
use crate::intersect::construct::ribbon;
use crate::intersect::gap::sample::Sample;
use crate::intersect::pair::{Place, Sites};
use crate::intersect::tolerances::CORE_OVER_TAILS;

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
    /// Whether a curve passes it.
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
    /// The links of the skeleton that have no curves yet.
    planned: Vec<usize>,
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
        width_at(self.leaves.pair, &self.stops[stop].place)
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
            let way: Vec<(usize, usize)> = [(hole, to)].into_iter().chain(self.mesh.way_back(to)).collect();
            if self.is_hole(from, &way, web) {
                self.plan(&way);
                root = root.or(Some(from));
            }
        }
        let mut far_end = None;
        let root = if let Some(root) = root {
            root
        } else {
            let anchors: Vec<usize> = core
                .iter()
                .chain(tangent.iter().filter(|hit| core.is_empty() || breaks.contains(hit)))
                .copied()
                .collect();
            match self.diameter(zone, &anchors, &breaks) {
                Ok([end, other]) => {
                    far_end = breaks.is_empty().then_some(other);
                    end
                }
                Err(middle) => return Reading::Point(self.collapse(zone, middle, (&hits, &tangent), web, meter)),
            }
        };

        // Runs, loops and edges are joined first, and then what is left of the core.
        let mut ends = with(&|stop| self.stops[stop].is_bone);
        ends.extend(self.planned.iter().map(|&link| self.mesh.links[link].ends[0]));
        ends.extend(breaks.iter().chain(&far_end));
        self.mesh.spread(zone, [root], usize::MAX);
        while let Some(end) =
            self.furthest(ends.iter().copied()).filter(|&end| self.mesh.distance[end] > 0.0 && !meter.is_out())
        {
            self.join(zone, root, end, meter);
        }
        self.build(web, meter);
        let open = web.graph.unresolved.len();
        while web.graph.unresolved.len() == open {
            core.sort_by(|&a, &b| self.mesh.distance[a].total_cmp(&self.mesh.distance[b]));
            let is_new = |&stop: &usize| self.mesh.distance[stop] > 0.0 && meter.spend(16) && self.is_spur(stop, web);
            let Some(end) = std::iter::from_fn(|| core.pop()).find(is_new) else { break };
            self.join(zone, root, end, meter);
            self.build(web, meter);
        }
        for hit in hits.iter().copied().filter(|&hit| !self.stops[hit].is_bone).collect::<Vec<_>>() {
            match tangent.contains(&hit) {
                true => self.absorb(hit, web),
                false => self.join(zone, root, hit, meter),
            }
        }
        self.build(web, meter);
        // If both ends of a zone's core were one node, it is a point after all.
        if is_bare && web.graph.arcs.len() == arcs {
            return Reading::Point(self.collapse(zone, root, (&hits, &tangent), web, meter));
        }
        self.stops[root].is_bone = true;
        let bones: Vec<usize> = zone.iter().copied().filter(|&stop| self.stops[stop].is_bone).collect();
        self.mesh.spread(zone, bones, usize::MAX);
        Reading::Curves
    }

    /// Whether a loop of the mesh goes round a hole: it is far wider than the band, or there is a ridge across it.
    fn is_hole(&self, start: usize, way: &[(usize, usize)], web: &Web) -> bool {
        let (first, width) = (&self.stops[start].place, self.width_at(start));
        way.iter()
            .map(|&(_, stop)| &self.stops[stop].place)
            .any(|other| (other.point - first.point).norm() > CORE_OVER_TAILS * width || !web.are_joined(first, other))
    }

    /// The ends of the longest way between two anchors; or, if that is short by the rule of size, its middle.
    fn diameter(&mut self, zone: &[usize], anchors: &[usize], breaks: &[usize]) -> Result<[usize; 2], usize> {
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
        let (pair, place) = (self.leaves.pair, &self.stops[middle].place);
        let along = self.stops[ends[0]].place.point - self.stops[ends[2]].place.point;
        let (centre, width) = (ribbon::centre(pair, place, along).unwrap_or(*place), self.width_at(middle));
        let is_bounded = || stretches + knots::ends_of_valley(pair, &centre, along, length + tails) >= 2;
        let is_short = (length <= width * if stretches < 2 { 2.0 } else { 1.0 }
            || length <= CORE_OVER_TAILS * tails && contact_at(pair, place) == Contact::Tangential && !is_bounded())
            && !is_a_neck(pair, &centre, length);
        if is_short {
            Err(middle)
        } else {
            Ok([self.furthest(breaks.iter().copied()).filter(|_| stretches > 0).unwrap_or(ends[0]), ends[2]])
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
}
