//! Enters what the edges of each surface share with the other. It is found once, and both faces of an edge inherit it.

use smallvec::SmallVec;

use super::identity::names;
use super::web::{Web, contact_at, is_in_tail};
use crate::control::Meter;
use crate::intersect::graph::{is_at_pole, is_crease_on};
use crate::intersect::meeting::{Form, Meeting};
use crate::intersect::pair::{Pair, Place, Sites};
use crate::intersect::span::{self, Span};
use crate::numeric::chebyshev::CLOSED;

/// A point at which an edge meets the other surface, away from all runs.
pub(crate) struct Hit {
    pub place: Place,
    /// Nothing if the shapes are more than half the tolerance apart there. Such a hit only joins the leaves beside it.
    pub node: Option<usize>,
}

/// Whether a shape ends or breaks at `sites`, so that a valley that comes there is one curve up to it.
pub(crate) fn is_on_a_break(pair: &Pair, sites: Sites) -> bool {
    let names = names(pair, sites);
    let is_crease = |name: &Sites| (0..2).any(|side| is_crease_on(&pair.shapes[side], sites[side], name[side]));
    let is_border =
        |(side, axis, far): (usize, usize, bool)| pair.shapes[side].neighbour(sites[side].patch, axis, far).is_none();
    names[1..].iter().any(is_crease) || crate::intersect::graph::edges_at(pair, &sites).any(is_border)
}

fn is_firm(pair: &Pair, chain: &[Span]) -> bool {
    chain.iter().any(|span| CLOSED.nodes.iter().any(|&t| pair.gap(&span.sites(t)) <= pair.firm()))
}

/// Returns the hits, and the places from which branches may leave an edge.
pub(crate) fn enter(web: &mut Web, meetings: Vec<Meeting>, meter: &mut Meter) -> (Vec<Hit>, Vec<Sites>) {
    let (pair, mut runs, mut points, mut ports) = (web.pair, Vec::new(), Vec::new(), Vec::new());
    for Meeting { form, fades } in meetings {
        ports.extend(fades.iter().flatten());
        match form {
            Form::Run(mut spans) => {
                // Branches of surfaces run at about unit speed, so that two can be joined.
                let speed = span::length(&spans) / spans.iter().map(|span| span.duration).sum::<f64>();
                spans.iter_mut().filter(|_| speed.is_finite()).for_each(|span| span.duration *= speed);

                ports.extend(span::ends(&spans).map(|end| end.sites));
                let is_held = web.regions.hold(&span::place_at(&spans, 0.5 * spans.len() as f64).sites);
                let spans = span::straightened(pair, spans);
                runs.extend((is_held || is_firm(pair, &spans)).then(|| (is_held, span::length(&spans), spans, fades)));
            }
            Form::Point(sites, _) => {
                let (place, fades) = (pair.place(sites), fades.iter().flatten().map(|fade| pair.middle(fade)));
                let fades: SmallVec<[_; 2]> = fades.collect();
                let reach = fades.iter().map(|fade| (fade - place.point).norm()).fold(0.0, f64::max);
                ports.push(sites);
                points.push((if is_at_pole(pair, &sites) { -1.0 } else { reach }, place, fades));
            }
        }
    }

    // Where lines run together, the boundary of a region is kept whole, and else the longer.
    runs.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    for (_, _, spans, fades) in runs {
        let ends = span::ends(&spans);
        web.insert(spans, [None; 2], false, meter);
        for (end, fade) in ends.iter().zip(fades).filter_map(|(end, fade)| Some((end, pair.middle(&fade?)))) {
            if let Some(node) =
                web.node_at(end, pair.same_place()).filter(|_| (fade - end.point).norm() > pair.same_place())
            {
                web.add_tail(node, fade);
            }
        }
    }
    ports.extend(web.graph.nodes.iter().map(|node| node.sites));

    // Of hits that are one, the most definite gives the place.
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut hits = Vec::with_capacity(points.len());
    for (reach, place, fades) in points.into_iter().filter(|(_, place, _)| !web.regions.hold(&place.sites)) {
        meter.spend(8);
        let radius = web.blur_at(&place);
        if web.has_bands() && web.arc_at(&place).is_some() && reach >= 0.0 {
            continue;
        }
        if pair.gap(&place.sites) > pair.firm() {
            hits.push(Hit { place, node: None });
            continue;
        }
        let is_in_own_tail = |&node: &usize| {
            let own = web.graph.nodes[node].place();
            fades.iter().any(|&fade| is_in_tail(own.point, [place.point, fade], pair.sliver()))
                && web.are_joined(&place, &own)
        };
        let known = web
            .node_at(&place, radius)
            .or_else(|| web.nodes_near(place.point, reach.max(0.0)).into_iter().find(is_in_own_tail));
        let node = known.unwrap_or_else(|| {
            let mut made = Vec::new();
            let node = web.node_for(&place, &mut made);
            web.graph.nodes[node].alone = Some(contact_at(pair, &place));
            node
        });
        fades
            .iter()
            .filter(|&fade| (fade - place.point).norm() > pair.same_place())
            .for_each(|&fade| web.add_tail(node, fade));
        hits.push(Hit { place, node: Some(node) });
    }
    (hits, ports)
}
