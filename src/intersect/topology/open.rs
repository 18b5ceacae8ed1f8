//! Widens what is left undecided to all that may follow from it.
//!
//! Cells that only a branch passes through are dropped, because its start lies elsewhere. So where a
//! start may be missing or a branch is unfinished, more may lie in every pair of patches that is not
//! apart and can be reached from there.

use std::collections::{BTreeMap, BTreeSet};

use crate::control::Reason;
use crate::geometry::{PatchId, Placed};
use crate::search::{Block, Open};

/// More boxes than this become one, so that a call that is stopped ends promptly.
const MOST_BOXES: usize = 4096;

/// Adds to `unresolved` those of the pairs `near` that are connected to it on the first surface.
pub(crate) fn spread(shapes @ [first, _]: &[Placed; 2], near: &[[PatchId; 2]], unresolved: &mut Vec<Open>) {
    let Some(reason) = unresolved.iter().map(|open| open.reason).min() else { return };
    if unresolved.len() <= MOST_BOXES {
        flood(first, near, reason, unresolved);
    }
    if unresolved.len() > MOST_BOXES {
        *unresolved = vec![Block::of_whole(shapes).open(reason)];
    }
}

fn flood(first: &Placed, near: &[[PatchId; 2]], reason: Reason, unresolved: &mut Vec<Open>) {
    let mut partners: BTreeMap<PatchId, Vec<PatchId>> = BTreeMap::new();
    near.iter().for_each(|&[own, other]| partners.entry(own).or_default().push(other));
    let ranges: BTreeSet<[PatchId; 2]> = unresolved.iter().map(|open| open.block.0[0].map(|site| site.patch)).collect();
    let mut pending: Vec<PatchId> = Vec::new();
    for [lo, hi] in ranges {
        pending.extend((lo[0]..=hi[0]).flat_map(|i| (lo[1]..=hi[1]).map(move |j| [i, j])));
    }
    let mut seen: BTreeSet<PatchId> = pending.iter().copied().collect();
    while let Some(own) = pending.pop().filter(|_| unresolved.len() <= MOST_BOXES) {
        unresolved.extend(
            partners.remove(&own).into_iter().flatten().map(|other| Block::of_patches([own, other]).open(reason)),
        );
        // A branch through a corner touches the patches beside it too.
        let neighbours = first.edges().filter_map(|(axis, far)| first.neighbour(own, axis, far));
        pending.extend(neighbours.filter(|next| partners.contains_key(next) && seen.insert(*next)));
    }
}
