//! Makes arcs of the parts of a conic that are inside two domains.

use std::cell::Cell;

use smallvec::SmallVec;

use super::events::{Cause, Event, Passage};
use super::{AnalyticCurve, Shared};
use crate::control::Meter;
use crate::geometry::{Coordinate, Elementary, PatchId};
use crate::intersect::Contact;
use crate::intersect::graph::{Arc, Graph, Node};
use crate::intersect::pair::Pair;
use crate::intersect::span::{Span, sites, span_cost};
use crate::numeric::chebyshev::{CLOSED, HERMITE, ORDER};
use crate::numeric::{Vec3, Vec4};

/// A part whose error has not fallen enough after this many divisions is not on the surfaces.
const DIVISIONS: usize = 10;

/// A division makes at most this many parts.
const MOST_PARTS: f64 = 8.0;

/// A step that has failed is tried again at no more than this share.
const CAUTION: f64 = 0.9;

struct Fitter<'a> {
    pair: &'a Pair<'a>,
    surfaces: &'a [Elementary; 2],
    conic: &'a AnalyticCurve,
    held: [Option<(u32, f64)>; 4],
    allowed: f64,
    /// The longest step that the last span promises.
    longest: Cell<f64>,
}

/// The end of a span, with the derivatives by the conic's parameter.
#[derive(Clone, Copy)]
struct Joint {
    t: f64,
    point: Vec3,
    tangent: Vec3,
    at: Vec4,
    /// A pole has none.
    rate: Option<Vec4>,
    /// Whether the tangent is along `normal(a) × normal(b)`, by how much.
    agreement: f64,
}

/// Nothing if a part cannot be fitted, or if the conic may touch both domains at a corner only.
pub(super) fn add(
    graph: &mut Graph,
    (pair, surfaces): (&Pair, &[Elementary; 2]),
    shared: &Shared,
    Passage { held, events }: &Passage,
    meter: &mut Meter,
) -> Option<()> {
    let allowed = if shared.is_tangent { pair.followed()[1] } else { pair.traced() };
    let fitter =
        Fitter { pair, surfaces, conic: &shared.curve, held: *held, allowed, longest: Cell::new(f64::INFINITY) };
    if shared.curve.speed() == 0.0 {
        return fitter.touch().map(|node| graph.nodes.push(node));
    }
    let mut vertices: SmallVec<[usize; 12]> = (0..events.len()).filter(|&i| events[i].cause != Cause::Knot).collect();
    if vertices.is_empty() {
        // A line with no vertex would be inside a domain for ever.
        shared.curve.period()?;
        vertices.extend([0, events.len() - 1]);
    }
    for ends in vertices.windows(2) {
        let events = &events[ends[0]..=ends[1]];
        let ends = [&events[0], &events[events.len() - 1]];
        if fitter.patches_at(ends[0].clear_before(ends[1])).is_some() {
            let (spans, agreement) = fitter.chain(events, meter)?;
            let sites = [spans[0].start(), spans[spans.len() - 1].end()];
            let ends = [0, 1].map(|end| {
                node_at(graph, ends[end].point).unwrap_or_else(|| {
                    let is_singular = ends[end].cause == Cause::Junction;
                    graph.nodes.push(Node { is_singular, ..Node::new(ends[end].point, sites[end]) });
                    graph.nodes.len() - 1
                })
            });
            let mut arc = Arc { spans, ends, contact: Some(shared.contact()), is_traced: !shared.is_tangent };
            if !shared.is_tangent && agreement < 0.0 {
                arc.reverse();
            }
            graph.arcs.push(arc);
        }
    }
    let is_inside = |event: &Event| (0..4).all(|k| event.at_knot[k] || fitter.span_at(k, event.point).is_some());
    let is_unused = |event: &Event| node_at(graph, event.point).is_none();
    vertices.iter().all(|&i| !(is_unused(&events[i]) && is_inside(&events[i]))).then_some(())
}

/// The node that was made of an event. Every event has one point, and a junction has the same on both its conics.
fn node_at(graph: &Graph, point: Vec3) -> Option<usize> {
    graph.nodes.iter().position(|node| node.point == point)
}

