//! The pair solvers and their results.

mod arcs;
mod certificates;
mod context;
mod curve;
mod enclosing;
mod export;
mod follow;
mod graph;
mod nearest;
mod pair;
mod profile;
mod rays;
mod result;
mod span;
mod splines;
mod surface;

pub use arcs::ArcSegment;
pub use certificates::CharacteristicPoints;
pub use context::{Backend, Context, Method, Tolerance};
pub use enclosing::{EnclosingBox, Enclosure, Proof};
pub use nearest::Closest;
pub use rays::{Hit, Hits, Ray, Wanted};
pub use result::{
    BSpline, Branch, Contact, Intersection, Location, Point, Region, Status, Unresolved, Vertex, VertexKind,
};
