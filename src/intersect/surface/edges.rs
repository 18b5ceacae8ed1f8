//! Where the borders, seams and creases of each surface meet the other.

use std::collections::BTreeSet;

use super::STAGES;
use crate::control::{Control, Meter};
use crate::geometry::{Beyond, Line, Placed};
use crate::intersect::cells::itself::{self, Diagonal};
use crate::intersect::graph::edges_at;
use crate::intersect::meeting::{Form, Meeting};
use crate::intersect::pair::{KnotLine, Pair, Sites};
use crate::intersect::span::{parameters, sites};
use crate::intersect::tolerances::POLE_SINE;
use crate::intersect::{Contact, curve};

use crate::search::{Block, Forest, Open, Verdict, Visit};

/// What the lines of each surface, and the `extra` ones of the given sides, share with the other surface.
pub(super) fn meet_all<'a>(
    pair: &Pair<'a>,
    extra: &BTreeSet<KnotLine>,
    (forests, open): (&mut [Forest<'a>; 2], &mut Vec<Open>),
    control: &Control<'a>,
) -> Vec<Meeting> {
    let mut all = Vec::new();
    let extra: Vec<_> =
        extra.iter().map(|&(side, axis, index)| (side, Line::new(pair.shapes[side].spline, axis, index))).collect();
    let is_wanted = |&(side, line): &(usize, &Line)| {
        let is_pole = || line.extent() <= pair.tolerance;
        let is_second_of_seam =
            line.is_far_border() && pair.shapes[side].spline.seam_gap(line.axis) <= pair.resolution();
        !(is_second_of_seam || pair.is_itself && (side == 1 || is_pole()))
    };
    let own = (0..2).flat_map(|side| pair.shapes[side].spline.lines().iter().map(move |line| (side, line)));
    let lines: Vec<_> = own.filter(is_wanted).chain(extra.iter().map(|(side, line)| (*side, line))).collect();
    let work = |forests: &mut [Forest<'a>; 2], &line: &(usize, &Line), meter: &mut Meter| {
        meetings(pair, line, &mut forests[1 - line.0], meter)
    };
    let fresh = || pair.shapes.map(Forest::new);
    control.run(
        (&lines, [0.5, 0.6]),
        &mut control.meter(STAGES),
        (forests, fresh),
        work,
        |&(_, line), (found, unresolved)| {
            // Where another knot line is merely crossed, nothing happens.
            let is_edge = !extra.iter().any(|own| std::ptr::eq(&own.1, line));
            all.extend(found.into_iter().filter(|meeting| is_edge || matches!(meeting.form, Form::Run(_))));
            open.extend(unresolved);
        },
    );
    all
}

/// What a line of the surface `side` shares with the other, whose cells `target` keeps, in terms of the two surfaces.
fn meetings(
    pair: &Pair,
    (side, line): (usize, &Line),
    target: &mut Forest,
    meter: &mut Meter,
) -> (Vec<Meeting>, Vec<Open>) {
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

    let curve_pair = Pair { shapes: [own, pair.shapes[1 - side]], ..*pair };
    let mut found = curve::meetings(
        &curve_pair,
        (curve::Route::Quick, &screen),
        (&mut Forest::new(own), target),
        meter,
        &mut unresolved,
    );
    let lift =
        |[on_line, other]: Sites| if side == 0 { [line.lift(on_line), other] } else { [other, line.lift(on_line)] };
    // A line that is a pole meets the surface in a point, however its parameter runs.
    if line.extent() <= pair.tolerance {
        found = found.iter().map(|meeting| Meeting::point(meeting.start(), Contact::Transversal)).collect();
    }
    for meeting in &mut found {
        if let (Form::Point(sites, _), [None, None]) = (&meeting.form, meeting.fades) {
            meeting.fades = tails(&curve_pair, sites);
        }
        meeting.fades.iter_mut().flatten().for_each(|fade| *fade = lift(*fade));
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
    for Open { block: Block(block), .. } in &mut unresolved {
        let [lo, hi] = [0, 1].map(|end| lift([block[0][end], block[1][end]]));
        *block = [[lo[0], hi[0]], [lo[1], hi[1]]];
    }
    (found, unresolved)
}

/// Where a line that crosses a surface at `sites` leaves the tolerance, if that is beyond the same place.
fn tails(pair: &Pair, sites: &Sites) -> [Option<Sites>; 2] {
    let ([line, surface], [own, other]) = (&pair.shapes, pair.jets(sites));
    let rise = surface.normal(sites[1], &other).map_or(0.0, |normal| normal.dot(&own.tangents[0]).abs());
    let step = pair.touch() / rise;
    [-step, step].map(|step| {
        let is_long = (pair.same_place()..pair.straight(pair.size())).contains(&(step.abs() * own.tangents[0].norm()));
        let fade = is_long.then(|| line.moved(sites[0], [step, 0.0], Beyond::Stop))?;
        Some([fade, surface.foot(sites[1], line.point(fade), Beyond::Stop).0])
    })
}

/// Where a small latitude around each of some poles meets the other surface. Every branch that ends at the pole crosses it.
pub(super) fn around_poles(
    pair: &Pair,
    poles: &[Sites],
    (forests, unresolved): (&mut [Forest; 2], &mut Vec<Open>),
    meter: &mut Meter,
) -> Vec<Sites> {
    let (mut seen, mut found) = (BTreeSet::new(), Vec::new());
    for sites in poles {
        for (side, axis, far) in edges_at(pair, sites) {
            let (shape, patch) = (&pair.shapes[side], sites[side].patch);
            if shape.is_outer(patch, axis, far) && shape.is_pole(patch, axis, far) && seen.insert((side, axis, far)) {
                // It is well outside the stretch over which a branch is led straight to the pole.
                let radius = pair.plain_contact(pair.size()).max(pair.same_place() / POLE_SINE);
                let depth = (radius / shape.patch(patch).speed[axis]).min(0.5);
                let line = Line::within(shape.spline, axis, patch[axis], if far { 1.0 - depth } else { depth });
                let (own, open) = meetings(pair, (side, &line), &mut forests[1 - side], meter);
                found.extend(own.iter().map(Meeting::start));
                unresolved.extend(open);
            }
        }
    }
    found
}
