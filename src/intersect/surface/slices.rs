//! Tells patches that coincide from those that knots have only cut from a flat contact.
//!
//! A knot span that is narrower than a valley or a touch is wholly within the tolerance. But the surfaces part
//! just beyond it, and so do its two patches if they are continued. Patches that coincide stay together.

use super::probe::Probe;
use super::regions::{Overlaps, neighbours};
use crate::intersect::pair::{Pair, Sites};
use crate::numeric::Vec3;

/// How far a patch is continued, in its own widths. Further on, its rounding would show.
const WIDTHS: [f64; 4] = [0.5, 2.0, 8.0, 32.0];

/// Takes the slices out of the coincident pairs, from the outside in, and returns a point of each.
pub(super) fn peel(pair: &Pair, overlaps: &mut Overlaps) -> Vec<Sites> {
    let (mut pending, mut peeled) = (overlaps.coincident.keys().copied().collect::<Vec<_>>(), Vec::new());
    while let Some(patches) = pending.pop() {
        let Some(&sites) = overlaps.coincident.get(&patches) else { continue };
        let length = |side: usize, axis: usize| pair.shapes[side].patch(patches[side]).enclosure.length[axis];
        let narrowest = length(0, 0).min(length(0, 1)).min(length(1, 0)).min(length(1, 1));
        let is_slice = neighbours(pair, patches).any(|(next, side, axis, far)| {
            length(side, axis) == narrowest
                && !overlaps.coincident.contains_key(&next)
                && foretell_parting(pair, sites, side, axis, far).unwrap_or_else(|| overlaps.parted.contains(&next))
        });
        if is_slice {
            peeled.extend(overlaps.coincident.remove(&patches));
            overlaps.parted.insert(patches);
            pending.extend(neighbours(pair, patches).map(|neighbour| neighbour.0));
        }
    }
    peeled
}

/// Whether the patches at `sites`, continued past one edge, part where the surfaces do.
/// Nothing if the surfaces stay together as far as the patches tell anything.
fn foretell_parting(pair: &Pair, sites: Sites, side: usize, axis: usize, far: bool) -> Option<bool> {
    let (mut probe, mut site) = (Probe::at(pair, sites), sites[side]);
    for widths in WIDTHS {
        site.at[axis] = if far { 1.0 + widths } else { -widths };
        let point = pair.shapes[side].point(site);
        probe = probe.moved(pair, point - probe.point);
        if probe.gap.abs() > 4.0 * pair.tolerance {
            let (other, mut foot) = (&pair.shapes[1 - side], sites[1 - side]);
            for _ in 0..4 {
                let jet = other.jet(foot);
                let step = other.least_squares(&jet.tangents, point - jet.point, [false; 2]);
                foot.at = [foot.at[0] + step[0], foot.at[1] + step[1]];
            }
            let gap = probe.normal * if side == 0 { probe.gap } else { -probe.gap };
            let is_near = |own: Vec3, wanted: Vec3| (own - wanted).norm() <= 0.25 * probe.gap.abs();
            return Some(
                is_near(point, probe.point - gap * 0.5) && is_near(other.point(foot), probe.point + gap * 0.5),
            );
        }
    }
    None
}
