//! Loading the keys that a command is given.

pub mod passphrase;
mod prompt;

use std::cell::OnceCell;
use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use rsakit::for_command::try_empty_passphrase;
use rsakit::format::{Entry, Format, KeyFile};
use rsakit::{ErrorKind, Zeroizing};

use crate::failure::{Failure, Outcome, tell, warn};
use crate::input;
use passphrase::Passphrase;

/// How often a passphrase may be typed.
const ATTEMPTS: usize = 3;

/// How many locked keys a passphrase is tried on, to find the one that is meant.
const TRIED: usize = 4;

/// How many of a file's unreadable keys get a warning each.
const LISTED: usize = 10;

/// How a key file is opened. Every command that takes a key flattens this into its arguments.
#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Choose among a file's keys: by position from 1, kid, name, comment or fingerprint
    #[arg(long, value_name = "WHICH", allow_hyphen_values = true)]
    select: Option<String>,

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
    /// Whether a flag offers a passphrase.
    pub fn has_passphrase(&self) -> bool {
        self.passphrase_file.is_some() || self.passphrase_env.is_some()
    }

    /// The keys at `path`, unopened unless their passphrase is empty.
    pub fn file(&self, path: &Path) -> Outcome<KeyFile> {
        self.parse(&read(path)?).map_err(|error| about(path, error))
    }

    /// As [`file`](Self::file), for its contents.
    pub fn parse(&self, bytes: &[u8]) -> rsakit::Result<KeyFile> {
        let mut file = KeyFile::parse(bytes)?;
        if !self.has_passphrase() {
            try_empty_passphrase(&mut file);
        }
        Ok(file)
    }

    /// The indices of every key in `file`, or of the selected one, opened as far as `need` takes
    /// and not validated. Keys that cannot be read are warned of.
    pub fn all(&self, file: &mut KeyFile, path: &Path, need: Need) -> Outcome<Vec<usize>> {
        if self.is_selecting() {
            return Ok(vec![self.locate(file, path, need, true)?.0]);
        }
        let hidden = self.behind_certificate(file, path, need);
        self.open_each(file, path, need, |index, _| Some(index) != hidden)?;
        warn_of_skipped(file, path);
        Ok((0..file.entries().len()).filter(|&index| Some(index) != hidden).collect())
    }

    /// The one valid key that `file` stands for, and the passphrase that opened it.
    pub fn choose(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
    ) -> Outcome<(Entry, Option<Passphrase>)> {
        self.choose_among(file, path, need, 1)
    }

    /// As [`choose`](Self::choose), for one of `count` files.
    pub fn choose_among(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
        count: usize,
    ) -> Outcome<(Entry, Option<Passphrase>)> {
        let (index, passphrase) = self.locate(file, path, need, count == 1)?;
        let entry = usable(&file.entries()[index], path)?;
        if need == Need::Private {
            entry.private_key().map_err(|error| about(path, error))?;
        }
        if !self.is_selecting() {
            warn_of_skipped(file, path);
            warn_of_mismatches(file, path);
        }
        Ok((entry, passphrase))
    }

    /// The valid keys of one of `count` files that go into a set, and whether any took a passphrase.
    pub fn subjects(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
        count: usize,
    ) -> Outcome<(Vec<Entry>, bool)> {
        let is_set =
            file.entries().iter().filter(|entry| entry.format() == Format::Jwk).count() > 1;
        let is_one = || file.main_entry().is_ok_and(Entry::is_private) && !is_set;
        if self.is_selecting() || is_one() {
            let (entry, passphrase) = self.choose_among(file, path, need, count)?;
            return Ok((vec![entry], passphrase.is_some()));
        }
        let passphrase = self.open_each(file, path, need, |_, _| true)?;
        warn_of_skipped(file, path);
        let subjects = file.subject_entries().map_err(|error| about(path, error))?;
        let subjects = subjects.into_iter().map(|entry| usable(entry, path));
        Ok((subjects.collect::<Outcome<Vec<Entry>>>()?, passphrase.is_some()))
    }

    /// The certificates at `path`, which may be in a PKCS#12 file.
    pub fn certificates(&self, path: &Path) -> Outcome<KeyFile> {
        let mut file = self.file(path)?;
        self.open_each(&mut file, path, Need::Whole, |_, entry| entry.format() == Format::Pkcs12)?;
        Ok(file)
    }

    /// Whether `--select` was given.
    pub fn is_selecting(&self) -> bool {
        self.select.is_some()
    }

    /// Finds the key that is meant, and opens it. Unless the file `is_alone`, it is spared
    /// `--select` where it has only one entry.
    fn locate(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
        is_alone: bool,
    ) -> Outcome<(usize, Option<Passphrase>)> {
        // Only its contents show what a PKCS#12 file holds.
        let mut passphrase =
            self.open_each(file, path, need, |_, it| it.format() == Format::Pkcs12)?;
        let which = self.select.as_deref().filter(|_| is_alone || file.entries().len() > 1);
        if which.is_none()
            && self.behind_certificate(file, path, need).is_some()
            && let Ok(certificate) = file.public_entry()
        {
            return Ok((index_of(file, certificate), None));
        }
        // So it is with the names of protected keys, and with whether they are copies of one.
        if pick(file, which, need).is_err() && file.entries().iter().any(Entry::is_locked) {
            let given = self.given()?.filter(|given| unlock_what_fits(file, given));
            passphrase = given.cloned().or(passphrase);
        }
        let index = pick(file, which, need).map_err(|error| about(path, error))?;
        let passphrase = self.open(file, index, path, need)?.or(passphrase);
        Ok((index, passphrase.filter(|_| file.entries()[index].protection().is_some())))
    }

    /// The index of a locked key that can stay so, as the certificate beside it meets the need.
    fn behind_certificate(&self, file: &KeyFile, path: &Path, need: Need) -> Option<usize> {
        if need != Need::Public || self.has_passphrase() {
            return None;
        }
        let key = file.main_entry().ok().filter(|key| key.is_locked())?;
        let certificate: &Entry = file.public_entry().ok().filter(|it| !it.is_locked())?;
        let whose: String = certificate.subject().map(|it| format!(" of {it}")).unwrap_or_default();
        warn_about(
            path,
            format!(
                "using the certificate{whose}; the protected key was not compared with it, as that takes its passphrase"
            ),
        );
        Some(index_of(file, key))
    }

    /// Opens each entry that is `wanted`, and returns the last passphrase that this took.
    fn open_each(
        &self,
        file: &mut KeyFile,
        path: &Path,
        need: Need,
        wanted: impl Fn(usize, &Entry) -> bool,
    ) -> Outcome<Option<Passphrase>> {
        let (mut last, mut index): (Option<Passphrase>, usize) = (None, 0);
        while let Some(entry) = file.entries().get(index) {
            if entry.is_locked() && wanted(index, entry) {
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
            let (file, name) = (self.passphrase_file.as_deref(), self.passphrase_env.as_deref());
            let _ = self.given.set(passphrase::from_flags(file, name)?);
        }
        Ok(self.given.get().and_then(Option::as_ref))
    }

    /// Unlocks an entry if a passphrase was given or one is needed, and returns the passphrase.
    fn open(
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
                return Err(Failure::new(
                    format!(
                        "{name}: the key needs its passphrase; it is protected with {protection}"
                    ),
                    "give it with --passphrase-file FILE or --passphrase-env NAME, or run this on a terminal",
                ));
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

/// The contents of a key's file.
pub fn read(path: &Path) -> Outcome<Zeroizing<Vec<u8>>> {
    input::read(path, KeyFile::MAX_BYTES)?.ok_or_else(|| {
        Failure::new(
            "the file is past the limit of 64 MiB for keys",
            "check that this is the key's file",
        )
        .about(input::name(path).display())
    })
}

/// The files that were named, or else standard input if something is piped into it.
pub fn or_piped(paths: &[PathBuf]) -> Outcome<Vec<&Path>> {
    if !paths.is_empty() {
        Ok(paths.iter().map(PathBuf::as_path).collect())
    } else if io::stdin().is_terminal() {
        Err(Failure::new("no key was given", "name the key's file, or pipe the key in"))
    } else {
        Ok(vec![Path::new("-")])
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
    file.entries().iter().position(|other| std::ptr::eq(other, entry)).expect("it is the file's")
}

/// Tries `passphrase` on the first few locked keys, and tells whether it opened any.
fn unlock_what_fits(file: &mut KeyFile, passphrase: &[u8]) -> bool {
    let locked = file.entries_mut().iter_mut().filter(|entry| entry.is_locked());
    locked.take(TRIED).filter_map(|entry| entry.unlock(passphrase).ok()).count() > 0
}

/// The entry, once it is known to be valid and its warnings are told.
fn usable(entry: &Entry, path: &Path) -> Outcome<Entry> {
    entry.public_key().map_err(|error| about(path, error))?;
    entry.warnings().iter().for_each(|warning| warn_about(path, warning));
    Ok(entry.clone())
}

/// An error about the key at `path`.
pub fn about(path: &Path, error: rsakit::Error) -> Failure {
    let hint = error.hint().unwrap_or_default().replace("KeyFile::select", "--select");
    Failure::from(error).with_hint(hint).about(input::name(path).display())
}

/// Warns of a certificate or public key beside a private key that is another key's.
pub fn warn_of_mismatches(file: &KeyFile, path: &Path) {
    let mismatches = file.mismatches();
    let told = file.main_entry().ok().filter(|_| !mismatches.is_empty()).map(Entry::warnings);
    let told: Vec<String> = told.unwrap_or_default();
    mismatches.iter().filter(|text| !told.contains(text)).for_each(|text| warn_about(path, text));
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
