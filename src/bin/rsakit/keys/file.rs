//! A key's file: reading it, and the errors and warnings that name it.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use rsakit::Zeroizing;
use rsakit::format::{Entry, KeyFile};

use crate::failure::{Failure, Outcome, warn};
use crate::input;

/// How many of a file's unreadable keys get a warning each.
const LISTED: usize = 10;

/// The contents of a key's file.
pub fn read(path: &Path) -> Outcome<Zeroizing<Vec<u8>>> {
    let cause = "the file is past the limit of 64 MiB for keys";
    input::read(path, KeyFile::MAX_BYTES, cause, "check that this is the key's file")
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

/// An error about the key at `path`.
pub fn about(path: &Path, error: rsakit::Error) -> Failure {
    Failure::from(error).about_input(path)
}

/// Warns about each certificate or public key that is stored with a private key but does not match
/// it.
pub fn warn_of_mismatches(file: &KeyFile, path: &Path) {
    let mismatches = file.mismatches();
    let told = file.main_entry().ok().filter(|_| !mismatches.is_empty()).map(Entry::warnings);
    let told: Vec<String> = told.unwrap_or_default();
    mismatches.iter().filter(|text| !told.contains(text)).for_each(|text| warn_about(path, text));
}

pub fn warn_about(path: &Path, warning: impl Display) {
    warn(format_args!("{}: {warning}", input::name(path).display()));
}

pub fn warn_of_skipped(file: &KeyFile, path: &Path) {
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
