//! Turns ways through the mesh of a zone into curves.

use std::collections::{BTreeMap, BTreeSet};

use super::{Role, Zones};
use crate::control::Meter;
use crate::geometry::Beyond;
use crate::intersect::construct::ribbon;
use crate::intersect::pair::{Pair, Place};
use crate::intersect::topology::identity::on_same_sheets;
use crate::intersect::topology::web::{Web, width_at};
use crate::numeric::Vec3;

/// A way of the skeleton from one vertex to the next.
pub(super) struct Stretch {
    pub ends: [usize; 2],
    /// Each link, with the stop that it leads to.
    pub steps: Vec<(usize, usize)>,
    pub length: f64,
}

impl Stretch {
    pub fn middle(&self) -> usize {
        self.steps[(self.steps.len() - 1) / 2].1
    }
}

impl Zones<'_> {
    /// Makes a way part of the skeleton.
    pub(super) fn plan(&mut self, way: &[(usize, usize)]) {
        for &(link, _) in way {
            if !std::mem::replace(&mut self.mesh.links[link].is_bone, true) {
                self.planned.push(link);
            }
        }
    }

    /// Plans the shortest way from a stop to the skeleton that holds `root`.
    pub(super) fn join(&mut self, zone: &[usize], root: usize, end: usize, meter: &mut Meter) {
        self.plan(&self.mesh.way_back(end).collect::<Vec<_>>());
        meter.spend(zone.len() as u64);
        self.mesh.spread(zone, [root], usize::MAX);
    }

    /// The places along links from a stop, with the gates between them.
    pub(super) fn polyline(&self, start: usize, way: &[(usize, usize)]) -> Vec<Place> {
        let (pair, mut path) = (self.leaves.pair, vec![self.stops[start].place]);
        for &(link, stop) in way {
            path.extend(self.gates[link].map(|gate| pair.place(gate)));
            path.push(self.stops[stop].place);
        }

        in_one_order(pair, &mut path);
        path
    }

    /// The planned links, cut where they end or branch, at hits, and at curves that are there.
    fn stretches(&self) -> Vec<Stretch> {
        let mut around: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &link in &self.planned {
            self.mesh.links[link].ends.iter().for_each(|&stop| around.entry(stop).or_default().push(link));
        }
        let is_vertex =
            |stop: usize| around[&stop].len() != 2 || self.stops[stop].is_bone || self.stops[stop].role != Role::Leaf;
        let starts = self.planned.iter().flat_map(|&link| self.mesh.links[link].ends.map(|stop| (link, stop)));
        let (mut left, mut found) = (self.planned.iter().copied().collect::<BTreeSet<_>>(), Vec::new());
        // What no vertex leads to is a loop, and starts anywhere.
        for (link, start) in starts.clone().filter(|own| is_vertex(own.1)).chain(starts) {
            let (mut steps, mut at, mut next) = (Vec::new(), start, Some(link));
            while let Some(link) = next.filter(|link| left.remove(link)) {
                at = self.mesh.links[link].other(at);
                steps.push((link, at));
                next = around[&at].iter().copied().find(|&own| own != link && !is_vertex(at));
            }
            let length = steps.iter().map(|&(link, _)| self.mesh.links[link].length).sum();
            found.extend((!steps.is_empty()).then_some(Stretch { ends: [start, at], steps, length }));
        }
        found
    }

    /// Makes curves of what is planned. All their vertices are placed first.
    pub(super) fn build(&mut self, web: &mut Web, meter: &mut Meter) {
        let mut stretches = self.stretches();
        let mut nodes = self.place_junctions(&mut stretches, web);
        let ends: Vec<[usize; 2]> = stretches.iter().map(|stretch| self.place_ends(stretch, &mut nodes, web)).collect();
        stretches.iter().zip(ends).for_each(|(stretch, nodes)| self.lay(stretch, nodes, web, meter));
        for link in std::mem::take(&mut self.planned) {
            self.mesh.links[link].ends.iter().for_each(|&stop| self.stops[stop].is_bone = true);
        }
    }

    fn lay(&self, stretch: &Stretch, nodes: [usize; 2], web: &mut Web, meter: &mut Meter) {
        let mut path = self.polyline(stretch.ends[0], &stretch.steps);
        for node in nodes {
            // What leads a path up to its node is a detour.
            let distance = |index: &usize| (path[*index].point - web.graph.nodes[node].point).norm();
            path.drain(..(0..path.len() / 2).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0));
            start_at(web.pair, &mut path, web.graph.nodes[node].point);
            path.reverse();
        }
        let is_within = |radius: f64| path.iter().all(|place| (place.point - path[0].point).norm() <= radius);
        // A loop that is too short to have a direction has no hole.
        if nodes[0] == nodes[1] && is_within(web.pair.directed()) {
            return;
        }
        match ribbon::along(web.pair, &path, meter) {
            Some(chain) => drop(web.insert(chain, nodes.map(Some), false, meter)),
            None if is_within(web.pair.same_place()) => {}
            None => web.graph.leave_open(&path[0].sites),
        }
        // The audit: whatever the web has made of the curve, it passes the middle of its way.
        let place = &self.stops[stretch.middle()].place;
        let is_passed = |reach: f64| {
            web.nearest(place, reach, |foot| foot.distance <= reach).is_some() || web.node_at(place, reach).is_some()
        };
        let is_in_its_band = || {
            let foot = web.closest(place);
            foot.is_some_and(|foot| foot.distance <= 2.0 * width_at(web.pair, &foot.place))
        };
        if !(is_passed(0.125 * stretch.length + web.pair.sliver())
            || is_passed(2.0 * self.width_at(stretch.middle()))
            || is_in_its_band())
        {
            web.graph.leave_open(&place.sites);
        }
    }
}

/// A shape that is held against itself has each place in two orders; a path keeps to the first one's.
pub(super) fn in_one_order(pair: &Pair, path: &mut [Place]) {
    for index in (1..path.len()).filter(|_| pair.is_itself) {
        path[index].sites = on_same_sheets(pair, &path[index - 1], &path[index]).unwrap_or(path[index].sites);
    }
}

/// Makes a path start at a point next to its start, under the name that this has where the path goes on. A hit may be
/// named by a face beyond its edge, and a pole by any meridian.
pub(super) fn start_at(pair: &Pair, path: &mut Vec<Place>, point: Vec3) {
    let inner =
        path.iter().position(|place| (place.point - point).norm() > 2.0 * pair.pole()).unwrap_or(path.len() / 2).max(1);
    let (from, faces) = (path[inner], pair.around(&path[inner].sites));
    let sites = [0, 1].map(|side| {
        let (shape, own) = (&faces.shapes[side], from.sites[side]);
        let foot = shape.foot(own, point, Beyond::Stop).0;
        // At a pole that is rounded, the foot may be on any meridian.
        let on_own_line = |axis: usize| {
            let mut site = own;
            (site.patch[axis], site.at[axis]) = (foot.patch[axis], foot.at[axis]);
            shape.pole_within(site, pair.same_place())
        };
        (0..2).find_map(on_own_line).unwrap_or(foot)
    });
    if pair.gap(&sites) <= pair.touch() {
        path.splice(..inner, [pair.place(sites)]);
    }
}
