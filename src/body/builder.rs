//! A body from a host's own faces.

use super::sketch::{Coedge, Sketch, SketchEdge, SketchFace, Source, Trimming};
use super::{Body, Recipe, SurfaceKind};
use crate::api::{Context, Tolerance};
use crate::error::{Result, invalid, require};
use crate::geometry::{Carrier, Curve, MAX_COORDINATE, Surface};

impl Coedge {
    /// The edge of this number, run along forwards if `sense` is true.
    pub fn new(edge: usize, sense: bool) -> Self {
        Self { edge, sense, path: None }
    }

    /// The same with the host's parameter curve, whose x and y are u and v. Where a surface passes a place twice, it
    /// chooses the sheet. The curve in space decides all else.
    pub fn with_path(self, path: &Curve) -> Self {
        Self { path: Some(path.clone()), ..self }
    }
}

/// Vertices, edges and faces for [`Context::build_body`]. Each kind is numbered from 0 as it is added.
#[derive(Clone, Debug, Default)]
pub struct BodyBuilder(Sketch);

impl BodyBuilder {
    /// One with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a vertex, and returns its number.
    pub fn add_vertex(&mut self, point: [f64; 3]) -> Result<usize> {
        require!(
            point.iter().all(|x| x.abs() <= MAX_COORDINATE),
            "point = {point:?} is not finite, or above {MAX_COORDINATE:e}"
        );
        self.0.vertices.push(point.into());
        Ok(self.0.vertices.len() - 1)
    }

    /// Adds an edge that is the whole curve, and returns its number. Without `vertices`, one is added at each of its ends.
    pub fn add_edge(&mut self, curve: &Curve, vertices: Option<[usize; 2]>) -> Result<usize> {
        let [start, end] = curve.domain();
        let vertices = match vertices {
            Some(given) => given,
            None => [self.add_vertex(curve.point(start)?)?, self.add_vertex(curve.point(end)?)?],
        };
        let count = self.0.vertices.len();
        require!(
            vertices.iter().all(|&own| own < count),
            "vertices = {vertices:?} are not among the {count} there are, counted from 0"
        );
        self.0.edges.push(SketchEdge { curve: curve.clone(), vertices, error: 0.0, source: Source::default() });
        Ok(self.0.edges.len() - 1)
    }

    /// Adds a face, and returns its number. Its normal is the surface's if `sense` is true.
    ///
    /// Each loop has the face on its left, seen against that normal. Where no loop ends the face, it reaches to the surface's
    /// borders, which become edges. Seams and poles need no edge.
    pub fn add_face(&mut self, surface: &Surface, sense: bool, loops: &[&[Coedge]]) -> Result<usize> {
        require!(
            surface.0.implicit.is_none() && surface.0.gregory.is_none(),
            "surface: only a NURBS surface can carry a face"
        );
        for (i, coedges) in loops.iter().enumerate() {
            require!(!coedges.is_empty(), "loops[{i}] has no edge");
            if let Some(Coedge { edge, .. }) = coedges.iter().find(|own| own.edge >= self.0.edges.len()) {
                return Err(invalid!(
                    "loops[{i}]: edge = {edge} is not among the {} there are, counted from 0",
                    self.0.edges.len()
                ));
            }
        }
        let kind = match surface.0.identity.elementary.as_deref() {
            Some(Carrier::Plane(_)) => SurfaceKind::Plane,
            Some(Carrier::Cone { slope: 0.0, .. }) => SurfaceKind::Cylinder,
            Some(Carrier::Cone { .. }) => SurfaceKind::Cone,
            Some(Carrier::Torus { major: 0.0, .. }) => SurfaceKind::Sphere,
            Some(Carrier::Torus { .. }) => SurfaceKind::Torus,
            _ => SurfaceKind::Nurbs,
        };
        let (carrier, loops) =
            (Carrier::Spline(surface.clone()), loops.iter().map(|coedges| coedges.to_vec()).collect());
        let source = Source::default();
        self.0.faces.push(SketchFace { carrier, kind, sense, loops, trimming: Trimming::Directed, error: 0.0, source });
        Ok(self.0.faces.len() - 1)
    }
}

impl Context {
    /// The body of all the builder's faces, made on the context's threads.
    ///
    /// Free edges that lie along each other are sewn, within `sewing` or else 10⁻⁴ of the body's size. Faces are turned to agree
    /// with their neighbours, and outwards if the body is closed. Faces keep their numbers; so do edges and vertices unless any are sewn.
    pub fn build_body(&self, builder: &BodyBuilder, sewing: Option<Tolerance>) -> Result<Body> {
        require!(!builder.0.faces.is_empty(), "there is no face");
        let recipe = Recipe::new(builder.0.clone(), sewing.map(Tolerance::distance));
        let (mut bodies, failures) = self.controlled(|control| recipe.build(control));
        if let Some(failure) = failures.into_iter().next() {
            return Err(failure.error.within(format_args!("faces[{}]", failure.face)));
        }
        let body = bodies.pop().filter(|body| body.face_count() == builder.0.faces.len());
        body.ok_or_else(|| invalid!("a face is no larger than the tolerance of the sewing"))
    }
}
