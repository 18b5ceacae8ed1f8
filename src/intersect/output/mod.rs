//! The result for the caller: its splines, their final check, and the order of its parts.

mod export;
mod splines;

pub(crate) use export::export;
