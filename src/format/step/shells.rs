//! The faces, loops, edges and vertices of one body.

use std::collections::{HashMap, HashSet};

use super::record::Record;
use super::space::Space;
use super::tokens::Value;
use crate::body::sketch::{Claim, Coedge, Sketch, Source, Trimming};
use crate::format::exchange::{Draft, Form, Nurbs, Read, Sheet, Track, broken, turn_round};
use crate::geometry::{Carrier, Frame};
use crate::numeric::Vec3;

/// A curve with more control points than this is kept, in case other edges are on it too.
const LONG_CURVE: usize = 16;

pub(super) struct Shells<'a> {
    space: Space<'a>,
    draft: Draft<'a>,
    vertices: HashMap<u64, usize>,
    /// An edge without length is none.
    edges: HashMap<u64, Option<usize>>,
    /// The vertices of polygons by their coordinates' bits, and their sides by their rising vertices.
    corners: HashMap<[u64; 3], usize>,
    sides: HashMap<[usize; 2], usize>,
    curves: HashMap<u64, Track>,
    surfaces: HashMap<u64, Sheet>,
    /// The faces that have been met.
    pub faces: HashSet<u64>,
}

impl<'a> Shells<'a> {
    pub fn new(space: Space<'a>, claim: Claim, source: Source) -> Self {
        Self {
            space,
            draft: Draft::new(space.file.ledger, claim, source),
            vertices: HashMap::new(),
            edges: HashMap::new(),
            corners: HashMap::new(),
            sides: HashMap::new(),
            curves: HashMap::new(),
            surfaces: HashMap::new(),
            faces: HashSet::new(),
        }
    }

    pub fn finish(self) -> Option<Sketch> {
        self.draft.finish()
    }

    pub fn add_shell(&mut self, id: u64, sense: bool) -> Read<()> {
        let file = self.space.file;
        file.with(id, |record| match &*record.kind {
            "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" => {
                self.add_shell(record[2].reference()?, sense == record[3].flag()?)
            }
            "CLOSED_SHELL" | "OPEN_SHELL" | "CONNECTED_FACE_SET" | "CONNECTED_FACE_SUB_SET" => {
                let faces = record[1].references()?;
                if faces.is_empty() {
                    return Err(broken!("the shell has no face"));
                }
                faces.into_iter().try_for_each(|face| self.add_face_or_message(face, sense, record.source))
            }
            _ => Err(record.unsupported("a shell")),
        })
    }

    /// Adds a face or a bounded surface that `holder` lists, unless it has been added.
    pub fn add_face_or_message(&mut self, id: u64, sense: bool, holder: Source) -> Read<()> {
        let file = self.space.file;
        let added = if self.faces.insert(id) { self.add_face(id, sense) } else { Ok(()) };
        file.ledger.excuse("face", file.source(id), added.map_err(|fault| fault.at(holder))).map(drop)
    }

    fn add_face(&mut self, id: u64, sense: bool) -> Read<()> {
        let (space, file) = (self.space, self.space.file);
        let record = file.record(id)?;
        let added = match &*record.kind {
            "ORIENTED_FACE" => {
                return file
                    .ledger
                    .within(record.source, || self.add_face(record[2].reference()?, sense == record[3].flag()?));
            }
            "ADVANCED_FACE" | "FACE_SURFACE" | "FACE" => self.add_bounded(&record),
            "CURVE_BOUNDED_SURFACE" => self.add_curve_bounded(&record),
            _ => space
                .surface(&Value::Reference(id))
                .and_then(|sheet| self.draft.add_face(&sheet, true, Vec::new(), Trimming::Holed, record.source)),
        };
        added
            .map(|()| {
                if !sense {
                    self.draft.flip_last()
                }
            })
            .map_err(|fault| fault.at(record.source))
    }

    fn add_bounded(&mut self, record: &Record) -> Read<()> {
        let (file, mut loops) = (self.space.file, Vec::new());
        for bound in record[1].references()? {
            file.with(bound, |bound| {
                let mut coedges = self.coedges(bound[1].reference()?)?;
                if !bound[2].flag()? {
                    turn_round(&mut coedges);
                }
                loops.insert(if bound.kind == "FACE_OUTER_BOUND" { 0 } else { loops.len() }, coedges);
                Ok(())
            })?;
        }
        if record.kind == "FACE" {
            let plane = self.plane_of(&loops)?;
            return self.draft.add_face(&plane, true, loops, Trimming::Enclosed, record.source);
        }
        let id = record[2].reference()?;
        let sheet = self.surfaces.get(&id).cloned().map_or_else(|| self.space.surface(&record[2]), Ok)?;
        if matches!(sheet.form, Form::Carrier(Carrier::Spline(_))) {
            self.surfaces.insert(id, sheet.clone());
        }
        self.draft.add_face(&sheet, record[3].flag()?, loops, Trimming::Enclosed, record.source)
    }

