//! Models of the gap between two shapes, in one variable and in two, and what they prove.

mod aliasing;
pub(super) mod curve;
pub(super) mod leaves;
mod piece;
pub(super) mod sample;
pub(super) mod surface;
mod trough;
