//! A whole list as a spreadsheet or a script saved it: headings, then rows of numbers.

use std::io::Read;

use rsakit::BigInt;

use super::cell;
use super::doubt::{quote, unreadable};
use super::lines::{self, Line};
use super::row::{Rows, fields};
use crate::failure::{Failure, Outcome, warn};
use crate::number;

/// The most text allowed between two numbers, so that endless input with no numbers is an error and
/// not a hang.
const MAX_BLANK: usize = 1 << 20;

/// The most lines of titles and headings above the first number.
const MAX_HEADINGS: usize = 5;

/// What programs write in place of a missing number.
const MISSING: [&str; 8] = ["nan", "inf", "infinity", "na", "n/a", "null", "none", "undefined"];

const COLUMNS: &str = "every column is read, so save only those of numbers, with no gaps";

#[derive(Default)]
struct Sheet {
    rows: Rows,
    /// The headings that have not been warned about yet, with their line numbers. They are skipped
    /// only if a number follows them; otherwise the first is reported as an error.
    headings: Vec<(u64, String)>,
    /// How many bytes have been read since the last number.
    blank: usize,
    has_numbers: bool,
    /// Whether the last heading had several titles.
    has_columns: bool,
}

/// Hands each number in `source` to `each`, as soon as its line has come.
pub fn read(source: impl Read, each: &mut dyn FnMut(&BigInt) -> Outcome) -> Outcome {
    let mut sheet = Sheet::default();
    lines::for_each(source, |line| sheet.take(&line, each))?;
    if let Some((line, text)) = sheet.headings.first()
        && let Err(problem) = number::integer(text)
    {
        return Err(unreadable(text, &problem.cause, problem.hint).about(lines::place(*line)));
    }
    if sheet.has_numbers { Ok(()) } else { Err(no_numbers()) }
}

pub fn no_numbers() -> Failure {
    Failure::new("standard input holds no number", "give the numbers as arguments, or pipe them in")
}

impl Sheet {
    fn take(&mut self, line: &Line<'_>, each: &mut dyn FnMut(&BigInt) -> Outcome) -> Outcome {
        let text = line.text.trim();
        self.rows.doubts.line = line.number;
        self.rows.commas_part |= line.is_piece && !text.contains(' ');
        self.blank += line.text.len() + 1;
        if text.starts_with("# ") || text == "#" || text.starts_with("```") {
            // Skip a comment, or the fence of a Markdown code block. A spreadsheet's #N/A and #####
            // stand for lost numbers, so they do not count as comments, and are refused.
        } else if !self.has_numbers && self.headings.len() < MAX_HEADINGS && is_heading(text) {
            self.rows.commas_part = text.trim_matches(',').contains(',') && !text.contains(", ");
            self.rows.semicolons_part = text.contains(';');
            self.has_columns = titles(text).len() > 1;
            self.headings.push((line.number, text.into()));
        } else {
            for saved in self.rows.split(text)? {
                let is_note = self.has_columns && saved.starts_with(char::is_alphabetic);
                let n = cell::read(saved, &mut self.rows.doubts).map_err(|failure| {
                    if is_note { failure.with_hint(COLUMNS) } else { failure }
                })?;
                self.headings.drain(..).for_each(|(line, text)| warn_of_heading(line, &text));
                (self.blank, self.has_numbers) = (0, true);
                each(&n)?;
            }
        }
        if self.blank > MAX_BLANK {
            let cause = format!("the blank space runs past the limit of {MAX_BLANK} characters");
            return Err(Failure::new(cause, "check that the input is a list of numbers"));
        }
        Ok(())
    }
}

/// The cells of a heading that are not empty.
fn titles(line: &str) -> Vec<&str> {
    let fields = fields(line).unwrap_or_else(|_| vec![(line, false)]);
    let cells = fields
        .into_iter()
        .flat_map(|(text, is_quoted)| text.split(move |c| c == ',' && !is_quoted).map(str::trim));
    cells.filter(|cell| !cell.is_empty()).collect()
}

/// Whether the line is a heading: it starts with a word, and has nothing that might be a badly
/// written number, such as `ff01` or `p = 97`.
fn is_heading(line: &str) -> bool {
    let titles = titles(line);
    let is_hex = |title: &str| title.len() > 1 && title.chars().all(|c| c.is_ascii_hexdigit());
    let is_value = |title: &str| {
        let after = title.trim_start_matches(char::is_alphabetic).trim_start();
        let value = after.strip_prefix(['=', ':']).or(Some(after).filter(|it| it.len() > 4));
        // A heading may end in a remark, as `Primes (2024)` and `Primes 1-100` do.
        let value = value.filter(|it| !it.starts_with('(') && !cell::is_dashed(it));
        number::integer(value.unwrap_or_default()).is_ok() || number::integer(title).is_ok()
    };
    let is_missing = |title: &str| MISSING.iter().any(|word| word.eq_ignore_ascii_case(title));
    titles.first().is_some_and(|first| first.starts_with(|c: char| c.is_alphabetic() || c == '_'))
        && !titles.iter().any(|title| is_hex(title) || is_value(title) || is_missing(title))
}

fn warn_of_heading(line: u64, text: &str) {
    let which = if line == 1 { "the first line".into() } else { format!("line {line}") };
    let columns = if titles(text).len() > 1 { "; every column is read" } else { "" };
    warn(format_args!("standard input: skipped {which}, {}, as a heading{columns}", quote(text)));
}
