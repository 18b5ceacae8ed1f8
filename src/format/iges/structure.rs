//! The bodies of a file, with the subfigures and groups that hold them.

use std::collections::{HashMap, HashSet};

use super::faces::Faces;
use super::index::{Entry, File, UNREADABLE};
use super::kinds::*;
use super::owners::{Ownership, ownerships};
use super::record::Record;
use super::space::Space;
use crate::body::sketch::{Claim, Sketch, Source};
use crate::format::exchange::{Assembly, Map, Read, broken, telling};

/// What the members of a file or of a subfigure come to.
#[derive(Default)]
struct Contents<'a> {
    uses: Vec<(usize, Map)>,
    /// Sets of loose faces, each with the group that lists it, if any does.
    groups: Vec<(Option<&'a Entry<'a>>, Vec<&'a Entry<'a>>)>,
    seen: HashSet<usize>,
}

pub(super) struct Structure<'a> {
    space: Space<'a>,
    file: &'a File<'a>,
    ownerships: Vec<Ownership>,
    assembly: Assembly,
    /// The part of an entity, or nothing if it is left out.
    parts: HashMap<usize, Option<usize>>,
    /// The members of subfigures, which have no place outside them.
    defined: HashSet<usize>,
}

impl<'a> Structure<'a> {
    pub fn read(space: Space<'a>) -> Read<Assembly> {
        let (file, (assembly, parts, defined)) = (space.file, Default::default());
        let mut state = Self { space, file, ownerships: ownerships(file)?, assembly, parts, defined };
        let of_role = |role: Role| file.entries.iter().filter(move |entry| entry.role() == role);
        // Those that nothing places are read too, since only that finds a cycle among them.
        for entry in of_role(Role::Definition).chain(of_role(Role::Placed)) {
            if entry.kind != SHELL {
                state.part(entry)?;
            }
        }
        let (mut contents, mut faces) = (Contents { seen: state.defined.clone(), ..Contents::default() }, Vec::new());
        let (inner, outer): (Vec<_>, Vec<_>) =
            of_role(Role::Group).partition(|own| state.ownerships[own.id() / 2].is_in_group);
        // A surface that depends on a parent has no place of its own, even if the parent is unknown.
        let stands_alone = |entry: &&Entry| match entry.role() {
            Role::Surface | Role::Recipe | Role::Unknown => !entry.is_dependent,
            role => role != Role::Definition,
        };
        for entry in outer.into_iter().chain(inner).chain(file.entries.iter().filter(stands_alone)) {
            state.gather(entry, &mut contents, &mut faces)?;
        }
        contents.groups.push((None, faces));
        contents.uses.sort_by_key(|&(part, _)| state.assembly.parts[part].source.entity);
        let is_empty = contents.uses.is_empty() && contents.groups.iter().all(|group| group.1.is_empty());
        let root = state.assembly.add_part("", Source::default());
        state.fill(root, contents)?;
        if is_empty {
            // A file that has only definitions means those.
            for part in of_role(Role::Definition).filter_map(|entry| *state.parts.get(&entry.id())?) {
                state.assembly.parts[part].is_only_a_definition = false;
            }
        }
        Ok(state.assembly)
    }

    /// Adds a member of the file, of a subfigure or of a group, unless it has been added.
    fn gather(&mut self, entry: &'a Entry, contents: &mut Contents<'a>, faces: &mut Vec<&'a Entry<'a>>) -> Read<()> {
        let (file, role) = (self.file, entry.role());
        if role == Role::Nothing || self.ownerships[entry.id() / 2].is_piece {
            return Ok(());
        }
        if !contents.seen.insert(entry.id()) {
            // This refuses a group that is within itself.
            return file.ledger.within(entry.source, || Ok(()));
        }
        match role {
            Role::Surface | Role::Unknown if entry.is_auxiliary => {}
            Role::Surface | Role::Face => faces.extend(self.is_face(entry).then_some(entry)),
            Role::Group => {
                let outcome = file.with(entry.id(), |_, record| {
                    if entry.matrix == 0 {
                        return self.gather_all(entry, record.list(1)?, contents);
                    }
                    let mut inner = Contents { seen: std::mem::take(&mut contents.seen), ..Contents::default() };
                    let gathered = record.list(1).and_then(|members| self.gather_all(entry, members, &mut inner));
                    contents.seen = std::mem::take(&mut inner.seen);
                    let (map, part) = (gathered.and_then(|()| self.space.map_of(entry))?, self.add_part("", entry));
                    contents.uses.push((part, map));
                    self.fill(part, inner)
                });
                file.ledger.excuse("group", entry.source, outcome)?;
            }
            // A group may list a definition, which does not place it.
            Role::Definition => {}
            _ => contents.uses.extend(self.placed(entry)?),
        }
        Ok(())
    }

