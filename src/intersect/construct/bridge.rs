//! The short pieces that make a chain end exactly at a point, or exactly at the parameters of the next.

use super::follow::{Trail, chord};
use crate::control::Meter;
use crate::geometry::{Beyond, Site};
use crate::intersect::pair::{Pair, Sites};
use crate::intersect::span::{Span, parameters, renamed};
use crate::numeric::chebyshev::ORDER;
use crate::numeric::{Vec3, Vec4};

/// The control points of the straight way between two sites of the same patches.
fn straight(from: &Sites, to: &Sites) -> [Vec4; ORDER] {
    let (from, to) = (parameters(from), parameters(to));
    std::array::from_fn(|i| if i == ORDER - 1 { to } else { from + (to - from) * (i as f64 / (ORDER - 1) as f64) })
}

/// Leads a chain on to `point` in a straight line. False, with the chain as it was, unless the shapes touch all the way.
pub(crate) fn extend(pair: &Pair, chain: &mut Vec<Span>, point: Vec3, meter: &mut Meter) -> bool {
    let Some(last) = chain.last_mut() else { return false };
    let start = last.end_point();
    if start == point || (point - start).norm() <= pair.same_place() && last.weld_end(pair, point, None) {
        return true;
    }
    if (point - start).norm() <= pair.sliver() {
        // So short a way is straight in the parameters too, and needs no other patch.
        let from = last.end();
        let to =
            [0, 1].map(|side| pair.shapes[side].in_patch(from[side].patch).foot(from[side], point, Beyond::Stop).0);
        let span = Span::new(pair, last.patches, chord(start, point), straight(&from, &to), (point - start).norm());
        if span.error <= pair.allowance() {
            chain.push(span);
            return true;
        }
    }
    let mut trail = Trail::new(last.end(), start, pair.bridged());
    let arrives = trail.reach(pair, point, meter);
    chain.extend(trail.spans);
    arrives
}

/// Makes a chain end at `sites`, which name the point that it ends at. False, with the chain as it was, if the
/// straight way there in the parameters leaves the tolerance, as it does over a seam.
pub(crate) fn meet(pair: &Pair, chain: &mut Vec<Span>, sites: Sites) -> bool {
    let Some(last) = chain.last_mut() else { return false };
    let (point, mut here, goal) = (last.end_point(), last.end(), pair.parameters(&sites));
    let is_beside = (0..4).all(|k| here[k / 2].patch[k % 2].abs_diff(sites[k / 2].patch[k % 2]) <= 1);
    let near = renamed(pair, sites, last.patches).filter(|at| is_beside && (at - parameters(&here)).amax() < 0.5);
    if pair.parameters(&here) == goal || near.is_some_and(|at| last.weld_end(pair, point, Some(at))) {
        return true;
    }
    // Each span stands still in space, and takes the parameters to the goal or to the edges of its patches.
    let mut spans = Vec::new();
    while pair.parameters(&here) != goal {
        let step = |side: usize, axis: usize| sites[side].patch[axis].cmp(&here[side].patch[axis]) as i32;
        let end = [0, 1].map(|side| {
            let at = [0, 1]
                .map(|axis| if step(side, axis) == 0 { sites[side].at[axis] } else { f64::from(step(side, axis) > 0) });
            Site { at, ..here[side] }
        });
        let at = straight(&here, &end);
        let span = Span::new(pair, here.map(|site| site.patch), [point; ORDER], at, 0.0);
        if span.error > pair.allowance() {
            return false;
        }
        spans.extend((end != here).then_some(span));
        here = [0, 1].map(|side| Site {
            patch: [0, 1].map(|axis| end[side].patch[axis].saturating_add_signed(step(side, axis))),
            at: [0, 1].map(|axis| end[side].at[axis] - f64::from(step(side, axis))),
        });
    }
    chain.extend(spans);
    true
}
