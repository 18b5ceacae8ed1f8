//! The regions in which the surfaces coincide, and their boundaries.
//!
//! Polynomials that coincide anywhere do so wherever they lie over each other. So a region is a connected set of
//! leaves in pieces that part nowhere, and it ends at edges and at true knots. Each run along such a line is asked on
//! which of its sides there is a region: on one, it is a boundary; on both, it cancels and the two regions are one.

use std::collections::{BTreeMap, BTreeSet};

use super::leaves::Leaves;
use super::sets::Sets;
use crate::geometry::{Beyond, Face, PatchId};
use crate::intersect::Contact;
use crate::intersect::gap::sample::Sample;
use crate::intersect::graph::{Arc, Area, Graph};
use crate::intersect::pair::{KnotLine, Pair, Sites};
use crate::intersect::span;
use crate::intersect::tolerances::WIDEST;
use crate::numeric::unit;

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

fn pieces(pair: &Pair, patches: [PatchId; 2]) -> [Face; 2] {
    [0, 1].map(|side| pair.shapes[side].spline.piece_of(patches[side]))
}

/// Whether the surfaces share an area around `sites`: they stay level until they end, or far beyond the width of any contact,
/// or their pieces do so when they are continued to where the surfaces part. `may_part` unless none were seen to.
///
/// In a strip that two knots cut from a valley or a shallow crossing, the continued pieces part like the surfaces.
/// A sliver, and pieces that are too small to be continued, leave it to their neighbours.
fn has_area(pair: &Pair, sites: Sites, may_part: bool) -> Answer {
    let (within, faces) = (pair.within(pieces(pair, sites.map(|site| site.patch))), pair.around(&sites));
    let (sample, band) = (Sample::at(&within, sites), Some(pair.same_place()));
    let continued = |radius: f64| sample.change_within(&within, radius, Beyond::Extend);
    let radii = pair.area_radii(pair.size());
    if sample.contact(&faces) == Contact::Transversal || radii.into_iter().any(|radius| continued(radius) > band) {
        return Answer::No;
    }
    let mut further = std::iter::successors(Some(radii[0]), |radius| Some(2.0 * radius))
        .take_while(|&radius| may_part && radius <= WIDEST * pair.size());
    let is_area = sample.change_within(&within, pair.sliver(), Beyond::Stop).is_some()
        && further.find(|&radius| sample.change_within(&faces, radius, Beyond::Stop) > band).is_none_or(|radius| {
            let mut both =
                sample.changes(&faces, radius, Beyond::Stop).zip(sample.changes(&within, radius, Beyond::Extend));
            both.all(|(own, continued)| own <= band || continued.is_some_and(|change| change <= pair.firm()))
        });
    if is_area { Answer::Yes } else { Answer::Unknown }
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

    /// The regions to the left and to the right of an arc, at a share of its length, seen against the first
    /// surface's normal.
    fn beside(&self, arc: &Arc, share: f64) -> [Option<usize>; 2] {
        let (pair, length) = (self.leaves.pair, span::length(&arc.spans));
        let [here, ahead] =
            [share, share + 1.0 / 1024.0].map(|share| span::place_at_length(&arc.spans, share * length));
        let (mut sides, mut tried) = ([None; 2], Vec::new());
        self.leaves.around(&here.sites, pair.same_place(), |leaf, name| {
            let faces = pieces(pair, self.leaves.all[leaf].patches);
            let Some(region) = self.of(leaf).filter(|_| !tried.contains(&(faces, *name))) else { return };
            tried.push((faces, *name));
            let within = pair.within(faces);
            let start = [0, 1].map(|side| within.shapes[side].confined(name[side]));
            let normal = within.shapes[0].normal(start[0], &within.shapes[0].jet(start[0])).unwrap_or_default();
            let left = unit(normal.cross(&(ahead.point - here.point))).unwrap_or_default();
            for (own, sense) in sides.iter_mut().zip([1.0, -1.0]) {
                // Lines that are closer than `same_place` are one run, so the step is twice that, and may fall short by half.
                let point = here.point + left * (sense * 2.0 * pair.same_place());
                let falls_short = |side: usize| {
                    let foot = within.shapes[side].foot(start[side], point, Beyond::Stop).1.point;
                    (point - foot).cross(&normal).norm() > pair.same_place()
                };
                *own = own.or((!falls_short(0) && !falls_short(1)).then_some(region));
            }
        });
        sides
    }

    /// Hides the runs inside regions, and turns those on a boundary so that the region is on their left.
    /// Returns the region that each arc bounds, and the regions that are left, as yet without their boundaries.
    pub fn bound(&self, graph: &mut Graph) -> (Vec<Option<usize>>, BTreeMap<usize, Area>) {
        let (mut sets, mut bounded) = (Sets::new(self.agree.len()), vec![None; graph.arcs.len()]);
        let mut short = Vec::new();
        for (index, (arc, region)) in graph.arcs.iter_mut().zip(&mut bounded).enumerate().filter(|_| !self.is_empty()) {
            if span::is_within(&arc.spans, self.leaves.pair.sliver()) && self.hold(&arc.spans[0].start()) {
                short.extend(arc.contact.take().map(|_| index));
            }
            let shares = [0.45, 0.2, 0.8].into_iter().filter(|_| arc.contact.is_some());
            match shares.map(|share| self.beside(arc, share)).find(|sides| sides != &[None; 2]) {
                Some([Some(left), Some(right)]) => {
                    sets.join(left, right);
                    arc.contact = None;
                }
                // The boundary is all runs, so a crossing along it is there already.
                Some(_) if arc.is_traced => arc.contact = None,
                Some([left, right]) => {
                    if left.is_none() {
                        arc.reverse();
                    }
                    (arc.contact, *region) = (Some(Contact::Overlap), left.or(right));
                }
                None => {}
            }
        }
        let mut bounded: Vec<_> = bounded.into_iter().map(|region| region.map(|region| sets.find(region))).collect();
        close_up(graph, &mut bounded, &short);
        let mut areas = BTreeMap::new();
        for (leaf, region) in
            self.leaves.all.iter().zip(&self.of_leaf).filter_map(|(leaf, region)| Some((leaf, sets.find((*region)?))))
        {
            let new = || Area { boundary: Vec::new(), normals_agree: self.agree[region], patches: Vec::new() };
            areas.entry(region).or_insert_with(new).patches.push(leaf.patches[0]);
        }
        for area in areas.values_mut() {
            area.patches.sort_unstable();
            area.patches.dedup();
        }
        (bounded, areas)
    }
}

