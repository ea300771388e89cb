//! Reads the file of a ciphertext or a signature. A JWE is read in full. Anything else should be
//! one block, so only the first piece of it is read.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use rsakit::format::text;
use rsakit::scheme::jwe;

use super::foreign;
use crate::failure::{Failure, Outcome};
use crate::input;

/// How much is read at a time. One block in any form, or a JWE's header in UTF-16, takes far less.
const PIECE_BYTES: usize = 256 << 10;

/// The length of the longest JWE: its ciphertext in base64, and room for its four short parts.
const MAX_JWE_CHARS: usize = jwe::MAX_MESSAGE_BYTES / 3 * 4 + PIECE_BYTES;

/// Enough for the longest JWE, wrapped and in UTF-16.
const MAX_JWE_PIECES: usize = 3 * (jwe::MAX_MESSAGE_BYTES / PIECE_BYTES);

/// No escape has this many letters and digits in a row, so text can be cut after such a run.
const PLAIN_RUN: usize = 8;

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

    /// Reads and returns the whole token, if the input looks like a JWE or a JWS. It is unwrapped
    /// a piece at a time, so that a long one is in memory only once.
    pub fn token(&self) -> Outcome<Option<Vec<u8>>> {
        if !is_token(&text::unwrap(&self.start)) {
            return Ok(None);
        }
        let (mut decoder, mut pending) = (encoding_rs::UTF_8.new_decoder(), String::new());
        // With this much room, the decoder always takes a whole piece.
        let mut decoded = "\0".repeat(4 * PIECE_BYTES);
        let (mut token, mut piece) = (Vec::new(), self.start.clone());
        for _ in 0..MAX_JWE_PIECES {
            let is_last = piece.len() < PIECE_BYTES;
            let (_, _, length, _) = decoder.decode_to_str(&piece, &mut decoded, is_last);
            pending.push_str(&decoded[..length]);
            let is_plain = |run: &[u8]| !is_last && run.iter().all(u8::is_ascii_alphanumeric);
            let run = pending.as_bytes().windows(PLAIN_RUN).rposition(is_plain);
            let cut = run.map_or(pending.len(), |start| start + PLAIN_RUN);
            let part = text::unwrap(pending.drain(..cut).as_str().as_bytes());
            if token.len() + part.len() > MAX_JWE_CHARS {
                break;
            }
            // Grow by an eighth at a time. Even if the allocator then copies the token, the memory
            // used stays within three times the size of the message.
            if token.capacity() - token.len() < part.len() {
                let growth = part.len().max(token.len() / 8);
                input::reserve(self.path, &mut token, growth)?;
            }
            token.extend_from_slice(part.as_bytes());
            if is_last {
                token.shrink_to_fit();
                return Ok(Some(token));
            }
            piece = self.next_piece()?;
        }
        let cause = "the JWE is past the limit of 1 GiB for its message";
        Err(Failure::new(cause, "ask the sender to split the message").about_input(self.path))
    }

    /// Decodes the input as one block. `what` is "ciphertext" or "signature". `size` is the key's
    /// size in bytes, and is used to choose among possible encodings. A block of another length is
    /// still returned, so that the library's error can explain it.
    pub fn block(&self, what: &str, size: usize) -> Outcome<Vec<u8>> {
        if self.start.len() == PIECE_BYTES || self.start.is_empty() {
            let length = if self.start.is_empty() { "empty" } else { "256 KiB or more" };
            let cause = format!("the input is {length}, but this key's {what}s are {size} bytes");
            let hint = format!("check that this is the {what}'s file");
            return Err(Failure::new(cause, hint).about_input(self.path));
        }
        let block = text::read_block(&self.start, size);
        let decoded = block.as_deref().unwrap_or_default();
        if decoded.len() != size
            && let Some(failure) = foreign::recognize(&self.start, decoded, what)
        {
            return Err(failure.about_input(self.path));
        }
        block.map_err(|error| Failure::from(error).about_input(self.path))
    }
}

/// Whether the unwrapped text `start` begins a JWE or a JWS. A compact token has dots, so it cannot
/// be confused with base64 or hex.
fn is_token(start: &str) -> bool {
    // A JSON object starts with `{` and a quote or white space, which is "ey" or "ew" in base64.
    let is_compact = (start.starts_with("ey") || start.starts_with("ew")) && start.contains('.');
    let has = |member: &str| start.contains(&format!("{member}:"));
    let is_json = start.starts_with('{')
        && has("ciphertext")
        && ["protected", "recipients", "encrypted_key"].into_iter().any(has);
    is_json || is_compact && start.bytes().all(|byte| byte.is_ascii_graphic())
}
