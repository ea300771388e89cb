//! The numbered files of `keygen --out-dir`.

use std::ffi::OsStr;
use std::fs;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::pair::{Pair, public_path};
use super::{encoding, naming};
use crate::failure::{Failure, Outcome};
use crate::files::Target;
use crate::number;

/// How many digits the largest number has.
const MAX_DIGITS: usize = 20;

/// The longest name that the usual file systems take: in bytes on Linux, and elsewhere in
/// characters.
const MAX_NAME: usize = 255;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Write numbered pairs of files into this folder, creating it if need be
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    pub out_dir: Option<PathBuf>,

    // The help avoids a bare `{n}`, which clap would print as a line break.
    /// Name each private file by a pattern: in unit-{n:4}.pem, {n:4} is its number in four digits
    ///
    /// Leave out the :4 for no padding. --comment and --kid take the number in the same way.
    #[arg(long, value_name = "PATTERN", requires = "out_dir", conflicts_with = "output")]
    pub name: Option<String>,

    /// The number of the first key in the folder [default: 1]
    #[arg(long, value_name = "N", requires = "out_dir", conflicts_with = "output", value_parser = number::small::<u64>, allow_hyphen_values = true)]
    start: Option<u64>,
}

/// `pattern` with `number` in the place of each `{n}` and `{n:WIDTH}`.
pub fn expand(pattern: &str, number: u64) -> String {
    let piece = |piece: &str| {
        let (inside, rest) = piece.split_once('}')?;
        let width = if inside == "n" { 0 } else { inside.strip_prefix("n:")?.parse().ok()? };
        (width <= MAX_DIGITS).then(|| format!("{number:0width$}{rest}"))
    };
    let mut pieces = pattern.split('{');
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, next| text + &piece(next).unwrap_or_else(|| format!("{{{next}")))
}

/// Whether `pattern` contains the number, so that it expands differently for each key.
pub fn is_numbered(pattern: &str) -> bool {
    expand(pattern, 1) != expand(pattern, 2)
}

pub struct Series<'a> {
    pub folder: &'a Path,
    pub numbers: RangeInclusive<u64>,
    pattern: String,
    force: bool,
}

impl Args {
    /// Creates the folder, and fails before any work if a file of the series is in the way. Without
    /// a pattern the files are `key-001.pem` and so on, with as many digits as the last one needs.
    pub fn series(
        &self,
        count: u64,
        encoding: &encoding::Args,
        force: bool,
    ) -> Outcome<Option<Series<'_>>> {
        let Some(folder) = &self.out_dir else { return Ok(None) };
        let first = self.start.unwrap_or(1);
        let last = first.checked_add(count - 1).ok_or_else(|| {
            Failure::new("the last key's number would be past 2^64 - 1", "give a lower --start")
        })?;
        let usual = || format!("key-{{n:{}}}{}", last.to_string().len(), encoding.extension());
        let pattern = self.name.clone().unwrap_or_else(usual);
        check_pattern(&pattern, count, last)?;
        naming::check(Some(Path::new(&pattern)), encoding, true)?;
        let series = Series { folder, numbers: first..=last, pattern, force };
        series.survey()?;
        series.pair(last)?;
        Target::new(&series.path(first), force)?.probe()?;
        Ok(Some(series))
    }
}

fn check_pattern(pattern: &str, count: u64, last: u64) -> Outcome {
    let name = expand(pattern, last);
    let length = if cfg!(target_os = "linux") { name.len() } else { name.chars().count() };
    let (cause, hint) = if name.contains(['{', '}']) {
        (
            "--name has a brace that is no part of {n} or {n:WIDTH}",
            "write {n} for the number, or {n:4} for four digits; the most is 20",
        )
    } else if Path::new(&name).file_name() != Some(OsStr::new(&name)) {
        (
            "--name must be the name of a file, with no folder in it",
            "give the folder with --out-dir, and a name such as 'device-{n:4}.pem'",
        )
    } else if length + ".pub".len() > MAX_NAME {
        ("--name is too long for a file", "shorten it to 251 bytes, with its number")
    } else if count > 1 && !is_numbered(pattern) {
        ("--name would give every key the same file", "put {n} in it, as in 'device-{n}.pem'")
    } else {
        return Ok(());
    };
    Err(Failure::new(cause, hint))
}

impl Series<'_> {
    pub fn pair(&self, number: u64) -> Outcome<Pair> {
        Pair::new(&self.path(number), self.force)
    }

    fn path(&self, number: u64) -> PathBuf {
        self.folder.join(expand(&self.pattern, number))
    }

    /// Takes the `failure` to write the pair `number`, and adds a hint on how to resume from there.
    pub fn stopped_at(&self, number: u64, failure: Failure) -> Failure {
        self.how_to_resume(number).into_iter().fold(failure, Failure::add_hint)
    }

    /// The hint on how to make the remaining pairs, given that those before `next` are written. It
    /// is `None` if none was written.
    fn how_to_resume(&self, next: u64) -> Option<String> {
        let (done, left) = (next - self.numbers.start(), self.numbers.end() - next + 1);
        let (total, verb) = (done + left, if done == 1 { "was" } else { "were" });
        (done > 0).then(|| {
            format!(
                "{done} of the {total} key pairs {verb} written; to make the rest, use --start {next} --count {left}"
            )
        })
    }

    /// Takes the `failure` for a file that is in the way. If the folder looks like the result of a
    /// run that stopped early, replaces the hint with how to finish that run.
    fn blocked(&self, failure: Failure) -> Failure {
        let is_written =
            |number| self.path(number).is_file() && public_path(&self.path(number)).is_file();
        let next = self.numbers.clone().find(|&number| !is_written(number));
        let resume = next.filter(|_| !self.force).and_then(|next| self.how_to_resume(next));
        resume.into_iter().fold(failure, Failure::with_hint)
    }

    /// Creates the folder, and fails if a file of the series is in the way, or if its numbers
    /// are in use with different padding. It looks at the files that exist, and not at each number,
    /// as there may be far more numbers than files.
    fn survey(&self) -> Outcome {
        let failure = |error: std::io::Error| Failure::io("use the folder", self.folder, &error);
        fs::create_dir_all(self.folder).map_err(failure)?;
        let mut taken = Vec::new();
        for entry in fs::read_dir(self.folder).map_err(failure)? {
            let name = entry.map_err(failure)?.file_name().to_string_lossy().into_owned();
            let rest = name.get(self.pattern.find('{').unwrap_or(0)..).unwrap_or_default();
            // The pattern may have digits of its own right after the number, so try every length.
            let numbers = (1..=MAX_DIGITS).map_while(|end| rest.get(..end)?.parse().ok());
            for number in numbers.filter(|number| self.numbers.contains(number)) {
                self.pair(number).map_err(|failure| self.blocked(failure))?;
                let own = expand(&self.pattern, number);
                if name != own && unpadded(&name) == unpadded(&own) {
                    taken.push((number, name.clone()));
                }
            }
        }
        if let Some((_, name)) = taken.iter().min() {
            let (count, folder) = (taken.len(), self.folder.display());
            return Err(Failure::new(
                format!("{count} of these numbers are already taken in {folder}, as by {name}"),
                "to number on from an earlier lot, use --start; or choose another folder",
            ));
        }
        Ok(())
    }
}

/// Splits a name into runs of digits and runs of other characters, and drops leading zeros. So
/// `key-001.pem` and `key-1.pem` give the same result.
fn unpadded(name: &str) -> Vec<&str> {
    let parts = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    parts.flat_map(str::from_utf8).map(|part| part.trim_start_matches('0')).collect()
}
