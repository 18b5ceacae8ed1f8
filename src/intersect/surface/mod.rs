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
mod station;
mod strips;
mod survey;
mod trough;
mod valley;

use super::Contact;
use super::curve::Meeting;
use super::graph::{Arc, Graph, Node};
use super::pair::{Pair, Sites};

use crate::control::{Control, Meter};
use crate::geometry::Line;
use crate::search::{Block, Candidate, Forest};
use borders::Hit;
use draft::Draft;

use probe::Probe;
use regions::Overlaps;

pub(super) use strips::{Starts, starts};

/// The stages share the budgets equally, so that a search that runs out still has its finds traced.
pub(super) const STAGES: u64 = 4;

pub(super) fn intersect<'a>(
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
    let fresh = || pair.shapes.map(Forest::new);
    let mut forests = fresh();

    let sweep = survey::sweep_direction(&pair.shapes[0]);
    let (mut crossings, mut contacts) =
        starts.map(|starts| (starts.findings.crossings.clone(), starts.findings.contacts.clone())).unwrap_or_default();
    let (mut overlaps, mut pinches, mut wants_latitudes) = (Overlaps::default(), Vec::new(), false);
    let mut near = starts.map(|starts| starts.explained.clone()).unwrap_or_default();
    let work = |forests: &mut _, candidate: &Candidate, meter: &mut Meter| {
        survey::survey(pair, sweep, forests, candidate, meter)
    };
    control.run(
        (candidates, [0.0, 0.5]),
        &mut control.meter(STAGES),
        (&mut forests, fresh),
        work,
        |candidate, found| {
            draft.graph.unresolved.extend(found.undecided);
            pinches.extend(&found.pinches);
            wants_latitudes |= found.wants_latitudes;
            near.extend(found.is_near.then_some(candidate.patches));
            if let Some(&witness) = found
                .contacts
                .first()
                .filter(|_| found.has_area && !found.parted && found.undecided.is_none())
                .filter(|&&witness| regions::is_wide(pair, witness))
            {
                overlaps.coincident.insert(candidate.patches, witness);
            } else {
                overlaps.parted.extend(found.parted.then_some(candidate.patches));
                contacts.extend(found.contacts);
                crossings.extend(found.crossings);
            }
        },
    );

    let parting = overlaps.parting_lines(pair);
    let own_lines = |side: usize| {
        let is_pole =
            move |line: &Line| (line.curve.hierarchy().hi - line.curve.hierarchy().lo).norm() <= pair.tolerance;
        let is_second_of_seam = move |line: &Line| line.is_far_border() && pair.shapes[side].is_closed(line.axis);
        pair.shapes[side]
            .spline
            .lines()
            .iter()
            .filter(move |line| {
                !(is_second_of_seam(line) || pair.is_itself && is_pole(line) || pair.is_itself && side == 1)
            })
            .map(move |line| (side, line))
    };
    let lines: Vec<_> =
        own_lines(0).chain(own_lines(1)).chain(parting.iter().map(|(side, line)| (*side, line))).collect();
    let mut meetings = Vec::new();
    let work = |forests: &mut [Forest<'a>; 2], &line: &(usize, &Line), meter: &mut Meter| {
        borders::meetings(pair, line, &mut forests[1 - line.0], meter)
    };
    control.run(
        (&lines, [0.5, 0.6]),
        &mut control.meter(STAGES),
        (&mut forests, fresh),
        work,
        |_, (found, unresolved)| {
            meetings.extend(found);
            draft.graph.unresolved.extend(unresolved);
        },
    );

    // Two lines in one tangent contact are at most its width apart; in an overlap they are distinct.
    let limit = |sites: &Sites| match overlaps.coincident.is_empty() {
        true => 4.0 * (pair.touch() * pair.scale_at(sites)).sqrt(),
        false => Overlaps::margin(pair),
    };
    let meter = &mut control.meter(STAGES);
    let (mut hits, mut seeds) = borders::enter(&mut draft, meetings, limit, meter);
    seeds.extend(crossings);
    for (side, line) in &poles::latitudes(pair, if wants_latitudes { &hits } else { &[] }) {
        let (found, unresolved) = borders::meetings(pair, (*side, line), &mut forests[1 - side], meter);
        draft.graph.unresolved.extend(unresolved);
        seeds.extend(found.iter().map(Meeting::start));
    }
    // A valley that only falls towards a border is reached from there.
    contacts.extend(
        hits.iter()
            .filter(|hit| hit.reach > 0.0 && Probe::at(pair, hit.sites).contact(pair) == Contact::Tangential)
            .map(|hit| hit.sites),
    );
    let pinches = itself::plant_pinches(&mut draft, &pinches);
    // Around a pinch point the surface touches itself trivially.
    let is_clear = |seed: &Sites| pinches.iter().all(|(point, reach)| (pair.middle(seed) - point).norm() > *reach);
    contacts.retain(is_clear);
    seeds.retain(is_clear);
    hits.retain(|hit| is_clear(&hit.sites));
    for (index, &seed) in contacts.iter().enumerate() {
        control.report([0.6, 0.7], index, contacts.len());
        if !meter.is_out() && !overlaps.hold(pair, seed) && !valley::resolve(&mut draft, seed, meter) {
            seeds.push(seed);
        }
        draft.graph.leave_open(meter, seed);
    }
    seeds.retain(|&seed| meter.is_out() || !overlaps.hold(pair, seed));
    branches::trace_all(&mut draft, &seeds, &mut hits, control, meter);
    for hit in &hits {
        // Its branch may not have been traced.
        draft.graph.leave_open(meter, hit.sites);
        if !meter.is_out()
            && !overlaps.hold(pair, hit.sites)
            && !draft.accounts_for(hit.sites, limit(&hit.sites).max(hit.reach), Arc::holds_crossings)
        {
            add_point(&mut draft, hit);
        }
    }
    draft.drop_covered_points();
    borders::orient(&mut draft);
    overlaps.bound(&mut draft, meter);
    // Which side of a line two sheets of one surface overlap on is not decided.
    draft
        .graph
        .unresolved
        .extend(overlaps.coincident.keys().filter(|_| pair.is_itself).map(|&patches| Block::of_patches(patches)));
    open::spread(&pair.shapes, &near, &mut draft.graph.unresolved);
    draft.graph
}

/// Reports a point of a border that no branch passes.
fn add_point(draft: &mut Draft, hit: &Hit) {
    let probe = Probe::at(draft.pair, hit.sites);
    let node = draft.node_at(probe.point, None).unwrap_or_else(|| draft.add_node(Node::new(probe.point, hit.sites)));
    draft.graph.nodes[node].alone = Some(probe.contact(draft.pair));
    draft.graph.nodes[node].is_singular = true;
    draft.magnetise(node, 2.0 * hit.reach);
}
