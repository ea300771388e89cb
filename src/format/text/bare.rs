//! Base64 or hex with no armour around it, where only the contents can say where a key ends.

use crate::ErrorKind;
use crate::format::binary::{SIGNATURE_BYTES, Structure};
use crate::format::bytes::{Secret, span};
use crate::format::codec::radix::{Alphabet, decode_base64, decode_hex, read_hex};
use crate::format::fault::cut_short;
use crate::format::model::entry::Found;
use crate::format::ssh;

/// A shorter word is not tried as the start of a key.
const SHORTEST_WORD: usize = 12;

pub(super) enum Bare {
    Keys(Vec<Found>),
    /// A whole file, encoded once more.
    File(Secret),
    Nothing,
}

/// Whether the word that starts `text` is long enough to be tried.
pub(super) fn may_start(text: &[u8]) -> bool {
    text.get(..SHORTEST_WORD)
        .is_some_and(|word| word.iter().all(|&byte| Alphabet::Either.has(byte)))
}

/// What the word that starts `text` begins, and how much text that takes. `before` leads up to it.
pub(super) fn read(before: &[u8], text: &[u8]) -> (Bare, usize) {
    let word = span(text, |byte| Alphabet::Standard.has(byte)).0;
    let prefix = if word.starts_with(b"0x") { 2 } else { 0 };
    if is_hex_of_file(&word[prefix..])
        && let Some((bytes, used)) = hex_lines(&text[prefix..])
    {
        return (Bare::File(bytes), prefix + used);
    }
    let (start, _) = decode_base64(text, Alphabet::Either, SIGNATURE_BYTES);
    match Structure::of(&start) {
        Some(structure) => read_structure(structure, before, text, start),
        None if is_text(&start) => {
            let (bytes, used) = decode_base64(text, Alphabet::Either, usize::MAX);
            (Bare::File(bytes), used)
        }
        None => (Bare::Nothing, word.len()),
    }
}

fn read_structure(
    structure: Structure,
    before: &[u8],
    text: &[u8],
    mut bytes: Secret,
) -> (Bare, usize) {
    let is_ssh_line = matches!(structure, Structure::SshPublic);
    // With base64url, a line that is cut short would run on into the next one's `ssh-rsa`.
    let alphabet = if is_ssh_line { Alphabet::Standard } else { Alphabet::Either };
    let least = if is_ssh_line { 0 } else { bytes.len() };
    let used = loop {
        let wanted = structure.length(&bytes).max(least);
        let used: usize;
        (bytes, used) = decode_base64(text, alphabet, wanted);
        // An indefinite length is known only once too much is read.
        let next = structure.length(&bytes).max(least);
        if next == wanted || (bytes.len() < wanted && next > bytes.len()) {
            break used;
        }
    };
    let (taken, after) = text.split_at(used);
    let found = match structure.read(&bytes) {
        // A remark may show the start of a key as an example.
        Err(_) if is_ssh_line && ssh::public::is_commented_out(before, text) => {
            return (Bare::Nothing, used);
        }
        Ok(found) if found.is_empty() => return (Bare::Nothing, used),
        Ok(_) if !ends_here(taken, after, is_ssh_line) => vec![Err(cut_short().into())],
        Ok(mut found) => {
            for entry in found.iter_mut().flatten().filter(|_| is_ssh_line) {
                ssh::public::read_line(entry, before, after);
            }
            found
        }
        // Any base64 may by chance start as short DER does.
        Err(error)
            if error.kind() == ErrorKind::Malformed && matches!(bytes[..], [0x30, ..0x81, ..]) =>
        {
            return (Bare::Nothing, used);
        }
        Err(error) => vec![Err(error.into())],
    };
    (Bare::Keys(found), used)
}

/// Whether a key that took `taken` ended with its own text, and did not borrow from what follows
/// to make up its length.
fn ends_here(taken: &[u8], after: &[u8], is_ssh_line: bool) -> bool {
    let goes_on =
        |&byte: &u8| Alphabet::Standard.has(byte) || (is_ssh_line && b"-_@.".contains(&byte));
    let gaps = taken.iter().filter(|&&byte| !Alphabet::Either.has(byte) && byte != b'=');
    let took_comment = is_ssh_line && gaps.eq(b" ");
    taken.ends_with(b"=") || !(after.first().is_some_and(goes_on) || took_comment)
}

/// Decodes the hex that starts `text`, with any further lines of it, and says how much that took.
fn hex_lines(text: &[u8]) -> Option<(Secret, usize)> {
    let mut used = 0;
    loop {
        let gap = span(&text[used..], |byte| byte.is_ascii_whitespace()).0.len();
        let line = span(&text[used + gap..], |byte| Alphabet::Standard.has(byte)).0;
        if line.is_empty() || decode_hex(line).is_none() {
            return read_hex(&text[..used]).ok().filter(|_| used > 0).map(|bytes| (bytes, used));
        }
        used += gap + line.len();
    }
}

/// Short DER does not count, since any hash in hex may by chance start as that does.
fn is_hex_of_file(word: &[u8]) -> bool {
    let is_known =
        |start: Secret| is_text(&start) || start[0] != 0x30 && Structure::of(&start).is_some();
    word.starts_with(b"308")
        || word.get(..2 * SIGNATURE_BYTES).and_then(decode_hex).is_some_and(is_known)
}

/// Whether `start` is ASCII, maybe as UTF-16 or after a byte-order mark.
fn is_text(start: &[u8]) -> bool {
    let is_plain = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace() || *byte == 0;
    start.len() == SIGNATURE_BYTES && start[3..].iter().all(is_plain) && start[3..5] != [0, 0]
}
