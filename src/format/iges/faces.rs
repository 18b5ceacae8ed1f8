//! Faces that have no topology: trimmed and bounded surfaces, bounded planes and whole surfaces.

use std::collections::HashMap;

use super::index::Entry;
use super::kinds::*;
use super::record::Record;
use super::space::Space;
use super::topology::Topology;
use crate::body::sketch::{Claim, Coedge, Sketch, Source, Trimming};
use crate::format::exchange::{Draft, Fault, Map, Read, Sheet, Track, broken};

/// The faces of one sketch.
pub(super) struct Faces<'a> {
    pub space: Space<'a>,
    pub draft: Draft<'a>,
    pub topology: Topology,
    surfaces: HashMap<usize, Sheet>,
}

/// The surface of a face as its boundaries see it.
struct Ground {
    id: usize,
    /// The face's own transformation, which the sheet has had.
    map: Map,
    sheet: Sheet,
}

/// A boundary in space and in the parameters. A file may leave out either.
struct Boundary {
    curve: Option<Read<Track>>,
    path: Option<Read<Track>>,
}

impl<'a> Faces<'a> {
    pub fn new(space: Space<'a>, claim: Claim, source: Source) -> Self {
        let draft = Draft::new(space.file.ledger, claim, source);
        Self { space, draft, topology: Topology::default(), surfaces: HashMap::new() }
    }

    pub fn finish(self) -> Option<Sketch> {
        self.draft.finish()
    }

    /// A surface, of which a B-spline is read only once.
    pub fn surface(&mut self, id: usize) -> Read<Sheet> {
        let sheet = self.surfaces.get(&id).cloned().map_or_else(|| self.space.surface(id), Ok)?;
        if self.space.file.entry(id)?.kind == NURBS_SURFACE {
            self.surfaces.insert(id, sheet.clone());
        }
        Ok(sheet)
    }

    pub fn add_face_or_message(&mut self, entry: &Entry) -> Read<()> {
        let (file, id) = (self.space.file, entry.id());
        let added = match entry.kind {
            FACE => self.add_face_of_shell(id, true, false),
            TRIMMED_SURFACE => file.with(id, |entry, record| self.add_trimmed(entry, record)),
            BOUNDED_SURFACE => file.with(id, |entry, record| self.add_bounded(entry, record)),
            PLANE => self.add_plane(id, &[], Map::default()),
            ASSOCIATIVITY => file.with(id, |entry, record| {
                let holes: Vec<_> = (0..record.count(2)?).map(|i| record.whole(4 + i)).collect::<Read<_>>()?;
                self.add_plane(record.whole(3)?, &holes, self.space.map_of(entry)?)
            }),
            _ => self
                .surface(id)
                .and_then(|own| self.draft.add_face(&own, true, Vec::new(), Trimming::Holed, entry.source)),
        };
        file.ledger.excuse("face", entry.source, added).map(drop)
    }

    /// Many writers give every plane as a spline. As a plane it is built and queried in closed form.
    pub fn add_face(
        &mut self,
        sheet: &Sheet,
        sense: bool,
        loops: Vec<Vec<Coedge>>,
        trimming: Trimming,
        source: Source,
    ) -> Read<()> {
        let is_enclosed = trimming != Trimming::Holed && loops.first().is_some_and(|outer| !outer.is_empty());
        let plane = sheet.as_plane().filter(|_| is_enclosed);
        self.draft.add_face(plane.as_ref().unwrap_or(sheet), sense, loops, trimming, source)
    }

    fn ground(&mut self, id: usize, map: Map) -> Read<Ground> {
        Ok(Ground { id, sheet: self.surface(id)?.mapped(&map), map })
    }

    fn add_trimmed(&mut self, entry: &Entry, record: &Record) -> Read<()> {
        let (ground, outer) = (self.ground(record.whole(1)?, self.space.map_of(entry)?)?, record.whole_or_zero(4)?);
        let mut loops = if outer == 0 { Vec::new() } else { self.loops(&ground, outer)? };
        let trimming = if loops.is_empty() { Trimming::Holed } else { Trimming::Outlined };
        for hole in 0..record.count(3)? {
            loops.extend(self.loops(&ground, record.whole(5 + hole)?)?);
        }
        self.add_face(&ground.sheet, true, loops, trimming, entry.source)
    }

