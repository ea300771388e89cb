//! The numbers that a command works through: its arguments, or standard input as it arrives.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use rsakit::for_command::Encoding;
use rsakit::{BigInt, BigUint};

use crate::failure::{Failure, Outcome};
use crate::{input, number};

/// The most blank space between two numbers, so that an endless blank input ends.
const MAX_BLANK: usize = 1 << 20;

/// How much of a bad number a message repeats.
const QUOTED_CHARS: usize = 40;

/// A number on the command line, or `-` for those on standard input.
#[derive(Clone)]
pub enum Source {
    Given(BigInt),
    Standard,
}

pub fn source(text: &str) -> Result<Source, String> {
    if text == "-" { Ok(Source::Standard) } else { number::integer(text).map(Source::Given) }
}

/// The numbers that are known before any work starts.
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
        Source::Standard => read(input::open(Path::new("-"))?, &mut each),
    })
}

/// The number for a command that takes just one.
pub fn one(source: Option<Source>) -> Outcome<BigUint> {
    let mut only = None;
    for_each(source.as_slice(), |n| match only.replace(natural(n)?.clone()) {
        Some(_) => Err(Failure::new("this is a second number", "give just one")),
        None => Ok(()),
    })?;
    only.ok_or_else(no_numbers)
}

fn no_numbers() -> Failure {
    Failure::new("standard input holds no number", "give the numbers as arguments, or pipe them in")
}

fn read(mut file: File, each: &mut dyn FnMut(&BigInt) -> Outcome) -> Outcome {
    let mut tokens =
        Tokens { each, token: String::new(), line: 1, blank: 0, last: '\0', any: false };
    let (mut buffer, mut held, mut detected) = (vec![0; 1 << 16], 0, None);
    loop {
        let count = match file.read(&mut buffer[held..]) {
            Ok(count) => count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(Failure::io("read", input::name(Path::new("-")), &error)),
        };
        held += count;
        if held >= 2 || count == 0 || detected.is_some() {
            let encoding = *detected.get_or_insert_with(|| Encoding::detect(&buffer[..held]));
            let whole = held - if count == 0 { 0 } else { unfinished(encoding, &buffer[..held]) };
            encoding.decode(&buffer[..whole]).chars().try_for_each(|c| tokens.push(c))?;
            buffer.copy_within(whole..held, 0);
            held -= whole;
            if count == 0 && encoding != Encoding::Utf8 && whole % 2 == 1 {
                tokens.push(char::REPLACEMENT_CHARACTER)?;
            }
        }
        if count == 0 {
            tokens.finish()?;
            return if tokens.any { Ok(()) } else { Err(no_numbers()) };
        }
    }
}

/// How many bytes at the end may be the start of a character that the next read completes.
fn unfinished(encoding: Encoding, bytes: &[u8]) -> usize {
    match encoding {
        Encoding::Utf8 => bytes.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len()),
        Encoding::Utf16Le | Encoding::Utf16Be => bytes.len() % 2,
    }
}

/// Cuts text into numbers at ASCII blanks. Other spaces group digits, as spreadsheets use them.
struct Tokens<'a> {
    each: &'a mut dyn FnMut(&BigInt) -> Outcome,
    token: String,
    line: u64,
    /// The blanks since the last number.
    blank: usize,
    last: char,
    any: bool,
}

impl Tokens<'_> {
    fn push(&mut self, c: char) -> Outcome {
        if c.is_ascii_whitespace() {
            self.finish()?;
            self.line += u64::from(c == '\r' || c == '\n' && self.last != '\r');
            self.blank += 1;
        } else {
            self.token.push(c);
        }
        self.last = c;
        let cause = if self.blank > MAX_BLANK {
            format!("the blank space runs past the limit of {MAX_BLANK} characters")
        } else if self.token.len() > number::MAX_LENGTH {
            format!("a word runs past the limit of {} characters", number::MAX_LENGTH)
        } else {
            return Ok(());
        };
        Err(self.locate(Failure::new(cause, "check that the input is a list of numbers")))
    }

    fn finish(&mut self) -> Outcome {
        if !self.token.trim().is_empty() {
            (self.blank, self.any) = (0, true);
            let n = number::integer(&self.token).map_err(|problem| self.bad_number(&problem));
            n.and_then(|n| (self.each)(&n)).map_err(|failure| self.locate(failure))?;
        }
        self.token.clear();
        Ok(())
    }

    fn bad_number(&self, problem: &str) -> Failure {
        let start: String = self.token.chars().take(QUOTED_CHARS).collect();
        let more = if start.len() < self.token.len() { "..." } else { "" };
        let (cause, hint) = problem.split_once("; ").unwrap_or((problem, "correct that line"));
        Failure::new(format!("cannot read '{start}{more}': {cause}"), hint)
    }

    fn locate(&self, failure: Failure) -> Failure {
        failure.about(format_args!("standard input, line {}", self.line))
    }
}
