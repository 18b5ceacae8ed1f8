//! What a solver found, in the call's own coordinates.

use super::Contact;
use super::pair::{Pair, Place, Sites};
use super::span::{self, Span};
use super::tolerances::CREASE_ANGLE;

use crate::control::{Meter, Reason};
use crate::geometry::{PatchId, Placed, Site};
use crate::numeric::{Vec3, unit};
use crate::search::{Block, Open};

#[derive(Clone, Default)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    pub arcs: Vec<Arc>,
    pub areas: Vec<Area>,
    pub unresolved: Vec<Open>,
}

#[derive(Clone)]
pub(crate) struct Node {
    pub point: Vec3,
    pub sites: Sites,
    /// How far the contact around it extends.
    pub reach: f64,
    pub is_singular: bool,
    /// The contact to report if no arc ends here.
    pub alone: Option<Contact>,
    /// Whether it is on the box of an implicit surface.
    pub is_on_box: bool,
    /// Its error, where that cannot be had from its sites.
    pub error: Option<f64>,
}

#[derive(Clone)]
pub(crate) struct Arc {
    pub spans: Vec<Span>,
    pub ends: [usize; 2],
    /// Nothing for an arc that is not reported.
    pub contact: Option<Contact>,
    /// Whether it was traced as a crossing, rather than followed along a line or a valley.
    pub is_traced: bool,
}

#[derive(Clone)]
pub(crate) struct Area {
    pub boundary: Vec<usize>,
    pub normals_agree: bool,
    /// The patches of the first shape that it lies on, sorted.
    pub patches: Vec<PatchId>,
}

impl Graph {
    /// Whether as many of these arcs leave each node as arrive there.
    pub fn is_closed(&self, arcs: &[usize]) -> bool {
        let [mut starts, mut ends] =
            [0, 1].map(|end| arcs.iter().map(|&arc| self.arcs[arc].ends[end]).collect::<Vec<_>>());
        starts.sort_unstable();
        ends.sort_unstable();
        starts == ends
    }

    /// The gravest reason for which anything is unresolved; `otherwise` if nothing is.
    pub fn reason_or(&self, otherwise: Reason) -> Reason {
        self.unresolved.iter().map(|open| open.reason).min().unwrap_or(otherwise)
    }

    /// What could not be read while the meter was out, or while other boxes were open, is left for their reason.
    pub fn blame(&mut self, meter: &Meter) {
        let cause = meter.reason_or(Reason::Topology).min(self.reason_or(Reason::Topology));
        self.unresolved.iter_mut().filter(|open| open.reason == Reason::Topology).for_each(|open| open.reason = cause);
    }

    /// Marks the patches at `sites` as unresolved.
    pub fn leave_open(&mut self, sites: &Sites) {
        self.unresolved.push(Block::of_patches(sites.map(|site| site.patch)).open(Reason::Topology));
    }
}

impl Node {
    pub fn place(&self) -> Place {
        Place { sites: self.sites, point: self.point }
    }

    pub fn new(point: Vec3, sites: Sites) -> Self {
        Self { point, sites, reach: 0.0, is_singular: false, alone: None, is_on_box: false, error: None }
    }
}

impl Arc {
    pub fn reverse(&mut self) {
        span::reverse(&mut self.spans);
        self.ends.reverse();
    }

    /// A pattern for arcs of one kind.
    pub fn like(contact: Option<Contact>) -> Self {
        Self { spans: Vec::new(), ends: [0; 2], contact, is_traced: false }
    }
}

/// The side, axis and end of each patch edge that the sites are on.
pub(crate) fn edges_at(pair: &Pair, sites: &Sites) -> impl Iterator<Item = (usize, usize, bool)> {
    edges_within(pair, sites, pair.tolerance)
}

/// The same for those that the sites are within `distance` of.
pub(crate) fn edges_within(pair: &Pair, sites: &Sites, distance: f64) -> impl Iterator<Item = (usize, usize, bool)> {
    let axes = (0..2).flat_map(|side| (0..pair.shapes[side].spline.dimension()).map(move |axis| (side, axis)));
    axes.filter_map(move |(side, axis)| {
        let (site, shape) = (sites[side], &pair.shapes[side]);
        let far = site.at[axis] > 0.5;
        let mut on_edge = site;
        on_edge.at[axis] = f64::from(far);
        let is_close = || on_edge == site || (shape.point(on_edge) - shape.point(site)).norm() <= distance;
        ((site.at[axis] - 0.5).abs() > 0.25 && is_close()).then_some((side, axis, far))
    })
}

pub(crate) fn is_at_pole(pair: &Pair, sites: &Sites) -> bool {
    edges_at(pair, sites).any(|(side, axis, far)| pair.shapes[side].is_pole(sites[side].patch, axis, far))
}

/// Whether a shape turns sharply between two names of one place.
pub(crate) fn is_crease_on(shape: &Placed, before: Site, after: Site) -> bool {
    let may_kink = |axis: usize| {
        before.patch[axis] != after.patch[axis]
            && shape.spline.bases[axis].may_kink_before(before.patch[axis].max(after.patch[axis]))
    };
    let facing = |site: Site| {
        if shape.spline.is_curve() { unit(shape.jet(site).tangents[0]) } else { shape.normal(site, &shape.jet(site)) }
    };
    (may_kink(0) || may_kink(1))
        && facing(before).zip(facing(after)).is_some_and(|(a, b)| (a - b).norm() > CREASE_ANGLE)
}

/// Cuts a chain where its parameters jump, which is at seams and poles, and if asked at creases.
/// Pieces that are shorter than their ends can be moved are left out.
pub(crate) fn pieces(pair: &Pair, mut chain: Vec<Span>, is_closed: bool, at_creases: bool) -> Vec<Vec<Span>> {
    let is_cut = |before: &Span, after: &Span| {
        let (end, start) = (before.end(), after.start());
        pair.parameters(&end) != pair.parameters(&start)
            || before.end_point() != after.xyz[0]
            || at_creases && (0..2).any(|side| is_crease_on(&pair.shapes[side], end[side], start[side]))
    };
    let mut cuts: Vec<usize> = (1..chain.len()).filter(|&i| is_cut(&chain[i - 1], &chain[i])).collect();
    if let Some(&first) = cuts.first().filter(|_| is_closed && !is_cut(&chain[chain.len() - 1], &chain[0])) {
        // The loop starts at a cut, and needs no anchor.
        chain.rotate_left(first);
        cuts = cuts[1..].iter().map(|cut| cut - first).collect();
    }
    let mut pieces: Vec<_> = cuts.into_iter().rev().map(|cut| chain.split_off(cut)).collect();
    pieces.push(chain);
    pieces.reverse();
    if pieces.len() > 1 && at_creases {
        pieces.retain(|piece| !span::is_within(piece, 0.5 * pair.tolerance));
    }
    pieces
}
