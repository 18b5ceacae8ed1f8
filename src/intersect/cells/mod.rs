//! What a pair of cells of two surfaces is: apart, steep, at a pole, on the diagonal, or fit for a model.

mod fringe;
pub(super) mod itself;
mod models;
pub(super) mod patience;
mod poles;
mod regular;
pub(super) mod survey;
