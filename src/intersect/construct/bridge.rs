//! The short pieces that make a chain end exactly at a point, or exactly at the parameters of the next.

use super::follow::chord;
use super::ribbon;
use crate::control::Meter;
use crate::geometry::{Beyond, Site};
use crate::intersect::pair::{Pair, Place, Sites};
use crate::intersect::span::{Span, parameters, renamed};
use crate::numeric::Vec3;

/// Leads a chain on to `point` in a straight line. False, with the chain as it was, unless the shapes touch all the way.
pub(crate) fn extend(pair: &Pair, chain: &mut Vec<Span>, point: Vec3, meter: &mut Meter) -> bool {
    let Some(last) = chain.last_mut() else { return false };
    let start = last.end_point();
    if start == point || (point - start).norm() <= pair.same_place() && last.weld_end(pair, point, None) {
        return true;
    }
    let from = Place { point: start, sites: last.end() };
    let spans = hop(pair, &from, point).or_else(|| ribbon::straight(pair, &from, point, meter));
    spans.map(|spans| chain.extend(spans)).is_some()
}

/// Spans from a place to another point within a sliver of it. So short a way is straight in the parameters too.
pub(crate) fn hop(pair: &Pair, from: &Place, point: Vec3) -> Option<Vec<Span>> {
    ((point - from.point).norm() <= pair.sliver() && point != from.point).then_some(())?;
    let in_patch = [0, 1].map(|side| pair.shapes[side].in_patch(from.sites[side].patch));
    [in_patch, pair.shapes].into_iter().find_map(|shapes| {
        let to = [0, 1].map(|side| shapes[side].foot(from.sites[side], point, Beyond::Stop).0);
        steps(pair, [from.sites, to], [from.point, point])
    })
}

/// Makes a chain end at `sites`, which name the point that it ends at. False, with the chain as it was, if the
/// straight way there in the parameters leaves the tolerance, as it does over a seam.
pub(crate) fn meet(pair: &Pair, chain: &mut Vec<Span>, sites: Sites) -> bool {
    let Some(last) = chain.last_mut() else { return false };
    let (point, here, goal) = (last.end_point(), last.end(), pair.parameters(&sites));
    let is_beside = (0..4).all(|k| here[k / 2].patch[k % 2].abs_diff(sites[k / 2].patch[k % 2]) <= 1);
    let near = renamed(pair, sites, last.patches).filter(|at| is_beside && (at - parameters(&here)).amax() < 0.5);
    if pair.parameters(&here) == goal || near.is_some_and(|at| last.weld_end(pair, point, Some(at))) {
        return true;
    }
    steps(pair, [here, sites], [point; 2]).map(|spans| chain.extend(spans)).is_some()
}

/// The straight way in the parameters between two sites, at which it has the given points. Each span goes to the goal
/// or to the edges of its patches. `None` if the way leaves the tolerance.
fn steps(pair: &Pair, [mut here, goal]: [Sites; 2], [mut start, point]: [Vec3; 2]) -> Option<Vec<Span>> {
    let mut spans = Vec::new();
    while start != point || pair.parameters(&here) != pair.parameters(&goal) {
        let step = |side: usize, axis: usize| goal[side].patch[axis].cmp(&here[side].patch[axis]) as i32;
        let end = [0, 1].map(|side| {
            let at = [0, 1]
                .map(|axis| if step(side, axis) == 0 { goal[side].at[axis] } else { f64::from(step(side, axis) > 0) });
            Site { at, ..here[side] }
        });
        let arrives = start == point || pair.parameters(&end) == pair.parameters(&goal);
        if end != here || arrives && start != point {
            let next = if arrives { point } else { pair.middle(&end) };
            let span = Span::new(
                pair,
                here.map(|site| site.patch),
                chord(start, next),
                chord(parameters(&here), parameters(&end)),
                (next - start).norm(),
            );
            if span.error > pair.allowance() {
                return None;
            }
            spans.push(span);
            start = next;
        }
        here = [0, 1].map(|side| Site {
            patch: [0, 1].map(|axis| end[side].patch[axis].saturating_add_signed(step(side, axis))),
            at: [0, 1].map(|axis| end[side].at[axis] - f64::from(step(side, axis))),
        });
    }
    Some(spans)
}