    fn gather_all(&mut self, holder: &'a Entry, members: Vec<usize>, contents: &mut Contents<'a>) -> Read<()> {
        let mut faces = Vec::new();
        for id in members.into_iter().filter(|&id| id != 0) {
            let entry = self.file.entry(id).map_err(|fault| fault.at(holder.source));
            if let Some(entry) = self.file.ledger.excuse("member", self.file.source(id), entry)? {
                self.gather(entry, contents, &mut faces)?;
            }
        }
        contents.groups.push((Some(holder).filter(|holder| holder.role() == Role::Group), faces));
        Ok(())
    }

    /// An associativity of this form may also tie things that are no planes.
    fn is_face(&self, entry: &Entry) -> bool {
        let parent = || self.file.entry(self.file.record(entry)?.whole(3)?);
        entry.kind != ASSOCIATIVITY || parent().map_or(true, |parent| parent.kind == PLANE)
    }

    fn add_part(&mut self, name: &str, entry: &Entry) -> usize {
        let part = self.assembly.add_part(name, entry.source);
        self.assembly.parts[part].is_only_a_definition = true;
        part
    }

    /// A group that closes on its own is a body, even where it touches others. All other loose faces are sewn together.
    fn fill(&mut self, part: usize, Contents { uses, mut groups, .. }: Contents<'a>) -> Read<()> {
        groups.retain(|group| !group.1.is_empty());
        let (is_alone, mut rest, mut bodies) = (groups.len() == 1, None::<(Sketch, String)>, Vec::new());
        for (group, members) in groups {
            let mut faces = Faces::new(self.space, Claim::Loose, group.unwrap_or(members[0]).source);
            members.iter().try_for_each(|member| faces.add_face_or_message(member))?;
            let Some(sketch) = faces.finish() else { continue };
            let name = group.map(|group| self.name(group)).filter(|name| !name.is_empty());
            let unnamed = || telling(self.file.global.product());
            match &mut rest {
                _ if !is_alone && group.is_some() && sketch.closes() => {
                    bodies.push((sketch, name.unwrap_or_else(unnamed)))
                }
                Some((others, common)) => {
                    others.append(sketch);
                    *common = unnamed();
                }
                None => rest = Some((sketch, name.unwrap_or_else(unnamed))),
            }
        }
        let bodies = bodies.into_iter().chain(rest).map(|(sketch, name)| (self.assembly.add_sketch(sketch), name));
        (self.assembly.parts[part].bodies, self.assembly.parts[part].uses) = (bodies.collect(), uses);
        Ok(())
    }

    /// The part of an entity, with the entity's transformation.
    fn placed(&mut self, entry: &'a Entry) -> Read<Option<(usize, Map)>> {
        let Some(part) = self.part(entry)? else { return Ok(None) };
        // A face has had its transformation.
        let is_face = matches!(entry.role(), Role::Face | Role::Surface | Role::Group);
        let map = if is_face { Ok(Map::default()) } else { self.space.map_of(entry) };
        Ok(self.file.ledger.excuse("entity", entry.source, map)?.map(|map| (part, map)))
    }

