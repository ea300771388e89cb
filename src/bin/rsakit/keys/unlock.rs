//! When a passphrase is needed, and where it comes from.

use std::cell::OnceCell;
use std::path::Path;

use rsakit::ErrorKind;
use rsakit::format::{Entry, KeyFile};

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

pub struct Unlocker<'a> {
    file: Option<&'a Path>,
    variable: Option<&'a str>,
    /// The passphrase from the file or the variable. It is kept because a pipe can be read only
    /// once.
    given: OnceCell<Option<Passphrase>>,
}

impl<'a> Unlocker<'a> {
    pub fn new(file: Option<&'a Path>, variable: Option<&'a str>) -> Self {
        Self { file, variable, given: OnceCell::new() }
    }

    /// Whether a flag offers a passphrase.
    pub fn has_passphrase(&self) -> bool {
        self.file.is_some() || self.variable.is_some()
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

    /// If a flag gives a passphrase, tries it on the first [`TRIED`] locked keys. Returns it if it
    /// opened any of them.
    pub fn open_what_fits(&self, file: &mut KeyFile) -> Outcome<Option<Passphrase>> {
        let Some(given) = self.given()? else { return Ok(None) };
        let locked = file.entries_mut().iter_mut().filter(|entry| entry.is_locked());
        let opened = locked.take(TRIED).filter_map(|entry| entry.unlock(given).ok()).count();
        Ok((opened > 0).then(|| given.clone()))
    }

    /// Unlocks each entry that is `wanted`, and returns the last passphrase used. A passphrase that
    /// was typed for one key is tried on the next before asking again.
    pub fn open_each(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
        wanted: impl Fn(&Entry) -> bool,
    ) -> Outcome<Option<Passphrase>> {
        let (mut last, mut index): (Option<Passphrase>, usize) = (None, 0);
        while let Some(entry) = file.entries().get(index) {
            if entry.is_locked() && wanted(entry) {
                let typed = last.as_ref().filter(|_| !self.has_passphrase());
                if typed.is_none_or(|typed| file.unlock_entry(index, typed).is_err()) {
                    last = self.open(file, index, path, need)?.or(last);
                }
            }
            index += 1;
        }
        Ok(last)
    }

    fn given(&self) -> Outcome<Option<&Passphrase>> {
        if self.given.get().is_none() {
            let _ = self.given.set(passphrase::from_flags(self.file, self.variable)?);
        }
        Ok(self.given.get().and_then(Option::as_ref))
    }

    /// Unlocks an entry if a passphrase was given or one is needed, and returns the passphrase.
    pub fn open(
        &self,
        file: &mut KeyFile,
        index: usize,
        path: &Path,
        need: Need,
    ) -> Outcome<Option<Passphrase>> {
        if !file.entries()[index].is_locked() {
            return Ok(None);
        }
        if let Some(given) = self.given()? {
            file.unlock_entry(index, given).map_err(|error| match passphrase::oddity(given) {
                Some(oddity) if error.kind() == ErrorKind::WrongPassphrase => {
                    about(path, error).with_hint(format!("the one given {oddity}; is that meant?"))
                }
                _ => about(path, error),
            })?;
            return Ok(Some(given.clone()).filter(|given| !given.is_empty()));
        }
        if need == Need::Public && file.entries()[index].public_key().is_ok() {
            return Ok(None);
        }
        let name = input::name(path).display();
        let mut attempt = 0;
        loop {
            attempt += 1;
            let Some(typed) = prompt::ask(&format!("Passphrase for {name}: "))? else {
                let protection = file.entries()[index].protection().unwrap_or_default();
                let failure = Failure::new(
                    format!(
                        "{name}: the key needs its passphrase; it is protected with {protection}"
                    ),
                    "give it with --passphrase-file FILE or --passphrase-env NAME, or run this on a terminal",
                );
                let other = "or take another of the file's keys or certificates with --select";
                return Err(if file.entries().len() > 1 {
                    failure.add_hint(other)
                } else {
                    failure
                });
            };
            match file.unlock_entry(index, &typed) {
                Ok(()) => return Ok(Some(typed).filter(|typed| !typed.is_empty())),
                Err(error) if error.kind() == ErrorKind::WrongPassphrase && attempt < ATTEMPTS => {
                    tell("the passphrase is wrong; try again");
                }
                Err(error) => return Err(about(path, error)),
            }
        }
    }
}
