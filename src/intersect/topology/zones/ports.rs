//! Leads the branches that come to a zone on to its point or its curves.

use super::paths::in_one_order;
use super::{Reading, Zones};
use crate::control::Meter;
use crate::intersect::Contact;
use crate::intersect::construct::ribbon;
use crate::intersect::pair::Place;
use crate::intersect::span::Span;
use crate::intersect::tolerances::CORE_OVER_TAILS;
use crate::intersect::topology::web::{Foot, Web, contact_at};
use crate::numeric::Vec3;

/// The point at which a branch meets a curve is improved this often.
const AIMING_STEPS: usize = 3;

impl Zones<'_> {
    /// A leaf of a region, or of a zone that is reported, whose box comes within `radius` of a place.
    pub fn leaf_at(&self, web: &Web, place: &Place, radius: f64) -> Option<usize> {
        let (mut found, mut least) = (None, f64::INFINITY);
        self.leaves.in_faces(&place.sites, radius, |leaf| {
            let distance = (self.stops[leaf].place.point - place.point).norm();
            if distance < least && self.is_reported(web, leaf) {
                (found, least) = (Some(leaf), distance);
            }
        });
        found
    }

    fn is_reported(&self, web: &Web, leaf: usize) -> bool {
        self.readings[leaf] != Reading::Nothing || web.regions.of(leaf).is_some()
    }

    /// [`Self::leaf_at`] as far as the contact at a place is wide.
    pub fn leaf_holding(&self, web: &Web, place: &Place) -> Option<usize> {
        self.leaf_at(web, place, web.blur_at(place))
    }

    /// The same chain with a joint in each zone that it passes. A crossing keeps its direction over a valley, so a
    /// trace may take that in one step.
    pub fn with_joints(&self, web: &Web, chain: &[Span]) -> Vec<Span> {
        let (mut done, mut pending) =
            (Vec::with_capacity(chain.len()), chain.iter().rev().cloned().collect::<Vec<_>>());
        while let Some(span) = pending.pop() {
            match self.passage(web, &span) {
                Some(t) => pending.extend(span.split(web.pair, t).into_iter().rev()),
                None => done.push(span),
            }
        }
        done
    }

    /// A parameter at which a span is in a zone that it has left again on the way to either end.
    fn passage(&self, web: &Web, span: &Span) -> Option<f64> {
        let mut feet: Vec<(f64, f64)> = Vec::new();
        self.leaves.beside(span, |leaf| {
            if self.is_reported(web, leaf) {
                let witness = self.stops[leaf].place.point;
                let t = span.nearest(witness);
                feet.extend((0.0 < t && t < 1.0).then(|| ((span.point(t) - witness).norm(), t)));
            }
        });
        feet.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_held = |t: f64| self.leaf_holding(web, &span.place(t)).is_some();
        let is_left = |t: f64, end: f64| !(is_held(0.5 * (t + end)) && is_held(end));
        feet.into_iter().map(|foot| foot.1).find(|&t| is_held(t) && is_left(t, 0.0) && is_left(t, 1.0))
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
                let mut foot = web.closest(if web.regions.of(leaf).is_some() { &end } else { &last });
                // The branch goes straight on to the curve, if that is in the band.
                let mut aimed = foot;
                for _ in 0..AIMING_STEPS {
                    let ahead = aimed.map(|own| Place {
                        point: end.point + heading * (own.place.point - end.point).dot(&heading).max(0.0),
                        ..own.place
                    });
                    aimed = ahead.and_then(|ahead| web.closest(&ahead));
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
