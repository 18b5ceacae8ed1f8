//! What else a context answers: rays, closest points, distances, biarcs, enclosures and characteristic points;
//! and a branch as a polyline.

mod arcs;
mod certificates;
mod enclosing;
mod nearest;
mod polyline;
mod rays;
mod separation;

pub use arcs::ArcSegment;
pub use certificates::CharacteristicPoints;
pub use enclosing::{EnclosingBox, Enclosure, Proof};
pub use nearest::Closest;
pub(crate) use nearest::{nearest, squared_distances};
pub use polyline::Polyline;
pub use rays::{Hit, Hits, Ray, Wanted};
pub use separation::Separation;
pub(crate) use separation::least_distance;
