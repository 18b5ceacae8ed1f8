//! Traces the crossings from their seeds, each within two smooth faces, and adds them to the web.
//!
//! A seed is known only if a traced branch passes it in the same parameters and the same direction, or a run or a
//! zone holds it. The result is that of taking the seeds one after the other. Threads only trace ahead, and a trace
//! of theirs is used if the meter would have given the same one.

use super::boxes::{Boxes, widened};
use super::identity::{names, on_same_sheets, sine_at};
use super::web::Web;
use super::zones::Zones;
use crate::control::{Control, Cost, Meter};
use crate::geometry::{PatchId, Placed, Site};
use crate::intersect::cells::itself;
use crate::intersect::construct::march::{self, Branch, End};
use crate::intersect::construct::ribbon;
use crate::intersect::construct::station::{Settled, Station};
use crate::intersect::pair::{Pair, Place, Sites};
use crate::intersect::span::{self, Span, sites};
use crate::numeric::{Vec3, box_around, unit};

/// A thread takes this many seeds in a row. Those of one branch mostly follow each other.
const PART: usize = 256;

/// A branch is along a run if it still is so at this many times its blur from its start.
const LOOK_AHEAD: f64 = 16.0;

/// A place near which there may be a branch.
#[derive(Clone, Copy)]
pub(crate) struct Seed {
    pub sites: Sites,
    /// Whether a branch is known to pass there. From a place on an edge, none need lead into a given face.
    pub is_sure: bool,
}

/// Whether the cells at this sine have surely had a model, which gives its own seeds and leaves.
fn is_modelled(pair: &Pair, sine: f64) -> bool {
    2.0 * sine < pair.steep_sine(pair.size())
}

/// The seeds of places on edges: one for each two faces that adjoin there, and cross.
pub(crate) fn ports(pair: &Pair, places: impl IntoIterator<Item = Sites>) -> impl Iterator<Item = Seed> {
    let names = places.into_iter().flat_map(|sites| names(pair, sites));
    names.filter(move |name| !is_modelled(pair, sine_at(pair, name))).map(|sites| Seed { sites, is_sure: false })
}

/// The branches that have been traced.
#[derive(Default)]
struct Traced {
    branches: Vec<Branch>,
    /// The branch and the index of each span, in the order of `boxes`.
    spans: Vec<(usize, usize)>,
    boxes: Boxes<3>,
}

impl Traced {
    fn add(&mut self, branch: Branch) {
        for (index, span) in branch.spans.iter().enumerate() {
            self.boxes.grow(self.spans.len(), box_around(span.xyz));
            self.spans.push((self.branches.len(), index));
        }
        self.branches.push(branch);
    }

    /// Whether a branch passes within `radius` of a place, in the same faces and, if one is given, direction.
    /// The next branch over a ridge runs the other way.
    fn passes(&self, faces: &Pair, place: &Place, radius: f64, direction: Option<Vec3>) -> bool {
        let mut found = false;
        self.boxes.visit(&widened([place.point; 2], radius), |index| {
            let span = &self.branches[self.spans[index].0].spans[self.spans[index].1];
            if found || !faces.is_itself && !faces.holds(span.patches) {
                return;
            }
            let t = span.nearest(place.point);
            let (foot, heading) = (span.place(t), span.end_point() - span.xyz[0]);
            let order =
                ((foot.point - place.point).norm() <= radius).then(|| on_same_sheets(faces, place, &foot)).flatten();
            found = order.is_some_and(|order| {
                let is_along = |direction: Vec3| (direction.dot(&heading) >= 0.0) == (order == foot.sites);
                faces.holds(order.map(|site| site.patch))
                    && (heading.norm() <= faces.same_place() || direction.is_none_or(is_along))
            });
        });
        found
    }
}

/// What becomes of a seed.
enum Start {
    Known,
    New([PatchId; 2], Station),
    Unknown,
}

struct Tracer<'a> {
    web: &'a Web<'a>,
    zones: &'a Zones<'a>,
    /// The nodes at poles and pinch points, where the parameters fail.
    singular: &'a [usize],
}

