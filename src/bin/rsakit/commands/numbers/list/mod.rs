//! The numbers that a command works through: its arguments, or standard input as it arrives.

mod cell;
mod lines;
mod row;
mod sheet;

use std::path::Path;
use std::time::{Duration, Instant};

use rsakit::{BigInt, BigUint};

pub use self::sheet::doubtful_commas;
use crate::failure::{Failure, Outcome};
use crate::{files, input};

/// How long to go on reading numbers from a pipe after the reader of the output has gone. There
/// must be a limit, since the pipe may never end.
const GRACE: Duration = Duration::from_secs(1);

/// A number on the command line, or `-` for those on standard input.
#[derive(Clone)]
pub enum Source {
    Given(BigInt),
    Standard,
}

pub fn source(text: &str) -> Result<Source, String> {
    if text == "-" { Ok(Source::Standard) } else { operand(text).map(Source::Given) }
}

/// Parses an argument that is one of several numbers, where `101,103,107` has two readings.
pub fn operand(text: &str) -> Result<BigInt, String> {
    let is_list = text.contains(',') && row::is_readable(text, row::Commas::Separate);
    match cell::exact(text) {
        Ok(_) if is_list => Err(doubtful_commas(text, &text.replace(',', " ")).to_string()),
        Err(_) if is_list => Err("this is not one whole number; put spaces between several".into()),
        read => read.map_err(|failure| failure.to_string()),
    }
}

/// The numbers that were given as arguments, which can be checked before any work starts.
pub fn given(sources: &[Source]) -> impl Iterator<Item = &BigInt> {
    sources.iter().filter_map(|source| match source {
        Source::Given(n) => Some(n),
        Source::Standard => None,
    })
}

pub fn natural(n: &BigInt) -> Outcome<&BigUint> {
    if *n < BigInt::ZERO {
        return Err(Failure::new(format!("{n} is negative"), "give a number of 0 or more"));
    }
    Ok(n.magnitude())
}

/// Hands each number to `each`. With no sources, they come from standard input.
pub fn for_each(sources: &[Source], mut each: impl FnMut(&BigInt) -> Outcome) -> Outcome {
    let sources = if sources.is_empty() { &[Source::Standard] } else { sources };
    sources.iter().try_for_each(|source| match source {
        Source::Given(n) => each(n),
        Source::Standard => sheet::read(input::open(Path::new("-"))?, &mut each),
    })
}

/// The number for a command that takes just one.
pub fn one(source: Option<Source>) -> Outcome<BigUint> {
    let mut only = None;
    for_each(source.as_slice(), |n| match only.replace(natural(n)?.clone()) {
        Some(_) => Err(Failure::new("this is a second number", "give just one")),
        None => Ok(()),
    })?;
    only.ok_or_else(sheet::no_numbers)
}

/// Whether `judge` says yes to every number. Each answer is handed to `print`.
///
/// The exit status is an answer too, so the work goes on even if the output is closed. It then
/// stops at the first no, or after [`GRACE`] if the input may be endless.
pub fn all<T>(
    sources: &[Source],
    mut judge: impl FnMut(&BigInt) -> Outcome<(bool, T)>,
    mut print: impl FnMut(&BigInt, T) -> Outcome,
) -> Outcome<bool> {
    let standard = Path::new("-");
    let reads_input = sources.is_empty() || given(sources).count() < sources.len();
    let is_endless = reads_input && !files::is_ordinary(standard);
    let (mut all_yes, mut closed) = (true, None);
    let ended = for_each(sources, |n| {
        let (is_yes, answer) = judge(n)?;
        all_yes &= is_yes;
        let since = match closed {
            Some(since) => since,
            None => match print(n, answer) {
                Err(failure) if failure.is_closed_pipe() => *closed.insert(Instant::now()),
                printed => return printed,
            },
        };
        let is_over = !all_yes || is_endless && since.elapsed() > GRACE;
        if is_over { Err(Failure::closed_pipe()) } else { Ok(()) }
    });
    match ended {
        Err(failure) if !failure.is_closed_pipe() => Err(failure),
        _ => Ok(all_yes),
    }
}
