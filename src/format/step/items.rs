//! The bodies among the items of representations.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::index::File;
use super::record::{Record, field};
use super::shells::Shells;
use super::space::Space;
use super::units::Stated;
use crate::body::sketch::{Claim, Source};
use crate::format::exchange::{Assembly, Read, Units, broken, telling};

/// The representations that exist to hold bodies.
pub(super) const BODY_REPRESENTATIONS: [&str; 6] = [
    "ADVANCED_BREP_SHAPE_REPRESENTATION",
    "ELEMENTARY_BREP_SHAPE_REPRESENTATION",
    "FACETED_BREP_SHAPE_REPRESENTATION",
    "MANIFOLD_SURFACE_SHAPE_REPRESENTATION",
    "NON_MANIFOLD_SURFACE_SHAPE_REPRESENTATION",
    "GEOMETRICALLY_BOUNDED_SURFACE_SHAPE_REPRESENTATION",
];

pub(super) const SOLIDS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];

/// Solids that are given by a recipe, whose names have no SOLID in them.
const PRIMITIVES: [&str; 7] = [
    "BLOCK",
    "BOOLEAN_RESULT",
    "RIGHT_ANGULAR_WEDGE",
    "RIGHT_CIRCULAR_CONE",
    "RIGHT_CIRCULAR_CYLINDER",
    "SPHERE",
    "TORUS",
];

/// Parts of the names of items that are no bodies: placements, wires, datums and annotations.
const NOT_BODIES: [&str; 16] = [
    "PLACEMENT",
    "OPERATOR",
    "POINT",
    "DIRECTION",
    "VECTOR",
    "CURVE",
    "LINE",
    "CIRCLE",
    "ELLIPSE",
    "BOLA",
    "WIRE",
    "PLANE",
    "SURFACE",
    "ITEM",
    "ANNOTATION",
    "CALLOUT",
];

pub(super) struct Representation<'a> {
    pub name: String,
    pub items: Vec<u64>,
    /// The same, for looking up.
    pub members: HashSet<u64>,
    pub context: u64,
    pub record: Record<'a>,
}

/// What the items of a part's representations come to.
#[derive(Default)]
pub(super) struct Contents {
    pub bodies: Vec<(usize, String)>,
    /// The mapped items, each with its representation.
    pub mapped: Vec<(u64, u64)>,
    pub meshes: Vec<Source>,
    pub seen: HashSet<u64>,
}

/// Reads each representation and each body once.
pub(super) struct Items<'a> {
    pub file: &'a File<'a>,
    units: Units,
    pub assembly: Assembly,
    /// The first context that states units, for those that state none.
    default_context: Option<u64>,
    representations: HashMap<u64, Rc<Representation<'a>>>,
    spaces: HashMap<u64, Space<'a>>,
    /// The sketch of an entity at a factor of length.
    sketches: HashMap<(u64, u64), Option<usize>>,
    /// The solids, shells and faces that have been met.
    pub met: HashSet<u64>,
}

/// Whether an element of a geometric set has an area of its own. An endless surface there is a datum.
fn is_bounded_surface(file: &File, id: u64) -> Read<bool> {
    let record = file.record(id)?;
    let is_bounded = |kind: &str| {
        let is_spline =
            ["B_SPLINE_SURFACE", "BEZIER_SURFACE", "UNIFORM_SURFACE"].iter().any(|name| kind.contains(name));
        is_spline || kind.starts_with("RECTANGULAR_") || kind.ends_with("_FACE") || kind.contains("TOROIDAL")
    };
    match &*record.kind {
        "CURVE_BOUNDED_SURFACE" | "SPHERICAL_SURFACE" | "FACE_SURFACE" => Ok(true),
        "OFFSET_SURFACE" | "SURFACE_REPLICA" => {
            file.ledger.within(record.source, || is_bounded_surface(file, record[1].reference()?))
        }
        "SURFACE_OF_REVOLUTION" => Ok(file.record(record[1].reference()?)?.kind != "LINE"),
        _ => Ok(record.has_type(is_bounded)),
    }
}

