//! The lines of a stream, as they arrive, in whichever encoding it was saved.

use std::io::{self, Read};
use std::path::Path;

use rsakit::for_command::Encoding;

use crate::failure::{Failure, Outcome};
use crate::number::MAX_LENGTH;

/// A line that is longer than this must hold several numbers, so it is handed over in pieces.
const PIECE_BYTES: usize = 2 * MAX_LENGTH;

pub struct Line<'a> {
    pub text: &'a str,
    /// The line's number, counting from 1.
    pub number: u64,
    /// Whether this is only a part of a long line, cut between two numbers.
    pub is_piece: bool,
}

/// Hands each line of `source` to `each`, and adds the line's number to any failure.
pub fn for_each(mut source: impl Read, each: impl FnMut(Line<'_>) -> Outcome) -> Outcome {
    let mut lines = Lines { each, text: String::new(), number: 1, is_piece: false, last: '\0' };
    let (mut buffer, mut held, mut detected) = (vec![0; 1 << 16], 0, None);
    loop {
        let count = match source.read(&mut buffer[held..]) {
            Ok(count) => count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(Failure::io("read", Path::new("standard input"), &error)),
        };
        held += count;
        if held >= 2 || count == 0 || detected.is_some() {
            let encoding = *detected.get_or_insert_with(|| Encoding::detect(&buffer[..held]));
            let whole = held - if count == 0 { 0 } else { unfinished(encoding, &buffer[..held]) };
            encoding.decode(&buffer[..whole]).chars().try_for_each(|c| lines.push(c))?;
            buffer.copy_within(whole..held, 0);
            held -= whole;
            if count == 0 && encoding != Encoding::Utf8 && whole % 2 == 1 {
                lines.push(char::REPLACEMENT_CHARACTER)?;
            }
        }
        if count == 0 {
            return lines.hand_over(lines.text.len());
        }
    }
}

/// How a message refers to a line of the input.
pub fn place(line: u64) -> String {
    format!("standard input, line {line}")
}

/// How many bytes at the end may be the start of a character that the next read completes.
fn unfinished(encoding: Encoding, bytes: &[u8]) -> usize {
    match encoding {
        Encoding::Utf8 => bytes.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len()),
        Encoding::Utf16Le | Encoding::Utf16Be => bytes.len() % 2,
    }
}

struct Lines<F> {
    each: F,
    text: String,
    number: u64,
    is_piece: bool,
    last: char,
}

impl<F: FnMut(Line<'_>) -> Outcome> Lines<F> {
    fn push(&mut self, c: char) -> Outcome {
        match (std::mem::replace(&mut self.last, c), c) {
            ('\r', '\n') => return Ok(()),
            (_, '\r' | '\n') => {
                self.hand_over(self.text.len())?;
                (self.number, self.is_piece) = (self.number + 1, false);
                return Ok(());
            }
            // DOS's end-of-file mark, and the invisible characters in text copied from a web page,
            // become no-break spaces.
            (_, '\u{1a}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}') => {
                self.text.push('\u{a0}');
            }
            _ => self.text.push(c),
        }
        if self.text.len() <= PIECE_BYTES {
            return Ok(());
        }
        let near_end = |ends: &[char]| self.text.rfind(ends).filter(|&end| end >= MAX_LENGTH);
        let cut = [&[';', '\t'][..], &[' '], &[',']].into_iter().find_map(near_end);
        let cut = cut.ok_or_else(|| {
            let cause = format!("a word runs past the limit of {MAX_LENGTH} characters");
            Failure::new(cause, "check that the input is a list of numbers")
                .about(place(self.number))
        })?;
        self.is_piece = true;
        self.hand_over(cut + 1)
    }

    fn hand_over(&mut self, length: usize) -> Outcome {
        let (number, is_piece) = (self.number, self.is_piece);
        (self.each)(Line { text: &self.text[..length], number, is_piece })
            .map_err(|failure| failure.about(place(number)))?;
        self.text.drain(..length);
        Ok(())
    }
}
