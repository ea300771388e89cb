//! The files that this run reads and those that it will replace, which must not meet.
//!
//! Files are known by their identity and not by their names, so links and redirections hide
//! nothing. The refusal comes with whichever of the two is opened second.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::links::is_standard;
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

fn record(file: Identity, change: impl FnOnce(&mut Uses)) -> Outcome {
    let mut ledger = ledger();
    let uses = ledger.entry(file).or_default();
    change(uses);
    match &uses.output {
        Some(name) if uses.reads > uses.carried_over => Err(Failure::new(
            format!("writing to {} would destroy an input of this command", name.display()),
            "choose another name for the output",
        )),
        _ => Ok(()),
    }
}

/// Notes that `file`, which messages call `name`, is an input.
pub fn reading(file: &File, name: &Path) -> Outcome {
    let identity = system::identity(file).map_err(|error| Failure::io("read", name, &error))?;
    identity.map_or(Ok(()), |identity| record(identity, |uses| uses.reads += 1))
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
