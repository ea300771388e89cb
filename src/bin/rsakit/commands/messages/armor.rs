//! Ciphertexts and signatures as people keep them: raw, base64, base64url, hex or JWE.
//!
//! All of it is public, so nothing here is wiped or constant-time.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, BASE64_STANDARD_NO_PAD, Engine};
use rsakit::for_command::Encoding;
use rsakit::scheme::jwe;

use crate::failure::{Failure, Outcome};
use crate::files::Access;
use crate::input;
use crate::output::{self, Destination};

/// How much is read at a time. One block in any form, or a JWE's header in UTF-16, takes far less.
const PIECE_BYTES: usize = 256 << 10;

/// The longest JWE, with room for its short parts.
const MAX_JWE_CHARS: usize = jwe::MAX_MESSAGE_BYTES / 3 * 4 + PIECE_BYTES;

/// Enough for the longest JWE, wrapped and in UTF-16.
const MAX_JWE_FILE_BYTES: u64 = 3 * jwe::MAX_MESSAGE_BYTES as u64;

/// This many random bytes pass for text with probability below 2^-40.
const SURELY_TEXT_BYTES: usize = 32;

/// Where a ciphertext or signature is written, and in which form.
#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    output: output::Args,

    /// Write raw bytes, not base64
    #[arg(long)]
    binary: bool,
}

impl Args {
    pub fn destination(&self) -> Outcome<Destination> {
        let destination = self.output.destination()?;
        if self.binary && destination.is_terminal() {
            return Err(Failure::new(
                "binary output is not sent to a terminal",
                "add -o FILE or redirect the output, or leave out --binary for base64",
            ));
        }
        Ok(destination)
    }

    pub fn write(&self, destination: &Destination, block: &[u8]) -> Outcome {
        if self.binary {
            return destination.write(block, Access::Anyone);
        }
        destination.write((BASE64_STANDARD.encode(block) + "\n").as_bytes(), Access::Anyone)
    }
}

/// A file that should hold a ciphertext or a signature, of which the start has been read.
pub struct Source<'a> {
    path: &'a Path,
    file: File,
    start: Vec<u8>,
}

impl<'a> Source<'a> {
    pub fn open(path: &'a Path) -> Outcome<Self> {
        let mut source = Self { path, file: input::open(path)?, start: Vec::new() };
        source.start = source.next_piece()?;
        Ok(source)
    }

    fn next_piece(&self) -> Outcome<Vec<u8>> {
        let mut piece = Vec::with_capacity(PIECE_BYTES);
        let read = (&self.file).take(PIECE_BYTES as u64).read_to_end(&mut piece);
        read.map(|_| piece).map_err(|error| Failure::io("read", input::name(self.path), &error))
    }

    /// The whole token, if the input is meant as a JWE or a JWS. Neither base64 nor hex has a dot.
    pub fn token(&self) -> Outcome<Option<Vec<u8>>> {
        let text = bare_text(&self.start);
        // A JSON object starts with `{` and a quote or white space, which is "ey" or "ew" in base64.
        let compact = text.split_once('.').is_some_and(|(header, _)| {
            ["ey", "ew"].iter().any(|start| header.starts_with(start))
                && header.bytes().all(|byte| byte.is_ascii_graphic())
        });
        let json = text.starts_with('{') && text.contains("ciphertext:");
        let mut more = self.start.len() == PIECE_BYTES;
        if !(json || compact && (more || is_text(&text))) {
            return Ok(None);
        }
        // Any white space, UTF-16's zeros and every mark go with the bytes that are not graphic.
        let belongs = |byte: &u8| byte.is_ascii_graphic() & !is_wrapping(char::from(*byte));
        let mut token: Vec<u8> = text.bytes().filter(belongs).collect();
        let (mut total, mut escaped) = (0, false);
        while more {
            let mut piece = self.next_piece()?;
            more = piece.len() == PIECE_BYTES;
            total += piece.len() as u64;
            if escaped || !piece.iter().fold(true, |all, byte| all & belongs(byte)) {
                piece.retain(|byte| {
                    let line_break = escaped && b"nr".contains(byte);
                    escaped = *byte == b'\\' || (escaped && *byte == 0);
                    belongs(byte) && !line_break
                });
            }
            if token.len() + piece.len() > MAX_JWE_CHARS || total > MAX_JWE_FILE_BYTES {
                return Err(self.failure(
                    "the JWE is past the limit of 1 GiB for its message",
                    "ask the sender to split the message",
                ));
            }
            token.extend_from_slice(&piece);
        }
        Ok(Some(token))
    }

