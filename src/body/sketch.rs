//! Bodies as a host or a file gives them: with no parameter curves, and perhaps unsewn or turned the wrong way.

use super::SurfaceKind;
use super::scales::Scales;
use super::tree::{Corners, NOWHERE, hull, widened};
use crate::geometry::{Carrier, Curve, Frame};
use crate::numeric::Sets;
use crate::numeric::Vec3;

/// Where a file has something. Zero if it came from no file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Source {
    pub entity: u64,
    pub line: u64,
}

/// What the faces of a sketch are said to be.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Claim {
    /// One solid: its largest shell is the outside, and the others are voids.
    Solid,
    /// One body, open or closed.
    #[default]
    Shell,
    /// Each connected set is a body, once they are sewn.
    Loose,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sketch {
    pub claim: Claim,
    pub vertices: Vec<Vec3>,
    pub edges: Vec<SketchEdge>,
    pub faces: Vec<SketchFace>,
    pub source: Source,
}

#[derive(Clone, Debug)]
pub(crate) struct SketchEdge {
    /// Over its whole domain it runs from the first vertex to the second.
    pub curve: Curve,
    pub vertices: [usize; 2],
    /// How far the curve is from what it approximates.
    pub error: f64,
    pub source: Source,
}

/// How the loops of a face say which part of the surface it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Trimming {
    /// The face is to the left of each loop, and reaches to the surface's borders where no loop ends it.
    Directed,
    /// The loops are the whole boundary. Their directions count only where the face could be on either side, as on a sphere.
    Enclosed,
    /// The first loop is the outer one, and directions mean nothing.
    Outlined,
    /// Every loop is a hole in the whole surface, and directions mean nothing.
    Holed,
}

#[derive(Clone, Debug)]
pub(crate) struct SketchFace {
    pub carrier: Carrier,
    pub kind: SurfaceKind,
    /// Whether the face's normal is the carrier's, the derivative by u times that by v.
    pub sense: bool,
    /// Each runs head to tail with the face on its left, seen against the face's normal. Seams, poles and loops of one
    /// vertex may be left out. With no loop, the face is the whole surface.
    pub loops: Vec<Vec<Coedge>>,
    pub trimming: Trimming,
    /// How far the carrier is from what it approximates.
    pub error: f64,
    pub source: Source,
}

/// An edge as a loop runs along it.
#[derive(Clone, Debug)]
pub struct Coedge {
    pub(crate) edge: usize,
    /// Whether the loop runs the way the edge does.
    pub(crate) sense: bool,
    /// Roughly where it is in the parameters of a spline, as x and y, in either direction and on any parameter.
    /// It only chooses among sheets, and among the sides of a seam.
    pub(crate) path: Option<Curve>,
}

/// One use of a sketch in a file.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub sketch: usize,
    pub name: String,
    pub placement: Frame,
}

impl SketchEdge {
    /// A box that holds it.
    pub fn corners(&self) -> Corners {
        self.curve.0.bounds()
    }
}

impl Sketch {
    /// Those of its edges, and of the faces that may reach far from theirs.
    pub fn scales(&self) -> Scales {
        let of_face = |face: &SketchFace| match &face.carrier {
            Carrier::Torus { frame, major, minor } if face.loops.is_empty() => {
                widened([frame.origin; 2], major.abs() + minor)
            }
            Carrier::Spline(surface) if face.loops.is_empty() => surface.0.bounds(),
            _ => NOWHERE,
        };
        Scales::new(
            self.edges.iter().map(SketchEdge::corners).chain(self.faces.iter().map(of_face)).fold(NOWHERE, hull),
        )
    }

    fn coedges(&self) -> impl Iterator<Item = &Coedge> {
        self.faces.iter().flat_map(|face| face.loops.iter().flatten())
    }

    /// The edges that only one loop runs along, once.
    pub fn free_edges(&self) -> Vec<usize> {
        let mut counts = vec![0_usize; self.edges.len()];
        self.coedges().for_each(|own| counts[own.edge] += 1);
        (0..counts.len()).filter(|&edge| counts[edge] == 1).collect()
    }

    pub fn merge_vertices(&mut self, sets: &mut Sets) {
        self.edges.iter_mut().for_each(|edge| edge.vertices = edge.vertices.map(|vertex| sets.find(vertex)));
    }

    /// The sets of faces that edges connect.
    pub fn connected_sets(&self) -> Vec<Vec<usize>> {
        let (mut sets, mut first_faces) = (Sets::new(self.faces.len()), vec![None; self.edges.len()]);
        for (index, face) in self.faces.iter().enumerate() {
            for own in face.loops.iter().flatten() {
                sets.join(index, *first_faces[own.edge].get_or_insert(index));
            }
        }
        sets.groups(0..self.faces.len())
    }

    /// Some of its faces, with their edges and vertices alone, all in the same order.
    pub fn only(&self, faces: &[usize]) -> Self {
        let sorted = |mut all: Vec<usize>| {
            all.sort_unstable();
            all.dedup();
            all
        };
        let mut faces: Vec<SketchFace> = faces.iter().map(|&face| self.faces[face].clone()).collect();
        let edges = sorted(faces.iter().flat_map(|face| face.loops.iter().flatten()).map(|own| own.edge).collect());
        let vertices = sorted(edges.iter().flat_map(|&edge| self.edges[edge].vertices).collect());
        for own in faces.iter_mut().flat_map(|face| face.loops.iter_mut().flatten()) {
            own.edge = edges.partition_point(|&edge| edge < own.edge);
        }
        let renumbered = |edge: &SketchEdge| SketchEdge {
            vertices: edge.vertices.map(|own| vertices.partition_point(|&vertex| vertex < own)),
            ..edge.clone()
        };
        Self {
            edges: edges.iter().map(|&edge| renumbered(&self.edges[edge])).collect(),
            vertices: vertices.iter().map(|&vertex| self.vertices[vertex]).collect(),
            faces,
            ..*self
        }
    }
}
