//! The regions in which the surfaces coincide, and their boundaries.
//!
//! Two patches that touch over an area and part nowhere coincide wherever they lie over each other.
//! So a region is a connected set of such pairs, and its boundary runs along borders and knot
//! lines. Those are in the draft as runs; a run bounds a region if that lies on just one side of it.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::Draft;
use super::probe::Probe;
use crate::control::Meter;
use crate::geometry::{Beyond, Line, PatchId};
use crate::intersect::Contact;
use crate::intersect::graph::{Arc, Area};
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span::{self, Span};
use crate::numeric::unit;

type Patches = [PatchId; 2];

/// The pairs of patches that coincide, each with a point of theirs, and those that were seen to part.
#[derive(Default)]
pub(super) struct Overlaps {
    pub coincident: BTreeMap<Patches, Sites>,
    pub parted: BTreeSet<Patches>,
}

/// The pairs next to `patches` across one edge, with the side, axis and end of that edge.
pub(super) fn neighbours(pair: &Pair, patches: Patches) -> impl Iterator<Item = (Patches, usize, usize, bool)> {
    (0..8).filter_map(move |edge| {
        let (side, axis, far, mut next) = (edge / 4, edge / 2 % 2, edge % 2 == 1, patches);
        next[side] = pair.shapes[side].neighbour(patches[side], axis, far)?;
        Some((next, side, axis, far))
    })
}

/// Whether two patches that touch at `sites` do so far around it, where they lie over each other.
/// Next to a pole or a border, a mere touch can fill the only cells that were modelled.
pub(super) fn is_wide(pair: &Pair, sites: Sites) -> bool {
    let (probe, scale) = (Probe::at(pair, sites), pair.scale_at(&sites));
    let [x, y] = probe.axes();
    let ring = |radius: f64| [x, y, -x, -y, x + y, x - y, y - x, -x - y].map(|axis| probe.moved(pair, axis * radius));
    let is_own = |there: &Probe| there.is_inside() && (0..2).all(|side| there.sites[side].patch == sites[side].patch);
    let touches = |there: &Probe| there.gap.abs() <= pair.tolerance;
    let (far, near) = (ring(scale / 4.0), ring(scale / 32.0));
    // A narrow overlap holds none of those probes. It runs along a parameter.
    let touches_along = |k: usize| {
        let (side, mut site) = (k / 2, sites[k / 2]);
        site.at[k % 2] += 0.125_f64.copysign(0.5 - site.at[k % 2]);
        let point = Some(pair.shapes[side].point(site)).filter(|point| (point - probe.point).norm() >= scale / 32.0)?;
        let (foot, jet) = pair.shapes[1 - side].foot(sites[1 - side], point, Beyond::Extend);
        let is_over = foot == foot.clamped() && foot.patch == sites[1 - side].patch;
        Some((jet.point - point).norm() <= pair.tolerance).filter(|&touches| touches || is_over)
    };
    let along_parameters = || (0..4).filter_map(touches_along).reduce(|all, own| all && own);
    near.iter().chain(&far).filter(|there| is_own(there)).all(touches)
        && (near.iter().any(touches) || along_parameters() == Some(true))
}

impl Overlaps {
    /// Lines closer than this may be one contact seen twice. In a tangent contact that is its width; in an
    /// overlap, lines are distinct.
    pub fn line_spacing(&self, pair: &Pair, sites: &Sites) -> f64 {
        if self.coincident.is_empty() { 4.0 * (pair.touch() * pair.scale_at(sites)).sqrt() } else { Self::margin(pair) }
    }

    /// How far from a point the sides of a line are probed.
    fn margin(pair: &Pair) -> f64 {
        8.0 * pair.tolerance
    }

    /// The knot lines at which coincident patches give way to ones that part, with their surface.
    pub fn parting_lines(&self, pair: &Pair) -> Vec<(usize, Line)> {
        let mut lines = BTreeSet::new();
        for &patches in self.coincident.keys() {
            for (next, side, axis, far) in neighbours(pair, patches) {
                // Where both surfaces have a knot, the patches that part lie across both.
                let parts = self.parted.contains(&next)
                    || !self.coincident.contains_key(&next)
                        && neighbours(pair, next).any(|beyond| beyond.1 != side && self.parted.contains(&beyond.0));
                lines.extend(parts.then_some((side, axis, patches[side][axis] + u32::from(far))));
            }
        }
        lines.into_iter().map(|(side, axis, index)| (side, Line::new(pair.shapes[side].spline, axis, index))).collect()
    }

    fn pair_under(&self, pair: &Pair, probe: &Probe) -> Option<Patches> {
        let patches = probe.sites.map(|site| site.patch);
        (probe.is_inside() && probe.gap.abs() <= pair.tolerance && self.coincident.contains_key(&patches))
            .then_some(patches)
    }

    /// Whether `sites` are in a region or on its boundary.
    pub fn hold(&self, pair: &Pair, sites: Sites) -> bool {
        if self.coincident.is_empty() || self.coincident.contains_key(&sites.map(|site| site.patch)) {
            return !self.coincident.is_empty();
        }
        let probe = Probe::at(pair, sites);
        let [x, y] = probe.axes().map(|axis| axis * Self::margin(pair));
        [x, y, -x, -y].into_iter().any(|offset| self.pair_under(pair, &probe.moved(pair, offset)).is_some())
    }

