//! Starting points from a uniform subdivision, after Lin and others.
//!
//! The pairs of cells that survive at the chosen resolution form strips in both domains. The strip
//! on the first surface is thinned and joined into groups; the closest pair of each group is
//! improved by intersecting three planes. Patches with a group that this does not explain, as where
//! the surfaces nearly touch or coincide, are left to the survey.

use std::collections::{BTreeMap, BTreeSet};

use super::Leads;
use crate::intersect::construct::station::{Settled, Station};
use crate::intersect::gap::sample::Sample;

use crate::control::Meter;
use crate::error::Result;
use crate::geometry::{PatchId, Site};
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span::sites;
use crate::intersect::{Location, Strips};
use crate::numeric::{Vec3, box_around};
use crate::search::{Block, Candidate, CellPair, Job, Subdivider};

/// A group is at most this many cells a side.
const GROUP: u16 = 8;

/// For each cell of a strip, the box of its four corners, and the root that first had it.
type Strip = BTreeMap<(PatchId, [u16; 2]), ([Vec3; 2], u32)>;

/// Filing this many surviving pairs is a unit of work.
const PAIRS_A_UNIT: u64 = 4;

/// The pair of a group whose middles are closest, among those that thinning leaves if it leaves any.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Best {
    is_thinned_out: bool,
    distance: f64,
    pair: CellPair,
}

/// What the strips give. The candidates that they explain are taken out of `candidates`.
pub(crate) struct Starts {
    pub(super) leads: Leads,
    pub strips: Strips,
}

