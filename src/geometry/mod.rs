//! Validated, immutable curves and surfaces, and what is prepared of them for the solvers.

mod basis;
mod biarcs;
mod carrier;
mod conic;
mod continued;
mod curve;
mod curve_enclosure;
mod edge;
mod elementary;
mod enclosure;
mod gregory;
mod hierarchy;
mod identity;
mod implicit;
mod joints;
mod lines;
mod normals;
mod patch;
mod placed;
mod primitives;
mod projection;
mod removal;
mod spline;
mod strata;
mod surface;
mod ways;

pub(crate) use basis::{Basis, at_share, in_domain};
pub(crate) use biarcs::{Bow, Follow, bows, straight_paths};
pub(crate) use carrier::Carrier;
pub(crate) use conic::Room;
pub use conic::{Conic, ConicKind};
pub(crate) use continued::Continued;
pub use curve::Curve;
pub(crate) use edge::Edge;
pub(crate) use elementary::{Coordinate, Elementary};
pub(crate) use enclosure::Enclosure;
pub(crate) use hierarchy::Node;
pub(crate) use identity::{AnyShape, Identity};
pub(crate) use implicit::Implicit;
pub(crate) use lines::Line;
pub(crate) use patch::{Patch, PatchId, Site};
pub(crate) use placed::{Beyond, Placed};
pub use primitives::Frame;
pub(crate) use projection::{Images, Projection};
pub(crate) use removal::Reduced;
pub(crate) use spline::{MAX_CONTROL_POINTS, MAX_COORDINATE, Spline};
pub(crate) use strata::Face;
pub use surface::Surface;
pub(crate) use ways::WAY_SHARES;

/// A curve or a surface: what can be intersected. It cannot be implemented outside this crate.
pub trait Shape: sealed::Sealed + Sync {}

pub(crate) mod sealed {
    /// A borrowed shape that only this crate can open.
    #[derive(Clone, Copy)]
    pub struct Opaque<'a>(pub(crate) &'a std::sync::Arc<super::Spline>);

    pub trait Sealed {
        fn opaque(&self) -> Opaque<'_>;
    }
}
