//! What else a context answers: rays, closest points, distances, biarcs, enclosures and characteristic points.

mod arcs;
mod certificates;
mod enclosing;
mod nearest;
mod rays;
mod separation;

pub use arcs::ArcSegment;
pub use certificates::CharacteristicPoints;
pub use enclosing::{EnclosingBox, Enclosure, Proof};
pub use nearest::Closest;
pub use rays::{Hit, Hits, Ray, Wanted};
pub use separation::Separation;