impl Tracer<'_> {
    /// Whether a place is in a zone, at so small an angle that a trace could not be trusted.
    fn is_in_a_zone(&self, place: &Place, sine: f64) -> bool {
        let pair = self.web.pair;
        is_modelled(pair, sine) && self.zones.leaf_at(self.web, place, pair.blur(sine)).is_some()
    }

    fn start(&self, seed: &Seed, traced: &Traced) -> Start {
        let (pair, faces) = (self.web.pair, self.web.pair.around(&seed.sites));
        let place = pair.place(seed.sites);
        // At a pole the parameters fail. Its branches have seeds around it.
        let is_at_pole = |(shape, site): (&Placed, Site)| shape.is_near_pole(site, pair.pole());
        if !self.singular.is_empty()
            && pair.shapes.iter().zip(seed.sites).any(is_at_pole)
            && self.is_at_singular(&place)
        {
            return Start::Known;
        }
        if traced.passes(&faces, &place, pair.same_place(), None)
            || !self.zones.is_empty() && self.is_in_a_zone(&place, sine_at(pair, &place.sites))
        {
            return Start::Known;
        }
        match Station::settle(&faces, seed.sites) {
            Settled::Inside(patches, station) => {
                let place = Place { sites: sites(patches, station.at), point: station.point };
                let is_known = !seed.is_sure && is_modelled(pair, station.sine)
                    || traced.passes(&faces, &place, pair.blur(station.sine), Some(station.direction))
                    || pair.is_itself && itself::is_trivial(pair, &place.sites);
                if is_known { Start::Known } else { Start::New(patches, station) }
            }
            Settled::Unknown if seed.is_sure && !self.is_accounted_for(seed) => Start::Unknown,
            Settled::Outside | Settled::Unknown => Start::Known,
        }
    }

    /// Whether a seed from which nothing could be traced is part of something else. A port is so only where the
    /// parameters fail, for there every branch has other seeds.
    fn is_accounted_for(&self, seed: &Seed) -> bool {
        let (web, place) = (self.web, self.web.pair.place(seed.sites));
        let halts = |(shape, site): (&Placed, Site)| shape.standstill_axis(site, &shape.jet(site)).is_some();
        let radius = web.blur_at(&place);
        self.zones.leaf_at(web, &place, radius).is_some()
            || web.arc_at(&place).is_some()
            || (seed.is_sure || web.pair.shapes.iter().zip(seed.sites).any(halts))
                && web.node_at(&place, radius).is_some()
    }

    fn is_at_singular(&self, place: &Place) -> bool {
        self.singular
            .iter()
            .any(|&node| (self.web.graph.nodes[node].point - place.point).norm() <= 2.0 * self.web.pair.pole())
    }

    /// The pole or pinch point that a branch is about to reach in a straight line.
    fn singular_ahead(&self, place: &Place, heading: Vec3, sine: f64) -> Option<usize> {
        let pair = self.web.pair;
        self.singular.iter().copied().find(|&node| {
            let own = self.web.graph.nodes[node].place();
            let between = own.point - place.point;
            between.norm() <= pair.straight(pair.size())
                && between.dot(&heading) > 0.0
                && between.cross(&heading).norm() <= 2.0 * pair.blur(sine)
                && on_same_sheets(pair, place, &own).is_some()
        })
    }

    fn trace(&self, patches: [PatchId; 2], start: Station, meter: &mut Meter) -> Branch {
        let (pair, web) = (self.web.pair, self.web);
        let faces = pair.within(pair.faces(patches));
        let halt = |place: &Place, station: &Station, is_first: bool, meter: &mut Meter| {
            let radius = pair.blur(station.sine);
            let is_along_a_run = || {
                let step = (LOOK_AHEAD * radius).min(pair.straight(pair.size()));
                let ahead = Place { point: place.point + station.direction * step, ..*place };
                step > 2.0 * radius && web.nearest(&ahead, radius, |foot| foot.distance <= radius).is_some()
            };
            if self.is_in_a_zone(place, station.sine) || is_first && web.has_bands() && is_along_a_run() {
                return Some(Vec::new());
            }
            let node = self.singular_ahead(place, station.direction, station.sine)?;
            ribbon::straight(&faces, place, web.graph.nodes[node].point, meter)
        };
        march::trace(&faces, (patches, start), &halt, meter)
    }

    /// For each seed, its branch and what that cost, if it is likely to be a new one.
    fn ahead(&self, seeds: &[Seed], traced: &Traced, mut meter: Meter) -> Vec<Option<(Branch, Cost)>> {
        let (mut own, mut costs) = (Traced::default(), Vec::with_capacity(seeds.len()));
        for seed in seeds {
            let (faces, place) = (self.web.pair.around(&seed.sites), self.web.pair.place(seed.sites));
            let is_new = !meter.is_out() && !own.passes(&faces, &place, faces.same_place(), None);
            let found = match is_new.then(|| self.start(seed, traced)) {
                Some(Start::New(patches, start)) => meter.costed(|meter| self.trace(patches, start, meter)),
                _ => None,
            };
            costs.push(found.map(|(branch, cost)| (own.add(branch), cost).1));
        }
        let mut branches = own.branches.into_iter();
        costs.into_iter().map(|cost| cost.and_then(|cost| Some((branches.next()?, cost)))).collect()
    }

    /// Adds the branches through `seeds` to `traced`, and returns the seeds that are left undecided.
    fn trace_all(&self, seeds: &[Seed], traced: &mut Traced, control: &Control, meter: &mut Meter) -> Vec<Sites> {
        let (mut open, mut done) = (Vec::new(), 0);
        for round in seeds.chunks(8 * PART * control.threads()) {
            let parts: Vec<_> = round.chunks(PART).collect();
            let mut ahead =
                control.ahead(&parts, || (), |(), part| self.ahead(part, traced, *meter)).into_iter().flatten();
            for seed in round {
                control.report([0.7, 1.0], done, seeds.len());
                let (ahead, mut is_open) = (ahead.next().flatten(), false);
                match meter.spend(4).then(|| self.start(seed, traced)) {
                    Some(Start::New(patches, start)) => {
                        let known = ahead.filter(|(_, cost)| meter.pay(*cost));
                        let branch = known.map_or_else(|| self.trace(patches, start, meter), |known| known.0);
                        let is_stuck = branch.spans.is_empty() && branch.ends.contains(&End::Stalled);
                        is_open = is_stuck && !self.is_accounted_for(seed);
                        traced.add(branch);
                    }
                    Some(Start::Unknown) => is_open = true,
                    Some(Start::Known) | None => {}
                }
                open.extend((is_open || meter.is_out()).then_some(seed.sites));
                done += 1;
            }
        }
        open
    }
}

