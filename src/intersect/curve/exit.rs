//! A curve that leaves a surface over its border, from a point at which the two touch.
//!
//! The chord between two points of a cell is a multiple of a derivative along the border plus one of a
//! derivative across it. Take the vector in the cell's plane at right angles to the first. If the second
//! and all of the curve's tangents lead outwards along it, the curve only gets further from the cell.

use super::PLAIN_SINE;
use super::closest::{Approach, Effort, closest};
use crate::intersect::pair::Pair;
use crate::search::Cell;

/// If the cells touch at the end `far` of the curve's, and nowhere more than a few tolerances from it:
/// that place, and about how far the curve stays in touch.
pub(super) fn exit_at(pair: &Pair, cells @ [curve, target]: [&Cell; 2], far: bool) -> Option<(Approach, f64)> {
    let (tangent, cell) = (&curve.enclosure.tangents[0], &target.enclosure);
    let mut start = None;
    for axis in 0..2 {
        let outwards = cell.tangents[1 - axis].cross(&cell.faces[2]);
        let (across, onwards) = (cell.tangents[axis].dot(&outwards), tangent.dot(&outwards));
        let is_far_border = ((across.lo > 0.0) == (onwards.lo > 0.0)) != far;
        let border = f64::from(is_far_border);
        if !(across.least() > 0.0
            && onwards.least() > PLAIN_SINE * tangent.longest() * outwards.longest()
            && [target.lo[axis], target.hi[axis]].contains(&border)
            && pair.shapes[1].neighbour(target.patch, axis, is_far_border).is_none())
        {
            continue;
        }
        let start: &Approach = start.get_or_insert_with(|| closest(pair, cells, f64::from(far), Effort::Foot));
        let share = (start.sites[1].at[axis] - border).abs() / (target.hi[axis] - target.lo[axis]);
        if start.gap.norm() <= pair.touch() && share * across.most() <= pair.apart() * outwards.longest() {
            let sine = start.tangent.normalize().dot(&outwards.centre.normalize()).abs();
            return Some((*start, pair.touch() / sine.max(start.sine())));
        }
    }
    None
}
