//! Sets of loose faces that a file lists apart.

use super::sketch::{Sketch, SketchEdge};
use super::{borders, sewing};

impl Sketch {
    /// Whether no edge is free once its faces are sewn.
    pub fn closes(&self) -> bool {
        let mut sewn = self.clone();
        borders::complete(&mut sewn);
        let scales = sewn.scales();
        sewing::sew(&mut sewn, &scales, scales.sewing());
        sewn.free_edges().is_empty()
    }

    /// Adds the faces of another, with their edges and vertices.
    pub fn append(&mut self, mut other: Self) {
        let (first_vertex, first_edge) = (self.vertices.len(), self.edges.len());
        let moved = |edge: SketchEdge| SketchEdge { vertices: edge.vertices.map(|own| first_vertex + own), ..edge };
        other.faces.iter_mut().flat_map(|face| face.loops.iter_mut().flatten()).for_each(|own| own.edge += first_edge);
        self.vertices.extend(other.vertices);
        self.edges.extend(other.edges.into_iter().map(moved));
        self.faces.extend(other.faces);
    }
}
