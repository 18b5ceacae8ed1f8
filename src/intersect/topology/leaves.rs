//! The leaves of all models, found by their boxes in the parameters of both surfaces.

use std::sync::OnceLock;

use super::boxes::Boxes;
use super::identity::{names, orders, position, rates};
use crate::geometry::Face;
use crate::intersect::gap::leaves::Leaf;
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span::{Span, sites};
use crate::numeric::Vec4;

/// A gate at a pole lies in all leaves there. They are connected if each is joined to the same few, and memory stays
/// in step with their number.
const MOST_AT_A_GATE: usize = 32;

/// Two leaves that meet, at a gate of the first.
#[derive(Clone, Copy)]
pub(crate) struct Joint {
    pub leaves: [usize; 2],
    pub gate: Sites,
}

pub(crate) struct Leaves<'a> {
    pub pair: &'a Pair<'a>,
    pub all: Vec<Leaf>,
    faces: Vec<[Face; 2]>,
    boxes: Boxes<4>,
    joints: OnceLock<Vec<Joint>>,
}

impl<'a> Leaves<'a> {
    pub fn new(pair: &'a Pair<'a>, all: Vec<Leaf>) -> Self {
        let mut boxes = Boxes::default();
        for (index, leaf) in all.iter().enumerate() {
            boxes.grow(index, leaf.bounds.map(|corner| position(pair, &sites(leaf.patches, corner))));
        }
        let faces = all.iter().map(|leaf| pair.faces(leaf.patches)).collect();
        Self { pair, all, faces, boxes, joints: OnceLock::new() }
    }

    /// Calls `take` with each leaf of the same two faces whose box comes within `radius` in space of `sites`.
    pub fn in_faces(&self, sites: &Sites, radius: f64, mut take: impl FnMut(usize)) {
        for sites in orders(self.pair, *sites).filter(|_| !self.all.is_empty()) {
            let (at, room) = (position(self.pair, &sites), rates(self.pair, &sites) * radius);
            let faces = self.pair.faces(sites.map(|site| site.patch));
            self.boxes.visit(&[at - room, at + room], |leaf| {
                if self.faces[leaf] == faces {
                    take(leaf);
                }
            });
        }
    }

    /// Calls `take` with each leaf whose box meets that of a span.
    pub fn beside(&self, span: &Span, mut take: impl FnMut(usize)) {
        let corners = [Vec4::inf, Vec4::sup].map(|pick| span.at.iter().fold(span.at[0], |most, at| pick(&most, at)));
        let [lo, hi] = corners.map(|corner| orders(self.pair, sites(span.patches, corner)));
        for (lo, hi) in lo.zip(hi) {
            self.boxes.visit(&[lo, hi].map(|corner| position(self.pair, &corner)), &mut take);
        }
    }

    /// [`Self::in_faces`] for all faces that the place is on, with its name there.
    pub fn around(&self, sites: &Sites, radius: f64, mut take: impl FnMut(usize, &Sites)) {
        if !self.all.is_empty() {
            names(self.pair, *sites).iter().for_each(|name| self.in_faces(name, radius, |leaf| take(leaf, name)));
        }
    }

    /// Each two leaves of the same faces that meet. Those of different faces meet only through what is on their edge.
    pub fn joints(&self) -> &[Joint] {
        self.joints.get_or_init(|| {
            let mut joints = Vec::new();
            for (own, leaf) in self.all.iter().enumerate() {
                for gate in leaf.gates.iter().map(|&gate| sites(leaf.patches, gate)) {
                    let before = joints.len();
                    self.in_faces(&gate, leaf.margin, |other| {
                        joints.extend(
                            (other != own && joints.len() - before < MOST_AT_A_GATE)
                                .then_some(Joint { leaves: [own, other], gate }),
                        );
                    });
                }
            }
            let key = |Joint { leaves: [a, b], .. }: &Joint| (*a.min(b), *a.max(b));
            joints.sort_by_key(key);
            joints.dedup_by_key(|joint| key(joint));
            joints
        })
    }
}
