//! Chooses which of a file's keys a command uses. A key is identified by its index in the file's
//! entries.

use std::path::Path;

use rsakit::format::{Entry, Format, KeyFile};

use super::args::Args;
use super::file::{about, read, warn_about, warn_of_mismatches, warn_of_skipped};
use super::unlock::Need;
use crate::failure::Outcome;

impl Args {
    /// Reads the keys at `path`. Protected keys stay locked, unless their passphrase is empty.
    pub fn file(&self, path: &Path) -> Outcome<KeyFile> {
        self.parse(&read(path)?).map_err(|error| about(path, error))
    }

    /// The indices of every key in `file`, or of the one that `--select` names. The keys are
    /// unlocked if `need` requires it, but are not validated. A key that cannot be read gets a
    /// warning.
    pub fn all(&self, file: &mut KeyFile, path: &Path, need: Need) -> Outcome<Vec<usize>> {
        if self.select.is_some() {
            return Ok(vec![self.locate(file, path, need, 1)?]);
        }
        // A file's certificates can be listed without the passphrase of a key that is beside them.
        let has_certificate = file.entries().iter().any(|it| it.format() == Format::Certificate);
        if need != Need::Public || self.has_passphrase() || !has_certificate {
            self.open_each(file, path, need, |_| true)?;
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

    /// Chooses, unlocks and validates the one key to use from `file`, and returns its index.
    /// `count` is how many files the command was given.
    pub fn choose(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
        count: usize,
    ) -> Outcome<usize> {
        let index = self.locate(file, path, need, count)?;
        if let Some(which) = self.choice(file, count) {
            // This refuses a revoked key, which `locate` finds for the commands that only list it.
            file.select(which).map_err(|error| about(path, error))?;
        }
        let entry = &file.entries()[index];
        validate(entry, path)?;
        if need == Need::Private {
            entry.private_key().map_err(|error| about(path, error))?;
        }
        if self.select.is_none() {
            warn_of_skipped(file, path);
            warn_of_mismatches(file, path);
        }
        Ok(index)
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
        if self.select.is_some() && !file.entries().is_empty() {
            return Ok(vec![self.choose(file, path, need, count)?]);
        }
        self.open_each(file, path, need, |_| true)?;
        let subjects = file.subject_entries().map_err(|error| about(path, error))?;
        warn_of_mismatches(file, path);
        subjects.iter().try_for_each(|entry| validate(entry, path))?;
        Ok(indices_of(file, &subjects))
    }

    /// The certificates at `path`, which may be in a PKCS#12 file.
    pub fn certificates(&self, path: &Path) -> Outcome<KeyFile> {
        let mut file = self.file(path)?;
        self.open_each(&mut file, path, Need::Whole, is_pkcs12)?;
        Ok(file)
    }

    /// What `--select` names in `file`. Among several files, it does not apply to a single key.
    fn choice(&self, file: &KeyFile, count: usize) -> Option<&str> {
        let has_several = file.entries().len() + file.skipped().len() > 1;
        self.select
            .as_deref()
            .filter(|_| count == 1 || has_several || file.format() == Format::JwkSet)
    }

    /// The index of the key that `--select` names, or else of the file's main key, unlocked if
    /// need be.
    fn locate(&self, file: &mut KeyFile, path: &Path, need: Need, count: usize) -> Outcome<usize> {
        // Open a PKCS#12 file first, as there is no other way to see which keys it holds.
        self.open_each(file, path, need, is_pkcs12)?;
        let which = self.choice(file, count);
        // A locked key may hide its name, or the fact that it is a copy of another key. So if no
        // key can be picked yet, try the given passphrase on the locked ones.
        if pick(file, which, need).is_err() && file.entries().iter().any(Entry::is_locked) {
            self.open_what_fits(file)?;
        }
        let index = pick(file, which, need).map_err(|error| about(path, error))?;
        self.open(file, index, path, need).map(|()| index)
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
