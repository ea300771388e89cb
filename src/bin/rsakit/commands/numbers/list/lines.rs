//! The lines of a stream, as they arrive.

use std::io::Read;
use std::path::Path;

use super::row::OPERATORS;
use crate::failure::{Failure, Outcome};
use crate::input::read_some;
use crate::number::MAX_LENGTH;

/// A line that is longer than this must hold several numbers, so it is handed over in pieces.
const PIECE_BYTES: usize = 2 * MAX_LENGTH;

/// Hands each line of `source` to `each`, and adds the line's number to any failure. The text is
/// UTF-8, or what its byte-order mark says.
pub fn for_each(mut source: impl Read, mut each: impl FnMut(&str) -> Outcome) -> Outcome {
    let (mut decoder, mut bytes) = (encoding_rs::UTF_8.new_decoder(), vec![0; 1 << 16]);
    let (mut line, mut number, mut last) = (String::new(), 1u64, '\0');
    let place = |number| move |it: Failure| it.about(format!("standard input, line {number}"));
    loop {
        let count = read_some(&mut source, &mut bytes)
            .map_err(|error| Failure::io("read", Path::new("standard input"), &error))?;
        let mut text = "\0".repeat(decoder.max_utf8_buffer_length(count).unwrap_or_default());
        let (_, _, length, _) = decoder.decode_to_str(&bytes[..count], &mut text, count == 0);
        for c in text[..length].chars() {
            match (std::mem::replace(&mut last, c), c) {
                ('\r', '\n') => {}
                (_, '\r' | '\n') => {
                    each(&line).map_err(place(number))?;
                    line.clear();
                    number += 1;
                }
                _ => line.push(if is_invisible(c) { '\u{a0}' } else { c }),
            }
            if line.len() > PIECE_BYTES {
                let end = end_of_piece(&line).map_err(place(number))?;
                each(line.drain(..end).as_str()).map_err(place(number))?;
            }
        }
        if count == 0 {
            return each(&line).map_err(place(number));
        }
    }
}

/// Whether `c` is DOS's end-of-file mark, a byte-order mark left by joining two files, or one of the
/// marks in text that is copied from a web page. These are read as no-break spaces.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{1a}' | '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}')
}

/// Where to cut a long line so that the cut is between two numbers. Commas are the last choice, as
/// they may group digits. A comment is never cut, since its tail would be read as numbers.
fn end_of_piece(line: &str) -> Outcome<usize> {
    let line = line.split('#').next().unwrap_or(line);
    let is_operand = |c: char| c != ' ' && !OPERATORS.contains(&c);
    let is_between = |&at: &usize| {
        line[at + 1..].starts_with(is_operand) && line[..at].trim_end().ends_with(is_operand)
    };
    let space = line.rmatch_indices(' ').map(|(at, _)| at).find(is_between);
    let marks = [line.rfind([';', '\t', '|']), space, line.rfind(',')];
    marks.into_iter().flatten().find(|&at| at >= MAX_LENGTH).map(|at| at + 1).ok_or_else(|| {
        let cause = format!("a word runs past the limit of {MAX_LENGTH} characters");
        Failure::new(cause, "check that the input is a list of numbers")
    })
}