    fn part(&mut self, entry: &'a Entry) -> Read<Option<usize>> {
        if let Some(&part) = self.parts.get(&entry.id()) {
            return Ok(part);
        }
        let outcome = match entry.role() {
            // As the original of an array.
            Role::Face | Role::Surface | Role::Group | Role::Nothing => {
                let (part, mut contents, mut faces) = (self.add_part("", entry), Contents::default(), Vec::new());
                let before = std::mem::take(&mut self.ownerships[entry.id() / 2]);
                self.gather(entry, &mut contents, &mut faces)?;
                self.ownerships[entry.id() / 2] = before;
                self.defined.extend(contents.seen.drain().filter(|_| before.is_piece));
                contents.groups.push((None, faces));
                self.fill(part, contents).map(|()| part)
            }
            Role::Recipe => Err(broken!("type {} gives a solid without its faces, which is not supported", entry.kind)),
            Role::Unknown if entry.kind != UNREADABLE => Err(broken!("type {} is not supported", entry.kind)),
            _ if entry.kind == SHELL => self.add_body(entry, Claim::Shell, |faces| faces.add_shell(entry.id(), true)),
            _ => self.file.with(entry.id(), |_, record| self.read_part(entry, record)),
        };
        let part = self.file.ledger.excuse("entity", entry.source, outcome)?;
        self.parts.insert(entry.id(), part);
        Ok(part)
    }

    fn read_part(&mut self, entry: &'a Entry, record: &Record) -> Read<usize> {
        match entry.kind {
            SOLID => self.add_body(entry, Claim::Solid, |faces| {
                let mut places = [1].into_iter().chain((0..record.whole_or_zero(3)?).map(|i| 4 + 2 * i));
                places.try_for_each(|at| faces.add_shell(record.whole(at)?, record.whole(at + 1)? != 0))
            }),
            SUBFIGURE | NETWORK_SUBFIGURE => {
                let mut contents = Contents::default();
                self.gather_all(entry, record.list(3)?, &mut contents)?;
                self.defined.extend(contents.seen.drain());
                let part = self.add_part(record.text(2), entry);
                self.fill(part, contents).map(|()| part)
            }
            EXTERNAL_REFERENCE => {
                Err(broken!("it refers to another file, for {:?}, which is not followed", telling(record.text(1))))
            }
            _ => {
                let mut uses = Vec::new();
                for (id, outer) in self.space.placings(entry, record)? {
                    let original = self.file.entry(id)?;
                    let is_array = matches!(entry.kind, RECTANGULAR_ARRAY | CIRCULAR_ARRAY);
                    if !is_array && matches!(original.role(), Role::Nothing | Role::Surface | Role::Face | Role::Group)
                    {
                        return Err(original.unsupported("the original of an instance"));
                    }
                    uses.extend(self.placed(original)?.map(|(part, inner)| (part, outer.after(&inner))));
                }
                let part = self.add_part(&self.named(entry), entry);
                self.assembly.parts[part].uses = uses;
                Ok(part)
            }
        }
    }

    /// A body has the name of its own property, or else of its subfigure, or else its label, or else the file's product.
    fn add_body(&mut self, entry: &Entry, claim: Claim, fill: impl FnOnce(&mut Faces) -> Read<()>) -> Read<usize> {
        let mut faces = Faces::new(self.space, claim, entry.source);
        fill(&mut faces)?;
        let name = Some(self.name(entry)).filter(|name| !name.is_empty());
        let name = name.unwrap_or_else(|| telling(self.file.global.product()));
        let (part, sketch) = (self.add_part(&self.named(entry), entry), faces.finish());
        self.assembly.parts[part].bodies = Vec::from_iter(sketch.map(|own| (self.assembly.add_sketch(own), name)));
        Ok(part)
    }

    fn name(&self, entry: &Entry) -> String {
        Some(self.named(entry)).filter(|name| !name.is_empty()).unwrap_or_else(|| telling(&entry.label()))
    }

    /// The name among the properties of an entity. They follow its own parameters and its list of associativities.
    fn named(&self, entry: &Entry) -> String {
        let properties = || {
            let record = self.file.record(entry)?;
            let end = match entry.kind {
                SOLID => 4 + 2 * record.count(3)?,
                SHELL | SOLID_ASSEMBLY => 2 + 2 * record.count(1)?,
                ASSOCIATIVITY => 2 + record.count(1)?,
                INSTANCE => 6,
                SOLID_INSTANCE => 2,
                _ => return Ok(Vec::new()),
            };
            record.list(end + 1 + record.count(end)?)
        };
        let name = |id: usize| {
            let property = self.file.entry(id).ok().filter(|own| (own.kind, own.form) == (PROPERTY, NAME))?;
            Some(telling(self.file.record(property).ok()?.text(2)))
        };
        properties().unwrap_or_default().into_iter().find_map(name).unwrap_or_default()
    }
}