    /// Numbers the connected sets of coincident pairs. Pairs join over an edge of either surface or of both.
    fn components(&self, pair: &Pair) -> (BTreeMap<Patches, usize>, Vec<Area>) {
        let (mut numbers, mut areas) = (BTreeMap::new(), Vec::new());
        for (&first, &sites) in &self.coincident {
            if numbers.contains_key(&first) {
                continue;
            }
            let mut pending = vec![first];
            while let Some(patches) = pending.pop() {
                if self.coincident.contains_key(&patches) && numbers.insert(patches, areas.len()).is_none() {
                    for (next, side, ..) in neighbours(pair, patches) {
                        pending.push(next);
                        pending.extend(neighbours(pair, next).filter(|beyond| beyond.1 != side).map(|beyond| beyond.0));
                    }
                }
            }
            areas.push(Area { boundary: Vec::new(), normals_agree: Probe::at(pair, sites).agree });
        }
        (numbers, areas)
    }

    /// Hides the runs inside regions, and turns those on a boundary so that the region is on their
    /// left, seen against the first surface's normal.
    pub fn bound(&self, draft: &mut Draft, meter: &mut Meter) {
        let pair = draft.pair;
        if self.coincident.is_empty() {
            return;
        }
        draft.graph.nodes.iter_mut().filter(|node| self.hold(pair, node.sites)).for_each(|node| node.alone = None);
        let (numbers, mut areas) = self.components(pair);
        for (index, arc) in
            draft.graph.arcs.iter_mut().enumerate().filter(|(_, arc)| arc.contact.is_some() && !arc.is_traced)
        {
            let sides = |(share, margin): (f64, f64)| self.beside(pair, &arc.spans, share, margin);
            // The second margin is for a region that is hardly wider than the first.
            let places = [1.0, 0.25].map(|times| [0.45, 0.3, 0.7].map(|share| (share, times * Self::margin(pair))));
            match places.into_iter().flatten().filter_map(sides).find(|sides| sides != &[None, None]) {
                Some([Some(_), Some(_)]) => arc.contact = None,
                Some([left, right]) => {
                    if left.is_none() {
                        span::reverse(&mut arc.spans);
                        arc.ends.reverse();
                    }
                    arc.contact = Some(Contact::Overlap);
                    areas[left.or(right).map_or(0, |patches| numbers[&patches])].boundary.push(index);
                }
                None => {}
            }
        }
        for Area { boundary, .. } in &mut areas {
            bridge_narrow_ends(draft, boundary, meter);
            for done in 1..boundary.len() {
                let end = draft.graph.arcs[boundary[done - 1]].ends[1];
                let is_open = !boundary[..done].iter().any(|&arc| draft.graph.arcs[arc].ends[0] == end);
                if let Some(next) =
                    boundary[done..].iter().position(|&arc| is_open && draft.graph.arcs[arc].ends[0] == end)
                {
                    boundary.swap(done, done + next);
                }
            }
        }

        areas.retain(|area| !self.reduce_to_a_curve(draft, area));
        draft.graph.areas = areas;
    }

    /// A region can be so narrow that its two sides were taken for one line. It is then that line, if it is nowhere wider.
    fn reduce_to_a_curve(&self, draft: &mut Draft, Area { boundary, .. }: &Area) -> bool {
        let pair = draft.pair;
        let is_narrow = |&arc: &usize| {
            let spans = &draft.graph.arcs[arc].spans;
            let is_wide_at = |share: f64| {
                self.beside(pair, spans, share, 2.0 * Self::margin(pair)).is_some_and(|sides| sides != [None; 2])
            };
            ![0.02, 0.25, 0.5, 0.75, 0.98].into_iter().any(is_wide_at)
        };
        let is_curve = !draft.graph.is_closed(boundary) && boundary.iter().all(is_narrow);
        boundary.iter().filter(|_| is_curve).for_each(|&arc| draft.graph.arcs[arc].contact = Some(Contact::Tangential));
        is_curve
    }

    /// The coincident pairs at `margin` to the left and to the right of a chain, at a share of its length.
    fn beside(&self, pair: &Pair, chain: &[Span], share: f64, margin: f64) -> Option<[Option<Patches>; 2]> {
        let length = span::length(chain);
        let [here, ahead] = [share, share + 1.0 / 64.0].map(|share| span::sites_at_length(chain, share * length));
        let (probe, normal) = (Probe::at(pair, here), pair.shapes[0].normal(here[0], &pair.shapes[0].jet(here[0]))?);
        let left = unit(normal.cross(&(pair.middle(&ahead) - probe.point)))? * margin;
        Some([left, -left].map(|offset| self.pair_under(pair, &probe.moved(pair, offset))))
    }
}

/// Closes the boundary across the ends of a narrow region, whose own runs were taken for parts of its sides.
fn bridge_narrow_ends(draft: &mut Draft, boundary: &mut Vec<usize>, meter: &mut Meter) {
    for index in 0..boundary.len() {
        let arcs = &draft.graph.arcs;
        let count = |node: usize, end: usize| boundary.iter().filter(|&&arc| arcs[arc].ends[end] == node).count();
        let (arc, reach) = (&arcs[boundary[index]], 4.0 * Overlaps::margin(draft.pair));
        let (from, last) = (arc.ends[1], &arc.spans[arc.spans.len() - 1]);
        if count(from, 1) <= count(from, 0) {
            continue;
        }
        let starts = boundary.iter().map(|&arc| arcs[arc].ends[0]).filter(|&node| count(node, 0) > count(node, 1));
        let mut spans = Vec::new();
        if let Some((to, _)) = draft.nearest_node(last.end_point(), starts, |_| reach)
            && draft.extend(&mut spans, (last.end(), last.end_point()), draft.graph.nodes[to].point, meter)
        {
            boundary.push(draft.graph.arcs.len());
            draft.push(Arc { spans, ends: [from, to], ..Arc::like(Some(Contact::Overlap)) });
        }
    }
}
