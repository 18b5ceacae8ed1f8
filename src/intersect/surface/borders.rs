//! Where the borders, seams and creases of each surface meet the other.

use super::STAGES;
use super::draft::Draft;
use super::itself::{self, Diagonal};
use super::probe::Probe;
use crate::control::{Control, Meter};
use crate::geometry::{Line, Placed};
use crate::intersect::Contact;
use crate::intersect::curve::{self, Form, Meeting};
use crate::intersect::graph::{Arc, Node, is_at_pole, pieces};
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span::{self, Span, parameters, sites};
use crate::numeric::unit;
use crate::search::{Block, Forest, Verdict, Visit};

/// What the lines of each surface, and the `extra` ones of the given sides, share with the other surface.
pub(super) fn meet_all<'a>(
    draft: &mut Draft<'a>,
    extra: &[(usize, Line)],
    forests: &mut [Forest<'a>; 2],
    control: &Control<'a>,
) -> Vec<Meeting> {
    let (pair, mut all) = (draft.pair, Vec::new());
    let is_wanted = |&(side, line): &(usize, &Line)| {
        let is_pole = || (line.curve.hierarchy().hi - line.curve.hierarchy().lo).norm() <= pair.tolerance;
        let is_second_of_seam = line.is_far_border() && pair.shapes[side].is_closed(line.axis);
        !(is_second_of_seam || pair.is_itself && (side == 1 || is_pole()))
    };
    let own = (0..2).flat_map(|side| pair.shapes[side].spline.lines().iter().map(move |line| (side, line)));
    let lines: Vec<_> = own.filter(is_wanted).chain(extra.iter().map(|(side, line)| (*side, line))).collect();
    let work = |forests: &mut [Forest<'a>; 2], &line: &(usize, &Line), meter: &mut Meter| {
        meetings(pair, line, &mut forests[1 - line.0], meter)
    };
    let fresh = || pair.shapes.map(Forest::new);
    control.run((&lines, [0.5, 0.6]), &mut control.meter(STAGES), (forests, fresh), work, |_, (found, unresolved)| {
        all.extend(found);
        draft.graph.unresolved.extend(unresolved);
    });
    all
}

/// What a line of the surface `side` shares with the other, whose cells `target` keeps, in terms of the two surfaces.
pub(super) fn meetings(
    pair: &Pair,
    (side, line): (usize, &Line),
    target: &mut Forest,
    meter: &mut Meter,
) -> (Vec<Meeting>, Vec<Block>) {
    let own = Placed { spline: &line.curve, ..pair.shapes[side] };
    let mut unresolved = Vec::new();
    let screen = |visit: &Visit| match pair
        .is_itself
        .then(|| itself::decide(pair, visit, |site| line.lift(site), &[1 - line.axis]))?
    {
        Diagonal::Off => None,
        Diagonal::On(verdict) => Some(verdict),
        Diagonal::Pinch(_) => Some(Verdict::Settled),
    };

    let mut found = curve::meetings(
        &Pair { shapes: [own, pair.shapes[1 - side]], ..*pair },
        (curve::Route::Quick, &screen),
        (&mut Forest::new(own), target),
        meter,
        &mut unresolved,
    );
    let lift =
        |[on_line, other]: Sites| if side == 0 { [line.lift(on_line), other] } else { [other, line.lift(on_line)] };
    for meeting in &mut found {
        meeting.fades.iter_mut().for_each(|fade| *fade = lift(*fade));
        match &mut meeting.form {
            Form::Point(sites, _) => *sites = lift(*sites),
            Form::Run(spans) => {
                for span in spans {
                    let patches = span.patches;
                    span.patches = lift(span.start()).map(|site| site.patch);
                    span.at = span.at.map(|at| parameters(&lift(sites(patches, at))));
                }
            }
        }
    }
    for Block(block) in &mut unresolved {
        let [lo, hi] = [0, 1].map(|end| lift([block[0][end], block[1][end]]));
        *block = [[lo[0], hi[0]], [lo[1], hi[1]]];
    }
    (found, unresolved)
}

/// A point at which a line meets the other surface.
pub(super) struct Hit {
    pub sites: Sites,
    /// How far the line stays in touch with the surface.
    pub reach: f64,
    /// The node at which branches that leave the surface within that reach end.
    pub node: Option<usize>,
}

