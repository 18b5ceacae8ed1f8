//! The walk down two hierarchies to the pairs of patches that may meet.

use smallvec::SmallVec;

use super::{Cell, Survivors};
use crate::control::{Meter, Reason};
use crate::geometry::{Node, PatchId, Placed, Site};
use crate::numeric::rounding;

/// Two patches that are not yet proved apart.
pub(crate) struct Candidate {
    pub patches: [PatchId; 2],
    /// What a device left of their cells, if one was used.
    pub survivors: Option<Box<Survivors>>,
}

pub(crate) type Candidates = SmallVec<[Candidate; 4]>;

/// A box in both parameter domains, by its lowest and highest site in each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block(pub [[Site; 2]; 2]);

/// A block that is left undecided.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Open {
    pub block: Block,
    pub reason: Reason,
}

impl Block {
    pub fn open(self, reason: Reason) -> Open {
        Open { block: self, reason }
    }

    pub fn of_patches(patches: [PatchId; 2]) -> Self {
        Self(patches.map(|patch| [0.0, 1.0].map(|end| Site { patch, at: [end; 2] })))
    }

    /// The least box that holds this one and another of the same patches.
    pub fn joined(mut self, other: Self) -> Self {
        for ([lo, hi], [other_lo, other_hi]) in self.0.iter_mut().zip(other.0) {
            (lo.at, hi.at) =
                ([0, 1].map(|k| lo.at[k].min(other_lo.at[k])), [0, 1].map(|k| hi.at[k].max(other_hi.at[k])));
        }
        self
    }

    /// The middle of a box that lies in one patch of each shape.
    pub fn middle(self) -> [Site; 2] {
        self.0.map(|[lo, hi]| Site { at: [0, 1].map(|k| 0.5 * (lo.at[k] + hi.at[k])), ..lo })
    }

    pub fn of_cells(cells: [&Cell; 2]) -> Self {
        Self(cells.map(|cell| [0.0, 1.0].map(|end| cell.site([end; 2]))))
    }

    pub fn of_whole(shapes: &[Placed; 2]) -> Self {
        Self::of_nodes(shapes.map(|shape| shape.spline.hierarchy()))
    }

    fn of_nodes(nodes: [&Node; 2]) -> Self {
        let last = |node: &Node| [0, 1].map(|axis| node.first[axis] + node.counts[axis] - 1);
        Self(nodes.map(|node| [Site { patch: node.first, at: [0.0; 2] }, Site { patch: last(node), at: [1.0; 2] }]))
    }
}

/// The pairs of patches that may be within `margin`, in an order that depends on the shapes alone.
/// What the meter leaves no room for goes to `unresolved`.
pub(crate) fn candidates(
    shapes: &[Placed; 2],
    margin: f64,
    meter: &mut Meter,
    unresolved: &mut Vec<Open>,
) -> Candidates {
    let shift = shapes[1].offset - shapes[0].offset;
    let margin = margin + rounding(8) * (shift.abs().sum() + shapes[0].spline.radius + shapes[1].spline.radius);
    let mut found = Candidates::new();
    let mut pending = SmallVec::<[[&Node; 2]; 32]>::new();
    pending.push([shapes[0].spline.hierarchy(), shapes[1].spline.hierarchy()]);
    while let Some(nodes @ [a, b]) = pending.pop() {
        if (0..3).any(|k| b.lo[k] + shift[k] - a.hi[k] > margin || a.lo[k] - shift[k] - b.hi[k] > margin) {
            continue;
        }
        if !meter.spend(1) {
            unresolved.push(Block::of_nodes(nodes).open(meter.reason_or(Reason::Work)));
            continue;
        }
        let size = |node: &Node| (node.hi - node.lo).norm_squared();
        let larger = usize::from(size(b) > size(a));
        // A large patch's hull is much tighter than its box, and worth extracting it for.
        if nodes[larger].is_patch() {
            let shift = if larger == 0 { shift } else { -shift };
            if shapes[larger]
                .patch(nodes[larger].first)
                .enclosure
                .misses_box([nodes[1 - larger].lo + shift, nodes[1 - larger].hi + shift], margin)
            {
                continue;
            }
        }
        let side = if nodes[larger].is_patch() { 1 - larger } else { larger };
        if nodes[side].is_patch() {
            meter.keep::<Candidate>(1);
            found.push(Candidate { patches: [a.first, b.first], survivors: None });
            continue;
        }
        for child in nodes[side].children(shapes[side].spline).iter().rev() {
            pending.push(if side == 0 { [child, b] } else { [a, child] });
        }
    }
    found
}
