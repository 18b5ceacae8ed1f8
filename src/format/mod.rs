//! Files: cases, results, journals and pictures. `docs/formats.md` describes them.

// Cases and pictures are the command's alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod case;
mod claims;
mod files;
mod journal;
mod mesh;
mod names;
mod numbers;
mod pictures;
mod results;
mod text;

pub(crate) use case::{Case, Shapes};
pub(crate) use claims::claims;
pub(crate) use files::{read_all, read_file, write_file};
pub(crate) use journal::from_json as journal_from_json;
pub(crate) use mesh::obj;
pub(crate) use pictures::svg;
pub(crate) use results::{document, knowledge, unix_seconds};

/// The newest version of the case, result and journal formats.
pub(crate) const VERSION: u32 = 1;
