//! A surface against a surface.
//!
//! 1. [`survey`] searches the inside of both for starting points, with [`regular`] where the
//!    surfaces are steep to each other and a [`model`] of the gap where they are not.
//! 2. [`borders`] meets every border, seam and crease with the other surface.
//! 3. [`valley`] makes singular points and tangent curves of the tangencies.
//! 4. [`branches`] has [`march`] trace the transversal branches, which end at borders or at those.
//! 5. [`regions`] bounds the areas in which the surfaces coincide.
//!
//! A starting point that the [`draft`] already accounts for is passed over, so each thing is reported once.

mod borders;
mod boxes;
mod branches;
mod draft;
mod fringe;
mod itself;
mod march;
mod model;
mod open;
mod planar;
mod poles;
mod probe;
mod regions;
mod regular;
mod slices;
mod station;
mod strips;
mod survey;
mod trough;
mod valley;

use std::collections::BTreeSet;

use super::Contact;
use super::graph::{Arc, Graph, Node};
use super::pair::{Pair, Sites};
use crate::control::{Control, Meter};
use crate::geometry::{PatchId, Site};
use crate::search::{Block, Candidate, Forest};
use borders::Hit;
use draft::Draft;
use fringe::KnotLine;
use probe::Probe;
use regions::Overlaps;
use survey::Findings;

pub(crate) use strips::{Starts, starts};

/// The stages share the budgets equally, so that a search that runs out still has its finds traced.
pub(crate) const STAGES: u64 = 4;

/// What the search of the insides leaves to the later stages. See [`Findings`].
#[derive(Clone, Default)]
struct Leads {
    crossings: Vec<Sites>,
    contacts: Vec<Sites>,
    pinches: Vec<Site>,
    wants_latitudes: bool,
    rests_on: BTreeSet<KnotLine>,
    /// The pairs of patches that may meet.
    near: Vec<[PatchId; 2]>,
}

pub(crate) fn intersect<'a>(
    pair: &'a Pair<'a>,
    (candidates, unresolved): (&[Candidate], &[Block]),
    starts: Option<&Starts>,
    control: &Control<'a>,
) -> Graph {
    let mut draft = Draft::new(pair);
    draft.graph.unresolved.extend(unresolved);
    if candidates.is_empty() && starts.is_none_or(|starts| starts.strips.a.is_empty()) {
        return draft.graph;
    }
    let mut forests = pair.shapes.map(Forest::new);
    let mut leads = starts.map(|starts| starts.leads.clone()).unwrap_or_default();
    let overlaps = survey_all(&mut draft, candidates, &mut leads, &mut forests, control);
    let mut lines = overlaps.parting_lines(pair);
    lines.extend(leads.rests_on.iter().filter_map(|&line| fringe::level_line(pair, line)));
    let meetings = borders::meet_all(&mut draft, &lines, &mut forests, control);

    let meter = &mut control.meter(STAGES);
    let (mut hits, mut seeds) = borders::enter(&mut draft, meetings, |sites| overlaps.line_spacing(pair, sites), meter);
    seeds.append(&mut leads.crossings);
    if leads.wants_latitudes {
        seeds.extend(poles::starts(&mut draft, &hits, &mut forests, meter));
    }
    // A valley that only falls towards a border is reached from there.
    let is_tangent = |hit: &&Hit| hit.reach > 0.0 && Probe::at(pair, hit.sites).contact(pair) == Contact::Tangential;
    leads.contacts.extend(hits.iter().filter(is_tangent).map(|hit| hit.sites));
    // Around a pinch point the surface touches itself trivially.
    let pinches = itself::plant_pinches(&mut draft, &leads.pinches);
    let is_clear = |seed: &Sites| pinches.iter().all(|(point, reach)| (pair.middle(seed) - point).norm() > *reach);
    leads.contacts.retain(is_clear);
    seeds.retain(is_clear);
    hits.retain(|hit| is_clear(&hit.sites));

    for (index, &seed) in leads.contacts.iter().enumerate() {
        control.report([0.6, 0.7], index, leads.contacts.len());
        if !meter.is_out() && !overlaps.hold(pair, seed) && !valley::resolve(&mut draft, seed, meter) {
            seeds.push(seed);
        }
        draft.graph.leave_open(meter, seed);
    }
    seeds.retain(|&seed| meter.is_out() || !overlaps.hold(pair, seed));
    branches::trace_all(&mut draft, &seeds, &mut hits, control, meter);
    add_lone_hits(&mut draft, &hits, &overlaps, meter);
    borders::orient(&mut draft);
    overlaps.bound(&mut draft, meter);
    if pair.is_itself {
        // Which side of a line two sheets of one surface overlap on is not decided.
        draft.graph.unresolved.extend(overlaps.coincident.into_keys().map(Block::of_patches));
    }
    open::spread(&pair.shapes, &leads.near, &mut draft.graph.unresolved);
    draft.graph
}

/// Surveys each candidate. Those that do not coincide add to `leads`.
fn survey_all<'a>(
    draft: &mut Draft<'a>,
    candidates: &[Candidate],
    leads: &mut Leads,
    forests: &mut [Forest<'a>; 2],
    control: &Control<'a>,
) -> Overlaps {
    let (pair, mut overlaps) = (draft.pair, Overlaps::default());
    let sweep = survey::sweep_direction(&pair.shapes[0]);
    let work = |forests: &mut _, candidate: &Candidate, meter: &mut Meter| {
        survey::survey(pair, sweep, forests, candidate, meter)
    };
    let take = |candidate: &Candidate, found: Findings| {
        draft.graph.unresolved.extend(found.undecided);
        leads.pinches.extend(&found.pinches);
        leads.rests_on.extend(found.rests_on);
        leads.wants_latitudes |= found.wants_latitudes;
        leads.near.extend(found.is_near.then_some(candidate.patches));
        let may_coincide = found.has_area && !found.parted && found.undecided.is_none();
        if let Some(&witness) = found.contacts.first().filter(|&&sites| may_coincide && regions::is_wide(pair, sites)) {
            overlaps.coincident.insert(candidate.patches, witness);
        } else {
            overlaps.parted.extend(found.parted.then_some(candidate.patches));
            leads.contacts.extend(found.contacts);
            leads.crossings.extend(found.crossings);
        }
    };
    let fresh = || pair.shapes.map(Forest::new);
    control.run((candidates, [0.0, 0.5]), &mut control.meter(STAGES), (forests, fresh), work, take);
    leads.contacts.extend(slices::peel(pair, &mut overlaps));
    overlaps
}

/// Reports the points of borders that no branch passes.
fn add_lone_hits(draft: &mut Draft, hits: &[Hit], overlaps: &Overlaps, meter: &mut Meter) {
    let pair = draft.pair;
    for &Hit { sites, reach, .. } in hits {
        // Its branch may not have been traced.
        draft.graph.leave_open(meter, sites);
        if meter.is_out()
            || overlaps.hold(pair, sites)
            || draft.accounts_for(sites, overlaps.line_spacing(pair, &sites).max(reach), Arc::holds_crossings)
        {
            continue;
        }
        let probe = Probe::at(pair, sites);
        if draft.is_in_a_valley(&probe) || draft.is_in_a_touch(&probe) {
            continue;
        }
        let node = draft.node_at(probe.point, None).unwrap_or_else(|| draft.add_node(Node::new(probe.point, sites)));
        draft.graph.nodes[node].alone = Some(probe.contact(pair));
        draft.graph.nodes[node].is_singular = true;
        draft.magnetise(node, 2.0 * reach);
    }
    draft.drop_covered_points();
}
