//! Trimmed faces, the bodies that they make, and the queries on those.

// Without the readers, nothing makes instances or messages.
#![cfg_attr(not(feature = "readers"), allow(dead_code))]

mod answers;
mod borders;
mod builder;
mod chains;
mod chart;
mod clashes;
mod closest;
mod extremes;
mod face;
mod grid;
mod measures;
mod meeting;
mod mesh;
mod model;
mod orientation;
mod part;
mod paths;
#[cfg(feature = "readers")]
mod pooling;
mod queries;
mod questions;
mod rays;
mod readback;
mod recipe;
mod scales;
mod scratch;
mod seams;
mod sewing;
mod sides;
pub(crate) mod sketch;
mod slices;
mod slits;
mod tree;
mod trim;

use std::sync::Arc;

pub use answers::{FaceHit, FacePoint, Located, Scope};
pub use builder::BodyBuilder;
pub use clashes::{Clash, ClashKind, ModelIntersection};
pub(crate) use grid::MOST_POINTS;
pub use measures::Measures;
pub use meeting::{BodyBranch, BodyIntersection, BodyPoint, CurveContact, Piece, PieceEdge, Stratum, UnresolvedFaces};
pub use mesh::Mesh;
pub use model::{Message, Model};
pub use queries::FaceHits;
pub use questions::{Answers, Query, Question};
pub use rays::{Passage, Place};
pub use readback::{Edge, Face, Path, Report};
pub(crate) use recipe::{Order, Recipe};
pub use sketch::Coedge;
pub use slices::{Slice, SliceCurve, SliceLoop};

use crate::geometry::Frame;

/// Trimmed faces with their edges and vertices, placed in space. It cannot change, is cheap to clone, and may be used from any thread.
#[derive(Clone, Debug)]
pub struct Body {
    part: Arc<part::Part>,
    placement: Frame,
    name: Arc<str>,
    recipe: Arc<Recipe>,
    /// Which of the recipe's parts it is.
    piece: usize,
}

impl Body {
    /// Its name, which may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same body under another name.
    pub fn named(&self, name: &str) -> Self {
        Self { name: name.into(), ..self.clone() }
    }

    /// The same body, moved as the world's frame is onto `frame`. The two share their faces, and all that is prepared of those.
    pub fn placed(&self, frame: &Frame) -> Self {
        Self { placement: frame.then(&self.placement), ..self.clone() }
    }

    /// Its area, volume and centroid. They are computed once for all its copies.
    pub fn measures(&self) -> Measures {
        let own = *self.part.measures();
        Measures { centroid: self.placement.point(own.centroid.into()).into(), ..own }
    }

    /// The lowest and the highest corner of its least box along the axes: an estimate, within its gaps and 10⁻⁸ of its size.
    pub fn bounds(&self) -> [[f64; 3]; 2] {
        self.part.tight_box(&self.placement).map(Into::into)
    }
}

/// What the surface of a face was given as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SurfaceKind {
    /// A plane.
    Plane,
    /// A circular cylinder.
    Cylinder,
    /// A circular cone.
    Cone,
    /// A sphere.
    Sphere,
    /// A torus.
    Torus,
    /// A curve that is moved along a line, as an exact NURBS.
    Extrusion,
    /// A curve that is turned about an axis, as an exact NURBS.
    Revolution,
    /// An offset, as a NURBS that approximates it.
    Offset,
    /// Any other NURBS.
    Nurbs,
}
