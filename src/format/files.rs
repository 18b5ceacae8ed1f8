//! Reading within a limit, and writing all or nothing.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::error::{Error, ErrorKind, Result, invalid};

/// The largest file that is read.
const MAX_FILE_BYTES: u64 = 256 << 20;

fn too_large() -> Error {
    Error::new(ErrorKind::LimitExceeded, format!("the file is above the limit of {} MiB", MAX_FILE_BYTES >> 20))
}

pub(crate) fn read_all(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let count = source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| invalid!("{error}"))?;
    if count as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(|error| invalid!("{error}"))?;
    if file.metadata().is_ok_and(|about| about.len() > MAX_FILE_BYTES) { Err(too_large()) } else { read_all(file) }
}

/// Refuses text that could not be read back.
pub(super) fn readable(text: String) -> Result<String> {
    if text.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(text) }
}

/// Writes a file beside `path` and renames it, so that `path` is never found half written.
pub(crate) fn write_file(path: &Path, text: &str) -> Result<()> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let failed = |error: std::io::Error| Error::new(ErrorKind::System, format!("{}: {error}", path.display()));
    let (target, before) = (path.canonicalize().unwrap_or_else(|_| path.to_owned()), path.metadata().ok());
    if before.as_ref().is_some_and(|about| !about.is_file()) {
        return std::fs::write(path, text).map_err(failed);
    }
    let draft =
        target.with_file_name(format!(".nurbsx-{}-{}.tmp", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed)));
    let mut file = File::create_new(&draft).map_err(failed)?;
    let written = before
        .map_or(Ok(()), |about| file.set_permissions(about.permissions()))
        .and_then(|()| file.write_all(text.as_bytes()))
        .and_then(|()| file.sync_all());
    drop(file);
    written
        .and_then(|()| std::fs::rename(&draft, &target))
        .inspect_err(|_| drop(std::fs::remove_file(&draft)))
        .map_err(failed)
}
