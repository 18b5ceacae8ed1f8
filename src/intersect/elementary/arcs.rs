//! Makes arcs of the parts of a conic that are inside two domains.

use smallvec::SmallVec;

use super::events::{Cause, Event, Passage};
use super::{Conic, Shared};
use crate::control::Meter;
use crate::geometry::{Elementary, PatchId};
use crate::intersect::Contact;
use crate::intersect::graph::{Arc, Graph, Node};
use crate::intersect::pair::Pair;
use crate::intersect::span::{Span, sites, span_cost};
use crate::numeric::chebyshev::{HERMITE, ORDER};
use crate::numeric::{Vec3, Vec4};

/// A part whose error has not fallen enough after this many divisions is not on the surfaces.
const DIVISIONS: usize = 10;

/// A division makes at most this many parts.
const MOST_PARTS: f64 = 8.0;

struct Fitter<'a> {
    pair: &'a Pair<'a>,
    surfaces: &'a [Elementary; 2],
    conic: &'a Conic,
    held: [Option<(u32, f64)>; 4],
    allowed: f64,
}

/// The end of a span, with the derivatives by the conic's parameter.
#[derive(Clone, Copy)]
struct Joint {
    t: f64,
    point: Vec3,
    tangent: Vec3,
    at: Vec4,
    rate: Vec4,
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
    let fitter = Fitter { pair, surfaces, conic: &shared.curve, held: *held, allowed };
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

    fn joint(&self, patches: [PatchId; 2], (t, point): (f64, Vec3), at_knot: [bool; 4]) -> Joint {
        let (tangent, mut at) = (self.conic.jet(t)[1], self.parameters(patches, point));
        (0..4).for_each(|k| at[k] = if at_knot[k] { f64::from(at[k] > 0.5) } else { at[k] });
        let tangents = self.pair.jets(&sites(patches, at)).map(|jet| jet.tangents);
        let [[u, v], [s, w]] = [0, 1].map(|side| {
            let held = [0, 1].map(|axis| self.held[2 * side + axis].is_some());
            self.pair.shapes[side].least_squares(&tangents[side], tangent, held)
        });
        let [a, b] = tangents.map(|[first, second]| first.cross(&second));
        Joint { t, point, tangent, at, rate: Vec4::new(u, v, s, w), agreement: a.cross(&b).dot(&tangent) }
    }

    /// The spans from one vertex to the next, and whether they run along `normal(a) × normal(b)`, by its sign.
    fn chain(&self, events: &[Event], meter: &mut Meter) -> Option<(Vec<Span>, f64)> {
        let (mut spans, mut agreement) = (Vec::<Span>::with_capacity(events.len()), 0.0);
        for leg in events.windows(2) {
            let middle = 0.5 * (leg[0].t + leg[1].t);
            let patches = self.patches_at(middle)?;
            let ends = [0, 1].map(|end| self.joint(patches, (leg[end].t, leg[end].point), leg[end].at_knot));
            let start = self.pair.parameters(&sites(patches, ends[0].at).map(|site| site.clamped()));
            spans.last().is_none_or(|last| self.pair.parameters(&last.end()) == start).then_some(())?;
            // At a junction the normals are parallel.
            agreement += match leg.iter().all(|event| event.cause == Cause::Junction) {
                true => self.joint(patches, (middle, self.conic.jet(middle)[0]), [false; 4]).agreement,
                false => ends[0].agreement + ends[1].agreement,
            };
            self.fit(patches, ends, DIVISIONS, &mut spans, meter)?;
        }
        Some((spans, agreement))
    }

    fn fit(
        &self,
        patches: [PatchId; 2],
        [from, to]: [Joint; 2],
        divisions: usize,
        spans: &mut Vec<Span>,
        meter: &mut Meter,
    ) -> Option<()> {
        meter.spend(span_cost(self.pair)).then_some(())?;
        let step = to.t - from.t;
        let (mut xyz, mut at) = ([from.point; ORDER], [from.at; ORDER]);
        (xyz[1], xyz[ORDER - 2], xyz[ORDER - 1]) = (from.tangent * step, to.tangent * step, to.point);
        (at[1], at[ORDER - 2], at[ORDER - 1]) = (from.rate * step, to.rate * step, to.at);
        for i in 2..ORDER - 2 {
            xyz[i] = self.conic.jet(from.t + step * HERMITE.nodes[i])[0];
            at[i] = self.parameters(patches, xyz[i]);
        }
        let span = Span::new(self.pair, patches, HERMITE.apply(xyz), HERMITE.apply(at), step * self.conic.speed());
        if span.error <= self.allowed {
            spans.push(span);
            return meter.keep::<Span>(2).then_some(());
        }
        // The error falls with the eighth power of the step.
        let parts = (span.error / self.allowed).sqrt().sqrt().sqrt().ceil().clamp(2.0, MOST_PARTS) as usize;
        let (divisions, mut before) = (divisions.checked_sub(1)?, from);
        for part in 1..=parts {
            let t = from.t + step * (part as f64 / parts as f64);
            let after = if part == parts { to } else { self.joint(patches, (t, self.conic.jet(t)[0]), [false; 4]) };
            self.fit(patches, [before, after], divisions, spans, meter)?;
            before = after;
        }
        Some(())
    }
}
