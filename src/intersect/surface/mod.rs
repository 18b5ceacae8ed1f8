//! A surface against a surface.
//!
//! 1. The [`survey`] labels the insides of both: it drops cells, and leaves seeds and leaves.
//! 2. [`edges`] meets every border, seam and crease with the other surface.
//! 3. The [topology](super::topology) makes one graph of all that.

mod edges;
mod strips;

pub(crate) use strips::{Starts, starts};

use std::collections::BTreeSet;

use super::cells::itself;
use super::cells::survey::{self, Findings};
use super::gap::leaves::Leaf;
use super::graph::{Graph, is_at_pole};
use super::pair::{KnotLine, Pair, Sites};
use super::topology::branches::{self, Seed};
use super::topology::leaves::Leaves;
use super::topology::regions::Regions;
use super::topology::web::Web;
use super::topology::zones::Zones;
use super::topology::{open, strata, tidy};
use crate::control::{Control, Meter, Reason};
use crate::geometry::{PatchId, Site};
use crate::search::{Block, Candidate, Forest, Open};

/// The stages share the budgets equally, so that a search that runs out still has its finds traced.
pub(crate) const STAGES: u64 = 4;

/// What the search of the insides leaves to the later stages. See [`Findings`].
#[derive(Clone, Default)]
struct Leads {
    seeds: Vec<Sites>,
    leaves: Vec<Leaf>,
    floors: BTreeSet<KnotLine>,
    pinches: Vec<Site>,
    wants_latitudes: bool,
    /// The pairs of patches that may meet, and those that were seen to part.
    near: Vec<[PatchId; 2]>,
    parted: Vec<[PatchId; 2]>,
}

pub(crate) fn intersect<'a>(
    pair: &'a Pair<'a>,
    (candidates, unresolved): (&[Candidate], &[Open]),
    starts: Option<&Starts>,
    control: &Control<'a>,
) -> Graph {
    let mut graph = Graph { unresolved: unresolved.to_vec(), ..Graph::default() };
    if candidates.is_empty() && starts.is_none_or(|starts| starts.strips.a.is_empty()) {
        return graph;
    }
    let mut forests = pair.shapes.map(Forest::new);
    let mut leads = starts.map(|starts| starts.leads.clone()).unwrap_or_default();
    survey_all(pair, candidates, (&mut leads, &mut graph.unresolved), &mut forests, control);
    // Leaves that were cut short would be misread. What they hold is left open instead.
    if control.is_stopped() || !graph.unresolved.is_empty() {
        let mut cut: Vec<[PatchId; 2]> = std::mem::take(&mut leads.leaves).iter().map(|leaf| leaf.patches).collect();
        cut.dedup();
        let reason = graph.reason_or(Reason::Cancel);
        graph.unresolved.extend(cut.into_iter().map(|patches| Block::of_patches(patches).open(reason)));
    }
    leads.parted.sort_unstable();
    let leaves = Leaves::new(pair, std::mem::take(&mut leads.leaves));
    let regions = Regions::new(&leaves, &leads.parted);
    leads.floors.extend(&regions.partings);
    let meetings = edges::meet_all(pair, &leads.floors, (&mut forests, &mut graph.unresolved), control);

    let (mut web, meter) = (Web::new(pair, &regions, graph), &mut control.meter(STAGES));
    let pinches = plant_pinches(&mut web, &leads.pinches);
    let (hits, mut ports) = strata::enter(&mut web, meetings, meter);
    let mut singular: Vec<usize> =
        (0..web.graph.nodes.len()).filter(|&node| is_at_pole(pair, &web.graph.nodes[node].sites)).collect();
    if leads.wants_latitudes {
        let poles: Vec<Sites> = ports.iter().copied().filter(|sites| is_at_pole(pair, sites)).collect();
        ports.extend(edges::around_poles(pair, &poles, (&mut forests, &mut web.graph.unresolved), meter));
    }
    singular.extend(pinches);
    let zones = Zones::new(&leaves, &mut web, &hits, &mut leads.seeds, meter);
    let seeds =
        branches::ports(pair, ports).chain(leads.seeds.iter().map(|&sites| Seed { sites, is_sure: true })).collect();
    branches::add_all(&mut web, &zones, (seeds, &singular), control, meter);

    let mut graph = tidy::finish(web, meter);
    if pair.is_itself && !regions.is_empty() {
        // Which side of a line two sheets of one surface overlap on is not decided.
        graph.unresolved.push(Block::of_whole(&pair.shapes).open(Reason::Topology));
    }
    graph.blame(meter);
    open::spread(&pair.shapes, &leads.near, &mut graph.unresolved);
    graph
}

fn survey_all<'a>(
    pair: &Pair<'a>,
    candidates: &[Candidate],
    (leads, unresolved): (&mut Leads, &mut Vec<Open>),
    forests: &mut [Forest<'a>; 2],
    control: &Control<'a>,
) {
    let sweep = survey::sweep_direction(&pair.shapes[0]);
    let work = |forests: &mut _, candidate: &Candidate, meter: &mut Meter| {
        survey::survey(pair, sweep, forests, candidate, meter)
    };
    let take = |candidate: &Candidate, found: Findings| {
        unresolved.extend(found.undecided);
        leads.pinches.extend(&found.pinches);
        leads.wants_latitudes |= found.wants_latitudes;
        leads.near.extend(found.is_near.then_some(candidate.patches));
        leads.parted.extend(found.labels.parted.then_some(candidate.patches));
        leads.leaves.extend(found.labels.leaves);
        leads.seeds.extend(found.labels.seeds);
        leads.floors.extend(found.labels.floors);
    };
    let fresh = || pair.shapes.map(Forest::new);
    control.run((candidates, [0.0, 0.5]), &mut control.meter(STAGES), (forests, fresh), work, take);
}

/// Makes a node of each pinch point. Around one, the surface touches itself trivially.
fn plant_pinches(web: &mut Web, pinched: &[Site]) -> Vec<usize> {
    let (pair, mut nodes) = (web.pair, Vec::new());
    let reach = pair.plain_contact(pair.size());
    for &site in pinched {
        let is_new =
            nodes.iter().all(|&node: &usize| (pair.shapes[0].point(site) - web.graph.nodes[node].point).norm() > reach);
        if let Some(sites) = is_new.then(|| itself::pinch_point(pair, site)).flatten() {
            let node = web.add_node(pair.place(sites), reach);
            (web.graph.nodes[node].is_singular, web.graph.nodes[node].alone) = (true, None);
            nodes.push(node);
        }
    }
    nodes
}
