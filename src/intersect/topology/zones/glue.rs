//! Joins leaves, hits and the points of runs into one mesh, whose connected parts are the zones.

use std::collections::BTreeMap;

use super::{Reading, Role, Stop, Zones};
use crate::intersect::gap::sample::Sample;
use crate::intersect::pair::Sites;
use crate::intersect::span::sites;
use crate::intersect::topology::leaves::Leaves;
use crate::intersect::topology::skeleton::{Link, Mesh};
use crate::intersect::topology::strata::Hit;
use crate::intersect::topology::web::{Foot, Web};

impl<'a> Zones<'a> {
    pub(super) fn glued(leaves: &'a Leaves<'a>, web: &Web, hits: &[Hit]) -> Self {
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
        let is_on_both: Vec<bool> = stops.iter().map(|stop| pair.gap(&stop.place.sites) <= pair.bridged()).collect();
        let (mut links, mut gates) = (Vec::new(), Vec::new());
        let mut link = |stops: &[Stop], ends: [usize; 2], gate: Option<Sites>, is_bone: bool, is_slack: bool| {
            let length = (stops[ends[0]].place.point - stops[ends[1]].place.point).norm();
            links.push(Link { ends, length, is_bone, is_slack });
            gates.push(gate);
        };

        // Each leaf that holds a point of a run lands there, and the landings of a run are joined along it.
        let (mut landings, mut is_landed, has_runs) = (Vec::new(), vec![false; count], web.has_bands());
        for index in (0..count).filter(|&leaf| has_runs && is_free(leaf)) {
            let (leaf, place) = (&leaves.all[index], stops[index].place);
            let reach = leaf.gates.iter().map(|&gate| (pair.middle(&sites(leaf.patches, gate)) - place.point).norm());
            let holds = |foot: &Foot| {
                let mut is_held = false;
                leaves.around(&foot.place.sites, leaf.margin, |other, _| is_held |= other == index);
                is_held
            };
            if let Some(foot) = web.closest_that(&place, reach.fold(0.0, f64::max) + 2.0 * leaf.margin, holds) {
                stops.push(Stop { place: foot.place, role: Role::Landing, is_bone: true });
                link(&stops, [index, stops.len() - 1], None, false, true);
                landings.push((foot.arc, foot.position, stops.len() - 1));
                is_landed[index] = true;
            }
        }
        if !landings.is_empty() {
            let first_end = stops.len();
            for (arc, own) in web.graph.arcs.iter().enumerate() {
                landings.extend([(arc, -1.0, first_end + own.ends[0]), (arc, f64::INFINITY, first_end + own.ends[1])]);
            }
            stops.extend(web.graph.nodes.iter().map(|node| Stop {
                place: node.place(),
                role: Role::Landing,
                is_bone: true,
            }));
        }
        landings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for ends in landings.windows(2).filter(|ends| ends[0].0 == ends[1].0 && ends[0].2 != ends[1].2) {
            link(&stops, [ends[0].2, ends[1].2], None, true, true);
        }
        // Leaves that all lie on runs add nothing to them.
        let are_all_landed = (0..count).all(|leaf| !is_free(leaf) || is_landed[leaf]);
        for joint in if are_all_landed { &[] } else { leaves.joints() } {
            // Past the edges of both surfaces it joins nothing.
            if joint.leaves.into_iter().all(|leaf| is_free(leaf) && is_on_both[leaf]) {
                link(&stops, joint.leaves, Some(joint.gate), false, joint.leaves.iter().all(|&leaf| is_landed[leaf]));
            }
        }
        let mut stop_of_node = BTreeMap::new();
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
        Self { leaves, planned: Vec::new(), stops, mesh, gates, readings }
    }
}
