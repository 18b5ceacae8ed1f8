//! The files that `intersect` writes.

use std::path::Path;

use super::options::Intersect;
use crate::error::{Result, require};
use crate::format::{self, Shapes};
use crate::{Intersection, Journal};

/// Whether the path stands for standard input or output.
pub fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Refuses, before any work is done, outputs that would overwrite the case or each other, and a journal
/// that cannot be added to.
pub fn check(options: &Intersect) -> Result<()> {
    let (case, journal) = (Some(&*options.input.file), options.journal.as_deref());
    require!(!journal.is_some_and(is_stream), "--journal needs a file; write ./- for one of that name");
    let named = [
        ("the case", case),
        ("the journal", journal),
        ("--plot", options.plot.as_deref()),
        ("--obj", options.obj.as_deref()),
    ];
    let files: Vec<_> =
        named.iter().filter_map(|&(name, path)| Some((name, path.filter(|path| !is_stream(path))?))).collect();
    for (index, (name, path)) in files.iter().enumerate() {
        for (other, kept) in &files[..index] {
            require!(
                !format::is_same_file(path, kept),
                "{name} names the same file as {other}, and would overwrite it"
            );
        }
    }
    let printed =
        named[2..].iter().filter(|own| own.1.is_some_and(is_stream)).count() + usize::from(options.input.json);
    require!(printed <= 1, "only one of --json, --plot - and --obj - can have standard output");
    let has_content = |path: &&Path| path.metadata().is_ok_and(|about| about.len() > 0);
    journal.filter(has_content).map_or(Ok(()), |path| Journal::open(path).map(drop))
}

/// Writes the pictures, and returns the one that is for standard output.
pub fn draw(options: &Intersect, shapes: &Shapes, results: &[Intersection]) -> Result<Option<String>> {
    let plot = options.plot.iter().map(|path| (path, format::svg(shapes, results)));
    let mut printed = None;
    for (path, text) in plot.chain(options.obj.iter().map(|path| (path, format::obj(shapes, results)))) {
        if is_stream(path) {
            printed = Some(text.trim_end().to_owned());
        } else {
            format::write_file(path, &text)?;
        }
    }
    Ok(printed)
}