    /// The plane of a polygon that has no surface, with the normal that makes its area positive.
    fn plane_of(&self, loops: &[Vec<Coedge>]) -> Read<Sheet> {
        let sides: Vec<_> = loops.iter().flatten().map(|coedge| self.draft.ends_of(coedge)).collect();
        let origin = sides.first().ok_or_else(|| broken!("the face has no surface and no edge"))?[0];
        let normal: Vec3 = sides.iter().map(|[start, end]| (start - origin).cross(&(end - origin))).sum();
        let frame = Frame::about(origin.into(), normal.into()).map_err(|_| broken!("the face has no area"))?;
        Ok(Form::Carrier(Carrier::Plane(frame)).into())
    }

    fn add_curve_bounded(&mut self, record: &Record) -> Read<()> {
        let (sheet, mut loops, mut has_outer) = (self.space.surface(&record[1])?, Vec::new(), false);
        for boundary in record[2].list()? {
            let (curve, about) = (self.space.curve(boundary)?, self.space.file.record(boundary.reference()?)?);
            let rings =
                self.draft.add_boundary(&sheet, &curve, None, about.source).map_err(|fault| fault.at(about.source))?;
            let is_outer = about.kind == "OUTER_BOUNDARY_CURVE";
            let place = if is_outer { 0 } else { loops.len() };
            loops.splice(place..place, rings);
            has_outer |= is_outer;
        }
        let is_holed = !has_outer && record[3].flag().unwrap_or(false);
        self.draft.add_face(
            &sheet,
            true,
            loops,
            if is_holed { Trimming::Holed } else { Trimming::Enclosed },
            record.source,
        )
    }

    fn coedges(&mut self, id: u64) -> Read<Vec<Coedge>> {
        self.space.file.with(id, |record| match &*record.kind {
            "EDGE_LOOP" => {
                let coedges = record[1].list()?.iter().map(|edge| self.coedge(edge.reference()?));
                let coedges = coedges.filter_map(Result::transpose).collect::<Read<_>>()?;
                self.draft.in_order(coedges)
            }
            "VERTEX_LOOP" => Ok(Vec::new()),
            "POLY_LOOP" => self.polygon(record),
            _ => Err(record.unsupported("a loop")),
        })
    }

    fn polygon(&mut self, record: &Record) -> Read<Vec<Coedge>> {
        let corner = |point: Vec3| {
            let bits = [point.x, point.y, point.z].map(|x| (x + 0.0).to_bits());
            *self.corners.entry(bits).or_insert_with(|| self.draft.add_vertex(point))
        };
        let corners: Vec<_> = self.space.points(&record[1])?.into_iter().map(corner).collect();
        let mut coedges = Vec::new();
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(from, to)| from != to) {
            let ends = [from.min(to), from.max(to)];
            let edge = match self.sides.get(&ends) {
                Some(&edge) => edge,
                None => self.draft.add_curve(&Nurbs::polyline(&self.draft.points(ends))?, ends, record.source)?,
            };
            self.sides.insert(ends, edge);
            coedges.push(Coedge { edge, sense: from < to, path: None });
        }
        Ok(coedges)
    }

    fn coedge(&mut self, id: u64) -> Read<Option<Coedge>> {
        let edge = match self.edges.get(&id) {
            Some(&edge) => edge,
            None => {
                return self.space.file.with(id, |record| {
                    if record.kind == "ORIENTED_EDGE" {
                        let sense = record[4].flag()?;
                        let inner = self.coedge(record[3].reference()?)?;
                        return Ok(inner.map(|inner| Coedge { sense: inner.sense == sense, ..inner }));
                    }
                    let edge = self.edge(record)?;
                    self.edges.insert(id, edge);
                    Ok(edge.map(|edge| Coedge { edge, sense: true, path: None }))
                });
            }
        };
        Ok(edge.map(|edge| Coedge { edge, sense: true, path: None }))
    }

    fn edge(&mut self, record: &Record) -> Read<Option<usize>> {
        if record.kind != "EDGE_CURVE" && record.kind != "SUBEDGE" {
            return Err(record.unsupported("an edge"));
        }
        let vertices = [self.vertex(&record[1])?, self.vertex(&record[2])?];
        let parent = (record.kind == "SUBEDGE").then(|| self.space.file.record(record[3].reference()?)).transpose()?;
        let (geometry, points) = (parent.as_ref().unwrap_or(record), self.draft.points(vertices));
        if geometry[3].is_null() && points[0] == points[1] {
            return Ok(None);
        }
        let id = geometry[3].reference()?;
        let curve = self.curves.get(&id).cloned().map_or_else(|| self.space.curve_near(&geometry[3], &points), Ok)?;
        // An approximation may reach only as far as this edge.
        if matches!(&curve, Track::Spline(spline) if spline.points.len() > LONG_CURVE && spline.error == 0.0) {
            self.curves.insert(id, curve.clone());
        }
        self.draft.add_edge(&curve, vertices, geometry[4].flag()?, record.source)
    }

    fn vertex(&mut self, value: &Value) -> Read<usize> {
        let id = value.reference()?;
        if let Some(&vertex) = self.vertices.get(&id) {
            return Ok(vertex);
        }
        let vertex = self.draft.add_vertex(self.space.point(value)?);
        self.vertices.insert(id, vertex);
        Ok(vertex)
    }
}
