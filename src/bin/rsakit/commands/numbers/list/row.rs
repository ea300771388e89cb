//! Splits a line into numbers. A space or a comma may separate two numbers, or may group the digits
//! of one.
//!
//! A group of three digits that starts with 0, as in `1 000 003`, would not be written as a number
//! of its own, so it shows that the digits are grouped. Otherwise a space separates numbers, and a
//! comma between groups of three joins them, unless the list has already used commas as separators.

use super::cell::{has_decimal_comma, is_digits, is_first_group, is_group};
use super::doubt::{Doubts, unreadable};
use crate::failure::Outcome;
use crate::number::{self, is_formula};

const QUOTES: [(char, char); 4] =
    [('"', '"'), ('\'', '\''), ('\u{201c}', '\u{201d}'), ('\u{2018}', '\u{2019}')];
const BRACKETS: [char; 6] = ['[', ']', '(', ')', '{', '}'];
const SIGNS: [char; 3] = ['+', '-', '\u{2212}'];
const OPERATORS: [char; 5] = ['+', '-', '\u{2212}', '*', '^'];

/// Splits lines, and remembers how the earlier ones used commas, semicolons and spaces.
#[derive(Default)]
pub struct Rows {
    pub doubts: Doubts,
    pub commas_part: bool,
    pub semicolons_part: bool,
    spaces_group: bool,
}

impl Rows {
    /// The text of each number on the line.
    pub fn split<'a>(&mut self, line: &'a str) -> Outcome<Vec<&'a str>> {
        let mut numbers = Vec::new();
        if is_digits(line) {
            return Ok(vec![line]);
        }
        self.semicolons_part |= line.contains(';');
        self.commas_part |= line.trim_start().starts_with(BRACKETS);
        for (text, is_quoted) in fields(line)? {
            if is_quoted {
                numbers.extend(Some(text).filter(|text| !text.trim().is_empty()));
            } else {
                self.split_at_spaces(text.trim_matches(is_padding), &mut numbers)?;
            }
        }
        Ok(numbers)
    }

    fn split_at_spaces<'a>(&mut self, field: &'a str, numbers: &mut Vec<&'a str>) -> Outcome {
        // Split only at ASCII white space. Other spaces, such as the no-break space, always group
        // digits.
        let words = || field.split_ascii_whitespace().filter(|word| !word.trim().is_empty());
        let pairs = || words().zip(words().skip(1));
        let is_operator = |c: char| OPERATORS.contains(&c);
        let touch = |(a, b): (&str, &str)| a.ends_with(is_operator) || b.starts_with(is_operator);
        // In `5 -3` the sign starts a number, and in `- 3` it may be a bullet.
        let may_part = |b: &str| b.starts_with(SIGNS) && b.chars().count() > 1;
        let is_sure = pairs().next().is_some_and(|(first, _)| !first.chars().all(is_operator))
            && !words().skip(1).any(may_part);
        if (is_sure || is_offset(field)) && !field.contains(", ") && pairs().all(touch) {
            numbers.push(field);
            return Ok(());
        }
        let is_in_doubt = |(a, b): (&str, &str)| {
            !a.ends_with(',') && touch((a, b)) && (is_formula(a) || !may_part(b))
        };
        if !field.contains(", ") && pairs().any(is_in_doubt) {
            return Err(unreadable(
                field,
                "a space beside an operator may part two numbers or lie within one",
                "write 2^61-1 with no space, or put each number on a line of its own",
            ));
        }
        if field.contains(", ") {
            return field
                .split(", ")
                .try_for_each(|part| self.split_at_spaces(part.trim_matches(is_padding), numbers));
        }
        match grouping(field, ' ') {
            Grouping::Sure => {
                self.spaces_group = true;
                numbers.push(field);
                return Ok(());
            }
            Grouping::Mixed => return Err(mixed(field, "spaces")),
            // These could be several numbers or one, and are read as several. Warn if one looks
            // likely: earlier lines grouped with spaces or separated with semicolons, the numbers
            // are out of order, or a single digit is followed by three or more groups, as in
            // `2 147 483 647`.
            Grouping::Possible
                if self.spaces_group
                    || self.semicolons_part
                    || !words().map(|word| (word.len(), word)).is_sorted()
                    || words().count() > 3 && field.find(' ') < Some(2) =>
            {
                let doubt = "is taken as several numbers; if it is one, leave out the spaces";
                self.doubts.raise(field, doubt);
            }
            Grouping::Possible | Grouping::No => {}
        }
        words().try_for_each(|word| self.split_at_commas(word.trim_matches(is_padding), numbers))
    }

    fn split_at_commas<'a>(&mut self, word: &'a str, numbers: &mut Vec<&'a str>) -> Outcome {
        let parts = || word.split(',').filter(|part| !part.is_empty());
        let after = word.split_once(',').map_or("", |(_, after)| after);
        let is_one = match grouping(word, ',') {
            _ if after.is_empty() => !word.is_empty(),
            Grouping::Sure => true,
            _ if self.commas_part && !self.semicolons_part && !after.starts_with("00") => false,
            Grouping::Possible => {
                let doubt = "is taken as one number, but its commas may part several; \
                    to part them, put a space after each comma";
                self.doubts.raise(word, doubt);
                true
            }
            Grouping::Mixed if is_formula(word) => return Err(mixed(word, "commas")),
            _ if has_decimal_comma(word) => self.is_decimal(word, after),
            Grouping::Mixed => return Err(mixed(word, "commas")),
            Grouping::No => {
                self.commas_part |= parts().count() > 2;
                false
            }
        };
        if is_one {
            numbers.push(word)
        } else {
            numbers.extend(parts())
        }
        Ok(())
    }

    /// Whether the one comma in `word` comes before decimals, as in `97,00` or `2,1E+09`.
    fn is_decimal(&mut self, word: &str, after: &str) -> bool {
        let is_scientific = word.find(',') == Some(1) && after.contains("E+");
        if self.semicolons_part || is_scientific || after.starts_with('0') && is_digits(after) {
            if after == "0" && !self.semicolons_part {
                self.doubts.raise(word, "is taken as one number, with a decimal comma");
            }
            return true;
        }
        if after.len() < 3 {
            self.doubts.raise(word, "is taken as two numbers, and not as a decimal fraction");
        }
        false
    }
}

