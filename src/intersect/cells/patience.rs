//! Gives up on two patches whose cells multiply at the size of the tolerance.
//!
//! Every test but those at singular points ends far above that size. Where none does, rounding hides the shapes, and
//! going on would only use up the budget.

use crate::geometry::PatchId;
use crate::intersect::pair::Pair;
use crate::search::Visit;

/// So many pairs of small cells are more than two poles that meet need.
const MOST_SMALL_PAIRS: u32 = 1 << 17;

#[derive(Default)]
pub(crate) struct Patience {
    patches: [PatchId; 2],
    small_pairs: u32,
}

impl Patience {
    /// Counts a visit, and says whether its patches are given up.
    #[inline]
    pub fn is_out(&mut self, pair: &Pair, visit: &Visit) -> bool {
        let patches = visit.cells.map(|cell| cell.patch);
        if patches != self.patches {
            *self = Self { patches, small_pairs: 0 };
        }
        let is_small = |side: usize| {
            let lengths = &visit.cells[side].enclosure.length[..pair.shapes[side].spline.dimension()];
            // A surface against itself has thin cells all along a line at which it halts.
            let needed = if pair.is_itself { lengths.len() } else { 1 };
            lengths.iter().filter(|&&own| own <= pair.pole()).count() >= needed
        };
        self.small_pairs += u32::from((0..2).all(is_small));
        self.small_pairs > MOST_SMALL_PAIRS
    }
}