/// Traces all branches through `seeds`. `singular` are the nodes at poles and pinch points.
pub(crate) fn add_all(
    web: &mut Web,
    zones: &Zones,
    (mut seeds, singular): (Vec<Seed>, &[usize]),
    control: &Control,
    meter: &mut Meter,
) {
    let (pair, mut traced) = (web.pair, Traced::default());
    while !seeds.is_empty() {
        let first = traced.branches.len();
        let open = Tracer { web, zones, singular }.trace_all(&seeds, &mut traced, control, meter);
        // A branch from another seed may have come by since.
        for sites in open {
            let (faces, place) = (pair.around(&sites), pair.place(sites));
            if meter.is_out() || !traced.passes(&faces, &place, web.blur_at(&place), None) {
                web.graph.leave_open(&sites);
            }
        }
        let mut made = Vec::new();
        for branch in traced.branches[first..].iter().filter(|branch| !branch.spans.is_empty()) {
            for (part, ends) in outside_zones(web, zones, branch) {
                made.extend(add(web, (zones, singular), (part, ends), meter));
            }
        }
        // A branch that has left its faces where no hit is goes on in the next.
        seeds =
            ports(pair, made.into_iter().filter(|_| !meter.is_out()).map(|node| web.graph.nodes[node].sites)).collect();
    }
}

/// How a part of a branch ends: as the trace did, and at which leaf.
type Ending = (End, Option<usize>);

