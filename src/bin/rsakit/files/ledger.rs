//! The files that this run reads and those that it will replace, which must not meet.
//!
//! Files are known by their identity and not by their names, so links and redirections hide
//! nothing. The refusal comes with whichever of the two is opened second. An input that may be
//! replaced must still be what was read.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::fs::{self, File, Metadata};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use super::links::{STDIN, is_standard, names_stream};
use crate::failure::{Failure, Outcome};
use crate::system::{self, Identity};

#[derive(Default)]
struct Uses {
    reads: usize,
    /// How many of the reads lose nothing if the file is replaced.
    carried_over: usize,
    /// The name under which it is to be written.
    output: Option<PathBuf>,
}

fn ledger() -> MutexGuard<'static, BTreeMap<Identity, Uses>> {
    static LEDGER: Mutex<BTreeMap<Identity, Uses>> = Mutex::new(BTreeMap::new());
    LEDGER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What changes when a file is written to or replaced.
type Version = (Identity, u64, Option<SystemTime>);

fn version(file: Identity, about: &Metadata) -> Version {
    (file, about.len(), about.modified().ok())
}

/// Each ordinary file that was read, by a name that led to it then.
fn versions() -> MutexGuard<'static, Vec<(PathBuf, Version)>> {
    static VERSIONS: Mutex<Vec<(PathBuf, Version)>> = Mutex::new(Vec::new());
    VERSIONS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The file whose contents standard output would write over, as after `1<>`.
static OVERWRITTEN: LazyLock<Option<Identity>> = LazyLock::new(|| {
    let stream = system::unbuffered(io::stdout()).ok()?;
    let file = system::identity(&stream).ok()??;
    let is_at_end = (&stream).stream_position().ok()? >= stream.metadata().ok()?.len();
    (!is_at_end && !system::appends(&stream)).then_some(file)
});

fn destroys_input(output: impl Display) -> Failure {
    Failure::new(
        format!("writing to {output} would destroy an input of this command"),
        "choose another name for the output",
    )
}

fn record(file: Identity, change: impl FnOnce(&mut Uses)) -> Outcome {
    let mut ledger = ledger();
    let uses = ledger.entry(file).or_default();
    change(uses);
    match &uses.output {
        Some(name) if uses.reads > uses.carried_over => Err(destroys_input(name.display())),
        _ => Ok(()),
    }
}

/// Notes that `file`, which was opened as `path` and which messages call `name`, is an input.
pub fn reading(file: &File, path: &Path, name: &Path) -> Outcome {
    let failure = |error| Failure::io("read", name, &error);
    let Some(identity) = system::identity(file).map_err(failure)? else { return Ok(()) };
    if *OVERWRITTEN == Some(identity) {
        return Err(destroys_input(name.display()));
    }
    // A name for standard input leads nowhere once the file behind it has been replaced.
    let lasting = if names_stream(path, STDIN) {
        fs::canonicalize("/dev/stdin").ok()
    } else {
        Some(path.into())
    };
    let read = version(identity, &file.metadata().map_err(failure)?);
    versions().extend(lasting.map(|path| (path, read)));
    record(identity, |uses| uses.reads += 1)
}

/// Fails if the file at `path`, which has no link in it, was read and has changed since.
pub(super) fn check_unchanged(path: &Path) -> Outcome {
    let now = || Some(version(system::identity_at(path).ok()??, &fs::metadata(path).ok()?));
    let is_stale = |(name, read): &&(PathBuf, Version)| {
        name.canonicalize().is_ok_and(|real| real == path) && now() != Some(*read)
    };
    match versions().iter().find(is_stale) {
        None => Ok(()),
        Some((name, _)) => Err(Failure::new(
            format!(
                "{} changed after this command read it, so nothing was written",
                name.display()
            ),
            "run the command again, now that the other writer is done",
        )),
    }
}

/// Notes that the file at `name` is to be written over.
pub(super) fn writing(name: &Path) -> Outcome {
    let identity = system::identity_at(name).map_err(|error| Failure::io("write", name, &error))?;
    identity.map_or(Ok(()), |identity| record(identity, |uses| uses.output = Some(name.into())))
}

/// Whether the file at `path` has been read, so that writing it changes it in place.
pub(super) fn was_read(path: &Path) -> io::Result<bool> {
    let identity = system::identity_at(path)?;
    Ok(identity.is_some_and(|file| ledger().get(&file).is_some_and(|uses| uses.reads > 0)))
}

/// Lets the output replace the input at `path`, which may be `-`, as nothing in it would be lost.
///
/// Call it before the second of the two is opened. It covers one reading: a file that also serves
/// as another input, such as the passphrase, is still refused.
pub fn allow_replacing(path: &Path) {
    if let Some(identity) = identify(path) {
        ledger().entry(identity).or_default().carried_over += 1;
    }
}

/// Whether the two names lead to one ordinary file, where `-` is standard input.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    identify(one).is_some_and(|file| identify(other) == Some(file))
}

/// Whether `path`, where `-` is standard input, is an ordinary file, and so has an end.
pub fn is_ordinary(path: &Path) -> bool {
    identify(path).is_some()
}

fn identify(path: &Path) -> Option<Identity> {
    if is_standard(path) {
        return system::identity(&system::unbuffered(io::stdin()).ok()?).ok()?;
    }
    system::identity_at(path).ok()?
}
