//! A part in the coordinates in which two are met. Only the faces and edges that are needed are moved there.

use std::sync::{Arc, OnceLock};

use crate::body::chart::Chart;
use crate::body::closest::Foot;
use crate::body::part::Part;
use crate::body::readback::placed;
use crate::body::tree::{Corners, moved, widened};
use crate::body::trim::{Piece, Side, Whereabouts};
use crate::control::Meter;
use crate::error::Result;
use crate::geometry::{Carrier, Frame, Spline, Surface};
use crate::numeric::{Vec2, Vec3};

pub(super) struct Operand<'a> {
    pub part: &'a Part,
    /// The part's own frame.
    pub frame: Frame,
    charts: Vec<OnceLock<Box<Chart>>>,
    surfaces: Vec<OnceLock<Arc<Spline>>>,
    curves: Vec<OnceLock<Arc<Spline>>>,
}

fn empty<T>(count: usize) -> Vec<OnceLock<T>> {
    std::iter::repeat_with(OnceLock::new).take(count).collect()
}

impl<'a> Operand<'a> {
    pub fn new(part: &'a Part, frame: Frame) -> Self {
        let faces = part.faces.len();
        Self { part, frame, charts: empty(faces), surfaces: empty(faces), curves: empty(part.edges.len()) }
    }

    pub fn chart(&self, face: usize) -> &Chart {
        self.charts[face].get_or_init(|| {
            let mut chart = self.part.faces[face].chart.clone();
            match &mut chart.carrier {
                Carrier::Spline(surface) => *surface = Surface(placed(&surface.0, &self.frame)),
                Carrier::Plane(frame) | Carrier::Cone { frame, .. } | Carrier::Torus { frame, .. } => {
                    *frame = self.frame.then(frame)
                }
            }
            Box::new(chart)
        })
    }

    pub fn surface(&self, face: usize) -> Result<&Arc<Spline>> {
        let own = self.part.faces[face].surface()?;
        Ok(self.surfaces[face].get_or_init(|| placed(&own.0, &self.frame)))
    }

    pub fn curve(&self, edge: usize) -> &Arc<Spline> {
        self.curves[edge].get_or_init(|| placed(&self.part.edges[edge].curve.0, &self.frame))
    }

    pub fn edge_point(&self, edge: usize, t: f64) -> Vec3 {
        self.frame.point(self.part.edges[edge].curve.0.jet([t, 0.0]).point)
    }

    pub fn vertex(&self, vertex: usize) -> Vec3 {
        self.frame.point(self.part.vertices[vertex].point)
    }

    pub fn face_box(&self, face: usize) -> Corners {
        moved(self.part.face_boxes[face], &self.frame)
    }

    pub fn normal(&self, face: usize, at: Vec2) -> Vec3 {
        let own = &self.part.faces[face];
        self.frame.vector(own.normal(at, &own.chart.jet(at)))
    }

    /// The parameters of a point on a face's surface, from a `hint` if there is one; and its distance.
    pub fn foot(&self, face: usize, point: Vec3, hint: Option<Vec2>) -> (Vec2, f64) {
        let (chart, point) = (&self.part.faces[face].chart, self.frame.local_point(point));
        match hint {
            Some(start) => chart.foot(point, start, self.part.scales.precision()),
            None => chart.locate(point, &self.part.scales),
        }
    }

    /// Where parameters are on a face. An edge is near within `reach` and its own gap.
    pub fn whereabouts(&self, face: usize, at: Vec2, reach: f64) -> Whereabouts {
        let own = &self.part.faces[face];
        let jet = own.chart.jet(at);
        let paces = crate::body::chart::paces(&jet);
        let found = own.trim.classify(&own.chart, at, |gap| paces * (reach + gap));
        // A pole is on the boundary in the parameters alone.
        let is_there = |piece: &Piece| {
            matches!(piece.side, Side::Pole(_)) && (own.chart.jet(piece.start()).point - jet.point).norm() <= reach
        };
        let is_at_a_pole =
            own.chart.all_poles().next().is_some() && !found.is_inside && own.trim.pieces.iter().any(is_there);
        Whereabouts { is_inside: found.is_inside || is_at_a_pole, ..found }
    }

    /// The parameters on a face of a point of one of its edges.
    pub fn on_face(&self, face: usize, edge: usize, t: f64) -> Option<Vec2> {
        let foot = Foot { is_on_edge: true, index: edge, at: Vec2::new(t, 0.0), ..Foot::default() };
        Some(self.part.on_face(&foot, Some(face))?.1)
    }

    /// The nearest point of an edge, in the part's coordinates, if it is closer than `limit`.
    pub fn nearest_on_edge(&self, edge: usize, point: Vec3, limit: f64, tolerance: f64) -> Option<Foot> {
        let meter = &mut Meter::unlimited();
        let mut search = self.part.search(self.frame.local_point(point), limit, tolerance, meter);
        search.on_edge(edge);
        search.best
    }

    /// Calls `take` with each edge that is within `reach` and its own gap of a point, its parameter there, and its distance.
    pub fn edges_near(&self, point: Vec3, reach: f64, mut take: impl FnMut(usize, f64, f64)) {
        self.part.edge_tree().meeting(widened([self.frame.local_point(point); 2], reach), |edge| {
            self.nearest_on_edge(edge, point, reach + self.part.edges[edge].gap, reach)
                .into_iter()
                .for_each(|foot| take(edge, foot.at.x, foot.distance));
        });
    }

    pub fn is_edge_of(&self, edge: usize, face: usize) -> bool {
        self.part.edges[edge].faces.iter().any(|own| own.0 == face)
    }
}
