//! The regions in which the surfaces coincide.
//!
//! Polynomials that coincide anywhere do so wherever they lie over each other. So a region is a connected set of
//! leaves in pieces that part nowhere, and it ends at edges and at true knots.

mod boundary;

pub(super) use boundary::areas;

use std::collections::{BTreeMap, BTreeSet};

use super::knots::{opens_at_a_knot, pieces};
use super::leaves::Leaves;
use crate::geometry::{Beyond, Face, PatchId};
use crate::intersect::Contact;
use crate::intersect::gap::sample::Sample;
use crate::intersect::pair::{KnotLine, Pair, Sites};
use crate::intersect::tolerances::WIDEST;
use crate::numeric::Sets;

pub(crate) struct Regions<'a> {
    leaves: &'a Leaves<'a>,
    /// The region of each leaf; empty if there is none.
    of_leaf: Vec<Option<usize>>,
    /// For each region, whether the normals agree.
    agree: Vec<bool>,
    /// The true knots, inside smooth faces, at which a region gives way to a flank.
    pub partings: BTreeSet<KnotLine>,
}

/// What a test can tell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Answer {
    No,
    Unknown,
    Yes,
}

/// Whether the surfaces share an area around `sites`: they stay level until they end, or far beyond the width of any contact,
/// or their pieces do so when they are continued to where the surfaces part. `may_part` unless none were seen to.
///
/// In a strip that two knots cut from a valley or a shallow crossing, the continued pieces part like the surfaces.
/// A sliver, and pieces that are too small to be continued, leave it to their neighbours.
fn has_area(pair: &Pair, sites: Sites, may_part: bool) -> Answer {
    let (within, faces) = (pair.within(pieces(pair, sites.map(|site| site.patch))), pair.around(&sites));
    let (sample, band) = (Sample::at(&within, sites), Some(pair.same_place()));
    let radii = pair.area_radii(pair.size());
    if sample.contact(&faces) == Contact::Transversal {
        return Answer::No;
    }
    let parts_when_continued =
        radii.into_iter().any(|radius| sample.change_within(&within, radius, Beyond::Extend) > band);
    let parting = std::iter::successors(Some(radii[0]), |radius| Some(2.0 * radius))
        .take_while(|&radius| (may_part || parts_when_continued) && radius <= WIDEST * pair.size())
        .find(|&radius| sample.change_within(&faces, radius, Beyond::Stop) > band);
    let is_wide = sample.change_within(&within, pair.sliver(), Beyond::Stop).is_some();
    // Continuing magnifies the rounding of a high degree, so it does not overrule the surfaces themselves.
    if parts_when_continued && (parting.is_some() || !is_wide) {
        return Answer::No;
    }
    let ends_at_knots = |radius: f64| {
        sample.compass().all(|way| {
            let rise = |pair: &Pair, far: f64| sample.change(pair, way * far, Beyond::Extend);
            sample.change(&faces, way * radius, Beyond::Stop) <= band
                || rise(&within, radius).is_some_and(|change| change <= pair.firm())
                || opens_at_a_knot([&within, &faces], radius, rise)
        })
    };
    if is_wide && parting.is_none_or(ends_at_knots) { Answer::Yes } else { Answer::Unknown }
}

impl<'a> Regions<'a> {
    /// `parted` are the pairs of patches that were seen to part, sorted.
    pub fn new(leaves: &'a Leaves<'a>, parted: &[[PatchId; 2]]) -> Self {
        let (pair, count) = (leaves.pair, leaves.all.len());
        let mut found = Self { leaves, of_leaf: Vec::new(), agree: Vec::new(), partings: BTreeSet::new() };
        if leaves.all.iter().all(|leaf| parted.binary_search(&leaf.patches).is_ok()) {
            return found;
        }
        let parted: BTreeSet<[Face; 2]> = parted.iter().map(|&patches| pieces(pair, patches)).collect();
        let keys: Vec<[Face; 2]> = leaves.all.iter().map(|leaf| pieces(pair, leaf.patches)).collect();
        let level: Vec<usize> = (0..count).filter(|&leaf| !parted.contains(&keys[leaf])).collect();
        if level.is_empty() {
            return found;
        }
        let mut sets = Sets::new(count);
        for [a, b] in leaves.joints().iter().map(|joint| joint.leaves).filter(|&[a, b]| keys[a] == keys[b]) {
            sets.join(a, b);
        }
        let mut answers = vec![Answer::No; count];
        for group in sets.groups(level.into_iter()) {
            let mut best = Answer::No;
            for leaf in group.iter().map(|&leaf| &leaves.all[leaf]).filter(|leaf| leaf.gates.len() > 1) {
                best = if best == Answer::Yes {
                    break;
                } else {
                    best.max(has_area(pair, leaf.sites(), !parted.is_empty()))
                };
            }
            group.iter().for_each(|&leaf| answers[leaf] = best);
        }
        let is_inside = |leaf: usize| answers[leaf] != Answer::No;
        for [a, b] in leaves.joints().iter().map(|joint| joint.leaves).filter(|&[a, b]| is_inside(a) && is_inside(b)) {
            sets.join(a, b);
        }
        for group in sets.groups((0..count).filter(|&leaf| is_inside(leaf))) {
            if group.iter().any(|&leaf| answers[leaf] == Answer::Yes)
                && group.iter().any(|&leaf| leaves.all[leaf].is_firm)
            {
                found.of_leaf.resize(count, None);
                group.iter().for_each(|&leaf| found.of_leaf[leaf] = Some(found.agree.len()));
                found.agree.push(Sample::at(pair, leaves.all[group[0]].sites()).agree);
            }
        }
        // The speck at a pole has no gates, and belongs to the region of its pieces.
        let by_key: BTreeMap<[Face; 2], usize> =
            (0..count).filter_map(|leaf| Some((keys[leaf], found.of(leaf)?))).collect();
        for leaf in (0..found.of_leaf.len()).filter(|&leaf| leaves.all[leaf].gates.is_empty()) {
            found.of_leaf[leaf] = by_key.get(&keys[leaf]).copied();
        }
        for [a, b] in leaves.joints().iter().flat_map(|joint| [joint.leaves, [joint.leaves[1], joint.leaves[0]]]) {
            if found.of(a).is_some() && parted.contains(&keys[b]) {
                for (side, axis) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    let ([first, end], span) = (keys[a][side].0[axis], leaves.all[b].patches[side][axis]);
                    let face = pair.shapes[side].spline.face_of(leaves.all[a].patches[side]).0[axis];
                    let index = (span < first).then_some(first).or((span >= end).then_some(end));
                    found.partings.extend(index.filter(|index| !face.contains(index)).map(|index| (side, axis, index)));
                }
            }
        }
        found
    }

    pub fn is_empty(&self) -> bool {
        self.agree.is_empty()
    }

    /// The region that a leaf is part of.
    pub fn of(&self, leaf: usize) -> Option<usize> {
        *self.of_leaf.get(leaf)?
    }

    /// Whether `sites` are in a region or on its boundary.
    pub fn hold(&self, sites: &Sites) -> bool {
        let mut is_held = false;
        if !self.is_empty() {
            self.leaves.around(sites, self.leaves.pair.same_place(), |leaf, _| is_held |= self.of(leaf).is_some());
        }
        is_held
    }
}
