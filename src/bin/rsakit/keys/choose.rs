//! Chooses which of a file's keys a command uses. A key is identified by its index in the file's
//! entries.

use std::path::Path;

use rsakit::ErrorKind;
use rsakit::for_command::empty_set;
use rsakit::format::{Entry, Format, KeyFile};

use super::file::{about, read, warn_about, warn_of_mismatches, warn_of_skipped};
use super::passphrase::Passphrase;
use super::unlock::{Need, Unlocker};
use crate::failure::Outcome;

pub struct Loader<'a> {
    /// What `--select` names.
    pub which: Option<&'a str>,
    pub unlocker: Unlocker<'a>,
}

impl Loader<'_> {
    /// Reads the keys at `path`. Protected keys stay locked, unless their passphrase is empty.
    pub fn file(&self, path: &Path) -> Outcome<KeyFile> {
        self.one_of(path, 1)
    }

    /// Like [`file`](Self::file), for a command that was given `count` files. If there are several,
    /// an empty JWK set is accepted, so that keys can be added to it.
    pub fn one_of(&self, path: &Path, count: usize) -> Outcome<KeyFile> {
        let bytes = read(path)?;
        let file = self.unlocker.parse(&bytes);
        file.or_else(|error| {
            empty_set(&bytes).filter(|_| count > 1).ok_or_else(|| about(path, error))
        })
    }

    /// The indices of every key in `file`, or of the one that `--select` names. The keys are
    /// unlocked if `need` requires it, but are not validated. A key that cannot be read gets a
    /// warning.
    pub fn all(&self, file: &mut KeyFile, path: &Path, need: Need) -> Outcome<Vec<usize>> {
        if self.which.is_some() {
            return Ok(vec![self.locate(file, path, need, true)?.0]);
        }
        let hidden = self.behind_certificate(file, path, need);
        self.unlocker.open_each(file, path, need, |index, _| Some(index) != hidden)?;
        warn_of_skipped(file, path);
        Ok((0..file.entries().len()).filter(|&index| Some(index) != hidden).collect())
    }

    /// Chooses, unlocks and validates the one key to use from `file`. Returns its index, and the
    /// passphrase that opened it, if any. `count` is how many files the command was given.
    pub fn choose(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
        count: usize,
    ) -> Outcome<(usize, Option<Passphrase>)> {
        let (index, passphrase) = self.locate(file, path, need, count == 1)?;
        let entry = &file.entries()[index];
        // A key that could not be read may be the private key. The public key must not silently be
        // used in its place.
        if need == Need::Whole && !entry.is_private() && self.which.is_none() {
            refuse_unreadable(file, path)?;
        }
        validate(entry, path)?;
        if need == Need::Private {
            entry.private_key().map_err(|error| about(path, error))?;
        }
        if self.which.is_none() {
            warn_of_skipped(file, path);
            warn_of_mismatches(file, path);
        }
        Ok((index, passphrase))
    }

    /// Unlocks and validates the keys of `file` that belong in a JWK set. Returns their indices,
    /// and whether any needed a passphrase. `count` is how many files the command was given.
    pub fn subjects(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
        count: usize,
    ) -> Outcome<(Vec<usize>, bool)> {
        if file.entries().is_empty() {
            return Ok((Vec::new(), false));
        } else if self.which.is_some() {
            let (index, passphrase) = self.choose(file, path, need, count)?;
            return Ok((vec![index], passphrase.is_some()));
        }
        let hidden = self.behind_certificate(file, path, need);
        let passphrase =
            self.unlocker.open_each(file, path, need, |index, _| Some(index) != hidden)?;
        let subjects = file.subject_entries().map_err(|error| about(path, error))?;
        refuse_unreadable(file, path)?;
        warn_of_skipped(file, path);
        warn_of_mismatches(file, path);
        let mut indices = indices_of(file, &subjects);
        indices.retain(|&index| Some(index) != hidden);
        indices.iter().try_for_each(|&index| validate(&file.entries()[index], path))?;
        Ok((indices, passphrase.is_some()))
    }

    /// The certificates at `path`, which may be in a PKCS#12 file.
    pub fn certificates(&self, path: &Path) -> Outcome<KeyFile> {
        let mut file = self.file(path)?;
        self.unlocker
            .open_each(&mut file, path, Need::Whole, |_, entry| entry.format() == Format::Pkcs12)?;
        Ok(file)
    }

    /// Finds the key that is meant, and unlocks it if need be. `is_alone` says that this is the
    /// command's only file. If it is one of several, `--select` applies only if it has more than
    /// one entry.
    fn locate(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
        is_alone: bool,
    ) -> Outcome<(usize, Option<Passphrase>)> {
        // Open a PKCS#12 file first, as there is no other way to see which keys it holds.
        let mut passphrase =
            self.unlocker.open_each(file, path, need, |_, it| it.format() == Format::Pkcs12)?;
        let which = self.which.filter(|_| is_alone || file.entries().len() > 1);
        if which.is_none()
            && self.behind_certificate(file, path, need).is_some()
            && let Ok(certificate) = file.public_entry()
        {
            return Ok((index_of(file, certificate), None));
        }
        // A locked key may hide its name, or the fact that it is a copy of another key. So if no
        // key can be picked yet, try the given passphrase on the locked ones.
        if pick(file, which, need).is_err() && file.entries().iter().any(Entry::is_locked) {
            passphrase = self.unlocker.open_what_fits(file)?.or(passphrase);
        }
        let index = pick(file, which, need).map_err(|error| about(path, error))?;
        let passphrase = self.unlocker.open(file, index, path, need)?.or(passphrase);
        Ok((index, passphrase.filter(|_| file.entries()[index].protection().is_some())))
    }

    /// The index of a locked key that need not be unlocked, because only the public key is needed
    /// and a certificate beside it supplies one. It warns that the two were not compared.
    fn behind_certificate(&self, file: &KeyFile, path: &Path, need: Need) -> Option<usize> {
        if need != Need::Public || self.unlocker.has_passphrase() {
            return None;
        }
        let key = file.main_entry().ok().filter(|key| key.is_locked())?;
        let certificate = file.public_entry().ok().filter(|it| !it.is_locked())?;
        let whose: String = certificate.subject().map(|it| format!(" of {it}")).unwrap_or_default();
        warn_about(
            path,
            format!(
                "using the certificate{whose}; the protected key was not compared with it, as that takes its passphrase"
            ),
        );
        Some(index_of(file, key))
    }
}

