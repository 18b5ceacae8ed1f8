//! The pair solvers and their results.

mod cells;
mod construct;
pub(crate) mod curve;
pub(crate) mod elementary;
mod gap;
pub(crate) mod graph;
pub(crate) mod implicit;
mod meeting;
pub(crate) mod output;
pub(crate) mod pair;
mod profile;
mod result;
pub(crate) mod solve;
pub(crate) mod span;
pub(crate) mod surface;
pub(crate) mod tolerances;
mod topology;

pub use result::{
    BSpline, Branch, Contact, Intersection, Location, Point, Region, Status, Strips, Unresolved, Vertex, VertexKind,
};