pub(crate) fn starts(
    pair: &Pair,
    candidates: &mut Vec<Candidate>,
    resolution: u32,
    subdivider: &mut dyn Subdivider,
    meter: &mut Meter,
) -> Result<Starts> {
    let levels: [u32; 4] = std::array::from_fn(|k| {
        resolution.div_ceil(pair.shapes[k / 2].spline.bases[k % 2].span_count()).next_power_of_two().ilog2()
    });
    // Patches of one surface that adjoin share their whole edge; the survey proves those injective.
    let is_diagonal = |candidate: &Candidate| {
        pair.is_itself
            && crate::intersect::cells::itself::touch(&pair.shapes[0], Block::of_patches(candidate.patches).0)
    };
    let (diagonal, roots): (Vec<_>, Vec<_>) = candidates
        .iter()
        .map(|candidate| Candidate { patches: candidate.patches, survivors: None })
        .partition(is_diagonal);
    let mut job = Job::new(levels);
    roots.iter().for_each(|root| job.add(&pair.shapes, root.patches, pair.apart()));

    let site = |side: usize, patch: PatchId, cell: [u16; 2], share: [f64; 2]| Site {
        patch,
        at: [0, 1].map(|k| (f64::from(cell[k]) + share[k]) / f64::from(1 << levels[2 * side + k])),
    };
    let middles = |found: CellPair| {
        [0, 1].map(|side| site(side, roots[found.root as usize].patches[side], found.cells[side], [0.5; 2]))
    };

    let mut cells: [Strip; 2] = Default::default();
    let mut groups: BTreeMap<(u32, [[u16; 2]; 2]), Best> = BTreeMap::new();
    // Filing has budgets of its own. `cut_at` is the root at which they ran out.
    let (mut filing, mut filed, mut cut_at) = (*meter, 0_u64, None);
    let mut take = |survivors: &[CellPair]| {
        for &found in survivors {
            if cut_at.is_some() {
                return;
            }
            let [a, b] = [0, 1].map(|side| {
                let (patch, cell) = (roots[found.root as usize].patches[side], found.cells[side]);
                cells[side]
                    .entry((patch, cell))
                    .or_insert_with(|| {
                        filing.keep::<[Vec3; 4]>(1);
                        let corners = [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]]
                            .map(|share| pair.shapes[side].point(site(side, patch, cell, share)));
                        (box_around(corners), found.root)
                    })
                    .0
            });
            let is_thinned_out = (0..3).any(|k| a[0][k] > b[1][k] + pair.apart() || b[0][k] > a[1][k] + pair.apart());
            let own = Best { is_thinned_out, distance: (a[0] + a[1] - b[0] - b[1]).norm(), pair: found };
            // Sheets that are far apart on the second surface are different groups.
            let best = groups
                .entry((found.root, [found.cells[0].map(|i| i / GROUP), found.cells[1].map(|i| i / (8 * GROUP))]))
                .or_insert(own);
            *best = if own < *best { own } else { *best };
            filed += 1;
            cut_at = (!filing.spend(u64::from(filed % PAIRS_A_UNIT == 0))).then_some(found.root as usize);
        }
    };
    let done = subdivider.subdivide(&job, meter, &mut take)?;
    // What came of a root that was not finished depends on the order of a device's work, so none of it counts.
    let done = if cut_at.is_some_and(|root| root < done) { 0 } else { done };
    cells.iter_mut().for_each(|strip| strip.retain(|_, cell| (cell.1 as usize) < done));
    groups.retain(|key, _| (key.0 as usize) < done);

    let (mut leads, mut points, mut unexplained) = (Leads::default(), Vec::<Location>::new(), BTreeSet::new());
    for best in groups.values() {
        if unexplained.contains(&best.pair.root) {
            continue;
        }
        let start = middles(best.pair);
        let reach = [0, 1].map(|side| {
            let [lo, hi] = cells[side][&(start[side].patch, best.pair.cells[side])].0;
            f64::from(GROUP) * (hi - lo).norm()
        });
        match meter
            .spend(improving_cost(pair))
            .then(|| improve(pair, start, reach[0].max(reach[1]), &mut leads))
            .flatten()
        {
            Some((sites, is_plain)) => {
                points.push(pair.location(&sites));
                unexplained.extend((!is_plain).then_some(best.pair.root));
            }
            None => drop(unexplained.insert(best.pair.root)),
        }
    }

    let mut strips = Strips { a: Vec::new(), b: Vec::new(), points };
    for (side, strip) in [&mut strips.a, &mut strips.b].into_iter().enumerate() {
        let global = |site: Site| pair.shapes[side].spline.global(site);
        strip.extend(
            cells[side].keys().map(|&(patch, cell)| [0.0, 1.0].map(|end| global(site(side, patch, cell, [end; 2])))),
        );
        // What was not subdivided counts whole.
        let whole = diagonal.iter().chain(&roots[done..]).map(|root| root.patches[side]).collect::<BTreeSet<_>>();
        strip.extend(whole.into_iter().map(|patch| [0.0, 1.0].map(|end| global(Site { patch, at: [end; 2] }))));
    }
    leads.near = groups
        .keys()
        .map(|key| key.0)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .map(|root| roots[root as usize].patches)
        .collect();
    let left =
        roots.into_iter().enumerate().filter(|(index, _)| *index >= done || unexplained.contains(&(*index as u32)));
    *candidates = diagonal.into_iter().chain(left.map(|(_, root)| root)).collect();
    Ok(Starts { leads, strips })
}

/// The work of [`improve`]: a few steps of Newton's method, each of which reads both nets.
fn improving_cost(pair: &Pair) -> u64 {
    let points = pair.shapes.iter().map(|shape| shape.spline.degree().map(|degree| degree + 1)).map(|[m, n]| m * n);
    16 + points.sum::<usize>() as u64 / 32
}

/// A common point within `reach` of `start`, and whether the surfaces plainly cross there. A crossing is added to the seeds.
fn improve(pair: &Pair, start: Sites, reach: f64, leads: &mut Leads) -> Option<(Sites, bool)> {
    let sample = Sample::at(pair, start);
    let is_near = |sites: &Sites| (pair.middle(sites) - sample.point).norm() <= reach;
    // Each step meets the two tangent planes with the plane across their line.
    let crossing = match Station::settle(pair, start) {
        Settled::Inside(patches, station) => Some(sites(patches, station.at)).filter(is_near),
        Settled::Outside | Settled::Unknown => None,
    };
    // At so small an angle, the surfaces may be tangent within the group.
    if sample.slope.norm() * pair.scale_at(&start) > 8.0 * reach {
        leads.seeds.extend(crossing);
        return crossing.map(|sites| (sites, true));
    }
    let contact = || Some(sample.levelled(pair, reach).touching(pair)?.sites).filter(is_near);
    crossing.or_else(contact).map(|sites| (sites, false))
}