fn pick(file: &KeyFile, which: Option<&str>, need: Need) -> rsakit::Result<usize> {
    let entry = match which {
        Some(which) => file.select(which),
        None if need == Need::Private => file.private_entry(),
        None => file.main_entry(),
    };
    entry.map(|entry| index_of(file, entry))
}

fn index_of(file: &KeyFile, entry: &Entry) -> usize {
    indices_of(file, &[entry])[0]
}

/// The indices of `entries`, which must belong to `file` and be in its order.
fn indices_of(file: &KeyFile, entries: &[&Entry]) -> Vec<usize> {
    let mut all = file.entries().iter().enumerate();
    let next = |entry: &&Entry| all.find(|(_, other)| std::ptr::eq(*other, *entry));
    entries.iter().map(next).map(|found| found.expect("it is the file's").0).collect()
}

/// Fails unless the key is valid, and prints its warnings.
fn validate(entry: &Entry, path: &Path) -> Outcome {
    entry.public_key().map_err(|error| about(path, error))?;
    entry.warnings().iter().for_each(|warning| warn_about(path, warning));
    Ok(())
}

/// Fails if a key was skipped that may be RSA.
fn refuse_unreadable(file: &KeyFile, path: &Path) -> Outcome {
    let Some(error) = file.skipped().iter().find(|why| why.kind() != ErrorKind::InvalidInput)
    else {
        return Ok(());
    };
    Err(about(path, error.clone()).add_hint("or take another of the file's keys with --select"))
}
