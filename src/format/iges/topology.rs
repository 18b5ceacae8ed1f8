//! The shells, faces, loops, edges and vertices of a boundary model.

use std::collections::HashMap;
use std::rc::Rc;

use super::faces::Faces;
use super::kinds::{EDGE_LIST, FACE, LOOP, SHELL, VERTEX_LIST};
use super::record::Record;
use crate::body::sketch::{Coedge, Trimming};
use crate::format::exchange::{Read, broken, turn_round};

/// A list, and a place in it from 1.
type Item = [usize; 2];

/// What the faces of a sketch share.
#[derive(Default)]
pub(super) struct Topology {
    vertices: HashMap<Item, usize>,
    /// An edge without length is none.
    edges: HashMap<Item, Option<usize>>,
}

/// The edges of a loop, each with whether the loop runs its way.
fn edges_of(record: &Record) -> Read<Vec<(Item, bool)>> {
    let (mut edges, mut at) = (Vec::new(), 2);
    // Each member has 0 for an edge or 1 for a vertex, the item, the sense, and a count of pairs for parameter curves.
    for _ in 0..record.count(1)? {
        if record.whole(at)? == 0 {
            edges.push(([record.whole(at + 1)?, record.whole(at + 2)?], record.whole(at + 3)? != 0));
        }
        at += 5 + 2 * record.whole_or_zero(at + 4)?;
    }
    Ok(edges)
}

fn loops_of(record: &Record) -> Read<Vec<usize>> {
    (0..record.count(2)?).map(|i| record.whole(4 + i)).collect()
}

impl Faces<'_> {
    pub fn add_shell(&mut self, id: usize, sense: bool) -> Read<()> {
        let file = self.space.file;
        file.with_a((SHELL, "a shell"), id, |record| {
            let face = |i: usize| Ok((record.whole(2 + 2 * i)?, record.whole(3 + 2 * i)? != 0));
            let faces: Vec<_> = (0..record.count(1)?).map(face).collect::<Read<_>>()?;
            if faces.is_empty() {
                return Err(broken!("the shell has no face"));
            }
            let follows_faces = self.loops_follow_faces(&faces);
            faces.into_iter().try_for_each(|(face, agrees)| {
                let added = self.add_face_of_shell(face, agrees == sense, follows_faces && !agrees);
                file.ledger.excuse("face", file.source(face), added.map_err(|own| own.at(file.source(id)))).map(drop)
            })
        })
    }

    /// By the standard a loop is directed by the normal of its surface, but some writers direct it by that of its face.
    /// Two faces run along their edge in opposite directions, so the edges between reversed faces and others tell.
    fn loops_follow_faces(&self, faces: &[(usize, bool)]) -> bool {
        if faces.iter().all(|face| face.1 == faces[0].1) {
            return false;
        }
        let (file, mut first_uses, mut votes) = (self.space.file, HashMap::new(), 0_isize);
        for &(face, agrees) in faces {
            let loops = file.with_a((FACE, "a face"), face, loops_of).unwrap_or_default();
            for (edge, sense) in loops.into_iter().flat_map(|id| file.with_a((LOOP, "a loop"), id, edges_of)).flatten()
            {
                let (other_agrees, other_sense) = *first_uses.entry(edge).or_insert((agrees, sense));
                if other_agrees != agrees {
                    votes += if other_sense != sense { 1 } else { -1 };
                }
            }
        }
        votes > 0
    }

    /// Adds a face whose normal is its surface's if `sense` holds.
    pub fn add_face_of_shell(&mut self, id: usize, sense: bool, are_loops_against_surface: bool) -> Read<()> {
        let file = self.space.file;
        file.with_a((FACE, "a face"), id, |record| {
            let (sheet, mut loops) = (self.surface(record.whole(1)?)?, Vec::new());
            for id in loops_of(record)? {
                let mut coedges = file.with_a((LOOP, "a loop"), id, |record| self.coedges(record))?;
                if are_loops_against_surface == sense {
                    turn_round(&mut coedges);
                }
                loops.push(coedges);
            }
            self.add_face(&sheet, sense, loops, Trimming::Enclosed, file.source(id))
        })
    }

    fn coedges(&mut self, record: &Record) -> Read<Vec<Coedge>> {
        let mut coedges = Vec::new();
        for (item, sense) in edges_of(record)? {
            coedges.extend(self.edge(item)?.map(|edge| Coedge::new(edge, sense)));
        }
        self.draft.in_order(coedges)
    }

    /// The list of an item, and the item's first parameter if each has `width` of them.
    fn locate(&self, kind: (u32, &str), [list, place]: Item, width: usize) -> Read<(Rc<Record>, usize)> {
        let record = self.space.file.shared(kind, list)?;
        if !(1..=record.count(1)?).contains(&place) {
            return Err(broken!("it points to item {place} of entity {list}, which has no such item"));
        }
        Ok((record, 2 + (place - 1) * width))
    }

    fn edge(&mut self, item: Item) -> Read<Option<usize>> {
        if let Some(&edge) = self.topology.edges.get(&item) {
            return Ok(edge);
        }
        let (file, (record, at)) = (self.space.file, self.locate((EDGE_LIST, "a list of edges"), item, 5)?);
        let edge = file.ledger.within(file.source(item[0]), || {
            let [start, end] = [1, 3].map(|k| self.vertex([record.whole(at + k)?, record.whole(at + k + 1)?]));
            let curve = record.whole(at)?;
            self.draft.add_edge(&self.space.curve(curve)?, [start?, end?], true, file.source(curve))
        })?;
        self.topology.edges.insert(item, edge);
        Ok(edge)
    }

    fn vertex(&mut self, item: Item) -> Read<usize> {
        if let Some(&vertex) = self.topology.vertices.get(&item) {
            return Ok(vertex);
        }
        let (record, at) = self.locate((VERTEX_LIST, "a list of vertices"), item, 3)?;
        let point = self.space.place(&record, at).map_err(|fault| fault.at(self.space.file.source(item[0])))?;
        let vertex = self.draft.add_vertex(point);
        self.topology.vertices.insert(item, vertex);
        Ok(vertex)
    }
}
