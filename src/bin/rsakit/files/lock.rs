//! Locks that keep other runs of rsakit waiting while a file is put in place.
//!
//! They are the operating system's locks, so they are released when the process ends. Each is on a
//! separate hidden file and not on the target. The target may not exist yet, and a script that
//! calls rsakit may itself hold a lock on the target or its folder.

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

/// `TRIES` pauses of this length make ten seconds. A run needs its locks only for a few renames, so
/// one that holds them for that long is stuck.
const PAUSE: Duration = Duration::from_millis(5);
const TRIES: u32 = 2000;

/// How much of the target's name goes into the name of its lock. Longer names that start alike
/// share one lock.
const NAME_CHARS: usize = 48;

/// Locks every target. All runs take their locks in sorted order, so they cannot deadlock.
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
        // Stop waiting if a signal has come. It ends the process once the caller has removed its
        // hidden files.
        if interrupt::is_pending() {
            break;
        }
    }
    Err(Failure::new(
        format!("another run is writing {}, and holds {}", target.name.display(), path.display()),
        "let it finish or end it, then try again; if there is no such run, remove that file",
    ))
}