impl Fitter<'_> {
    fn span_at(&self, k: usize, point: Vec3) -> Option<u32> {
        self.held[k].map(|held| held.0).or_else(|| self.surfaces[k / 2].span_at(k % 2, point))
    }

    fn patches_at(&self, t: f64) -> Option<[PatchId; 2]> {
        let point = self.conic.jet(t)[0];
        let span = |k: usize| self.span_at(k, point);
        Some([[span(0)?, span(1)?], [span(2)?, span(3)?]])
    }

    #[inline]
    fn parameters(&self, patches: [PatchId; 2], point: Vec3) -> Vec4 {
        let share = |k: usize| self.surfaces[k / 2].share(k % 2, patches[k / 2][k % 2], point);
        Vec4::from_fn(|k, _| self.held[k].map_or_else(|| share(k), |held| held.1))
    }

    fn touch(&self) -> Option<Node> {
        let (patches, point) = (self.patches_at(0.0)?, self.conic.jet(0.0)[0]);
        let sites = sites(patches, self.parameters(patches, point));
        let node = Node { alone: Some(Contact::Tangential), ..Node::new(point, sites) };
        (self.pair.error_at(&sites, point) <= self.allowed).then_some(node)
    }

    /// The joint at `t`, or at an event, from which the span leads on in some sense.
    fn joint(&self, patches: [PatchId; 2], t: f64, event: Option<(&Event, f64)>) -> Joint {
        let [point, tangent] = self.conic.jet(t);
        let point = event.map_or(point, |own| own.0.point);
        let (mut at, mut is_pole) = (self.parameters(patches, point), false);
        for (k, (event, sense)) in (0..4).filter(|&k| self.held[k].is_none()).filter_map(|k| Some((k, event?))) {
            let (surface, axis) = (&self.surfaces[k / 2], k % 2);
            let is_on_axis = || {
                matches!(surface.coordinates[axis], Coordinate::Longitude(_))
                    && surface.bearing(axis, point).norm() <= self.pair.thin()
            };
            if event.cause == Cause::Junction && is_on_axis() {
                (at[k], is_pole) = (surface.share(axis, patches[k / 2][axis], point + tangent * sense), true);
            } else if event.at_knot[k] {
                at[k] = f64::from(at[k] > 0.5);
            }
        }
        let tangents = self.pair.jets(&sites(patches, at)).map(|jet| jet.tangents);
        let [[u, v], [s, w]] = [0, 1].map(|side| {
            let held = [0, 1].map(|axis| self.held[2 * side + axis].is_some());
            self.pair.shapes[side].least_squares(&tangents[side], tangent, held)
        });
        let [a, b] = tangents.map(|[first, second]| first.cross(&second));
        let rate = (!is_pole).then(|| Vec4::new(u, v, s, w));
        Joint { t, point, tangent, at, rate, agreement: a.cross(&b).dot(&tangent) }
    }

    /// The spans from one vertex to the next, and whether they run along `normal(a) × normal(b)`, by its sign.
    fn chain(&self, events: &[Event], meter: &mut Meter) -> Option<(Vec<Span>, f64)> {
        let (mut spans, mut agreement) = (Vec::<Span>::with_capacity(2 * (events.len() - 1)), 0.0);
        for leg in events.windows(2) {
            let middle = 0.5 * (leg[0].t + leg[1].t);
            let patches = self.patches_at(middle)?;
            let ends = [(&leg[0], 1.0), (&leg[1], -1.0)].map(|end| self.joint(patches, end.0.t, Some(end)));
            let start = self.pair.parameters(&sites(patches, ends[0].at).map(|site| site.clamped()));
            spans.last().is_none_or(|last| self.pair.parameters(&last.end()) == start).then_some(())?;
            // At a junction the normals are parallel, or one is missing.
            agreement += match leg.iter().all(|event| event.cause == Cause::Junction) {
                true => self.joint(patches, middle, None).agreement,
                false => ends[0].agreement + ends[1].agreement,
            };
            self.fit(patches, ends, DIVISIONS, &mut spans, meter)?;
        }
        Some((spans, agreement))
    }

    /// Adds the spans between two joints, in as many equal parts as the last one says are needed.
    fn fit(
        &self,
        patches: [PatchId; 2],
        [from, to]: [Joint; 2],
        divisions: usize,
        spans: &mut Vec<Span>,
        meter: &mut Meter,
    ) -> Option<()> {
        let parts = ((to.t - from.t) / self.longest.get()).ceil().clamp(1.0, MOST_PARTS) as usize;
        let mut before = from;
        for part in 1..=parts {
            meter.spend(span_cost(self.pair)).then_some(())?;
            let t = from.t + (to.t - from.t) * (part as f64 / parts as f64);
            let after = if part == parts { to } else { self.joint(patches, t, None) };
            let span = self.span(patches, [&before, &after]);
            // The error falls with the eighth power of the step, so a span that is too short for its error to say much only
            // raises the promise.
            let promise = (after.t - before.t) * (self.allowed / span.error).sqrt().sqrt().sqrt();
            if span.error <= self.allowed {
                self.longest.set(self.longest.get().max(promise));
                meter.keep::<Span>(2).then(|| spans.push(span))?;
            } else {
                self.longest.set(Some(promise.min(CAUTION * (after.t - before.t))).filter(|own| *own > 0.0)?);
                self.fit(patches, [before, after], divisions.checked_sub(1)?, spans, meter)?;
            }
            before = after;
        }
        Some(())
    }

    fn span(&self, patches: [PatchId; 2], [from, to]: [&Joint; 2]) -> Span {
        let (step, rates) = (to.t - from.t, from.rate.zip(to.rate));
        let (mut xyz, mut at) = ([from.point; ORDER], [from.at; ORDER]);
        (xyz[ORDER - 1], at[ORDER - 1]) = (to.point, to.at);
        let (scheme, known) = if rates.is_some() { (&*HERMITE, 2) } else { (&*CLOSED, 1) };
        if let Some((first, last)) = rates {
            (xyz[1], xyz[ORDER - 2]) = (from.tangent * step, to.tangent * step);
            (at[1], at[ORDER - 2]) = (first * step, last * step);
        }
        for i in known..ORDER - known {
            xyz[i] = self.conic.jet(from.t + step * scheme.nodes[i])[0];
            at[i] = self.parameters(patches, xyz[i]);
        }
        Span::new(self.pair, patches, scheme.apply(xyz), scheme.apply(at), step * self.conic.speed())
    }
}