/// Puts runs and poles into the draft. Returns the points, and the places to trace branches from.
///
/// Lines closer than `limit` may be one contact seen twice.
pub(super) fn enter(
    draft: &mut Draft,
    meetings: Vec<Meeting>,
    limit: impl Fn(&Sites) -> f64,
    meter: &mut Meter,
) -> (Vec<Hit>, Vec<Sites>) {
    let (pair, mut hits, mut seeds, mut runs) = (draft.pair, Vec::new(), Vec::new(), Vec::new());
    for Meeting { form, tails, fades } in meetings {
        match form {
            Form::Run(spans) => runs.push((span::length(&spans), spans, tails)),
            Form::Point(sites, contact) => {
                let reach = if contact == Contact::Tangential { tails[0].max(tails[1]) } else { 0.0 };
                hits.push(Hit { sites, reach, node: None });
                seeds.extend((contact == Contact::Transversal).then_some(sites));
            }
        }
        seeds.extend(fades);
    }
    // Where two lines run together, the longer is kept whole.
    runs.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, spans, tails) in runs {
        let ends = [spans[0].xyz[0], spans[spans.len() - 1].end_point()];
        hits.push(Hit { sites: spans[0].start(), reach: 0.0, node: None });
        for piece in pieces(pair, spans, false, true) {
            enter_run(draft, piece, &limit, meter);
        }
        for (end, tail) in ends.into_iter().zip(tails).filter(|&(_, tail)| tail > 0.0) {
            if let Some(node) = draft.node_at(end, None) {
                draft.magnetise(node, 2.0 * tail);
            }
        }
    }
    for hit in hits.iter().filter(|hit| is_at_pole(pair, &hit.sites)) {
        let point = pair.middle(&hit.sites);
        let known = draft.node_at(point, None);
        let node = known
            .or_else(|| draft.nearest(point, draft.same_place(), |_| true).map(|near| draft.node_on(near)))
            .unwrap_or_else(|| draft.add_node(Node::new(point, hit.sites)));
        let contact = Probe::at(pair, hit.sites).contact(pair);
        draft.graph.nodes[node].alone = Some(contact);
        // A tangent pole has yet to be explored like any other contact.
        draft.graph.nodes[node].is_singular |= contact == Contact::Transversal;
        // From this close, a branch is straight within the tolerance.
        draft.magnetise(node, (pair.touch() * pair.scale_at(&hit.sites)).sqrt());
    }
    (hits, seeds)
}

/// Adds the parts of a run that no earlier one covers.
fn enter_run(draft: &mut Draft, mut spans: Vec<Span>, limit: impl Fn(&Sites) -> f64, meter: &mut Meter) {
    let pair = draft.pair;
    let (mut wanted, mut cuts) = ([None; 2], Vec::new());
    let length = span::length(&spans);
    for (index, node) in draft.graph.nodes.iter().enumerate() {
        let on_span = |(i, span): (usize, &Span)| {
            let t = span.nearest(node.point);
            ((span.point(t) - node.point).norm(), i as f64 + t)
        };
        let radius = limit(&node.sites).max(draft.same_place());
        let near =
            spans.iter().enumerate().filter(|(_, span)| (span.xyz[0] - node.point).norm() <= span.length() + radius);
        let Some((distance, position)) = near.map(on_span).min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
        if distance <= radius && draft.is_level_within(&Probe::at(pair, node.sites), distance) {
            let from_end = [spans[0].xyz[0], spans[spans.len() - 1].end_point()].map(|end| (end - node.point).norm());
            if from_end[0].min(from_end[1]) > draft.same_place() + 2.0 * distance {
                cuts.push((position, index));
            } else if length > 4.0 * radius {
                (0..2)
                    .filter(|&end| from_end[end] <= draft.same_place() + 2.0 * distance)
                    .for_each(|end| wanted[end] = Some(index));
            }
        }
    }
    cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut end = wanted[1];
    let mut shrunk = (f64::NAN, 1.0);
    for (position, start) in cuts.into_iter().map(|(position, node)| (position, Some(node))).chain([(0.0, wanted[0])]) {
        if spans.is_empty() {
            break;
        }
        // An earlier cut of the same span has shortened it.
        let within =
            if position.floor() == shrunk.0 { position.floor() + position.fract() / shrunk.1 } else { position };
        shrunk = (position.floor(), position.fract().max(f64::MIN_POSITIVE));
        let part = span::split_off(pair, &mut spans, within);
        add_unless_covered(draft, part, [start, std::mem::replace(&mut end, start)], &limit, meter);
    }
}

fn add_unless_covered(
    draft: &mut Draft,
    spans: Vec<Span>,
    wanted: [Option<usize>; 2],
    limit: impl Fn(&Sites) -> f64,
    meter: &mut Meter,
) {
    let (pair, length) = (draft.pair, span::length(&spans));
    if length <= 0.5 * pair.tolerance {
        return;
    }
    let samples = [0.2, 0.45, 0.85].map(|share| span::sites_at_length(&spans, share * length));
    if samples.iter().all(|sites| draft.accounts_for(*sites, limit(sites), |_| true)) {
        return;
    }
    let crossing =
        samples.into_iter().filter(|sites| Probe::at(pair, *sites).contact(pair) == Contact::Transversal).count();
    let contact = if crossing >= 2 { Contact::Transversal } else { Contact::Tangential };
    draft.add_piece(spans, wanted, &Arc::like(Some(contact)), meter);
}

/// Turns the transversal runs along `normal(a) × normal(b)`, once they are cut where that reverses.
pub(super) fn orient(draft: &mut Draft) {
    let pair = draft.pair;
    for arc in draft.graph.arcs.iter_mut().filter(|arc| arc.contact == Some(Contact::Transversal) && !arc.is_traced) {
        let agreement = |span: &Span| {
            let [a, b] = pair
                .jets(&span.sites(0.5))
                .map(|jet| unit(jet.tangents[0].cross(&jet.tangents[1])).unwrap_or_default());
            a.cross(&b).dot(&(span.point(0.75) - span.point(0.25)))
        };
        if arc.spans.iter().map(agreement).sum::<f64>() < 0.0 {
            span::reverse(&mut arc.spans);
            arc.ends.reverse();
        }
    }
}
