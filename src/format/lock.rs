//! A file that several processes read and replace, under any of its names.
//!
//! The lock is on the file itself, so links to it share it. A writer replaces the file, so whoever has
//! waited for a lock checks that the name still leads to what it locked.

use std::fs::{File, Metadata, OpenOptions, TryLockError};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::files::{Draft, identity, read_file, read_open, resolved, system_error};
use crate::error::{Error, ErrorKind, Result, invalid, require};

/// A lock is waited for until its file has not changed for this long.
const PATIENCE: Duration = Duration::from_secs(30);

/// The first and the longest pause between two tries for a lock.
const PAUSES: [Duration; 2] = [Duration::from_millis(1), Duration::from_millis(50)];

/// What to do on a file system that has no locks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unlockable {
    GoOn,
    Refuse,
}

/// Whether the file has hard links, which a rename would leave behind.
#[cfg(unix)]
fn has_other_names(about: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(about) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

fn wait_for(
    file: &File,
    try_lock: fn(&File) -> std::result::Result<(), TryLockError>,
    unlockable: Unlockable,
    patience: Duration,
) -> Result<()> {
    let state = || file.metadata().ok().map(|about| (about.len(), about.modified().ok()));
    let (mut seen, mut since, mut pause) = (state(), Instant::now(), PAUSES[0]);
    let cause = loop {
        match try_lock(file) {
            Ok(()) => return Ok(()),
            Err(TryLockError::Error(_)) if unlockable == Unlockable::GoOn => return Ok(()),
            Err(TryLockError::Error(error)) => break format!("it cannot be locked against other writers: {error}"),
            Err(TryLockError::WouldBlock) if state() != seen => (seen, since) = (state(), Instant::now()),
            Err(TryLockError::WouldBlock) if since.elapsed() >= patience => {
                break format!("another process or thread has kept it locked for {patience:?}");
            }
            Err(TryLockError::WouldBlock) => {}
        }
        std::thread::sleep(pause);
        pause = PAUSES[1].min(2 * pause);
    };
    Err(Error::new(ErrorKind::System, cause))
}

/// Reads a file that [`update`] may be writing.
pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    // A file that is replaced by a rename is always whole. On Windows a lock bars readers too.
    if !cfg!(windows) && !path.metadata().is_ok_and(|about| has_other_names(&about)) {
        return read_file(path);
    }
    let file = File::open(path).map_err(|error| invalid!("{error}"))?;
    wait_for(&file, File::try_lock_shared, Unlockable::GoOn, PATIENCE)?;
    read_open(&Held(file).0)
}

/// A file that may be locked. Closing it would not unlock it, if a child was forked meanwhile.
struct Held(File);

impl Drop for Held {
    fn drop(&mut self) {
        drop(self.0.unlock());
    }
}

/// Opens and locks the file, which is made empty if need be.
fn hold(path: &Path, unlockable: Unlockable) -> Result<Held> {
    require!(path.metadata().ok().is_none_or(|about| about.is_file()), "it is no regular file");
    loop {
        let opened = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path);
        // Replacing a file takes the right to write its folder only.
        let file = opened.or_else(|error| File::open(path).map_err(|_| error)).map_err(system_error)?;
        wait_for(&file, File::try_lock, unlockable, PATIENCE)?;
        let held = Held(file);
        let locked = held.0.metadata().map_err(system_error)?;
        match path.metadata() {
            Ok(named) if identity(&named) == identity(&locked) => return Ok(held),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(system_error(error)),
            _ => {}
        }
    }
}

/// Replaces the bytes of a file with the text that `change` makes of them, while no other writer does.
/// A missing file has no bytes.
pub(super) fn update(path: &Path, unlockable: Unlockable, change: impl FnOnce(&[u8]) -> Result<String>) -> Result<()> {
    let (target, was_there) = (resolved(path), path.exists());
    let held = hold(&target, unlockable)?;
    let before = read_open(&held.0)?;
    let outcome = change(&before).and_then(|text| replace(&held.0, &target, &text));
    if outcome.is_err() && !was_there && before.is_empty() {
        drop(std::fs::remove_file(&target));
    }
    outcome
}

fn replace(mut file: &File, target: &Path, text: &str) -> Result<()> {
    let about = file.metadata().map_err(system_error)?;
    let draft = Draft::beside(target, text).map_err(system_error)?;
    if !has_other_names(&about) {
        return draft.rename_to(target).map_err(system_error);
    }
    // All its names must see the change, so it is made in place. The new end goes first, so that a full
    // disk leaves the file as it was, and the draft stays until all is written.
    let (start, end) = text.as_bytes().split_at(text.len().min(about.len() as usize));
    let mut write_at = |place: u64, bytes: &[u8]| file.seek(SeekFrom::Start(place)).and_then(|_| file.write_all(bytes));
    if let Err(error) = write_at(about.len(), end) {
        drop(file.set_len(about.len()));
        return Err(system_error(error));
    }
    let written = write_at(0, start).and_then(|()| file.set_len(text.len() as u64)).and_then(|()| file.sync_all());
    written.map_err(|error| system_error(format_args!("{error}; the whole file is in {}", draft.keep().display())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_held_lock_is_given_up_with_its_cause() {
        let path = std::env::temp_dir().join(format!("nurbsx-lock-{}", std::process::id()));
        let (holder, waiter) = (hold(&path, Unlockable::Refuse).unwrap(), File::open(&path).unwrap());
        let wait = || wait_for(&waiter, File::try_lock, Unlockable::GoOn, Duration::from_millis(20));
        let error = wait().unwrap_err();
        assert!(error.kind() == ErrorKind::System && error.to_string().contains("kept it locked for 20ms"));
        drop(holder);
        wait().unwrap();
        std::fs::remove_file(path).unwrap();
    }
}
