//! The graph while it is being built: it finds the part of itself that a place is on.

mod insert;

use super::boxes::{Boxes, widened};
use super::identity::{is_as_wide, is_without_ridge, on_same_sheets, sine_at};
use super::regions::Regions;
use crate::geometry::Beyond;
use crate::intersect::Contact;
use crate::intersect::gap::sample::Sample;
use crate::intersect::graph::{Arc, Graph, Node};
use crate::intersect::pair::{Pair, Place, Sites};
use crate::intersect::span;
use crate::numeric::{Vec3, box_around};

/// A search for a width or a distance multiplies its radius by this.
const WIDENING: f64 = 4.0;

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
        let mut radius = pair.plain_contact(pair.size());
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
            radius *= WIDENING;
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
        self.closest_that(place, self.pair.size(), |_| true)
    }

    /// [`Self::nearest`] for a large `reach`, which is searched from the inside out.
    pub fn closest_that(&self, place: &Place, reach: f64, counts: impl Fn(&Foot) -> bool) -> Option<Foot> {
        let next = |&radius: &f64| (radius < reach).then(|| (WIDENING * radius).min(reach));
        let mut radii = std::iter::successors(Some(self.pair.straight(self.pair.size()).min(reach)), next);
        radii.find_map(|radius| {
            self.nearest(place, radius, |foot| (foot.distance <= radius || radius == reach) && counts(foot))
        })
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
}
