//! A sketch while it is being read.

use super::sheet::Needs;
use super::{Ledger, Nurbs, Read, Sheet, Track};
use crate::body::sketch::{Claim, Coedge, Sketch, SketchEdge, SketchFace, Source, Trimming};
use crate::geometry::{Carrier, Spline};
use crate::numeric::Vec3;

/// The work of keeping a control point, in the ledger's units. An approximated one has cost many evaluations more.
const POINT_WORK: [usize; 2] = [8, 32];

pub(in crate::format) struct Draft<'a> {
    pub(super) ledger: &'a Ledger,
    pub(super) sketch: Sketch,
    /// For each vertex, an earlier one that an edge without length has made it the same as, or itself.
    merged: Vec<usize>,
}

/// Makes a loop run the other way.
pub(in crate::format) fn turn_round(coedges: &mut [Coedge]) {
    coedges.reverse();
    coedges.iter_mut().for_each(|coedge| coedge.sense = !coedge.sense);
}

/// The work of making a spline, or of copying it.
pub(super) fn work_of(spline: &Spline, error: f64) -> usize {
    spline.points.len() * POINT_WORK[usize::from(error > 0.0)]
}

impl Ledger {
    /// Counts the work of a spline that has just been made.
    pub fn pay_for(&self, curve: Track) -> Read<Track> {
        let is_approximate = matches!(&curve, Track::Spline(spline) if spline.error > 0.0);
        self.spend(curve.weight() * POINT_WORK[usize::from(is_approximate)]).map(|()| curve)
    }

    /// The same for a surface.
    pub fn pay_for_sheet(&self, sheet: Sheet) -> Read<Sheet> {
        if let super::Form::Carrier(Carrier::Spline(surface)) = &sheet.form {
            self.spend(work_of(&surface.0, sheet.error))?;
        }
        Ok(sheet)
    }
}

impl<'a> Draft<'a> {
    pub fn new(ledger: &'a Ledger, claim: Claim, source: Source) -> Self {
        Self { ledger, sketch: Sketch { claim, source, ..Sketch::default() }, merged: Vec::new() }
    }

    pub fn add_vertex(&mut self, point: Vec3) -> usize {
        self.merged.push(self.merged.len());
        self.sketch.vertices.push(point);
        self.merged.len() - 1
    }

    pub fn points(&self, vertices: [usize; 2]) -> [Vec3; 2] {
        vertices.map(|vertex| self.sketch.vertices[vertex])
    }

    /// The vertices of a coedge, in the order of its loop.
    fn vertices_of(&self, coedge: &Coedge) -> [usize; 2] {
        let [first, second] = self.sketch.edges[coedge.edge].vertices;
        if coedge.sense { [first, second] } else { [second, first] }
    }

    pub fn ends_of(&self, coedge: &Coedge) -> [Vec3; 2] {
        self.points(self.vertices_of(coedge))
    }

    /// Puts the coedges of a loop head to tail, if their vertices allow that and the file lists them otherwise.
    pub fn in_order(&mut self, mut coedges: Vec<Coedge>) -> Read<Vec<Coedge>> {
        let mut ends: Vec<_> = coedges.iter().map(|coedge| self.vertices_of(coedge)).collect();
        ends.iter_mut().for_each(|ends| *ends = ends.map(|vertex| self.root(vertex)));
        let mut order: Vec<_> = (0..ends.len()).collect();
        for i in 1..order.len() {
            let Some(skipped) = order[i..].iter().position(|&next| ends[next][0] == ends[order[i - 1]][1]) else {
                return Ok(coedges);
            };
            self.ledger.spend(skipped)?;
            order[i..=i + skipped].rotate_right(1);
        }
        if !order.is_sorted() {
            coedges = order.into_iter().map(|i| coedges[i].clone()).collect();
        }
        Ok(coedges)
    }

    fn root(&mut self, mut vertex: usize) -> usize {
        while self.merged[vertex] != vertex {
            self.merged[vertex] = self.merged[self.merged[vertex]];
            vertex = self.merged[vertex];
        }
        vertex
    }

    /// The edge between two vertices, along a track or against it. One without length is none, and joins its vertices.
    pub fn add_edge(
        &mut self,
        track: &Track,
        vertices: [usize; 2],
        sense: bool,
        source: Source,
    ) -> Read<Option<usize>> {
        self.ledger.spend(track.weight())?;
        let Some(curve) = track.between(self.points(vertices), sense)? else {
            let [a, b] = vertices.map(|vertex| self.root(vertex));
            self.merged[a.max(b)] = a.min(b);
            return Ok(None);
        };
        self.add_curve(&curve, vertices, source).map(Some)
    }

