//! The pair solvers and their results.

mod context;
mod curve;
mod export;
mod follow;
mod graph;
mod pair;
mod profile;
mod result;
mod span;
mod splines;
mod surface;

pub use context::{Backend, Context, Tolerance};
pub use result::{
    BSpline, Branch, Contact, Intersection, Location, Point, Region, Status, Unresolved, Vertex, VertexKind,
};
