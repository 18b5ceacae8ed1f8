//! Makes points and curves where the topology asks for them. Nothing here decides, and all of it may fail.

pub(super) mod follow;
