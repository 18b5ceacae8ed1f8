//! Files: cases, results, journals and pictures. `docs/formats.md` describes them.

// Cases and pictures are the command's alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod case;
mod claims;
mod files;
mod journal;
mod lock;
mod mesh;
mod names;
mod numbers;
mod pictures;
mod results;
mod syntax;
mod text;

pub(crate) use case::{Case, Shapes};
pub(crate) use claims::claims;
pub(crate) use files::{is_same_file, read_all, read_file, write_file};
pub(crate) use journal::from_json as journal_from_json;
pub(crate) use mesh::obj;
pub(crate) use names::Named;
pub(crate) use pictures::svg;
pub(crate) use results::{document, knowledge, separations, unix_seconds};

/// The newest version of the case, result and journal formats.
pub(crate) const VERSION: u32 = 1;

/// Reads `bytes` with each reader and builds what they describe, for the fuzzer.
#[cfg(fuzzing)]
pub fn read_as_every_format(bytes: &[u8]) {
    drop(Case::from_json_or_shape(bytes).and_then(|case| case.build()));
    drop(claims(bytes));
    let mut context = crate::Context::new();
    context.set_work_budget(200);
    drop(journal_from_json(bytes).and_then(|journal| journal.replay(&context, None)));
}
