//! Which pieces of two shapes may meet.
//!
//! [`candidates`] walks the two hierarchies down to pairs of patches. [`descend`] halves such a pair
//! for as long as a solver asks, and drops the cells whose affine hulls are proved apart. A
//! [`Subdivider`] can do the first levels of that subdivision for all pairs at once.

mod cells;
mod device;
mod job;
mod traversal;
mod twin;
#[cfg(feature = "gpu")]
mod vulkan;

pub(crate) use cells::{Cell, Forest, Singularity, Verdict, Visit, descend};
#[cfg(feature = "cli")]
pub(crate) use device::list_devices;
pub use device::{Device, devices};
pub(crate) use device::{device_error, open_device};
pub(crate) use job::{CellPair, Job, Subdivider, Survivors};
pub(crate) use traversal::{Block, Candidate, Open, candidates};
pub(crate) use twin::Twin;
