//! Makes points and curves where the topology asks for them. Nothing here decides, and all of it may fail.

pub(super) mod bridge;
pub(super) mod follow;
pub(super) mod march;
pub(super) mod ribbon;
pub(super) mod station;
mod step;
