//! Reads the file of a ciphertext or a signature. A JWE is read in full. Anything else should be
//! one block, so only the first piece of it is read.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use rsakit::scheme::jwe;

use super::block;
use super::text::{bare_text, is_text, is_wrapping};
use crate::failure::{Failure, Outcome};
use crate::input;

/// How much is read at a time. One block in any form, or a JWE's header in UTF-16, takes far less.
const PIECE_BYTES: usize = 256 << 10;

/// The length of the longest JWE: its ciphertext in base64, and room for its four short parts.
const MAX_JWE_CHARS: usize = jwe::MAX_MESSAGE_BYTES / 3 * 4 + PIECE_BYTES;

/// Enough for the longest JWE, wrapped and in UTF-16.
const MAX_JWE_FILE_BYTES: u64 = 3 * jwe::MAX_MESSAGE_BYTES as u64;

/// A file that should hold a ciphertext or a signature, of which the start has been read.
pub struct Source<'a> {
    path: &'a Path,
    file: File,
    start: Vec<u8>,
}

impl<'a> Source<'a> {
    pub fn open(path: &'a Path) -> Outcome<Self> {
        let source = Self { path, file: input::open(path)?, start: Vec::new() };
        let mut start = Vec::new();
        source.next_piece(&mut start)?;
        Ok(Self { start, ..source })
    }

    fn next_piece(&self, piece: &mut Vec<u8>) -> Outcome {
        piece.clear();
        input::reserve(self.path, piece, PIECE_BYTES)?;
        let read = (&self.file).take(PIECE_BYTES as u64).read_to_end(piece);
        read.map(drop).map_err(|error| Failure::io("read", input::name(self.path), &error))
    }

    /// Reads and returns the whole token, if the input looks like a JWE or a JWS. A compact token
    /// has dots, so it cannot be confused with base64 or hex.
    pub fn token(&self) -> Outcome<Option<Vec<u8>>> {
        let text = bare_text(&self.start);
        // A JSON object starts with `{` and a quote or white space, which is "ey" or "ew" in
        // base64.
        let compact = text.split_once('.').is_some_and(|(header, _)| {
            ["ey", "ew"].iter().any(|start| header.starts_with(start))
                && header.bytes().all(|byte| byte.is_ascii_graphic())
        });
        let has = |member: &str| text.contains(&format!("{member}:"));
        let json = text.starts_with('{')
            && has("ciphertext")
            && ["protected", "recipients", "encrypted_key"].into_iter().any(has);
        let mut more = self.start.len() == PIECE_BYTES;
        if !(json || compact && (more || is_text(&text))) {
            return Ok(None);
        }
        // Keeping only graphic ASCII drops white space, the zero bytes of UTF-16 and any byte-order
        // mark. Quotes and backslashes are dropped too.
        let belongs = |byte: &u8| byte.is_ascii_graphic() & !is_wrapping(char::from(*byte));
        let mut token: Vec<u8> = text.bytes().filter(belongs).collect();
        let mut total: u64 = 0;
        let mut escaped = self.start.iter().rfind(|&&byte| byte != 0) == Some(&b'\\');
        let mut piece = Vec::new();
        while more {
            self.next_piece(&mut piece)?;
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
            // Grow by an eighth at a time. Even if the allocator then copies the token, the memory
            // used stays within three times the size of the message.
            if token.capacity() - token.len() < piece.len() {
                let growth = PIECE_BYTES.max(token.len() / 8);
                input::reserve(self.path, &mut token, growth)?;
            }
            token.extend_from_slice(&piece);
        }
        token.shrink_to_fit();
        Ok(Some(token))
    }

    /// Decodes the input as one block. `what` is "ciphertext" or "signature". `size` is the key's
    /// size in bytes, and is used to choose among possible encodings. A block of another length is
    /// still returned, so that the library's error can explain it.
    pub fn block(&self, what: &str, size: usize) -> Outcome<Vec<u8>> {
        if self.start.len() == PIECE_BYTES {
            return Err(self.failure(
                format!("the input is 256 KiB or more, but this key's {what}s are {size} bytes"),
                format!("check that this is the {what}'s file"),
            ));
        }
        let name = input::name(self.path);
        block::read(&self.start, what, size).map_err(|failure| failure.about(name.display()))
    }

    fn failure(&self, cause: impl Into<String>, hint: impl Into<String>) -> Failure {
        Failure::new(cause, hint).about(input::name(self.path).display())
    }
}
