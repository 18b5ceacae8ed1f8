//! Intersection of NURBS curves and surfaces: everything that two shapes share, with its topology,
//! within one proved tolerance.
//!
//! ```
//! use nurbsx::{Context, Frame, Status, Surface, Tolerance};
//!
//! let sphere = Surface::sphere(&Frame::default(), 1.0)?;
//! let level = Frame::new([0.0, 0.0, 0.6], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])?;
//! let plane = Surface::plane(&level, [-2.0, 2.0], [-2.0, 2.0])?;
//!
//! let found = Context::new().intersect(&sphere, &plane, Tolerance::new(1e-6)?)?;
//! assert_eq!((found.status(), found.branches.len()), (Status::Complete, 1));
//! let [x, y, _] = found.branches[0].xyz.point(1.0)?;
//! assert!((x.hypot(y) - 0.8).abs() < 2e-6);
//! # Ok::<(), nurbsx::Error>(())
//! ```

#![warn(missing_docs)]
#![deny(unsafe_code)]

mod api;
mod body;
mod certify;
#[cfg(feature = "cli")]
mod cli;
mod control;
mod error;
mod ffi;
mod format;
mod geometry;
mod intersect;
mod journal;
mod numeric;
mod process;
mod query;
mod search;

pub use api::{Backend, Context, ListedIntersection, Method, Tolerance};
pub use body::{
    Answers, Body, BodyBranch, BodyBuilder, BodyIntersection, BodyPoint, Clash, ClashKind, Coedge, CurveContact, Edge,
    Face, FaceHit, FaceHits, FacePoint, Located, Measures, Mesh, Message, Model, ModelIntersection, Passage, Path,
    Piece, PieceEdge, Place, Query, Question, Report, Scope, Slice, SliceCurve, SliceLoop, Stratum, SurfaceKind,
    UnresolvedFaces,
};
pub use certify::{DerivativeBounds, Polynomial, Root, Verification};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command;
pub use control::Reason;
pub use error::{Error, ErrorKind};
#[cfg(feature = "readers")]
pub use format::Units;
#[cfg(fuzzing)]
#[doc(hidden)]
pub use format::read_as_every_format;
pub use geometry::{Conic, ConicKind, Curve, Frame, Shape, Surface};
pub use intersect::{
    BSpline, Branch, Contact, Intersection, Location, Point, Region, Status, Strips, Unresolved, Vertex, VertexKind,
};
pub use journal::{Class, Journal, Knowledge, Record};
pub use numeric::Certainty;
pub use query::{
    ArcSegment, CharacteristicPoints, Closest, EnclosingBox, Enclosure, Hit, Hits, Polyline, Proof, Ray, Separation,
    Wanted,
};
pub use search::{Device, devices};
