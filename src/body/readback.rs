//! The faces, edges and vertices of a body, where it is placed.

use std::sync::Arc;

use super::trim::{Piece, Side};
use super::{Body, SurfaceKind};
use crate::error::{Result, invalid};
use crate::geometry::{Carrier, Curve, Frame, Room, Spline, Surface, in_domain};
use crate::intersect::BSpline;
use crate::numeric::chebyshev::ORDER;
use crate::numeric::{Vec2, Vec3};

/// A face of a body.
///
/// On a plane its parameters are x and y of `frame`. On a cylinder, a cone, a sphere or a torus, u is the angle about the
/// frame's axis, and v the height or the angle from the equator. On any other surface they are those of `surface`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Face {
    /// What its surface was given as.
    pub kind: SurfaceKind,
    /// Whether its normal is the surface's, the derivative by u times that by v.
    pub sense: bool,
    /// For each loop, its edges and whether it runs the way each does. The face is on the left, seen against its normal.
    pub loops: Vec<Vec<(usize, bool)>>,
    /// The frame of a plane, a cylinder, a cone, a sphere or a torus.
    pub frame: Option<Frame>,
    /// Of a cylinder or a cone, the radius at the frame's origin and its growth with the height. Of a sphere or a torus, the
    /// major and the minor radius; the major one is zero for a sphere, and negative for the inner part of a spindle.
    pub radii: [f64; 2],
    /// An exact NURBS that holds the face. Where a parameter of the face is an angle, the two agree at the knots.
    pub surface: Surface,
    /// The ranges of u and of v. Along a closed parameter they run on over the seam.
    pub domain: [[f64; 2]; 2],
    /// The whole boundary in the parameters, as closed chains with the face on their left, whatever its sense.
    pub contours: Vec<Vec<Path>>,
    /// Its entity in a file, or zero.
    pub entity: u64,
}

/// A stretch of a face's boundary in its parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Path {
    /// Its edge. There is none along a derived seam, along a pole, or over the gap at a vertex.
    pub edge: Option<usize>,
    /// Whether the contour runs the way `curve` does.
    pub sense: bool,
    /// The parameter curve, on the parameter of the edge's curve.
    pub curve: BSpline,
}

/// An edge of a body.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edge {
    /// Its curve in space.
    pub curve: Curve,
    /// The vertices at the start and the end of that.
    pub vertices: [usize; 2],
    /// The faces that use it, rising. A face whose seam it is comes twice.
    pub faces: Vec<usize>,
    /// Its widest distance from its faces and vertices: an estimate, from at least ten samples on each knot span that is not straight.
    pub gap: f64,
    /// Its entity in a file, or zero.
    pub entity: u64,
}

/// Whether a body is sound.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Whether it has no free edge.
    pub is_closed: bool,
    /// Whether the normals of neighbouring faces agree. They are turned to, unless no choice does that.
    pub is_oriented: bool,
    /// The edges that an odd number of faces use, rising.
    pub free_edges: Vec<usize>,
    /// The faces whose sense was turned, rising.
    pub turned_faces: Vec<usize>,
    /// Up to [`Self::WIDEST`] edges with their gaps, the widest first.
    pub widest_gaps: Vec<(usize, f64)>,
}

impl Report {
    /// The number of gaps that are named.
    pub const WIDEST: usize = 8;
}

pub(super) fn entry<'a, T>(name: &str, index: usize, all: &'a [T]) -> Result<&'a T> {
    all.get(index).ok_or_else(|| invalid!("{name} = {index} is not among the {} there are, counted from 0", all.len()))
}

/// The same shape, with its coordinates taken as those of `frame`.
pub(super) fn placed(spline: &Arc<Spline>, frame: &Frame) -> Arc<Spline> {
    if *frame == Frame::default() {
        return spline.clone();
    }
    let points = spline.points.iter().map(|&[x, y, z, w]| frame.vector(Vec3::new(x, y, z)).push(w).into());
    let mut own = spline.derived(spline.bases.clone(), points.collect());
    own.origin = frame.point(spline.origin);
    Arc::new(own)
}

/// The curve of pieces whose ranges rise and follow each other.
pub(super) fn spline_of(pieces: &[Piece]) -> BSpline {
    let inner = pieces.iter().flat_map(|piece| [piece.range[1]; ORDER - 1]);
    let knots =
        [pieces[0].range[0]; ORDER].into_iter().chain(inner).chain([pieces[pieces.len() - 1].range[1]]).collect();
    let points = pieces[0].points[..1].iter().chain(pieces.iter().flat_map(|piece| &piece.points[1..]));
    BSpline {
        degree: ORDER - 1,
        dimension: 2,
        knots,
        points: points.flat_map(|at| [at.x, at.y]).collect(),
        room: Room::NONE,
    }
}

