//! Standard output, and the files that the commands write.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;

use super::options::Intersect;
use crate::error::{Error, ErrorKind, Result, require};
use crate::format::{self, Shapes};
use crate::{Intersection, Journal};

/// The bytes that are gathered for one write to standard output.
const BUFFER: usize = 1 << 16;

pub type Stdout = BufWriter<StdoutLock<'static>>;

/// A file by the name that messages give it, if it was asked for.
pub type Role<'a> = (&'a str, Option<&'a Path>);

/// Whether the path stands for standard input or output.
pub fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// A reader that has seen enough is no error.
pub fn print(write: impl FnOnce(&mut Stdout) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::System, format!("standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Refuses outputs that would overwrite an input or each other, and two uses of one standard stream.
pub fn keep_apart(inputs: &[Role], outputs: &[Role], is_json: bool) -> Result<()> {
    fn files<'a>(all: &[Role<'a>]) -> Vec<(&'a str, &'a Path)> {
        all.iter().filter_map(|&(name, path)| Some((name, path.filter(|path| !is_stream(path))?))).collect()
    }
    fn streams<'a>(all: &[Role<'a>]) -> impl Iterator<Item = &'a str> {
        all.iter().filter(|own| own.1.is_some_and(is_stream)).map(|own| own.0)
    }
    let (read, written) = (files(inputs), files(outputs));
    for (index, (name, path)) in written.iter().enumerate() {
        for (other, kept) in read.iter().chain(&written[..index]) {
            require!(
                !format::is_same_file(path, kept),
                "{name} names the same file as {other}, and would overwrite it"
            );
        }
    }
    let piped: Vec<&str> = streams(inputs).collect();
    require!(piped.len() <= 1, "only one of {} can be standard input", piped.join(" and "));
    let printed: Vec<String> =
        is_json.then(|| "--json".into()).into_iter().chain(streams(outputs).map(|name| format!("{name} -"))).collect();
    require!(printed.len() <= 1, "only one of {} can have standard output", printed.join(" and "));
    Ok(())
}

/// Writes the files, and returns the text that is for standard output.
pub fn write<P: AsRef<Path>>(files: impl IntoIterator<Item = (P, String)>) -> Result<Option<String>> {
    let mut printed = None;
    for (path, text) in files {
        if is_stream(path.as_ref()) {
            printed = Some(text);
        } else {
            format::write_file(path.as_ref(), &text)?;
        }
    }
    Ok(printed)
}

/// Refuses, before any work is done, outputs of `intersect` that clash, and a journal that cannot be added to.
pub fn check(options: &Intersect) -> Result<()> {
    let journal = options.journal.as_deref();
    keep_apart(
        &[("the case", Some(&options.input.file))],
        &[
            ("the journal", journal.filter(|path| !is_stream(path))),
            ("--plot", options.plot.as_deref()),
            ("--obj", options.obj.as_deref()),
        ],
        options.input.json,
    )?;
    check_journal(journal)
}

/// Refuses a journal that cannot be added to.
pub fn check_journal(journal: Option<&Path>) -> Result<()> {
    require!(!journal.is_some_and(is_stream), "--journal needs a file; write ./- for one of that name");
    let has_content = |path: &&Path| path.metadata().is_ok_and(|about| about.len() > 0);
    journal.filter(has_content).map_or(Ok(()), |path| Journal::open(path).map(drop))
}

/// Writes the pictures of `intersect`, and returns the one that is for standard output.
pub fn draw(options: &Intersect, shapes: &Shapes, results: &[Intersection]) -> Result<Option<String>> {
    let plot = options.plot.iter().map(|path| (path, format::svg(shapes, results)));
    let printed = write(plot.chain(options.obj.iter().map(|path| (path, format::obj(shapes, results)))))?;
    Ok(printed.map(|text| text.trim_end().to_owned()))
}
