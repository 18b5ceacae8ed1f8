//! The faces, edges and vertices of a body in its own coordinates, which its instances share.

use std::sync::OnceLock;

use smallvec::SmallVec;

use super::chains::Wireframe;
use super::face::Face;
use super::measures::Measures;
use super::scales::Scales;
use super::sketch::{Claim, Sketch, Source};
use super::tree::{Corners, NOWHERE, Tree, hull, widened};
use super::trim::Side;
use super::{borders, sewing};
use crate::control::Control;
use crate::error::{Error, invalid};
use crate::geometry::Curve;
use crate::numeric::Sets;
use crate::numeric::Vec3;

#[derive(Debug)]
pub(crate) struct Vertex {
    pub point: Vec3,
    /// How far the ends of its edges, and their faces, may be from it.
    pub gap: f64,
}

#[derive(Debug)]
pub(crate) struct Edge {
    pub curve: Curve,
    pub vertices: [usize; 2],
    /// Each use by a face, and whether that face is on its left, seen against the face's normal.
    pub faces: SmallVec<[(usize, bool); 2]>,
    /// The widest distance that was seen between it and its faces or its vertices.
    pub gap: f64,
    pub corners: Corners,
    pub source: Source,
}

#[derive(Debug)]
pub(crate) struct Part {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
    pub scales: Scales,
    /// A box that holds each face.
    pub face_boxes: Vec<Corners>,
    pub corners: Corners,
    pub widest_gap: f64,
    pub claim: Claim,
    pub is_closed: bool,
    pub is_oriented: bool,
    /// The faces whose sense is not the given one.
    pub turned: Vec<usize>,
    measures: OnceLock<Measures>,
    trees: [OnceLock<Tree>; 2],
}

/// A face that could not be built: its number in the sketch, and why.
pub(crate) struct Failure {
    pub face: usize,
    pub source: Source,
    pub error: Error,
}

/// The parts of a sketch, without the faces that fail. Free edges are sewn within `sewing`, or a share of the size.
pub(crate) fn build(mut sketch: Sketch, sewing: Option<f64>, control: &Control) -> (Vec<Part>, Vec<Failure>) {
    let (scales, mut sets) = (sketch.scales(), Sets::new(sketch.vertices.len()));
    let (mut faces, mut failures, mut face) = (std::mem::take(&mut sketch.faces), Vec::new(), 0);
    faces.retain_mut(|own| {
        // A loop that is one point bounds nothing.
        own.loops.retain(|coedges| coedges.iter().any(|own| sketch.edges[own.edge].curve.0.radius > 0.0));
        let closed =
            own.loops.iter_mut().try_for_each(|coedges| sewing::close_loop(&sketch, coedges, &scales, &mut sets));
        face += 1;
        closed.map_err(|error| failures.push(Failure { face: face - 1, source: own.source, error })).is_ok()
    });
    sketch.faces = faces;
    sketch.merge_vertices(&mut sets);
    borders::complete(&mut sketch);
    let scales = sketch.scales();
    let has_changed = sewing::sew(&mut sketch, &scales, sewing.unwrap_or(scales.sewing()));
    let sketches = match sketch.claim {
        Claim::Loose => sketch.connected_sets().iter().map(|faces| sketch.only(faces)).collect(),
        _ if has_changed => vec![sketch.only(&(0..sketch.faces.len()).collect::<Vec<_>>())],
        _ => vec![sketch],
    };
    let parts = sketches.iter().filter_map(|sketch| Part::new(sketch, control, &mut failures)).collect();
    (parts, failures)
}

impl Part {
    fn new(sketch: &Sketch, control: &Control, failures: &mut Vec<Failure>) -> Option<Self> {
        let wireframe = Wireframe::new(sketch);
        let built = control.map(&sketch.faces, |face| match control.is_stopped() {
            true => Err(invalid!("the call was cancelled")),
            false => wireframe.face(face),
        });
        let edge = |edge: &super::sketch::SketchEdge| {
            let ends = edge.curve.domain().into_iter().zip(edge.vertices);
            let off = ends.map(|(t, vertex)| (edge.curve.0.jet([t, 0.0]).point - sketch.vertices[vertex]).norm());
            let (curve, gap) = (edge.curve.clone(), off.fold(edge.error, f64::max));
            Edge {
                curve,
                vertices: edge.vertices,
                faces: SmallVec::new(),
                gap,
                corners: edge.corners(),
                source: edge.source,
            }
        };
        let (mut edges, mut faces): (Vec<Edge>, Vec<Face>) = (sketch.edges.iter().map(edge).collect(), Vec::new());
        for (index, outcome) in built.into_iter().enumerate() {
            match outcome {
                Ok((face, gaps)) => {
                    gaps.into_iter().for_each(|(edge, gap)| edges[edge].gap = edges[edge].gap.max(gap));
                    face.uses().for_each(|(edge, is_left)| edges[edge].faces.push((faces.len(), is_left)));
                    faces.push(face);
                }
                Err(error) => failures.push(Failure { face: index, source: sketch.faces[index].source, error }),
            }
        }
        let mut vertices: Vec<Vertex> = sketch.vertices.iter().map(|&point| Vertex { point, gap: 0.0 }).collect();
        for edge in &edges {
            edge.vertices.iter().for_each(|&vertex| vertices[vertex].gap = vertices[vertex].gap.max(edge.gap));
        }
        let gap_of = |side: Side| match side {
            Side::Edge(edge) => edges[edge].gap,
            Side::Joint(vertex) | Side::Pole(Some(vertex)) => vertices[vertex].gap,
            Side::Pole(None) | Side::Seam => 0.0,
        };
        faces.iter_mut().for_each(|face| face.trim.set_gaps(gap_of));
        let face_boxes: Vec<Corners> = faces.iter().map(|face| face.corners(&edges)).collect();
        let corners = face_boxes.iter().copied().fold(NOWHERE, hull);
        let mut part = Self {
            scales: Some(Scales::new(corners)).filter(|scales| scales.size > 0.0 && scales.size.is_finite())?,
            widest_gap: edges.iter().map(|edge| edge.gap).fold(0.0, f64::max),
            is_closed: edges.iter().all(|edge| edge.faces.len().is_multiple_of(2)),
            claim: sketch.claim,
            is_oriented: false,
            turned: Vec::new(),
            measures: OnceLock::new(),
            trees: Default::default(),
            vertices,
            edges,
            faces,
            face_boxes,
            corners,
        };
        part.orient();
        Some(part)
    }

    pub fn is_solid(&self) -> bool {
        self.is_closed && self.is_oriented
    }

    /// Faces that share an edge are nowhere further apart than this.
    pub fn reach_of_gaps(&self, tolerance: f64) -> f64 {
        tolerance + 2.0 * self.widest_gap
    }

    pub fn centre(&self) -> Vec3 {
        (self.corners[0] + self.corners[1]) * 0.5
    }

    pub fn measures(&self) -> &Measures {
        self.measures.get_or_init(|| self.measure())
    }

    /// The edges that an odd number of faces use.
    pub fn free_edges(&self) -> impl Iterator<Item = usize> {
        (0..self.edges.len()).filter(|&edge| !self.edges[edge].faces.len().is_multiple_of(2))
    }

    pub fn face_tree(&self) -> &Tree {
        self.trees[0]
            .get_or_init(|| Tree::new(self.face_boxes.iter().map(|&own| widened(own, self.scales.tolerance()))))
    }

    pub fn edge_tree(&self) -> &Tree {
        self.trees[1].get_or_init(|| Tree::new(self.edges.iter().map(|edge| widened(edge.corners, edge.gap))))
    }
}
