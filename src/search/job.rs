//! Uniform affine subdivision of many pairs of patches: what the processor and a device both take.

use std::collections::BTreeMap;

use super::Cell;
use crate::control::Meter;
use crate::error::Result;
use crate::geometry::{Patch, PatchId, Placed};
use crate::numeric::{Vec3, rounding};

/// One pass divides a parameter into at most `2^LEVELS_A_PASS` parts.
pub(super) const LEVELS_A_PASS: u32 = 2;

/// The passes of the finest resolution, 4096.
pub(super) const MOST_PASSES: usize = 6;

/// Two patches, each taken relative to the centre of its hull.
pub(super) struct Root {
    /// Indices into [`Job::patches`].
    pub patches: [usize; 2],
    /// The second centre minus the first.
    pub shift: Vec3,
    /// Cells are apart beyond this distance.
    pub margin: f64,
    /// The work of splitting one pair of its cells in one pass, in the meter's units.
    pub cost: u64,
}

/// A cell of each patch of a root, by its indices along the two parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CellPair {
    pub root: u32,
    pub cells: [[u16; 2]; 2],
}

/// Pairs of patches whose four parameters are each to be halved `levels` times.
pub(crate) struct Job<'a> {
    pub(super) patches: Vec<&'a Patch>,
    pub(super) roots: Vec<Root>,
    levels: [u32; 4],
    known: BTreeMap<*const Patch, usize>,
}

/// The levels of one pass for each parameter, and the depth after it.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub levels: [u32; 4],
    pub depths: [u32; 4],
}

impl<'a> Job<'a> {
    /// No level is above those of [`MOST_PASSES`].
    pub fn new(levels: [u32; 4]) -> Self {
        debug_assert!(levels.iter().all(|&level| level <= MOST_PASSES as u32 * LEVELS_A_PASS));
        Self { patches: Vec::new(), roots: Vec::new(), levels, known: BTreeMap::new() }
    }

    /// Adds a root, whose number is that of the roots before it.
    pub fn add(&mut self, shapes: &[Placed<'a>; 2], patches: [PatchId; 2], margin: f64) {
        let patches = [0, 1].map(|side| shapes[side].patch(patches[side]));
        let [a, b] = [0, 1].map(|side| patches[side].enclosure.hull.centre + shapes[side].offset);
        let slack = |shape: &Placed| 2.0 * shape.spline.rounding + rounding(4) * shape.offset.abs().sum();
        let cost = splitting_cost(patches.map(|patch| patch.net().degree));
        let patches = patches.map(|patch| {
            *self.known.entry(patch).or_insert_with(|| {
                self.patches.push(patch);
                self.patches.len() - 1
            })
        });
        self.roots.push(Root { patches, shift: b - a, margin: margin + slack(&shapes[0]) + slack(&shapes[1]), cost });
    }

    pub(super) fn passes(&self) -> Vec<Pass> {
        let count = self.levels.into_iter().max().unwrap_or(0).div_ceil(LEVELS_A_PASS).max(1);
        let depths = |pass: u32| self.levels.map(|level| level.min(pass * LEVELS_A_PASS));
        let pass = |pass: u32| Pass {
            levels: std::array::from_fn(|k| depths(pass + 1)[k] - depths(pass)[k]),
            depths: depths(pass + 1),
        };
        (0..count).map(pass).collect()
    }
}

/// A split encloses 16 parts of each cell by de Casteljau's recurrence, and tests all pairs of them.
fn splitting_cost(degrees: [[usize; 2]; 2]) -> u64 {
    const TESTS: usize = 24;
    const BLENDS_A_UNIT: usize = 120;
    let blends = |[p, q]: [usize; 2]| (p + 1) * (q * (q + 1) + p) / 2;
    (TESTS + 16 * (blends(degrees[0]) + blends(degrees[1])) / BLENDS_A_UNIT) as u64
}

/// What can run a [`Job`]. It only ever discards pairs that it proves apart. After an error it is of no more use.
pub(crate) trait Subdivider {
    /// Hands the surviving pairs to `take`, in parts. Returns the number of roots, counted from the
    /// first, that were finished before the meter ran out. All their pairs come before any of a later
    /// root, in no order. That number and those pairs are the same on every run; other pairs are not.
    fn subdivide(&mut self, job: &Job, meter: &mut Meter, take: &mut dyn FnMut(&[CellPair])) -> Result<usize>;
}

/// For each of four by four cells of a patch, a bit for each such cell of another that may meet it.
#[derive(Default)]
pub(crate) struct Survivors([u16; Self::SIDE * Self::SIDE]);

impl Survivors {
    pub const LEVELS: [u32; 4] = [LEVELS_A_PASS; 4];
    const SIDE: usize = 1 << LEVELS_A_PASS;

    pub fn insert(&mut self, cells: [[u16; 2]; 2]) {
        let [first, second] = cells.map(|[row, column]| usize::from(row) * Self::SIDE + usize::from(column));
        self.0[first] |= 1 << second;
    }

    /// Whether any surviving pair overlaps these two cells.
    pub(super) fn any_in(&self, [first, second]: [&Cell; 2]) -> bool {
        let covered = |cell: &Cell| {
            let side = Self::SIDE as f64;
            let [rows, columns] = [0, 1].map(|k| (cell.lo[k] * side) as usize..(cell.hi[k] * side).ceil() as usize);
            rows.flat_map(move |row| columns.clone().map(move |column| row * Self::SIDE + column))
        };
        let mask = covered(second).fold(0, |mask, index| mask | 1 << index);
        covered(first).any(|index| self.0[index] & mask != 0)
    }
}
