//! The section of a part by a plane.
//!
//! Where the plane crosses an edge is found once, and both faces inherit that point. Each face then joins its crossings in
//! pairs, along the section of its whole surface. So loops close by their numbers, whatever the gaps.

mod crossings;
mod loops;
mod pairing;
mod tracks;

pub(super) use crossings::{Heights, changes_of_side};
pub use loops::{Slice, SliceCurve, SliceLoop};
pub(super) use tracks::beziers;

use super::Body;
use super::part::Part;
use super::tree::Corners;
use crate::api::Context;
use crate::control::Control;
use crate::error::Result;
use crate::numeric::{Quad, Vec3};

/// A plane clears a vertex by this share of the tolerance, besides the gap there.
const CLEARANCE: f64 = 0.25;

/// A section that is left unresolved, as one through a saddle is, is tried again these shares of the tolerance higher.
const LIFTS: [f64; 2] = [0.5, 1.0];

/// The points with `normal · x = height`, in a part's coordinates.
#[derive(Clone, Copy)]
struct Plane {
    normal: Vec3,
    height: f64,
}

impl Plane {
    #[inline]
    fn above(&self, point: Vec3) -> f64 {
        self.normal.dot(&point) - self.height
    }

    /// Zero if the plane comes within `margin` of a box, and else one.
    #[inline]
    fn misses(&self, [lo, hi]: &Corners, margin: f64) -> f64 {
        f64::from(self.above((lo + hi) * 0.5).abs() > 0.5 * (hi - lo).dot(&self.normal.abs()) + margin)
    }

    /// The plane itself, or the first above it that is clear of all vertices. Flat faces and edges in it are then below.
    fn clear_of(self, part: &Part, tolerance: f64) -> Self {
        let lifted = |with_gaps: f64| {
            let (most, mut bands) = (2.0 * (tolerance + with_gaps * part.widest_gap), Vec::new());
            for (point, gap) in part.vertices.iter().map(|own| (own.point, own.gap)) {
                let (height, width) = (self.above(point), CLEARANCE * tolerance + with_gaps * gap);
                bands.extend(
                    (height + width > 0.0 && height - width < most).then_some([height - width, height + width]),
                );
            }
            bands.sort_by(|a, b| a[0].total_cmp(&b[0]));
            Some(bands.iter().fold(0.0, |lift, &[lo, hi]| if lo < lift { hi.max(lift) } else { lift }))
                .filter(|&lift| lift <= most)
        };
        Self { height: self.height + lifted(1.0).or_else(|| lifted(0.0)).unwrap_or(0.0), ..self }
    }
}

/// Bezier curves of one degree, end to end, whose joints are stored once. The points are homogeneous.
struct Stretch {
    face: usize,
    degree: usize,
    points: Vec<Quad>,
}

/// The way through one face between two nodes; or, with no nodes, a whole loop inside it.
struct Link {
    nodes: Option<[usize; 2]>,
    stretches: Vec<Stretch>,
}

/// The work on one part and one plane.
struct Section<'a> {
    part: &'a Part,
    plane: Plane,
    tolerance: f64,
    context: &'a Context,
    control: &'a Control<'a>,
    /// The crossings of edges, and then the loose ends of tracks.
    nodes: Vec<Vec3>,
    links: Vec<Link>,
    unresolved: Vec<usize>,
}

/// Adds the loops of one body to a slice.
pub(super) fn add(
    slice: &mut Slice,
    (index, body): (usize, &Body),
    normal: Vec3,
    tolerance: f64,
    (context, control): (&Context, &Control),
) -> Result<()> {
    let part = &*body.part;
    let exact = Plane {
        normal: body.placement.local_vector(normal),
        height: slice.height - normal.dot(&body.placement.origin),
    };
    let at = |lift: f64| {
        let plane = Plane { height: exact.height + lift * tolerance, ..exact }.clear_of(part, tolerance);
        let (nodes, links, unresolved) = (Vec::new(), Vec::new(), Vec::new());
        Section { part, plane, tolerance, context, control, nodes, links, unresolved }.joined()
    };
    let mut section = at(0.0)?;
    for lift in LIFTS {
        if !section.unresolved.is_empty() && !control.is_stopped() {
            section = Some(at(lift)?).filter(|again| again.unresolved.is_empty()).unwrap_or(section);
        }
    }
    slice.unresolved.extend(section.unresolved.iter().map(|&face| [index, face]));
    loops::add(slice, (index, &body.placement), (exact, tolerance), section.links, section.nodes.len());
    Ok(())
}

impl Section<'_> {
    fn joined(mut self) -> Result<Self> {
        let (mut ports, mut faces) = (self.cross_edges(), Vec::new());
        ports.sort_by_key(|port| port.face);
        let note = |face: usize| {
            faces.push(face);
            1.0
        };
        self.part.face_tree().search(|corners| self.plane.misses(corners, 0.0), 1.0, note);
        faces.extend(ports.iter().map(|port| port.face));
        faces.sort_unstable();
        faces.dedup();
        for face in faces {
            let [first, end] = [face, face + 1].map(|own| ports.partition_point(|port| port.face < own));
            self.join(face, &ports[first..end])?;
        }
        Ok(self)
    }
}
