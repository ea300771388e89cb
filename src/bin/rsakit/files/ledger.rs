//! Records the files that this run reads and writes, so that no output destroys an input.
//!
//! A file is known by its identity and not by its name, so it is recognised through any link or
//! redirection. The error comes when the input or the output is opened, whichever is second. If a
//! command is allowed to replace an input, that file must not have changed since it was read.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::fs::{self, File, Metadata};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use super::links::{STDIN, follow, is_standard, names_stream};
use crate::failure::{Failure, Outcome};
use crate::system::{self, Identity};

#[derive(Default)]
struct Uses {
    /// For each read, the version that it saw, and a path that led to the file at the time.
    reads: Vec<(Option<PathBuf>, Version)>,
    /// How many of the reads were cleared by [`allow_replacing`]. The file may be written only if
    /// that covers all of them.
    carried_over: usize,
    /// The name under which it is to be written.
    output: Option<PathBuf>,
}

fn ledger() -> MutexGuard<'static, BTreeMap<Identity, Uses>> {
    static LEDGER: Mutex<BTreeMap<Identity, Uses>> = Mutex::new(BTreeMap::new());
    LEDGER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file's identity, length and time of modification. Writing or replacing the file changes these.
type Version = (Identity, u64, Option<SystemTime>);

fn version(file: Identity, about: &Metadata) -> Version {
    (file, about.len(), about.modified().ok())
}

/// The file whose existing contents standard output would overwrite, if any. That happens with the
/// shell's `1<>`, which neither truncates nor appends.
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
        Some(name) if uses.reads.len() > uses.carried_over => Err(destroys_input(name.display())),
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
    // A name such as `/dev/stdin` stops leading to a path once the file behind it has been
    // replaced. So record the file's real path now.
    let lasting = if names_stream(path, STDIN) {
        fs::canonicalize("/dev/stdin").ok()
    } else {
        Some(path.into())
    };
    let read = version(identity, &file.metadata().map_err(failure)?);
    record(identity, |uses| uses.reads.push((lasting, read)))
}

/// Fails if the file at `path` was read and has changed since. `path` must have its symbolic links
/// already resolved.
pub(super) fn check_unchanged(path: &Path) -> Outcome {
    let now = || Some(version(identity_at(path).ok()??, &fs::metadata(path).ok()?));
    let ledger = ledger();
    let mut reads = ledger.values().flat_map(|uses| &uses.reads);
    let is_stale = |name: &&PathBuf, read| {
        name.canonicalize().is_ok_and(|real| real == path) && now() != Some(read)
    };
    let stale = reads.find_map(|(name, read)| name.as_ref().filter(|name| is_stale(name, *read)));
    let Some(name) = stale.map(|name| name.display()) else { return Ok(()) };
    Err(Failure::new(
        format!("{name} changed after this command read it, so nothing was written"),
        "run the command again, now that the other writer is done",
    ))
}

/// Notes that the file at `name` is to be written over.
pub(super) fn writing(name: &Path) -> Outcome {
    let identity = identity_at(name).map_err(|error| Failure::io("write", name, &error))?;
    identity.map_or(Ok(()), |identity| record(identity, |uses| uses.output = Some(name.into())))
}

/// Whether this run has read the file at `path`, so that writing it replaces an input.
pub(super) fn was_read(path: &Path) -> io::Result<bool> {
    let identity = identity_at(path)?;
    Ok(identity.is_some_and(|file| ledger().get(&file).is_some_and(|uses| !uses.reads.is_empty())))
}

/// Allows the output to replace the input at `path`, which may be `-`. The caller must know that
/// nothing in the file would be lost.
///
/// Call it before opening the input or the output, whichever is opened later. It covers one read
/// only: a file that is also read for another purpose, such as for its passphrase, is still
/// refused.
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
    identity_at(path).ok()?
}

/// The identity of the file at `path`. On macOS, `stat` of `/dev/fd/N` does not give the file's own
/// device, so the file behind such a name is opened, and asked with `fstat`.
fn identity_at(path: &Path) -> io::Result<Option<Identity>> {
    let named = system::identity_at(path)?;
    if named.is_none() || !follow(path).is_ok_and(|end| end.descriptor.is_some()) {
        return Ok(named);
    }
    let opened = File::open(path).or_else(|_| File::options().append(true).open(path));
    opened.map_or(Ok(named), |file| system::identity(&file))
}
