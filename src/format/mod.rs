//! Case files and results as JSON. `docs/formats.md` describes both.

mod case;
mod numbers;
mod text;
mod write;

pub use case::Case;