/// The parts of a branch between the zones that it passes.
fn outside_zones(web: &Web, zones: &Zones, Branch { spans, ends }: &Branch) -> Vec<(Vec<Span>, [Ending; 2])> {
    if zones.is_empty() {
        return vec![(spans.clone(), ends.map(|end| (end, None)))];
    }
    let spans = &zones.with_joints(web, spans);
    let leaf_at = |position: f64| zones.leaf_holding(web, &span::place_at(spans, position));
    let leaves: Vec<Option<usize>> = (0..=spans.len()).map(|joint| leaf_at(joint as f64)).collect();
    let ending = |joint: usize| {
        (
            if joint == 0 {
                ends[0]
            } else if joint == spans.len() {
                ends[1]
            } else {
                End::Stopped
            },
            leaves[joint],
        )
    };
    let mut cuts: Vec<usize> = (1..spans.len()).filter(|&joint| leaves[joint].is_some()).collect();
    cuts.insert(0, 0);
    cuts.push(spans.len());
    let is_free = |cut: &&[usize]| {
        cut[1] > cut[0] + 1
            || leaves[cut[0]].is_none()
            || leaves[cut[1]].is_none()
            || leaf_at(cut[0] as f64 + 0.5).is_none()
    };
    cuts.windows(2)
        .filter(is_free)
        .map(|cut| (spans[cut[0]..cut[1]].to_vec(), [ending(cut[0]), ending(cut[1])]))
        .collect()
}

/// Leads the ends of a part to their nodes, and adds it. Returns the nodes that it had to make on edges.
fn add(
    web: &mut Web,
    (zones, singular): (&Zones, &[usize]),
    (mut part, endings): (Vec<Span>, [Ending; 2]),
    meter: &mut Meter,
) -> Vec<usize> {
    let (pair, mut wanted) = (web.pair, [None; 2]);
    for (node, (end, leaf)) in wanted.iter_mut().zip(endings) {
        span::reverse(&mut part);
        let (place, last) = (span::ends(&part)[1], &part[part.len() - 1]);
        let heading = unit(last.end_point() - last.xyz[last.xyz.len() - 2]).unwrap_or_default();
        let is_there = |web: &Web| web.node_at(&place, pair.same_place()).is_some();
        let led = match (end, leaf) {
            (End::Edge | End::Closed, None) => continue,
            (End::Edge, Some(_)) if is_there(web) => continue,
            (_, Some(leaf)) => zones.lead(leaf, place, heading, web, meter),
            (_, None) if web.node_at(&place, web.blur_at(&place)).is_some() || web.arc_at(&place).is_some() => continue,
            // Where a derivative vanishes, the last stretch is straight.
            (_, None) => {
                let reach = pair.plain_contact(pair.size());
                let is_near = |own: &Place| {
                    (own.point - place.point).norm() <= reach && on_same_sheets(pair, &place, own).is_some()
                };
                let is_ahead = |node: &usize| end == End::Stalled || singular.contains(node);
                let near = web
                    .nodes_near(place.point, reach)
                    .into_iter()
                    .filter(is_ahead)
                    .find(|&node| is_near(&web.graph.nodes[node].place()));
                let led = near.and_then(|node| {
                    let target = web.graph.nodes[node].place();
                    let direct = ribbon::straight(pair, &place, target.point, meter);
                    Some((direct.or_else(|| ribbon::onto(pair, &[place, target], meter))?, node))
                });
                // Where a surface folds, the curve has a cusp, and is traced from both sides.
                led.or_else(|| {
                    let node =
                        (end == End::Stalled && !meter.is_out()).then(|| web.add_node(place, pair.same_place()))?;
                    web.stalls.push(node);
                    Some((Vec::new(), node))
                })
            }
        };
        match led {
            Some((spans, own)) => {
                part.extend(spans);
                *node = Some(own);
            }
            None => web.graph.leave_open(&place.sites),
        }
    }
    let is_on_edge = endings.iter().any(|ending| ending.0 == End::Edge);
    let made = web.insert(part, wanted, true, meter);
    if is_on_edge { made } else { Vec::new() }
}