/// Whether `field` is one power with an offset, such as `2^61 -1` or `1e9 +7`. That is read as one
/// number, since a list of a power and then a signed number is very unlikely.
fn is_offset(field: &str) -> bool {
    let field = field.replace("**", "^").to_lowercase().replace("e+", "e");
    let mark = if field.contains('^') || field.contains("0x") { '^' } else { 'e' };
    field.split_once(mark).is_some_and(|(base, rest)| {
        !is_formula(base) && !rest.contains(mark) && rest.matches(SIGNS).count() <= 1
    })
}

/// Whether the commas in `text` could either separate several numbers or group the digits of one.
pub fn has_doubtful_commas(text: &str) -> bool {
    matches!(grouping(text, ','), Grouping::Possible)
}

/// Whether the spaces or the commas in some text group the digits of one number.
enum Grouping {
    Sure,
    Possible,
    /// Some of them must be grouping digits, but others cannot be, as in `17 1 000 003`.
    Mixed,
    No,
}

fn grouping(text: &str, mark: char) -> Grouping {
    // Decimals come after the last group.
    let whole = match text.rsplit_once(if mark == ' ' { &['.', ','][..] } else { &['.'] }) {
        Some((whole, decimals)) if is_digits(decimals) && !whole.contains('.') => whole,
        _ => text,
    };
    let groups: Vec<&str> = whole.split(mark).collect();
    let is_inner = |group: &&str| is_group(group) && group.starts_with('0');
    if groups.len() > 1 && is_first_group(groups[0]) && groups[1..].iter().all(|it| is_group(it)) {
        return if groups.iter().any(is_inner) { Grouping::Sure } else { Grouping::Possible };
    }
    // In a list that is padded with zeros, such as `002 003 011`, every number has the same width.
    // Its leading zeros are no sign of grouping.
    let is_padded =
        groups.iter().all(|group| group.len() == 3 && !is_formula(group) || group.is_empty());
    let is_mixed = groups.windows(2).any(|pair| {
        // In a formula, only the digits next to the mark count.
        let [before, after] = [pair[0].rsplit(OPERATORS).next(), pair[1].split(OPERATORS).next()];
        let before = before.filter(|_| is_formula(pair[0])).unwrap_or(pair[0]);
        is_digits(before) && after.as_ref().is_some_and(is_inner)
    });
    if is_mixed && !is_padded { Grouping::Mixed } else { Grouping::No }
}

fn mixed(text: &str, marks: &str) -> crate::failure::Failure {
    unreadable(
        text,
        &format!("some of its {marks} seem to group digits, and others to part numbers"),
        "put each number on a line of its own, with its digits in threes or ungrouped",
    )
}

fn is_padding(c: char) -> bool {
    c == ',' || c.is_whitespace()
}

/// Splits the line at quotes, and at the characters that always separate numbers: semicolons, tabs,
/// bars and the brackets around a list. Each field comes with whether it was quoted.
pub fn fields(line: &str) -> Outcome<Vec<(&str, bool)>> {
    let (mut fields, mut start, mut last) = (Vec::new(), 0, ' ');
    for (at, c) in line.char_indices() {
        if at < start {
            continue;
        }
        let (after, previous) = (at + c.len_utf8(), std::mem::replace(&mut last, c));
        let quote = QUOTES.iter().find(|(open, _)| *open == c && !previous.is_alphanumeric());
        if quote.is_none() && !matches!(c, ';' | '\t' | '|') && !BRACKETS.contains(&c) {
            continue;
        }
        if BRACKETS.contains(&c) && is_within_number(line, at) {
            if number::integer(line).is_ok() {
                return Ok(vec![(line, true)]);
            }
            return Err(unreadable(
                line.trim(),
                "brackets may enclose a list, or be in a formula that has a line to itself",
                "write a number like -7, 2^127-1 or 3*(2^30+1)",
            ));
        }
        // People write ="123" or '123 to stop a spreadsheet from rounding a long number. So the =
        // is dropped here, and an unclosed ' is allowed below.
        let before = &line[start..at];
        fields
            .push((before.strip_suffix('=').filter(|_| quote.is_some()).unwrap_or(before), false));
        start = after;
        let Some(&(_, close)) = quote else { continue };
        match line[after..].find(close) {
            Some(length) => {
                fields.push((&line[after..][..length], true));
                start = after + length + close.len_utf8();
            }
            None if c == '\'' => {}
            None => {
                return Err(unreadable(
                    &line[at..],
                    "its quote is not closed",
                    "correct that line",
                ));
            }
        }
    }
    fields.push((&line[start..], false));
    Ok(fields)
}

/// Whether the bracket at `at` is part of a formula, such as `(2^61)-1`.
fn is_within_number(line: &str, at: usize) -> bool {
    let is_outside = |c: char| c == ',' || c == ';' || BRACKETS.contains(&c);
    let neighbour = if line[at..].starts_with(['[', '(', '{']) {
        line[..at].trim_end().chars().next_back()
    } else {
        line[at + 1..].trim_start().chars().next()
    };
    neighbour.is_some_and(|c| !is_outside(c))
}