fn path_of(pieces: &[Piece]) -> Path {
    let sense = pieces[0].range[0] < pieces[0].range[1];
    let mut pieces = pieces.to_vec();
    if !sense {
        super::trim::reverse(&mut pieces);
    }
    let curve = spline_of(&pieces);
    Path { edge: if let Side::Edge(edge) = pieces[0].side { Some(edge) } else { None }, sense, curve }
}

impl Body {
    /// The number of its faces.
    pub fn face_count(&self) -> usize {
        self.part.faces.len()
    }

    /// Whether it has an inside.
    pub(crate) fn is_solid(&self) -> bool {
        self.part.is_solid()
    }

    /// The kind of each face's surface.
    #[cfg(feature = "cli")]
    pub(crate) fn face_kinds(&self) -> impl Iterator<Item = SurfaceKind> {
        self.part.faces.iter().map(|face| face.kind)
    }

    /// The number of its edges.
    pub fn edge_count(&self) -> usize {
        self.part.edges.len()
    }

    /// The number of its vertices.
    pub fn vertex_count(&self) -> usize {
        self.part.vertices.len()
    }

    /// The point of a vertex.
    pub fn vertex(&self, vertex: usize) -> Result<[f64; 3]> {
        Ok(self.placement.point(entry("vertex", vertex, &self.part.vertices)?.point).into())
    }

    /// One of its edges.
    pub fn edge(&self, edge: usize) -> Result<Edge> {
        let own = entry("edge", edge, &self.part.edges)?;
        let (curve, faces) =
            (Curve(placed(&own.curve.0, &self.placement)), own.faces.iter().map(|face| face.0).collect());
        Ok(Edge { curve, vertices: own.vertices, faces, gap: own.gap, entity: own.source.entity })
    }

    /// One of its faces.
    pub fn face(&self, face: usize) -> Result<Face> {
        let own = entry("face", face, &self.part.faces)?;
        let (chart, [lo, hi]) = (&own.chart, own.trim.corners);
        let in_its_sense = |uses: &Vec<(usize, bool)>| match own.sense {
            true => uses.clone(),
            false => uses.iter().rev().map(|&(edge, sense)| (edge, !sense)).collect(),
        };
        let goes_on = |a: &Piece, b: &Piece| {
            let rises = |piece: &Piece| piece.range[0] < piece.range[1];
            a.side == b.side && a.range[1] == b.range[0] && rises(a) == rises(b)
        };
        Ok(Face {
            kind: own.kind,
            sense: own.sense,
            loops: own.loops.iter().map(in_its_sense).collect(),
            frame: chart.carrier.frame().map(|frame| self.placement.then(frame)),
            radii: match chart.carrier {
                Carrier::Cone { radius, slope, .. } => [radius, slope],
                Carrier::Torus { major, minor, .. } => [major, minor],
                _ => [0.0; 2],
            },
            surface: Surface(placed(&own.surface()?.0, &self.placement)),
            domain: [0, 1].map(|k| [lo[k], hi[k]]),
            contours: own.trim.contours().map(|pieces| pieces.chunk_by(goes_on).map(path_of).collect()).collect(),
            entity: own.source.entity,
        })
    }

    /// The derivatives of a face's surface up to `order` in each of its parameters, as [`Surface::derivatives`] gives them.
    pub fn face_derivatives(&self, face: usize, parameters: [f64; 2], order: usize) -> Result<Vec<[f64; 3]>> {
        let own = entry("face", face, &self.part.faces)?;
        let (chart, [lo, hi], at) = (&own.chart, own.trim.corners, Vec2::from(parameters));
        // A parameter curve along a border strays a little past it.
        let at = chart.wrapped(if lo <= at && at <= hi { chart.clamped(at) } else { at });
        let [u, v] =
            [0, 1].map(|k| in_domain(["u", "v"][k], at[k], chart.domain[k].map(|end| end.clamp(f64::MIN, f64::MAX))));
        let all = chart.carrier.derivatives(Vec2::new(u?, v?), order)?.into_iter().enumerate();
        Ok(all
            .map(|(i, own)| if i == 0 { self.placement.point(own) } else { self.placement.vector(own) }.into())
            .collect())
    }

    /// Whether it is closed and oriented, and where it is not tight.
    pub fn report(&self) -> Report {
        let mut widest_gaps: Vec<(usize, f64)> = self.part.edges.iter().map(|edge| edge.gap).enumerate().collect();
        widest_gaps.sort_by(|a, b| b.1.total_cmp(&a.1));
        widest_gaps.truncate(Report::WIDEST);
        Report {
            is_closed: self.part.is_closed,
            is_oriented: self.part.is_oriented,
            free_edges: self.part.free_edges().collect(),
            turned_faces: self.part.turned.clone(),
            widest_gaps,
        }
    }
}
