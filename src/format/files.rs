//! Reading within a limit, and writing all or nothing.

use std::fs::{File, Metadata};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::{Error, ErrorKind, Result, invalid};

/// The largest file that is read.
const MAX_FILE_BYTES: u64 = 256 << 20;

/// The longest chain of symbolic links that is followed, as on Linux.
const MAX_LINKS: usize = 40;

pub(super) fn system_error(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::System, cause.to_string())
}

fn too_large() -> Error {
    Error::new(ErrorKind::LimitExceeded, format!("the file is above the limit of {} MiB", MAX_FILE_BYTES >> 20))
}

#[cfg(feature = "readers")]
pub(super) fn within_limit(bytes: &[u8]) -> Result<()> {
    if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(()) }
}

pub(crate) fn read_all(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let count = source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| invalid!("{error}"))?;
    if count as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    read_open(&File::open(path).map_err(|error| invalid!("{error}"))?)
}

pub(super) fn read_open(file: &File) -> Result<Vec<u8>> {
    if file.metadata().is_ok_and(|about| about.len() > MAX_FILE_BYTES) { Err(too_large()) } else { read_all(file) }
}

/// Refuses text that could not be read back.
pub(super) fn readable(text: String) -> Result<String> {
    if text.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(text) }
}

/// The name without symbolic links, also of a file that is not there yet.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let chain = std::iter::successors(std::path::absolute(path).ok(), follow);
    let last = chain.take(MAX_LINKS + 1).last().unwrap_or_else(|| path.to_owned());
    let in_its_folder = || Some(last.parent()?.canonicalize().ok()?.join(last.file_name()?));
    last.canonicalize().ok().or_else(in_its_folder).unwrap_or(last)
}

/// What tells a file from any other, whatever its name.
#[cfg(unix)]
pub(super) fn identity(about: &Metadata) -> impl PartialEq + use<> {
    use std::os::unix::fs::MetadataExt;
    (about.dev(), about.ino())
}

/// The standard library has no number for a file here, so this only tells it from one that has replaced it.
#[cfg(not(unix))]
pub(super) fn identity(about: &Metadata) -> impl PartialEq + use<> {
    (about.len(), about.created().ok(), about.modified().ok())
}

/// Whether writing to one path would overwrite what the other holds, or is about to.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    match (a.metadata(), b.metadata()) {
        (Ok(about), _) if !about.is_file() => false,
        (Ok(a), Ok(b)) if cfg!(unix) => identity(&a) == identity(&b),
        _ => resolved(a) == resolved(b),
    }
}

/// The whole new text of a file, on disk beside it. It is removed unless it is renamed or kept.
pub(super) struct Draft(Option<PathBuf>);

impl Draft {
    pub fn beside(target: &Path, text: &str) -> io::Result<Self> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        // A name that is taken may be of a process on another machine, so it is left alone.
        let (mut file, draft) = loop {
            let name = format!(".nurbsx-{}-{}.tmp", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
            let path = target.with_file_name(name);
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                made => break (made?, Self(Some(path))),
            }
        };
        target.metadata().map_or(Ok(()), |about| file.set_permissions(about.permissions()))?;
        file.write_all(text.as_bytes())?;
        file.sync_all().map(|()| draft)
    }

    pub fn rename_to(self, target: &Path) -> io::Result<()> {
        self.0.iter().try_for_each(|path| std::fs::rename(path, target)).map(|()| drop(self.keep()))
    }

    pub fn keep(mut self) -> PathBuf {
        self.0.take().unwrap_or_default()
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.0.iter().for_each(|path| drop(std::fs::remove_file(path)));
    }
}

/// Writes a file beside `path` and renames it, so that `path` is never found half written.
pub(crate) fn write_file(path: &Path, text: &str) -> Result<()> {
    let written = if path.metadata().is_ok_and(|about| !about.is_file()) {
        std::fs::write(path, text)
    } else {
        let target = resolved(path);
        Draft::beside(&target, text).and_then(|draft| draft.rename_to(&target))
    };
    written.map_err(|error| system_error(error).within(path.display()))
}
