//! The pair solvers and their results.

mod construct;
pub(crate) mod curve;
pub(crate) mod graph;
pub(crate) mod implicit;
pub(crate) mod output;
pub(crate) mod pair;
mod profile;
mod result;
pub(crate) mod solve;
pub(crate) mod span;
pub(crate) mod surface;

pub use result::{
    BSpline, Branch, Contact, Intersection, Location, Point, Region, Status, Strips, Unresolved, Vertex, VertexKind,
};
