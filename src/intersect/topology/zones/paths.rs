//! Turns ways through the mesh of a zone into curves.

use super::{Role, Stop, Zones};
use crate::control::Meter;
use crate::geometry::Beyond;
use crate::intersect::construct::ribbon;
use crate::intersect::pair::{Pair, Place};
use crate::intersect::topology::identity::on_same_sheets;
use crate::intersect::topology::web::{Web, width_at};
use crate::numeric::Vec3;

impl Zones<'_> {
    /// Adds the shortest way from a stop to the skeleton that holds `root`.
    pub(super) fn join(&mut self, zone: &[usize], root: usize, end: usize, web: &mut Web, meter: &mut Meter) {
        let way: Vec<(usize, usize)> = self.mesh.way_back(end).collect();
        self.build(end, &way, web, meter);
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

    /// Makes curves of those links of a way that are not yet part of the skeleton. They are cut at hits.
    pub(super) fn build(&mut self, mut start: usize, way: &[(usize, usize)], web: &mut Web, meter: &mut Meter) {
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
            let count = web.graph.nodes.len();
            let mut nodes = ends.map(|stop| {
                let node = known.iter().find(|own| own.0 == stop).map(|own| own.1);
                let node = node.unwrap_or_else(|| self.node_of(stop, &path, web));
                known.push((stop, node));
                path.reverse();
                node
            });
            // The table has told the two ends of a core apart, however wide the band is.
            if nodes[0] == nodes[1] && ends[0] != ends[1] && nodes[0] >= count {
                nodes[1] = web.add_node(self.stops[ends[1]].place, web.pair.same_place());
                known.last_mut().into_iter().for_each(|last| last.1 = nodes[1]);
            }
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
            let is_in_its_band = || {
                let foot = web.closest(place);
                foot.is_some_and(|foot| foot.distance <= 2.0 * width_at(web.pair, &foot.place))
            };
            if !(is_passed(0.125 * length + web.pair.sliver())
                || is_passed(2.0 * self.width_at(middle))
                || is_in_its_band())
            {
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

        if let Some(foot) = is_bone.then(|| web.closest(&place)).flatten() {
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
    let sites = [0, 1].map(|side| faces.shapes[side].foot(from.sites[side], point, Beyond::Stop).0);
    if pair.gap(&sites) <= pair.touch() {
        path.splice(..inner, [pair.place(sites)]);
    }
}