/// The sides of an arc that is within a sliver cannot be told. It bounds a region if it closes a gap in that boundary.
fn close_up(graph: &mut Graph, bounded: &mut [Option<usize>], short: &[usize]) {
    // For each region and node, the arcs that arrive less those that leave.
    let mut surplus: BTreeMap<(usize, usize), i32> = BTreeMap::new();
    for (arc, region) in graph.arcs.iter().zip(&*bounded).filter_map(|(arc, region)| Some((arc, (*region)?))) {
        *surplus.entry((region, arc.ends[0])).or_default() -= 1;
        *surplus.entry((region, arc.ends[1])).or_default() += 1;
    }
    for (region, start) in surplus.iter().filter(|own| *own.1 > 0).map(|own| *own.0).collect::<Vec<_>>() {
        // Breadth first: each node that is reached, with the way there.
        let mut ways: Vec<(usize, Vec<usize>)> = vec![(start, Vec::new())];
        let mut next = 0;
        while let Some((node, way)) = ways.get(next).cloned() {
            if let Some(lack) = surplus.get_mut(&(region, node)).filter(|own| **own < 0) {
                *lack += 1;
                way.into_iter().fold(start, |at, index| {
                    let arc = &mut graph.arcs[index];
                    if arc.ends[0] != at {
                        arc.reverse();
                    }
                    (arc.contact, bounded[index]) = (Some(Contact::Overlap), Some(region));
                    arc.ends[1]
                });
                break;
            }
            for &arc in short.iter().filter(|&&arc| bounded[arc].is_none() && graph.arcs[arc].ends.contains(&node)) {
                let other = graph.arcs[arc].ends[usize::from(graph.arcs[arc].ends[0] == node)];
                if ways.iter().all(|way| way.0 != other) {
                    ways.push((other, [&way[..], &[arc]].concat()));
                }
            }
            next += 1;
        }
    }
}

/// The areas of a graph, from what [`Regions::bound`] returned. Their boundaries are in order, loop after loop.
pub(crate) fn areas(graph: &Graph, bounded: &[Option<usize>], mut areas: BTreeMap<usize, Area>) -> Vec<Area> {
    let reported = |(arc, region): (usize, &Option<usize>)| {
        graph.arcs[arc].contact.and(*region).map(|region| (region, graph.arcs[arc].ends[0], arc))
    };
    let mut left: BTreeSet<(usize, usize, usize)> = bounded.iter().enumerate().filter_map(reported).collect();
    for (&region, Area { boundary, .. }) in &mut areas {
        let mut at = 0;
        while let Some(&next @ (.., arc)) = left
            .range((region, at, 0)..(region, at + 1, 0))
            .chain(left.range((region, 0, 0)..(region + 1, 0, 0)))
            .next()
        {
            left.remove(&next);
            boundary.push(arc);
            at = graph.arcs[arc].ends[1];
        }
    }
    areas.into_values().collect()
}
