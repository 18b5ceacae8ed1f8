//! The first levels of the subdivision, done for many pairs of patches at once on a device.

use super::{Candidate, Cell};
use crate::control::Meter;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Placed;

/// The device cuts each patch into this many cells a side.
pub(super) const SIDE: usize = 4;

/// For each cell of the first patch, a bit for each cell of the second that is not proved apart from it.
pub(crate) struct Survivors(pub(super) [u16; SIDE * SIDE]);

impl Survivors {
    /// Whether any surviving pair overlaps these two cells.
    pub(super) fn any_in(&self, [first, second]: [&Cell; 2]) -> bool {
        let covered = |cell: &Cell| {
            let [rows, columns] =
                [0, 1].map(|k| (cell.lo[k] * SIDE as f64) as usize..(cell.hi[k] * SIDE as f64).ceil() as usize);
            rows.flat_map(move |row| columns.clone().map(move |column| row * SIDE + column))
        };
        let mask = covered(second).fold(0, |mask, index| mask | 1 << index);
        covered(first).any(|index| self.0[index] & mask != 0)
    }
}

/// A Vulkan device. It works in single precision and only ever discards; the processor decides.
pub(crate) struct Device {
    #[cfg(feature = "gpu")]
    vulkan: super::vulkan::Vulkan,
    #[cfg(not(feature = "gpu"))]
    never: std::convert::Infallible,
}

#[cfg(not(feature = "gpu"))]
impl Device {
    pub fn open(_allow_software: bool) -> Result<Self> {
        Err(Error::new(ErrorKind::Device, "backend = gpu, but this build of nurbsx is without the gpu feature"))
    }

    pub fn cull(&mut self, _: &[Placed; 2], _: f64, _: &mut [Candidate], _: &Meter) -> Result<()> {
        match self.never {}
    }
}
