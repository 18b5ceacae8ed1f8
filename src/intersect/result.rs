//! What a caller gets back.

use crate::control::Reason;
use crate::error::Result;
use crate::geometry::{Conic, Curve, Room, in_domain};

/// Whether a result is all there is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The shapes share nothing else.
    Complete,
    /// They may share more within [`Intersection::unresolved`].
    Partial,
}

impl Status {
    /// Complete if all of `results` are.
    pub fn of_all<'a>(results: impl IntoIterator<Item = &'a Intersection>) -> Self {
        if results.into_iter().all(|result| result.status() == Self::Complete) { Self::Complete } else { Self::Partial }
    }
}

/// How the shapes meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contact {
    /// At an angle.
    Transversal,
    /// With a common tangent, within the tolerance.
    Tangential,
    /// A curve lies in the other shape, or this is the boundary of a region in which two surfaces coincide.
    Overlap,
}

/// Why branches end at a vertex. Where several reasons hold, it is the first of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VertexKind {
    /// A border of a surface is a single point here.
    Pole,
    /// The shapes are tangent here, or an overlap ends inside both.
    Singular,
    /// A shape ends here.
    Border,
    /// A closed shape's parameter starts again here.
    Seam,
    /// A surface has a sharp edge here.
    Crease,
    /// None: a loop has to start somewhere.
    Anchor,
    /// None: the branch was cut off, and may go on in an unresolved box.
    Unresolved,
}

/// A point in space with its parameters on both shapes. On a curve, the second parameter is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Location {
    /// The point.
    pub xyz: [f64; 3],
    /// Its parameters on the first shape.
    pub a: [f64; 2],
    /// Its parameters on the second shape.
    pub b: [f64; 2],
}

/// An isolated common point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Where it is.
    pub location: Location,
    /// How the shapes meet there.
    pub contact: Contact,
}

/// A place where branches end.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// Where it is. At a seam or a pole, each branch has its own parameters for it.
    pub location: Location,
    /// Why branches end there.
    pub kind: VertexKind,
}

/// A common curve between two vertices: three B-splines on one parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Branch {
    /// The curve in space.
    pub xyz: BSpline,
    /// The curve in the parameters of the first shape.
    pub a: BSpline,
    /// The curve in the parameters of the second shape.
    pub b: BSpline,
    /// Its first and last vertex, as indices into [`Intersection::vertices`].
    pub vertices: [usize; 2],
    /// How the shapes meet along it. A transversal branch runs along `normal(a) × normal(b)`.
    pub contact: Contact,
    /// A proved bound on its distance from both shapes at its own parameters.
    pub error_bound: f64,
}

impl Branch {
    /// The line, circle or ellipse that the curve in space is, if it is one. It is found anew at each call.
    ///
    /// Its bound plus [`Self::error_bound`] is at most the tolerance, so it too is within that of both shapes.
    pub fn conic(&self) -> Option<Conic> {
        self.xyz.conic()
    }

    /// The point at `t`, with its parameters on both shapes.
    pub fn location(&self, t: f64) -> Result<Location> {
        let on_shape = |spline: &BSpline| spline.point(t).map(|[u, v, _]| [u, v]);
        Ok(Location { xyz: self.xyz.point(t)?, a: on_shape(&self.a)?, b: on_shape(&self.b)? })
    }
}

/// An area in which two surfaces coincide.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// Indices into [`Intersection::branches`], loop after loop. The region lies to the left of each
    /// in the first surface's parameters. Two closed surfaces can coincide with no boundary.
    pub boundary: Vec<usize>,
    /// Whether the normals of the two surfaces point the same way.
    pub normals_agree: bool,
}

/// A box of parameters in which the shapes may share more than is reported.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unresolved {
    /// The lowest and the highest parameters on the first shape.
    pub a: [[f64; 2]; 2],
    /// The lowest and the highest parameters on the second shape.
    pub b: [[f64; 2]; 2],
    /// Why the box is left.
    pub reason: Reason,
}

impl Unresolved {
    pub(crate) fn holds(&self, Location { a, b, .. }: &Location) -> bool {
        let is_in = |at: &[f64; 2], [lo, hi]: [[f64; 2]; 2]| (0..2).all(|k| (lo[k]..=hi[k]).contains(&at[k]));
        is_in(a, self.a) && is_in(b, self.b)
    }
}

