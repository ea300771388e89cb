//! A whole list as a person, a spreadsheet or a script saved it: headings, then rows of numbers.
//!
//! What has two readings is refused. Commas mean one thing in a list, and the first line that has
//! one settles it. Nothing else about a line bears on how the next is split.

use std::io::Read;

use rsakit::BigInt;

use super::cell::{self, is_digits, quote, two_readings};
use super::lines;
use super::row::{self, Commas};
use crate::failure::{Failure, Outcome};

/// The most text allowed between two numbers, so that endless input with no numbers is an error and
/// not a hang.
const MAX_BLANK: usize = 1 << 20;

/// What programs write in place of a missing number.
const MISSING: [&str; 8] = ["nan", "inf", "infinity", "na", "n/a", "null", "none", "undefined"];

const WORDS: &str = "every column is read, and a heading is skipped only if it has no digit; \
    to skip a line, start it with '# '";

/// Hands each number in `source` to `each`, as soon as its line has come.
pub fn read(source: impl Read, each: &mut dyn FnMut(&BigInt) -> Outcome) -> Outcome {
    let (mut commas, mut has_numbers, mut blank) = (None, false, 0);
    lines::for_each(source, |line| {
        blank += line.len() + 1;
        let cells = match without_comment(line).trim() {
            line if is_digits(line) => vec![line.into()],
            line if !has_numbers && is_heading(line) => {
                // A comma with a space after it may be a title's punctuation.
                if has_commas(line) && !line.contains(", ") {
                    commas = Some(Commas::Separate);
                }
                Vec::new()
            }
            line => cells(line, &mut commas).map_err(|problem| unreadable(line, problem))?,
        };
        // A line that is refused gets no verdict at all. Its values are not kept, as a line of
        // formulas can stand for a great deal of memory.
        let read = |text: &String| cell::listed(text).map_err(|problem| unreadable(text, problem));
        cells.iter().filter(|text| !is_digits(text)).try_for_each(|text| read(text).map(drop))?;
        for text in &cells {
            each(&read(text)?)?;
            (has_numbers, blank) = (true, 0);
        }
        if blank > MAX_BLANK {
            let cause =
                format!("the text between numbers runs past the limit of {MAX_BLANK} bytes");
            return Err(Failure::new(cause, "check that the input is a list of numbers"));
        }
        Ok(())
    })?;
    if has_numbers { Ok(()) } else { Err(no_numbers()) }
}

pub fn no_numbers() -> Failure {
    Failure::new("standard input holds no number", "give the numbers as arguments, or pipe them in")
}

/// The text of each number on the line. `settled` is what the commas of earlier lines meant.
fn cells(line: &str, settled: &mut Option<Commas>) -> Outcome<Vec<String>> {
    if !has_commas(line) {
        return row::cells(line, Commas::Separate);
    }
    let can_be = |commas| row::is_readable(line, commas);
    match *settled {
        None => row::cells(line, *settled.insert(first_commas(line)?)),
        Some(Commas::Group) if !can_be(Commas::Group) && can_be(Commas::Separate) => {
            Err(mixed("separate numbers, but earlier ones group digits"))
        }
        Some(commas) => row::cells(line, commas).map_err(|problem| match can_be(Commas::Group) {
            true => mixed("group digits, but earlier ones separate numbers"),
            false => problem,
        }),
    }
}

/// What the commas mean on the first line that has any.
fn first_commas(line: &str) -> Outcome<Commas> {
    let apart = line.replace(',', ", ");
    match [Commas::Separate, Commas::Group].map(|commas| row::is_readable(line, commas)) {
        [true, _] if line.starts_with(['[', '(', '{']) => Ok(Commas::Separate),
        [true, true] => Err(doubtful_commas(line, &apart)),
        [false, true] if !(line.contains(';') && has_decimal_comma(line)) => Ok(Commas::Group),
        [true, false] | [false, true] if has_decimal_comma(line) => {
            let cause = "a comma may mark decimals or separate numbers".into();
            Err(two_readings(cause, line.split(',').next().unwrap_or(line), &apart))
        }
        [_, _] => Ok(Commas::Separate),
    }
}

/// The error for text like `101,103,107`. `apart` is how to write it as several numbers.
pub fn doubtful_commas(text: &str, apart: &str) -> Failure {
    let cause = "its commas may group digits or separate numbers".into();
    two_readings(cause, &text.replace(',', ""), apart)
}

fn mixed(meanings: &str) -> Failure {
    Failure::new(format!("its commas {meanings}"), "write numbers without commas, or in quotes")
}

fn has_commas(line: &str) -> bool {
    row::split(line, &[',']).len() > 1
}

/// Whether a word is like `97,0` or `97,25`. Spreadsheets that write decimals with a comma put
/// semicolons between the columns, so beside a semicolon any number of decimals counts.
fn has_decimal_comma(line: &str) -> bool {
    let is_decimals = |text: &str| text.len() < 3 || text.starts_with('0') || line.contains(';');
    let mut pairs = line.split([' ', ';', '\t', '|']).filter_map(|word| word.split_once(','));
    pairs.any(|(_, after)| is_digits(after) && is_decimals(after))
}

/// Cuts off a comment. A spreadsheet's `#N/A` or `#####` stands for a lost number, and is none.
fn without_comment(line: &str) -> &str {
    let Some((before, after)) = line.split_once('#') else { return line };
    let word = after.trim_start_matches('#').split([',', ';', '\t']).next().unwrap_or_default();
    let is_comment = after.is_empty() || word.starts_with(' ') || word.contains(char::is_lowercase);
    if is_comment { before } else { line }
}

/// Whether the line has no digit, and nothing that stands for a lost number.
fn is_heading(line: &str) -> bool {
    let is_lost = |cell: &&str| {
        cell.len() > 1 && cell.starts_with('#') || MISSING.contains(&&*cell.to_lowercase())
    };
    !line.contains(char::is_numeric) && !row::split(line, &[',', ';', '\t']).iter().any(is_lost)
}

fn unreadable(text: &str, problem: Failure) -> Failure {
    let failure = problem.about(format!("cannot read {}", quote(text)));
    if text.starts_with(char::is_alphabetic) { failure.add_hint(WORDS) } else { failure }
}
