//! The pair solvers and their results.

mod arcs;
mod calls;
mod certificates;
mod context;
mod curve;
mod enclosing;
mod export;
mod follow;
mod graph;
mod implicit;
mod nearest;
mod pair;
mod profile;
mod rays;
mod result;
mod span;
mod splines;
mod surface;

pub use arcs::ArcSegment;
pub use calls::ListedIntersection;
pub use certificates::CharacteristicPoints;
pub use context::{Backend, Context, Method, Tolerance};
pub(crate) use context::{Call, Recorder};
pub use enclosing::{EnclosingBox, Enclosure, Proof};
pub(crate) use graph::is_crease_on;
pub use nearest::Closest;
pub use rays::{Hit, Hits, Ray, Wanted};
pub use result::{
    BSpline, Branch, Contact, Intersection, Location, Point, Region, Status, Strips, Unresolved, Vertex, VertexKind,
};