impl<'a> Items<'a> {
    pub fn new(file: &'a File<'a>, units: Units, default_context: Option<u64>) -> Self {
        let (representations, spaces, sketches, met) = Default::default();
        Self { file, units, assembly: Assembly::default(), default_context, representations, spaces, sketches, met }
    }

    pub fn representation(&mut self, id: u64) -> Read<Rc<Representation<'a>>> {
        if let Some(known) = self.representations.get(&id) {
            return Ok(known.clone());
        }
        let record = self.file.record(id)?;
        let (fields, blame) = (record.as_a("REPRESENTATION"), record.source);
        let items = if field(fields, 1).is_null() { Ok(Vec::new()) } else { field(fields, 1).references() };
        let (name, items) = (field(fields, 0).text(), items.map_err(|fault| fault.at(blame))?);
        let (members, context) = (items.iter().copied().collect(), field(fields, 2).reference().unwrap_or(0));
        let read = Rc::new(Representation { name, items, members, context, record });
        self.representations.insert(id, read.clone());
        Ok(read)
    }

    /// The units of a context. Zero stands for none.
    pub fn space(&mut self, context: u64) -> Read<Space<'a>> {
        if let Some(&space) = self.spaces.get(&context) {
            return Ok(space);
        }
        let file = self.file;
        let mut stated = if context == 0 { Stated::default() } else { file.units_of(context)? };
        if let Some(other) = self.default_context.filter(|_| stated.length.is_none()) {
            let default = file.units_of(other)?;
            stated = Stated { length: default.length, angle: stated.angle.or(default.angle) };
        }
        let guess = || {
            file.ledger.note(file.source(context), "no unit of length is stated; millimetres are assumed");
            1.0
        };
        let length = self.units.factor(|| Ok(stated.length.unwrap_or_else(guess)))?;
        Ok(*self.spaces.entry(context).or_insert(Space { file, length, angle: stated.angle.unwrap_or(1.0) }))
    }

    /// Adds the items of a representation. One that is `secondary` may only repeat faces of other bodies.
    pub fn gather(&mut self, id: u64, secondary: bool, contents: &mut Contents) -> Read<()> {
        let (file, holder) = (self.file, self.representation(id)?);
        let mut faces = Vec::new();
        file.ledger.spend(holder.items.len())?;
        for &item in holder.items.iter().filter(|&&item| contents.seen.insert(item)).collect::<Vec<_>>() {
            let outcome = file.record(item).and_then(|record| {
                let is_face = matches!(&*record.kind, "ADVANCED_FACE" | "FACE_SURFACE" | "ORIENTED_FACE");
                faces.extend(is_face.then_some(item));
                contents.mapped.extend((record.kind == "MAPPED_ITEM").then_some((item, id)));
                let added = if is_face { Ok(()) } else { self.add_item(&record, Some(&holder), secondary, contents) };
                added.map_err(|fault| fault.at(record.source))
            });
            file.ledger.excuse("item", file.source(item), outcome.map_err(|fault| fault.at(holder.record.source)))?;
        }
        let sketch = self.loose(holder.record.source, holder.context, faces)?;
        contents.bodies.extend(sketch.map(|sketch| (sketch, telling(&holder.name))));
        Ok(())
    }

    pub fn add_item(
        &mut self,
        record: &Record,
        holder: Option<&Representation>,
        secondary: bool,
        contents: &mut Contents,
    ) -> Read<()> {
        let (file, context) = (self.file, holder.map_or(0, |holder| holder.context));
        let name = [record[0].text(), holder.map(|holder| holder.name.clone()).unwrap_or_default()];
        let name = name.iter().map(|name| telling(name)).find(|name| !name.is_empty()).unwrap_or_default();
        let mut add = |sketch: Option<usize>| contents.bodies.extend(sketch.map(|sketch| (sketch, name.clone())));
        match &*record.kind {
            _ if secondary && self.met.contains(&record.source.entity) => {}
            kind if SOLIDS.contains(&kind) => add(self.sketch(record.source, context, Claim::Solid, |shells| {
                shells.add_shell(record[1].reference()?, true)?;
                let voids = if kind == "BREP_WITH_VOIDS" { record[2].references()? } else { Vec::new() };
                voids.into_iter().try_for_each(|void| shells.add_shell(void, true))
            })?),
            "SHELL_BASED_SURFACE_MODEL" | "FACE_BASED_SURFACE_MODEL" => {
                for shell in record[1].references()? {
                    let sketch = self.shell(shell, context, secondary).map_err(|fault| fault.at(record.source));
                    add(file.ledger.excuse("shell", file.source(shell), sketch)?.flatten());
                }
            }
            "OPEN_SHELL" | "CLOSED_SHELL" => add(self.shell(record.source.entity, context, secondary)?),
            "GEOMETRIC_SET" => {
                // An element that cannot be read gets its message as a face.
                let is_face = |&id: &u64| is_bounded_surface(file, id).unwrap_or(true);
                add(self.loose(
                    record.source,
                    context,
                    record[1].references()?.into_iter().filter(is_face).collect(),
                )?);
            }
            _ if record.has_type(|kind| kind.contains("ANNOTATION") || kind.ends_with("GEOMETRIC_SET")) => {}
            "TESSELLATED_SOLID" | "TESSELLATED_SHELL" => contents.meshes.push(record.source),
            kind if kind.contains("TRIANGULATED") => contents.meshes.push(record.source),
            kind if PRIMITIVES.contains(&kind) || record.has_type(|kind| kind.contains("SOLID")) => {
                return Err(broken!("{kind} gives a solid without its faces, which is not supported"));
            }
            _ if record.has_type(|kind| NOT_BODIES.iter().any(|part| kind.contains(part))) => {
                let face = is_bounded_surface(file, record.source.entity)?.then_some(record.source.entity);
                add(self.loose(record.source, context, Vec::from_iter(face))?);
            }
            _ if holder.is_some_and(|holder| BODY_REPRESENTATIONS.contains(&&*holder.record.kind)) => {
                return Err(record.unsupported("a body"));
            }
            _ => {}
        }
        Ok(())
    }

    fn shell(&mut self, id: u64, context: u64, secondary: bool) -> Read<Option<usize>> {
        let record = self.file.record(id)?;
        let is_known = |faces: Vec<u64>| faces.iter().all(|face| self.met.contains(face));
        if secondary && record[1].references().is_ok_and(is_known) {
            return Ok(None);
        }
        self.sketch(record.source, context, Claim::Shell, |shells| shells.add_shell(id, true))
    }

    /// The sketch of those faces of a set that are not faces of another body.
    fn loose(&mut self, source: Source, context: u64, mut faces: Vec<u64>) -> Read<Option<usize>> {
        if !self.met.contains(&source.entity) {
            faces.retain(|face| !self.met.contains(face));
        }
        if faces.is_empty() {
            return Ok(None);
        }
        self.sketch(source, context, Claim::Loose, |shells| {
            faces.iter().try_for_each(|&face| shells.add_face_or_message(face, true, source))
        })
    }

    fn sketch(
        &mut self,
        source: Source,
        context: u64,
        claim: Claim,
        fill: impl FnOnce(&mut Shells<'a>) -> Read<()>,
    ) -> Read<Option<usize>> {
        self.met.insert(source.entity);
        let space = self.space(context)?;
        let key = (source.entity, space.length.to_bits());
        if let Some(&known) = self.sketches.get(&key) {
            return Ok(known);
        }
        let mut shells = Shells::new(space, claim, source);
        fill(&mut shells)?;
        self.met.extend(shells.faces.drain());
        let sketch = shells.finish().map(|sketch| self.assembly.add_sketch(sketch));
        self.sketches.insert(key, sketch);
        Ok(sketch)
    }
}
