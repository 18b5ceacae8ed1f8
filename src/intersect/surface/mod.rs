//! A surface against a surface.
//!
//! 1. [`survey`] searches the inside of both for starting points, with [`regular`] where the
//!    surfaces are steep to each other and a [`model`] of the gap where they are not.
//! 2. [`borders`] meets every border, seam and crease with the other surface.
//! 3. [`valley`] makes singular points and tangent curves of the tangencies.
//! 4. [`march`] traces the transversal branches, which end at borders or at those.
//! 5. [`regions`] bounds the areas in which the surfaces coincide.
//!
//! A starting point that the [`draft`] already accounts for is passed over, so each thing is reported once.

mod borders;
mod draft;
mod itself;
mod march;
mod model;
mod open;
mod planar;
mod probe;
mod regions;
mod regular;
mod station;
mod strips;
mod survey;
mod trough;
mod valley;

use super::Contact;
use super::graph::{Arc, Graph, Node};
use super::pair::{Pair, Sites};
use super::span::{self, sites};
use crate::control::{Control, Meter};
use crate::geometry::Line;
use crate::search::{Block, Candidate, Forest};
use borders::Hit;
use draft::Draft;
use march::{Branch, End};
use probe::Probe;
use regions::Overlaps;
use station::Station;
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
    let (mut overlaps, mut pinches) = (Overlaps::default(), Vec::new());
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
        let is_second_of_seam =
            move |line: &Line| line.is_border() && line.index > 0 && pair.shapes[side].is_closed(line.axis);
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
    for (index, &seed) in seeds.iter().enumerate() {
        control.report([0.7, 1.0], index, seeds.len());
        if meter.spend(4) && !overlaps.hold(pair, seed) {
            trace_from(&mut draft, seed, &mut hits, meter);
        }
        draft.graph.leave_open(meter, seed);
    }
    for hit in &hits {
        if !overlaps.hold(pair, hit.sites)
            && !draft.accounts_for(hit.sites, limit(&hit.sites).max(hit.reach), Arc::holds_crossings)
        {
            add_point(&mut draft, hit);
        }
    }
    draft.drop_covered_points();
    borders::orient(&mut draft);
    overlaps.bound(&mut draft);
    open::spread(&pair.shapes[0], &near, &mut draft.graph.unresolved);
    draft.graph
}

fn trace_from(draft: &mut Draft, seed: Sites, hits: &mut [Hit], meter: &mut Meter) {
    let pair = draft.pair;
    if draft.is_on(pair.middle(&seed), Arc::holds_crossings) {
        return;
    }
    let Some((patches, start)) = Station::settle(pair, seed) else { return };
    if draft.accounts_for(sites(patches, start.at), f64::INFINITY, Arc::holds_crossings) {
        return;
    }
    let Branch { mut spans, ends } = march::trace(draft, patches, start, meter);
    let mut wanted = [None; 2];
    let mut grazed = [None; 2];
    for (which, end) in ends.into_iter().enumerate() {
        span::reverse(&mut spans);
        let point = spans.last().map_or(start.point, span::Span::end_point);
        let distance = |hit: &Hit| (pair.middle(&hit.sites) - point).norm();
        match end {
            End::Closed => {}
            End::Node(node) => wanted[which] = Some(node),
            End::OnArc(point) => {
                wanted[which] = draft.junction(point, 2.0 * spans.last().map_or(0.0, span::Span::length))
            }
            End::Border => {
                grazed[which] =
                    hits.iter().position(|hit| hit.reach > 0.0 && distance(hit) <= hit.reach + draft.same_place());
                wanted[which] = grazed[which].and_then(|hit| hits[hit].node);
            }
            // Where a derivative vanishes along an edge, the last stretch to that edge is straight.
            End::Stalled(at) => {
                let edge = hits.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
                let is_close = |hit: &&Hit| distance(hit).powi(2) <= pair.touch() * pair.scale_at(&at);
                if !edge.filter(is_close).is_some_and(|hit| {
                    distance(hit) <= draft.same_place()
                        || draft.extend(&mut spans, (at, point), pair.middle(&hit.sites), meter)
                }) {
                    draft.graph.unresolved.push(Block::of_patches(at.map(|site| site.patch)));
                }
            }
        }
    }
    // A branch that only dips into the surface where a border grazes the other is that one point.
    if let [Some(first), Some(second)] = grazed
        && first == second
        && span::length(&spans) <= 2.0 * (hits[first].reach + draft.same_place())
    {
        return;
    }
    let like = Arc { is_traced: true, ..Arc::like(Some(Contact::Transversal)) };
    if grazed[0].is_some() && grazed[0] == grazed[1] && wanted[0].is_none() {
        draft.graph.nodes.push(Node::new(spans[0].xyz[0], spans[0].start()));
        wanted = [Some(draft.graph.nodes.len() - 1); 2];
    }
    let nodes = draft.add(spans, matches!(ends[0], End::Closed), wanted, &like, meter);
    for (hit, node) in grazed.into_iter().zip(nodes.into_iter().flatten()) {
        hit.into_iter().for_each(|hit| hits[hit].node = Some(node));
    }
}

/// Reports a point of a border that no branch passes.
fn add_point(draft: &mut Draft, hit: &Hit) {
    let probe = Probe::at(draft.pair, hit.sites);
    let known = draft.nearest_node(probe.point, 0..draft.graph.nodes.len(), |_| draft.same_place());
    let node = known.map_or(draft.graph.nodes.len(), |near| near.0);
    if known.is_none() {
        draft.graph.nodes.push(Node::new(probe.point, hit.sites));
    }
    draft.graph.nodes[node].alone = Some(probe.contact(draft.pair));
    draft.graph.nodes[node].is_singular = true;
    draft.magnetise(node, 2.0 * hit.reach);
}
