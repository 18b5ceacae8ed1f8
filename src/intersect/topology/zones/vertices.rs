//! Places the vertices of a skeleton.

use std::collections::BTreeMap;

use nalgebra::Matrix3;

use super::paths::Stretch;
use super::{Role, Stop, Zones};
use crate::geometry::Beyond;
use crate::intersect::construct::ribbon;
use crate::intersect::gap::sample::Sample;
use crate::intersect::pair::Place;
use crate::intersect::tolerances::CORE_OVER_TAILS;
use crate::intersect::topology::identity::is_a_neck;
use crate::intersect::topology::web::Web;
use crate::numeric::{Sets, Vec3, unit};

/// The node of each stop that has one.
pub(super) type Nodes = BTreeMap<usize, usize>;

/// The floor of an arm is taken at these multiples of its junction's width, where the arm is a valley of its own.
const ARM_WIDTHS: [f64; 2] = [2.0, 3.0];

/// The weight that holds a junction where it is. Floors outweigh it if the square of their angle is larger.
const DAMPING: f64 = 1.0 / 512.0;

impl Zones<'_> {
    /// Gives one node to all forks in one junction, and drops the stretches between them.
    ///
    /// Where valleys cross the band is wide, so shortest ways fork at several places in it.
    pub(super) fn place_junctions(&self, stretches: &mut Vec<Stretch>, web: &mut Web) -> Nodes {
        let mut ends: Vec<usize> = stretches.iter().flat_map(|stretch| stretch.ends).collect();
        ends.sort_unstable();
        let is_free = |stop: &Stop| stop.role == Role::Leaf && !stop.is_bone;
        let is_fork = |same: &&[usize]| same.len() > 2 && is_free(&self.stops[same[0]]);
        let forks: Vec<usize> = ends.chunk_by(usize::eq).filter(is_fork).map(|same| same[0]).collect();
        let (mut junctions, mut nodes) = (Sets::new(forks.len()), Nodes::new());
        stretches.retain(|stretch| {
            let [Ok(from), Ok(to)] = stretch.ends.map(|stop| forks.binary_search(&stop)) else { return true };
            let is_inside = stretch.length <= CORE_OVER_TAILS * self.width_at(stretch.middle())
                && !is_a_neck(web.pair, &self.stops[stretch.middle()].place, stretch.length)
                && web.are_joined(&self.stops[stretch.ends[0]].place, &self.stops[stretch.ends[1]].place);
            if is_inside {
                junctions.join(from, to);
            }
            !is_inside
        });
        for junction in junctions.groups(0..forks.len()) {
            let stops: Vec<usize> = junction.into_iter().map(|fork| forks[fork]).collect();
            let widths = stops.iter().map(|&stop| (self.stops[stop].place, self.width_at(stop)));
            let Some((widest, width)) = widths.max_by(|a, b| a.1.total_cmp(&b.1)) else { continue };
            let arms = stretches.iter().flat_map(|stretch| [(stretch, 0), (stretch, 1)]);
            let floors = arms.filter(|(arm, end)| stops.contains(&arm.ends[*end])).filter_map(|(arm, end)| {
                let mut path = self.polyline(arm.ends[0], &arm.steps);
                if end == 1 {
                    path.reverse();
                }
                self.floor_of(&path, &widest, width)
            });
            let is_inside = |centre: &Place| {
                (centre.point - widest.point).norm() <= width
                    && stops.iter().all(|&stop| web.are_joined(&self.stops[stop].place, centre))
            };
            let centre = self.where_floors_meet(floors, &widest).filter(is_inside);
            let node = web.node_for(&centre.unwrap_or(widest), &mut Vec::new());
            nodes.extend(stops.iter().map(|&stop| (stop, node)));
        }
        nodes
    }

    /// A point and the direction of the floor of an arm that leaves a junction along `path`.
    fn floor_of(&self, path: &[Place], junction: &Place, width: f64) -> Option<[Vec3; 2]> {
        let [near, far] = ARM_WIDTHS.map(|times| {
            let place = path.iter().find(|place| (place.point - junction.point).norm() >= times * width)?;
            ribbon::centre(self.leaves.pair, place, place.point - junction.point)
        });
        Some([near?.point, unit(far?.point - near?.point)?])
    }

    /// The place nearest to some lines, by least squares. Lines that are nearly parallel leave it near `start`.
    fn where_floors_meet(&self, floors: impl Iterator<Item = [Vec3; 2]>, start: &Place) -> Option<Place> {
        let (mut normal, mut right) = (Matrix3::identity() * DAMPING, Vec3::zeros());
        for [point, direction] in floors {
            let across = Matrix3::identity() - direction * direction.transpose();
            (normal, right) = (normal + across, right + across * (point - start.point));
        }
        let faces = self.leaves.pair.around(&start.sites);
        Sample::at(&faces, start.sites).moved(&faces, normal.try_inverse()? * right, Beyond::Stop)?.touching(&faces)
    }

    /// The nodes at the ends of a stretch. Those that are not yet `known` are added to them.
    pub(super) fn place_ends(&self, stretch: &Stretch, known: &mut Nodes, web: &mut Web) -> [usize; 2] {
        let (mut path, count) = (self.polyline(stretch.ends[0], &stretch.steps), web.graph.nodes.len());
        let mut nodes = stretch.ends.map(|stop| {
            let node = *known.entry(stop).or_insert_with(|| self.node_of(stop, &path, web));
            path.reverse();
            node
        });
        // The table has told the two ends of a core apart, however wide the band is.
        if nodes[0] == nodes[1] && stretch.ends[0] != stretch.ends[1] && nodes[0] >= count {
            nodes[1] = web.add_node(self.stops[stretch.ends[1]].place, web.pair.same_place());
            known.insert(stretch.ends[1], nodes[1]);
        }
        nodes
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
