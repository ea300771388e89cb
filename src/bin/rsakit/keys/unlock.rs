//! When a passphrase is needed, and where it comes from.

use std::path::Path;

use rsakit::ErrorKind;
use rsakit::format::{Entry, KeyFile};

use super::args::Args;
use super::file::about;
use super::passphrase::{self, Passphrase};
use super::prompt::{self, ATTEMPTS};
use crate::failure::{Failure, Outcome, tell};
use crate::input;

/// How many locked keys a passphrase is tried on, to find the one that is meant.
const TRIED: usize = 4;

/// The most iterations that are spent on trying the empty passphrase before asking for one.
const UNASKED_ITERATIONS: u64 = 1_000_000;

/// What a command needs of a key, which decides whether a passphrase is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// Only the public key.
    Public,
    /// The private key if the file has one, and otherwise the public key.
    Whole,
    /// The private key. A public one is an error.
    Private,
}

impl Args {
    /// Whether a flag offers a passphrase.
    pub fn has_passphrase(&self) -> bool {
        self.passphrase_file.is_some() || self.passphrase_env.is_some()
    }

    /// The passphrase that last opened a key, unless it was empty.
    pub fn last_passphrase(&self) -> Option<Passphrase> {
        self.last.borrow().clone()
    }

    /// Parses the keys in `bytes`. If no flag gives a passphrase, the empty one is tried on them.
    pub fn parse(&self, bytes: &[u8]) -> rsakit::Result<KeyFile> {
        KeyFile::parse(bytes).map(|file| self.try_empty(file))
    }

    /// Opens the keys in `file` whose passphrase is empty, unless a flag gives a passphrase.
    pub fn try_empty(&self, mut file: KeyFile) -> KeyFile {
        if !self.has_passphrase() {
            file.try_empty_passphrase(UNASKED_ITERATIONS);
        }
        file
    }

    /// If a flag gives a passphrase, tries it on the first [`TRIED`] locked keys.
    pub(super) fn open_what_fits(&self, file: &mut KeyFile) -> Outcome {
        let Some(given) = self.given()? else { return Ok(()) };
        let locked = (0..file.entries().len()).filter(|&index| file.entries()[index].is_locked());
        Vec::from_iter(locked.take(TRIED))
            .into_iter()
            .for_each(|index| drop(self.try_on(file, index, given)));
        Ok(())
    }

    /// Unlocks each entry that is `wanted`.
    pub fn open_each(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
        wanted: fn(&Entry) -> bool,
    ) -> Outcome {
        // Unlocking a PKCS#12 file adds entries.
        let mut index = 0;
        while let Some(entry) = file.entries().get(index) {
            if wanted(entry) {
                self.open(file, index, path, need)?;
            }
            index += 1;
        }
        Ok(())
    }

    fn given(&self) -> Outcome<Option<&Passphrase>> {
        if self.given.get().is_none() {
            let (file, variable) =
                (self.passphrase_file.as_deref(), self.passphrase_env.as_deref());
            let _ = self.given.set(passphrase::from_flags(file, variable)?);
        }
        Ok(self.given.get().and_then(Option::as_ref))
    }

    fn try_on(
        &self,
        file: &mut KeyFile,
        index: usize,
        passphrase: &Passphrase,
    ) -> rsakit::Result<()> {
        file.unlock_entry(index, passphrase)?;
        self.last.replace(Some(passphrase.clone()).filter(|it| !it.is_empty()));
        Ok(())
    }

    /// Unlocks an entry if a passphrase was given or one is needed. A passphrase that was typed for
    /// another key is tried before asking again.
    pub(super) fn open(
        &self,
        file: &mut KeyFile,
        index: usize,
        path: &Path,
        need: Need,
    ) -> Outcome {
        if !file.entries()[index].is_locked() {
            return Ok(());
        }
        if let Some(given) = self.given()? {
            return self.try_on(file, index, given).map_err(|error| {
                match passphrase::oddity(given) {
                    Some(oddity) if error.kind() == ErrorKind::WrongPassphrase => {
                        about(path, error)
                            .with_hint(format!("the one given {oddity}; is that meant?"))
                    }
                    _ => about(path, error),
                }
            });
        }
        if need == Need::Public && file.entries()[index].public_key().is_ok()
            || self.last_passphrase().is_some_and(|last| self.try_on(file, index, &last).is_ok())
        {
            return Ok(());
        }
        let (name, mut attempt) = (input::name(path).display(), 0);
        while let Some(typed) = prompt::ask(&format!("Passphrase for {name}: "))? {
            attempt += 1;
            match self.try_on(file, index, &typed) {
                Err(error) if error.kind() == ErrorKind::WrongPassphrase && attempt < ATTEMPTS => {
                    tell("the passphrase is wrong; try again");
                }
                opened => return opened.map_err(|error| about(path, error)),
            }
        }
        let protection = file.entries()[index].protection().unwrap_or_default();
        let failure = Failure::new(
            format!("{name}: the key needs its passphrase; it is protected with {protection}"),
            "give it with --passphrase-file FILE or --passphrase-env NAME, or run this on a terminal",
        );
        let other = "or take another of the file's keys or certificates with --select";
        Err(if file.entries().len() > 1 { failure.add_hint(other) } else { failure })
    }
}