    /// The bytes of `what` ("ciphertext", "signature"). `size` is the key's, and only settles doubt:
    /// a block of another length is returned for the library to explain.
    pub fn block(&self, what: &str, size: usize) -> Outcome<Vec<u8>> {
        let (raw, text) = (&self.start, bare_text(&self.start));
        if raw.len() == PIECE_BYTES {
            return Err(self.failure(
                format!("the input is 256 KiB or more, but this key's {what}s are {size} bytes"),
                format!("check that this is the {what}'s file"),
            ));
        }
        let as_raw = match raw.split_at_checked(size) {
            Some((block, b"\n" | b"\r\n")) => block,
            _ => raw,
        };
        let digits = hex_digits(&text);
        let mut readings: Vec<Vec<u8>> =
            digits.as_deref().and_then(join_digits).into_iter().chain(base64(&text)).collect();
        if let Some(fitting) = readings.iter().position(|bytes| bytes.len() == size) {
            return Ok(readings.swap_remove(fitting));
        }
        if !is_text(&text) || (as_raw.len() == size && text.len() < SURELY_TEXT_BYTES) {
            return Ok(as_raw.to_vec());
        }
        let (cause, hint) = if text.is_empty() {
            (format!("the {what} is empty"), "check the file, or the command that made it")
        } else if let Some(count) = digits.map(|digits| digits.len()).filter(|n| n % 2 == 1) {
            (
                format!("the {what} has {count} hex digits, but this key's have {}", 2 * size),
                "the sender may have dropped a leading zero, or it is cut short",
            )
        } else if !readings.is_empty() {
            return Ok(readings.swap_remove(0));
        } else if text.chars().all(is_base64) {
            let (count, wanted) = (text.trim_end_matches('=').len(), size + size.div_ceil(3));
            (
                format!(
                    "the {what} is damaged base64, of {count} characters where this key's {size} bytes take {wanted}"
                ),
                "check that it was copied whole and once, and that this is its key",
            )
        } else {
            (
                format!("this is text, but not a {what} in base64 or hex"),
                "check that this is the right file, and that it holds nothing else",
            )
        };
        Err(self.failure(cause, hint))
    }

    fn failure(&self, cause: impl Into<String>, hint: impl Into<String>) -> Failure {
        Failure::new(cause, hint).about(input::name(self.path).display())
    }
}

/// The text without what keeping it has added: encoding, armour lines, escapes, quotes and spaces.
fn bare_text(bytes: &[u8]) -> String {
    let text = Encoding::detect(bytes).decode(bytes);
    let text = text.replace("\\n", "\n").replace("\\r", "\r").replace("\\/", "/");
    // `openssl dgst -hex` writes "SHA2-256(file)= " first.
    let after_name = text.rsplit_once(")= ").map(|(_, hex)| hex);
    let text = after_name
        .filter(|hex| hex.trim().len() >= SURELY_TEXT_BYTES && is_text(hex.trim()))
        .unwrap_or(&text);
    let is_armor = |line: &str| {
        ["-----BEGIN ", "-----END "].iter().any(|start| line.trim().starts_with(start))
    };
    let lines = text.split(['\n', '\r']).filter(|line| !is_armor(line));
    let invisible =
        |c: char| matches!(c, '\u{1a}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}');
    lines
        .flat_map(str::chars)
        .filter(|&c| !(c.is_whitespace() || invisible(c) || is_wrapping(c)))
        .collect()
}

/// Quotes, and the backslash that continues a line.
fn is_wrapping(c: char) -> bool {
    matches!(c, '"' | '\'' | '`' | '\\' | '\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}')
}

fn is_text(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_graphic())
}

fn is_base64(c: char) -> bool {
    c.is_ascii_alphanumeric() || "+/-_=".contains(c)
}

/// Either alphabet, padded or not.
fn base64(text: &str) -> Option<Vec<u8>> {
    let standard = text.trim_end_matches('=').replace('-', "+").replace('_', "/");
    BASE64_STANDARD_NO_PAD.decode(standard).ok()
}

/// The values of hex digits, which may follow `0x` and be grouped by spaces, colons or hyphens.
pub fn hex_digits(text: &str) -> Option<Vec<u8>> {
    let text = text.trim();
    let text = ["0x", "0X"].iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(text);
    let digits = text.chars().filter(|&c| !(c.is_whitespace() || c == ':' || c == '-'));
    digits.map(|c| c.to_digit(16).map(|digit| digit as u8)).collect()
}

/// The bytes that an even number of hex digits make.
pub fn join_digits(digits: &[u8]) -> Option<Vec<u8>> {
    let (pairs, rest) = digits.as_chunks();
    rest.is_empty().then(|| pairs.iter().map(|[high, low]| high << 4 | low).collect())
}