    pub fn add_curve(&mut self, curve: &Nurbs, vertices: [usize; 2], source: Source) -> Read<usize> {
        let edge = SketchEdge { curve: curve.to_curve()?, vertices, error: curve.error, source };
        self.ledger.spend(work_of(&edge.curve.0, edge.error))?;
        self.sketch.edges.push(edge);
        Ok(self.sketch.edges.len() - 1)
    }

    /// Points along the edges of some loops, several in each span.
    pub(super) fn outline(&self, loops: &[Vec<Coedge>]) -> Vec<Vec3> {
        let mut points = Vec::new();
        for curve in loops.iter().flatten().map(|coedge| &self.sketch.edges[coedge.edge].curve.0) {
            let (basis, steps) = (&curve.bases[0], curve.bases[0].degree + 1);
            let places = (0..basis.span_count()).flat_map(|span| (0..=steps).map(move |i| (span, i as f64)));
            points.extend(places.map(|(span, i)| curve.jet([basis.global(span, i / steps as f64), 0.0]).point));
        }
        points
    }

    /// A face whose normal is the sheet's if `sense` holds. Its loops are directed by that normal.
    pub fn add_face(
        &mut self,
        sheet: &Sheet,
        sense: bool,
        mut loops: Vec<Vec<Coedge>>,
        trimming: Trimming,
        source: Source,
    ) -> Read<()> {
        let has_no_outline = trimming == Trimming::Outlined && loops.first().is_none_or(Vec::is_empty);
        loops.retain(|coedges| !coedges.is_empty());
        let trimming = if has_no_outline { Trimming::Holed } else { trimming };
        let support = sheet.support(Needs {
            outline: &|| self.outline(&loops),
            borders: loops.is_empty() || trimming == Trimming::Holed,
            is_undirected: trimming == Trimming::Outlined,
            may_be_band: loops.len() > 1,
        })?;
        let trimming = if support.is_partial && trimming == Trimming::Enclosed { Trimming::Outlined } else { trimming };
        if let Carrier::Spline(surface) = &support.carrier {
            // A surface that many faces share is made only once.
            let is_shared = std::sync::Arc::strong_count(&surface.0) > 1;
            self.ledger.spend(if is_shared { 1 } else { work_of(&surface.0, support.error) })?;
        }
        for coedge in loops.iter_mut().flatten() {
            let edge = &self.sketch.edges[coedge.edge].curve;
            self.ledger.spend(edge.0.points.len())?;
            coedge.path.take_if(|path| !super::boundary::follows(path, &support.carrier, edge));
        }
        let (carrier, kind, sense, error) = (support.carrier, support.kind, sense != support.is_flipped, support.error);
        self.sketch.faces.push(SketchFace { carrier, kind, sense, loops, trimming, error, source });
        Ok(())
    }

    /// Turns the last face over.
    pub fn flip_last(&mut self) {
        if let Some(face) = self.sketch.faces.last_mut() {
            face.sense = !face.sense;
            face.loops.iter_mut().for_each(|coedges| turn_round(coedges));
        }
    }

    /// The sketch, if it has a face, without the edges and vertices that no face uses.
    pub fn finish(mut self) -> Option<Sketch> {
        let roots: Vec<_> = (0..self.merged.len()).map(|vertex| self.root(vertex)).collect();
        let Sketch { vertices, edges, faces, .. } = &mut self.sketch;
        let numbers =
            keep_used(edges, faces.iter().flat_map(|face| face.loops.iter().flatten()).map(|coedge| coedge.edge));
        for coedge in faces.iter_mut().flat_map(|face| face.loops.iter_mut().flatten()) {
            coedge.edge = numbers[coedge.edge];
        }
        let numbers = keep_used(vertices, edges.iter().flat_map(|edge| edge.vertices).map(|vertex| roots[vertex]));
        edges.iter_mut().for_each(|edge| edge.vertices = edge.vertices.map(|vertex| numbers[roots[vertex]]));
        (!faces.is_empty()).then_some(self.sketch)
    }
}

/// Removes the items that are not used, and returns the new number of each that is.
pub(super) fn keep_used<T>(items: &mut Vec<T>, used: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut is_used = vec![false; items.len()];
    used.for_each(|index| is_used[index] = true);
    let mut marks = is_used.iter();
    items.retain(|_| marks.next() == Some(&true));
    is_used.iter().scan(0, |next, &is_used| Some(std::mem::replace(next, *next + usize::from(is_used)))).collect()
}
