//! Chooses which of a file's keys a command uses. A key is identified by its index in the file's
//! entries.

use std::path::Path;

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
        self.unlocker.parse(&read(path)?).map_err(|error| about(path, error))
    }

    /// The indices of every key in `file`, or of the one that `--select` names. The keys are
    /// unlocked if `need` requires it, but are not validated. A key that cannot be read gets a
    /// warning.
    pub fn all(&self, file: &mut KeyFile, path: &Path, need: Need) -> Outcome<Vec<usize>> {
        if self.which.is_some() {
            return Ok(vec![self.locate(file, path, need, self.which)?.0]);
        }
        // A file's certificates can be listed without the passphrase of a key that is beside them.
        let has_certificate = file.entries().iter().any(|it| it.format() == Format::Certificate);
        if need != Need::Public || self.unlocker.has_passphrase() || !has_certificate {
            self.unlocker.open_each(file, path, need, |_| true)?;
        }
        warn_of_skipped(file, path);
        let is_hidden = |it: &Entry| it.is_locked() && it.public_key().is_err();
        let (hidden, shown): (Vec<usize>, _) =
            (0..file.entries().len()).partition(|&index| is_hidden(&file.entries()[index]));
        if !hidden.is_empty() {
            warn_about(path, "its protected key is not shown, as that takes the passphrase");
        }
        Ok(shown)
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
        // Open a PKCS#12 file first, as there is no other way to see which keys it holds.
        let outer = self.unlocker.open_each(file, path, need, is_pkcs12)?;
        // Among several files, `--select` does not apply to one that is a single key.
        let has_choice =
            file.entries().len() + file.skipped().len() > 1 || file.format() == Format::JwkSet;
        let which = self.which.filter(|_| count == 1 || has_choice);
        let (index, passphrase) = self.locate(file, path, need, which)?;
        // `locate` finds a revoked key too, for the commands that only list it.
        which.map(|which| file.select(which)).transpose().map_err(|error| about(path, error))?;
        let entry = &file.entries()[index];
        validate(entry, path)?;
        if need == Need::Private {
            entry.private_key().map_err(|error| about(path, error))?;
        }
        if self.which.is_none() {
            warn_of_skipped(file, path);
            warn_of_mismatches(file, path);
        }
        Ok((index, passphrase.or(outer).filter(|_| entry.protection().is_some())))
    }

    /// Unlocks and validates the keys of `file` that belong in a JWK set, and returns their
    /// indices. `count` is how many files the command was given.
    pub fn subjects(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
        count: usize,
    ) -> Outcome<Vec<usize>> {
        if self.which.is_some() && !file.entries().is_empty() {
            return Ok(vec![self.choose(file, path, need, count)?.0]);
        }
        self.unlocker.open_each(file, path, need, |_| true)?;
        let subjects = file.subject_entries().map_err(|error| about(path, error))?;
        warn_of_mismatches(file, path);
        subjects.iter().try_for_each(|entry| validate(entry, path))?;
        Ok(indices_of(file, &subjects))
    }

    /// The certificates at `path`, which may be in a PKCS#12 file.
    pub fn certificates(&self, path: &Path) -> Outcome<KeyFile> {
        let mut file = self.file(path)?;
        self.unlocker.open_each(&mut file, path, Need::Whole, is_pkcs12)?;
        Ok(file)
    }

    /// Finds the key that `which` names, or else the file's main key, and unlocks it if need be.
    /// Returns its index, and any passphrase that was used.
    fn locate(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
        which: Option<&str>,
    ) -> Outcome<(usize, Option<Passphrase>)> {
        let mut passphrase = self.unlocker.open_each(file, path, need, is_pkcs12)?;
        // A locked key may hide its name, or the fact that it is a copy of another key. So if no
        // key can be picked yet, try the given passphrase on the locked ones.
        if pick(file, which, need).is_err() && file.entries().iter().any(Entry::is_locked) {
            passphrase = self.unlocker.open_what_fits(file)?.or(passphrase);
        }
        let index = pick(file, which, need).map_err(|error| about(path, error))?;
        Ok((index, self.unlocker.open(file, index, path, need)?.or(passphrase)))
    }
}

fn is_pkcs12(entry: &Entry) -> bool {
    entry.format() == Format::Pkcs12
}

fn pick(file: &KeyFile, which: Option<&str>, need: Need) -> rsakit::Result<usize> {
    let entry = match which {
        Some(which) => return file.index_of(which),
        None if need == Need::Private => file.private_entry(),
        None => file.main_entry(),
    };
    entry.map(|entry| indices_of(file, &[entry])[0])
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
