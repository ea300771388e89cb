//! Splits a line into the text of its numbers, given what its commas mean.

use super::cell::{self, is_digits, quote};
use crate::failure::{Failure, Outcome};

const QUOTES: [char; 6] = ['"', '\'', '\u{201c}', '\u{201d}', '\u{2018}', '\u{2019}'];
const SIGNS: [char; 3] = ['+', '-', '\u{2212}'];
pub const OPERATORS: [char; 5] = ['+', '-', '\u{2212}', '*', '^'];

/// What the commas outside quotes do.
#[derive(Clone, Copy, PartialEq)]
pub enum Commas {
    /// They separate numbers, as in `2,3,5,7`.
    Separate,
    /// They group the digits of one number, as in `1,000,003`.
    Group,
}

/// The text of each number on the line.
pub fn cells(line: &str, commas: Commas) -> Outcome<Vec<String>> {
    let mut cells = Vec::new();
    for column in split(line, &[';', '\t', '|']) {
        let first = cells.len();
        for field in split(column, if commas == Commas::Separate { &[','] } else { &[] }) {
            cells.extend(words(without_brackets(field))?);
        }
        check_no_groups(&cells[first..])?;
    }
    Ok(cells
        .iter()
        .map(|cell| unquoted(cell).into())
        .filter(|it: &String| !it.is_empty())
        .collect())
}

/// Whether the line is a list of numbers when its commas mean this.
pub fn is_readable(line: &str, commas: Commas) -> bool {
    cells(line, commas).is_ok_and(|cells| cells.iter().all(|text| cell::listed(text).is_ok()))
}

/// Splits `text` at the `marks` that are outside quotes. An apostrophe within a word, as in
/// `1'000`, is not a quote.
pub fn split<'a>(text: &'a str, marks: &[char]) -> Vec<&'a str> {
    let (mut parts, mut start, mut is_quoted) = (Vec::new(), 0, false);
    for (at, c) in text.char_indices() {
        if QUOTES.contains(&c) {
            let is_within = text[..at].ends_with(char::is_alphanumeric)
                && text[at + c.len_utf8()..].starts_with(char::is_alphanumeric);
            is_quoted ^= !is_within;
        } else if !is_quoted && marks.contains(&c) {
            parts.push(text[start..at].trim());
            start = at + 1;
        }
    }
    parts.push(text[start..].trim());
    parts
}

/// Splits a field at its plain spaces, except those around an operator, as in `2^61 - 1`.
fn words(field: &str) -> Outcome<Vec<String>> {
    let is_plain = |word: &str| is_digits(word.trim_start_matches(SIGNS));
    let mut words: Vec<String> = Vec::new();
    for word in split(field, &[' ']).into_iter().filter(|word| !word.is_empty()) {
        let is_sign = word.strip_prefix(SIGNS) == Some("");
        let continues = is_sign || word.starts_with(['*', '^', ')']);
        match words.last_mut() {
            Some(last) if continues || last.ends_with(OPERATORS) || last.ends_with('(') => {
                last.push_str(word);
            }
            Some(last) if word.starts_with(SIGNS) && !(is_plain(last) && is_plain(word)) => {
                let cause = format!("the space before {} may start another number", quote(word));
                let (joined, apart) = (format!("{last}{word}"), format!("{last}; {word}"));
                return Err(cell::two_readings(cause, &joined, &apart));
            }
            None if is_sign => {
                let cause = format!("the '{word}' may be a sign or a bullet");
                return Err(Failure::new(cause, "leave out the space after a sign, or the bullet"));
            }
            _ => words.push(word.into()),
        }
    }
    Ok(words)
}

/// Drops the brackets that open or close a list, and Markdown's backticks. Round brackets stay if
/// they are part of a formula.
fn without_brackets(field: &str) -> &str {
    let field =
        field.trim_start_matches(['[', '{', '`', ' ']).trim_end_matches([']', '}', '`', ' ']);
    let inner = field.trim_start_matches('(').trim_end_matches(')');
    if inner.contains(['(', ')']) { field } else { inner }
}

/// Drops the quotes around a cell. People also write `="123"` or `'123`, to stop a spreadsheet from
/// rounding a long number.
fn unquoted(cell: &str) -> &str {
    let opened = cell.strip_prefix('=').unwrap_or(cell).strip_prefix(QUOTES);
    let closed = opened.and_then(|rest| rest.strip_suffix(QUOTES));
    closed.or(cell.strip_prefix('\'').filter(|rest| is_digits(rest))).unwrap_or(cell).trim()
}

/// Refuses a word like the `019` of `17 019`, which is more likely a group of digits than a number.
/// A row that starts with such words is padded with zeros, as `seq -w` writes them.
fn check_no_groups(words: &[String]) -> Outcome {
    let is_group = |word: &&String| {
        word.starts_with('0') && word.bytes().take_while(u8::is_ascii_digit).count() == 3
    };
    let Some(group) = words.iter().skip_while(is_group).find(is_group) else { return Ok(()) };
    let unpadded = |word: &String| word.parse().map_or(word.clone(), |n: u64| n.to_string());
    let several = Vec::from_iter(words.iter().map(unpadded)).join(" ");
    let cause = format!("{} looks like a group of digits", quote(group));
    Err(cell::two_readings(cause, &words.concat(), &several))
}
