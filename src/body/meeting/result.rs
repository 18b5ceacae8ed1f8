//! What two bodies share, as a caller gets it.

use crate::body::Place;
use crate::control::Reason;
use crate::geometry::Conic;
use crate::intersect::{BSpline, Contact, Status};

/// The least part of a body that has a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stratum {
    /// The inside of a face.
    Face(usize),
    /// The inside of an edge.
    Edge(usize),
    /// A vertex.
    Vertex(usize),
}

/// A common point of two bodies.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BodyPoint {
    /// Where it is.
    pub xyz: [f64; 3],
    /// What it is on, of each body.
    pub on: [Stratum; 2],
}

/// A common curve of two bodies: three B-splines on one parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BodyBranch {
    /// The curve in space. It starts and ends exactly at its vertices.
    pub xyz: BSpline,
    /// The curve in the [parameters](crate::Face) of the first of `faces`.
    pub a: BSpline,
    /// The curve in those of the second.
    pub b: BSpline,
    /// Its first and last vertex, as indices into [`BodyIntersection::vertices`].
    pub vertices: [usize; 2],
    /// A face of each body that has it.
    pub faces: [usize; 2],
    /// The edge of each body that it lies on, if any.
    pub edges: [Option<usize>; 2],
    /// A branch on an edge is an overlap. A transversal one runs along the first face's normal times the second's.
    pub contact: Contact,
    /// Its widest distance from both faces at its own parameters: an estimate.
    pub gap: f64,
}

impl BodyBranch {
    /// The line, circle or ellipse that the curve in space is, if it is one. It is found anew at each call.
    ///
    /// Its bound plus [`Self::gap`] is at most the tolerance. If the gap alone is wider, the bound alone is.
    pub fn conic(&self) -> Option<Conic> {
        self.xyz.conic()
    }
}

/// A stretch of a piece's boundary: a part of an edge, a branch, or both.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PieceEdge {
    /// The edge, and the parameters of its curve where the stretch starts and ends.
    pub edge: Option<(usize, [f64; 2])>,
    /// The branch, and whether the stretch runs the way that does.
    pub branch: Option<(usize, bool)>,
}

/// One of the parts into which the branches cut a face.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// The face.
    pub face: usize,
    /// Where it is of the other body. An open body has no inside.
    pub place: Place,
    /// The face of the other body with which it coincides, and whether their normals agree. A piece that is on the other body
    /// and has none is no wider than the tolerance and the gaps.
    pub coincident: Option<(usize, bool)>,
    /// A point of it, which has its place.
    pub point: [f64; 3],
    /// The parameters of that on the face.
    pub parameters: [f64; 2],
    /// Each runs head to tail with the piece on its left, seen against the face's normal.
    pub loops: Vec<Vec<PieceEdge>>,
}

/// Faces that may share more than is reported, or whose pieces may be wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct UnresolvedFaces {
    /// A face of each body. None stands for any.
    pub faces: [Option<usize>; 2],
    /// The lowest and the highest corner of a box in space that holds the place.
    pub bounds: [[f64; 3]; 2],
    /// Why it is left.
    pub reason: Reason,
}

/// Everything that the faces of two bodies have in common.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BodyIntersection {
    /// The isolated points.
    pub points: Vec<BodyPoint>,
    /// The ends of the branches.
    pub vertices: Vec<BodyPoint>,
    /// The common curves.
    pub branches: Vec<BodyBranch>,
    /// The pieces of all faces of each body, face after face. Those that are [coincident](Piece::coincident) are the common areas.
    pub pieces: [Vec<Piece>; 2],
    /// What a budget, a cancel or a limit of the method left undecided.
    pub unresolved: Vec<UnresolvedFaces>,
}

impl BodyIntersection {
    /// Whether the faces share nothing. One body may still be inside the other.
    pub fn is_empty(&self) -> bool {
        let has_regions = self.pieces[0].iter().any(|piece| piece.coincident.is_some());
        self.points.is_empty() && self.branches.is_empty() && !has_regions && self.unresolved.is_empty()
    }

    /// [`Status::Partial`] if anything is unresolved.
    pub fn status(&self) -> Status {
        if self.unresolved.is_empty() { Status::Complete } else { Status::Partial }
    }
}
