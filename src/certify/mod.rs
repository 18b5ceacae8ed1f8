//! Proofs: error bounds, validated tracing, conversion of tolerances, and roots of polynomial systems.

mod bounds;
mod collinear;
mod conversion;
mod systems;
mod tracing;
mod verification;

pub(crate) use bounds::{curve_error, net_error, point_error};
pub(crate) use collinear::collinear_normals;
pub use conversion::DerivativeBounds;
pub(crate) use systems::solve_system;
pub use systems::{Polynomial, Root};
pub(crate) use tracing::{Equations, trace};
pub use verification::Verification;
pub(crate) use verification::verify;
