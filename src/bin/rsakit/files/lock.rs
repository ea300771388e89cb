//! Holding off other runs while a file is put in place.
//!
//! The lock is the system's, so it ends with its process. It is on a hidden file of our own, as the
//! target may not exist yet, and a script may have locked the target or its folder around this run.

use std::ffi::OsStr;
use std::io;
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use super::links;
use super::target::Target;
use crate::failure::{Failure, Outcome};
use crate::interrupt;
use crate::system::{self, Lock};

/// A run needs its locks for a few renames, so one that keeps them for ten seconds is stuck.
const PAUSE: Duration = Duration::from_millis(5);
const TRIES: u32 = 2000;

/// A longer name shares its lock with those that start alike.
const NAME_CHARS: usize = 48;

/// Locks every target. All runs take them in one order, so no two wait for each other.
pub(super) fn take_all<'a>(targets: impl Iterator<Item = &'a Target>) -> Outcome<Vec<Lock>> {
    let mut wanted: Vec<_> = targets.map(|target| (lock_path(target), target)).collect();
    wanted.sort_by(|a, b| a.0.cmp(&b.0));
    wanted.dedup_by(|a, b| a.0 == b.0);
    wanted.into_iter().map(|(path, target)| take(path, target)).collect()
}

fn lock_path(target: &Target) -> PathBuf {
    let name = target.path.file_name().map(OsStr::to_string_lossy).unwrap_or_default();
    let start: String = name.chars().take(NAME_CHARS).collect();
    links::folder(&target.path).join(format!(".rsakit-{start}.lock"))
}

fn take(path: PathBuf, target: &Target) -> Outcome<Lock> {
    for _ in 0..TRIES {
        match system::try_lock(&path) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => thread::sleep(PAUSE),
            taken => return taken.map_err(|error| target.failure(&error)),
        }
        // The signal ends the process as soon as the caller has removed its hidden files.
        if interrupt::is_pending() {
            break;
        }
    }
    Err(Failure::new(
        format!("another run is writing {}, and holds {}", target.name.display(), path.display()),
        "let it finish or end it, then try again; if there is no such run, remove that file",
    ))
}
