//! Files: cases, results, journals and pictures. `docs/formats.md` describes them.

// Cases and pictures are the command's alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub(crate) mod answers;
mod case;
mod claims;
mod csv;
pub(crate) mod drawings;
#[cfg(feature = "readers")]
mod exchange;
mod fields;
mod files;
#[cfg(feature = "readers")]
mod iges;
mod journal;
mod lock;
pub(crate) mod meetings;
mod mesh;
mod names;
mod numbers;
mod pictures;
#[cfg(feature = "cli")]
mod portrait;
#[cfg(feature = "cli")]
mod raster;
mod results;
#[cfg(feature = "readers")]
mod step;
mod syntax;
pub(crate) mod tables;
mod text;
#[cfg(feature = "cli")]
mod triangles;

pub(crate) use case::{Case, Shapes};
pub(crate) use claims::claims;
pub(crate) use csv::{Rows, points_from_csv, rays_from_csv};
#[cfg(feature = "readers")]
pub use exchange::Units;
#[cfg(feature = "readers")]
pub(crate) use exchange::is_model;
pub(crate) use files::{is_same_file, read_all, read_file, write_file};
pub(crate) use journal::from_json as journal_from_json;
pub(crate) use mesh::obj;
pub(crate) use names::Named;
pub(crate) use pictures::svg;
#[cfg(feature = "cli")]
pub(crate) use portrait::{portrait, portrait_chord};
pub(crate) use results::{document, knowledge, opened_document, separations, unix_seconds};
pub(crate) use text::{may_be_json, rounded};
#[cfg(feature = "cli")]
pub(crate) use triangles::{bodies_obj, bodies_stl};

/// The newest version of the case and result formats.
pub(crate) const VERSION: u32 = 1;

/// Reads `bytes` with each reader and builds what they describe, for the fuzzer.
#[cfg(fuzzing)]
pub fn read_as_every_format(bytes: &[u8]) {
    drop(Case::from_json_or_shape(bytes).and_then(|case| case.build()));
    drop(claims(bytes));
    drop((points_from_csv(bytes), rays_from_csv(bytes)));
    let mut context = crate::Context::new();
    context.set_work_budget(200);
    if let Ok(journal) = journal_from_json(bytes) {
        drop(journal.replay(&context, None));
        (0..journal.query_count()).for_each(|query| drop(journal.replay_query(&context, query, None)));
    }
}
