//! Loading the keys that a command is given.

pub mod passphrase;
mod prompt;

use std::cell::OnceCell;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use rsakit::ErrorKind;
use rsakit::format::{Entry, KeyFile};

use crate::failure::{Failure, Outcome, tell, warn};
use crate::input;
use passphrase::Passphrase;

/// How often a passphrase may be typed.
const ATTEMPTS: usize = 3;

/// How many of a file's unreadable keys get a warning each.
const LISTED: usize = 10;

/// How a key file is opened. Every command that takes a key flattens this into its arguments.
#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Take the key's passphrase from the first line of this file [default: ask]
    #[arg(long, value_name = "FILE")]
    passphrase_file: Option<PathBuf>,

    /// Take the key's passphrase from this environment variable
    #[arg(long, value_name = "NAME", conflicts_with = "passphrase_file")]
    passphrase_env: Option<String>,

    /// What the flags gave, which a pipe gives only once.
    #[arg(skip)]
    given: OnceCell<Option<Passphrase>>,
}

/// What a command needs of a key, which decides whether a passphrase is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// The public half.
    Public,
    /// All that the file has of it.
    Whole,
    /// A private key.
    Private,
}

impl Args {
    /// The files that opening the key at `path` reads.
    pub fn inputs<'a>(&'a self, path: &'a Path) -> Vec<&'a Path> {
        [path].into_iter().chain(self.passphrase_file.as_deref()).collect()
    }

    /// Whether a flag offers a passphrase.
    pub fn has_passphrase(&self) -> bool {
        self.passphrase_file.is_some() || self.passphrase_env.is_some()
    }

    /// Every key at `path`, opened as far as `need` takes, and not validated. Keys that cannot be
    /// read are warned of.
    pub fn all(&self, path: &Path, need: Need) -> Outcome<KeyFile> {
        let mut file = self.file(path)?;
        let mut typed: Option<Passphrase> = None;
        for entry in file.entries_mut() {
            if typed.as_ref().is_none_or(|typed| entry.unlock(typed).is_err()) {
                typed = self.open(entry, path, need)?.or(typed);
            }
        }
        warn_of_skipped(&file, path);
        Ok(file)
    }

    /// The one valid key that `path` stands for, and the passphrase that opened it.
    pub fn one(&self, path: &Path, need: Need) -> Outcome<(Entry, Option<Passphrase>)> {
        self.choose(&mut self.file(path)?, path, need)
    }

    /// The keys at `path`, unopened.
    pub fn file(&self, path: &Path) -> Outcome<KeyFile> {
        self.passphrase_file
            .as_deref()
            .map_or(Ok(()), |other| input::one_from_stdin(&[path, other]))?;
        let bytes = input::read(path, KeyFile::MAX_BYTES)?.ok_or_else(|| {
            Failure::new(
                "the file is past the limit of 64 MiB for keys",
                "check that this is the key's file",
            )
            .about(input::name(path).display())
        })?;
        KeyFile::parse(&bytes).map_err(|error| about(path, error))
    }

    /// As [`one`](Self::one), for the `file` that was read from `path`.
    pub fn choose(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
    ) -> Outcome<(Entry, Option<Passphrase>)> {
        let mut opened_by: Option<Passphrase> = None;
        // Only their contents can show that protected keys are copies of one.
        if file.main_entry().is_err() && file.entries().iter().any(Entry::is_locked) {
            opened_by = self.given()?.filter(|given| file.unlock(given).is_ok()).cloned();
        }
        let chosen = if need == Need::Private { file.private_entry() } else { file.main_entry() };
        let mut entry = chosen.map_err(|error| about(path, error))?.clone();
        let passphrase = self.open(&mut entry, path, need)?.or(opened_by);
        entry.public_key().map_err(|error| about(path, error))?;
        warn_of_skipped(file, path);
        entry.warnings().iter().for_each(|warning| warn_about(path, warning));
        Ok((entry, passphrase))
    }

    fn given(&self) -> Outcome<Option<&Passphrase>> {
        if self.given.get().is_none() {
            let (file, name) = (self.passphrase_file.as_deref(), self.passphrase_env.as_deref());
            let _ = self.given.set(passphrase::from_flags(file, name)?);
        }
        Ok(self.given.get().and_then(Option::as_ref))
    }

    /// Unlocks `entry` if a passphrase was given or one is needed, and returns the passphrase.
    fn open(&self, entry: &mut Entry, path: &Path, need: Need) -> Outcome<Option<Passphrase>> {
        if !entry.is_locked() {
            return Ok(None);
        }
        if let Some(given) = self.given()? {
            entry.unlock(given).map_err(|error| match passphrase::oddity(given) {
                Some(oddity) if error.kind() == ErrorKind::WrongPassphrase => {
                    about(path, error).with_hint(format!("the one given {oddity}; is that meant?"))
                }
                _ => about(path, error),
            })?;
            return Ok(Some(given.clone()));
        }
        if need == Need::Public && entry.public_key().is_ok() {
            return Ok(None);
        }
        let name = input::name(path).display();
        let mut attempt = 0;
        loop {
            attempt += 1;
            let Some(typed) = prompt::ask(&format!("Passphrase for {name}: "))? else {
                let protection = entry.protection().unwrap_or_default();
                return Err(Failure::new(
                    format!(
                        "{name}: the key needs its passphrase; it is protected with {protection}"
                    ),
                    "give it with --passphrase-file FILE or --passphrase-env NAME, or run this on a terminal",
                ));
            };
            match entry.unlock(&typed) {
                Ok(()) => return Ok(Some(typed)),
                Err(error) if error.kind() == ErrorKind::WrongPassphrase && attempt < ATTEMPTS => {
                    tell("the passphrase is wrong; try again");
                }
                Err(error) => return Err(about(path, error)),
            }
        }
    }
}

/// An error about the key at `path`.
pub fn about(path: &Path, error: rsakit::Error) -> Failure {
    Failure::from(error).about(input::name(path).display())
}

pub fn warn_about(path: &Path, warning: impl Display) {
    warn(format_args!("{}: {warning}", input::name(path).display()));
}

fn warn_of_skipped(file: &KeyFile, path: &Path) {
    for error in file.skipped().iter().take(LISTED) {
        warn_about(path, format_args!("{error} (skipped)"));
    }
    if let more @ 1.. = file.skipped().len().saturating_sub(LISTED) {
        warn_about(path, format_args!("skipped {more} more that cannot be read"));
    }
}

pub fn warn_if_weak(bits: usize) {
    if bits < 2048 {
        warn(format_args!("this key has only {bits} bits, which is weak; use 2048 or more"));
    }
}