    fn add_bounded(&mut self, entry: &Entry, record: &Record) -> Read<()> {
        let (ground, mut loops) = (self.ground(record.whole(2)?, self.space.map_of(entry)?)?, Vec::new());
        for boundary in record.list(3)? {
            loops.extend(self.loops(&ground, boundary)?);
        }
        self.draft.largest_first(&mut loops);
        self.add_face(&ground.sheet, true, loops, Trimming::Outlined, entry.source)
    }

    /// A plane with a curve round it, less the planes that are its holes.
    fn add_plane(&mut self, id: usize, holes: &[usize], map: Map) -> Read<()> {
        let (space, sheet, mut loops) = (self.space, self.surface(id)?.mapped(&map), Vec::new());
        for &plane in [id].iter().chain(holes) {
            loops.extend(space.file.with_a((PLANE, "a bounded plane"), plane, |record| {
                let entry = space.file.entry(plane)?;
                let curve = space.curve(record.whole(5)?)?.mapped(&map.after(&space.map_of(entry)?));
                self.draft.add_boundary(&sheet, &curve, None, entry.source)
            })?);
        }
        self.draft.add_face(&sheet, true, loops, Trimming::Outlined, space.file.source(id))
    }

    fn boundary(&self, entry: &Entry) -> Read<Boundary> {
        let (space, plane) = (self.space, self.space.of_parameters());
        if entry.kind != CURVE_ON_SURFACE && entry.kind != BOUNDARY {
            return Ok(Boundary { curve: Some(space.curve(entry.id())), path: None });
        }
        space.file.with(entry.id(), |entry, record| {
            let (curve, path) = if entry.kind == CURVE_ON_SURFACE {
                let [path, curve] = [record.whole(3)?, record.whole(4)?].map(|id| Some(id).filter(|&id| id != 0));
                (curve.map(|id| space.curve(id)), path.map(|id| plane.curve(id)))
            } else {
                // Each member is a curve, 2 if that is reversed, and a list of curves in the parameters.
                let (mut members, mut paths, mut at) = (Vec::new(), Vec::new(), 5);
                for _ in 0..record.count(4)? {
                    let own = record.list(at + 2)?;
                    members.push((record.whole(at)?, record.whole(at + 1)? == 2));
                    at += 3 + own.len();
                    paths.extend(own);
                }
                let member = |&(id, is_reversed): &(usize, bool)| {
                    space.curve(id).and_then(|curve| if is_reversed { curve.reversed() } else { Ok(curve) })
                };
                let curve = || members.iter().map(member).collect::<Read<_>>().and_then(Track::chain);
                (members.iter().all(|own| own.0 != 0).then(curve), (!paths.is_empty()).then(|| plane.chain(paths)))
            };
            let map = space.map_of(entry)?;
            Ok(Boundary { curve: curve.map(|curve| curve.map(|curve| curve.mapped(&map))), path })
        })
    }

    /// The curve in space is taken unless it is missing, broken, or lacks the seams that tell where the face is.
    fn loops(&mut self, ground: &Ground, id: usize) -> Read<Vec<Vec<Coedge>>> {
        let entry = self.space.file.entry(id)?;
        let Boundary { curve, path } = self.boundary(entry)?;
        if let Some(Err(refusal @ Fault::File(_))) = path {
            return Err(refusal);
        }
        let (sheet, hint) = (&ground.sheet, path.as_ref().and_then(|path| path.as_ref().ok()));
        let curve = curve.map(|curve| curve.map(|curve| curve.mapped(&ground.map)));
        let lacks_seams =
            |curve: &Read<Track>| curve.as_ref().ok().zip(hint).is_some_and(|own| sheet.adds_seams(own.0, own.1));
        let in_space = curve.filter(|curve| !lacks_seams(curve));
        let fault = match in_space.map(|curve| self.draft.add_boundary(sheet, &curve?, hint, entry.source)) {
            Some(Err(fault @ Fault::Entity(..))) => Some(fault),
            Some(outcome) => return outcome,
            None => None,
        };
        let lifted =
            path.unwrap_or_else(|| Err(broken!("it has no curve, in space or in the parameters"))).and_then(|path| {
                let curve = self.space.lifted(ground.id, &path)?.mapped(&ground.map);
                self.draft.add_boundary(sheet, &curve, Some(&path), entry.source)
            });
        lifted.map_err(|own| if matches!(own, Fault::File(_)) { own } else { fault.unwrap_or(own).at(entry.source) })
    }
}
