//! Which entities are parts of others. The flags in the directory say so too, but writers often get them wrong.

use super::index::{Entry, File};
use super::kinds::*;
use super::record::Record;
use crate::format::exchange::{Fault, Read};

#[derive(Clone, Copy, Default)]
pub(super) struct Ownership {
    /// Whether it is a piece of a face, a solid or an instance, and so nothing on its own.
    pub is_piece: bool,
    pub is_in_group: bool,
}

/// The pointers of an entity to what could be taken for a body, as far as they can be read.
fn pointers(entry: &Entry, record: &Record) -> Vec<usize> {
    let count = |index: usize| record.count(index).unwrap_or(0);
    let places: Vec<usize> = match entry.kind {
        TRIMMED_SURFACE | FACE | SOLID_INSTANCE | RECTANGULAR_ARRAY | CIRCULAR_ARRAY => vec![1],
        BOUNDED_SURFACE => vec![2],
        OFFSET_SURFACE => vec![5],
        SHELL => (0..count(1)).map(|i| 2 + 2 * i).collect(),
        SOLID => [1].into_iter().chain((0..count(3)).map(|i| 4 + 2 * i)).collect(),
        ASSOCIATIVITY if entry.form == SINGLE_PARENT => (3..4 + count(2)).collect(),
        _ => (2..2 + count(1)).collect(),
    };
    // In a Boolean tree the operands are negated, and the other numbers are operations.
    let sign = if entry.kind == BOOLEAN_TREE { -1.0 } else { 1.0 };
    places.into_iter().filter_map(|place| record.given(place)).map(|pointer| (sign * pointer) as usize).collect()
}

/// Refuses offsets that are offsets of each other. Each is a piece of the next, so none would be read.
fn follow_offsets(file: &File, entry: &Entry) -> Read<()> {
    if entry.kind != OFFSET_SURFACE {
        return Ok(());
    }
    match file.with(entry.id(), |_, record| follow_offsets(file, file.entry(record.whole(5)?)?)) {
        Err(refusal @ Fault::File(_)) => Err(refusal),
        _ => Ok(()),
    }
}

/// For each entry of the directory, what holds it.
pub(super) fn ownerships(file: &File) -> Read<Vec<Ownership>> {
    let mut all = vec![Ownership::default(); file.entries.len()];
    for entry in &file.entries {
        follow_offsets(file, entry)?;
        let has_pieces = match entry.role() {
            Role::Face | Role::Group => true,
            Role::Placed => !matches!(entry.kind, INSTANCE | NETWORK_INSTANCE),
            _ => matches!(entry.kind, OFFSET_SURFACE | BOOLEAN_TREE),
        };
        let record = match has_pieces.then(|| file.record(entry)) {
            Some(Ok(record)) => record,
            Some(Err(refusal @ Fault::File(_))) => return Err(refusal),
            // A broken one gets its message when it is read.
            _ => continue,
        };
        for held in pointers(entry, &record).into_iter().filter_map(|id| file.entry(id).ok()) {
            let own = &mut all[held.id() / 2];
            match entry.kind {
                _ if entry.role() == Role::Group => own.is_in_group = true,
                // The original of a copy may have a place of its own.
                RECTANGULAR_ARRAY | CIRCULAR_ARRAY => own.is_piece |= held.is_dependent,
                // What points to the wrong type is broken, and must not take a sound body with it.
                TRIMMED_SURFACE | BOUNDED_SURFACE | FACE | OFFSET_SURFACE => {
                    own.is_piece |= held.role() == Role::Surface
                }
                SHELL => own.is_piece |= held.kind == FACE,
                SOLID => own.is_piece |= held.kind == SHELL,
                ASSOCIATIVITY => own.is_piece |= held.kind == PLANE,
                _ => own.is_piece |= matches!(held.role(), Role::Placed | Role::Recipe),
            }
        }
    }
    Ok(all)
}