/// The cells of two surfaces that a uniform subdivision could not prove apart. They hold the intersection.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Strips {
    /// The cells of the first surface, each as its lowest and highest parameters.
    pub a: Vec<[[f64; 2]; 2]>,
    /// Those of the second.
    pub b: Vec<[[f64; 2]; 2]>,
    /// For each group of cells, its point after improvement.
    pub points: Vec<Location>,
}

/// Everything that two shapes have in common.
///
/// Points and vertices are sorted by their parameters on the first shape, and branches by those of
/// their start. Of a surface and a curve, the curve counts as the first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Intersection {
    /// A proved bound, at most the tolerance, on the distance of every reported point and curve
    /// from both shapes at the parameters reported with it.
    pub error_bound: f64,
    /// The isolated points.
    pub points: Vec<Point>,
    /// The ends of the branches.
    pub vertices: Vec<Vertex>,
    /// The common curves.
    pub branches: Vec<Branch>,
    /// The common areas.
    pub regions: Vec<Region>,
    /// What a budget, a cancel or a limit of the method left undecided.
    pub unresolved: Vec<Unresolved>,
    /// What [`Method::Subdivision`](crate::Method::Subdivision) adds. Where it is given, features closer than a cell may have merged.
    pub strips: Option<Strips>,
    /// The number of parameters of each shape.
    pub(crate) dimensions: [usize; 2],
}

impl Intersection {
    /// Whether the shapes are proved to share nothing.
    pub fn is_empty(&self) -> bool {
        self.points.is_empty() && self.branches.is_empty() && self.regions.is_empty() && self.unresolved.is_empty()
    }

    /// [`Status::Partial`] if anything is unresolved.
    pub fn status(&self) -> Status {
        if self.unresolved.is_empty() { Status::Complete } else { Status::Partial }
    }
}

/// A clamped, polynomial B-spline curve in one, two or three dimensions.
#[derive(Clone, Debug, PartialEq)]
pub struct BSpline {
    pub(crate) degree: usize,
    pub(crate) dimension: usize,
    pub(crate) knots: Vec<f64>,
    pub(crate) points: Vec<f64>,
    pub(crate) room: Room,
}

impl BSpline {
    /// What stands for the parameter curve on an implicit surface.
    pub(crate) fn without_points([start, end]: [f64; 2]) -> Self {
        Self { degree: 1, dimension: 0, knots: vec![start, start, end, end], points: Vec::new(), room: Room::NONE }
    }

    pub(crate) fn conic(&self) -> Option<Conic> {
        Conic::of((self.degree, &self.knots), self.points.as_chunks().0, None, self.room)
    }

    /// The same curve as a shape. Coordinates past the dimension are zero.
    pub fn to_curve(&self) -> Result<Curve> {
        let point =
            |i: usize| [0, 1, 2].map(|k| if k < self.dimension { self.points[i * self.dimension + k] } else { 0.0 });
        Curve::new(self.degree, &self.knots, &(0..self.point_count()).map(point).collect::<Vec<_>>(), None)
    }

    /// The degree, at most seven.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The number of coordinates of a point; zero on an implicit surface.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The full knot vector.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The number of control points.
    pub fn point_count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    /// The coordinates of the control points, point after point.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// The first and last parameter.
    pub fn domain(&self) -> [f64; 2] {
        [self.knots[0], self.knots[self.knots.len() - 1]]
    }

    /// The point at `t`, which rounding may have taken just past an end. Coordinates past the dimension are zero.
    pub fn point(&self, t: f64) -> Result<[f64; 3]> {
        let (t, p) = (in_domain("t", t, self.domain())?, self.degree);
        let first = self.knots[p + 1..self.knots.len() - p - 1].partition_point(|&knot| knot <= t);
        let mut point = [0.0; 3];
        for (k, coordinate) in point.iter_mut().enumerate().take(self.dimension) {
            let mut values: smallvec::SmallVec<[f64; 8]> =
                (0..=p).map(|i| self.points[(first + i) * self.dimension + k]).collect();
            for (level, i) in (1..=p).flat_map(|level| (level..=p).rev().map(move |i| (level, i))) {
                let (left, right, before, after) =
                    (self.knots[first + i], self.knots[first + i + p + 1 - level], values[i - 1], values[i]);
                // The clamp keeps a parameter curve inside its domain in spite of rounding.
                let value = if t == right { after } else { before + (after - before) * ((t - left) / (right - left)) };
                values[i] = value.clamp(before.min(after), before.max(after));
            }
            *coordinate = values[p];
        }
        Ok(point)
    }
}
