//! Finds keys in base64 or hex that has no BEGIN and END lines. Nothing marks the end of such a
//! key, so its length is taken from the bytes as they are decoded.

use crate::ErrorKind;
use crate::format::binary::{SIGNATURE_BYTES, Structure};
use crate::format::bytes::{Secret, span};
use crate::format::codec::radix::{Alphabet, decode_base64, decode_hex, read_hex};
use crate::format::fault::cut_short;
use crate::format::model::entry::Found;
use crate::format::ssh;

/// The fewest base64 characters in a row that are tried as the start of a key.
const SHORTEST_WORD: usize = 12;

/// Whether the word that starts `text` is long enough to be tried.
pub(super) fn may_start(text: &[u8]) -> bool {
    text.get(..SHORTEST_WORD)
        .is_some_and(|word| word.iter().all(|&byte| Alphabet::Either.has(byte)))
}

/// Reads the base64 or hex that starts `text`. Returns what it holds, and how many bytes of `text`
/// it takes. `before` is the text in front of it, where an SSH line has its options. If it decodes
/// to a whole file, `search` is called on that.
pub(super) fn read(
    before: &[u8],
    text: &[u8],
    search: impl FnOnce(&[u8]) -> Vec<Found>,
) -> (Vec<Found>, usize) {
    let word = span(text, |byte| Alphabet::Standard.has(byte)).0;
    let prefix = if word.starts_with(b"0x") { 2 } else { 0 };
    if is_hex_of_file(&word[prefix..])
        && let Some((bytes, used)) = hex_lines(&text[prefix..])
    {
        return (search(&bytes), prefix + used);
    }
    let (start, _) = decode_base64(text, Alphabet::Either, SIGNATURE_BYTES);
    match Structure::of(&start) {
        Some(structure) => read_structure(structure, before, text, start),
        None if is_text(&start) => {
            let (bytes, used) = decode_base64(text, Alphabet::Either, usize::MAX);
            (search(&bytes), used)
        }
        None => (Vec::new(), word.len()),
    }
}

/// Decodes as much of `text` as `structure` says that it needs, and reads the keys in it. `bytes`
/// is the start of the structure, which has been decoded already.
fn read_structure(
    structure: Structure,
    before: &[u8],
    text: &[u8],
    mut bytes: Secret,
) -> (Vec<Found>, usize) {
    let is_ssh_line = matches!(structure, Structure::SshPublic);
    // An SSH line is read in the standard alphabet alone. If `-` were a digit, a line that is cut
    // short would run on into the `ssh-rsa` of the next line.
    let alphabet = if is_ssh_line { Alphabet::Standard } else { Alphabet::Either };
    let least_length = if is_ssh_line { 0 } else { bytes.len() };
    // Each round decodes as far as the bytes so far say, which may reveal a further length.
    let used = loop {
        let wanted = structure.length(&bytes).max(least_length);
        let used: usize;
        (bytes, used) = decode_base64(text, alphabet, wanted);
        // BER's indefinite length is known only after decoding past the end, so `next` may also be
        // less than `wanted`. Stop when the two agree, or when the text has run out.
        let next = structure.length(&bytes).max(least_length);
        if next == wanted || (bytes.len() < wanted && next > bytes.len()) {
            break used;
        }
    };
    let (taken, after) = text.split_at(used);
    let is_short_der = matches!(bytes[..], [0x30, ..0x81, ..]);
    let found = match structure.read(&bytes) {
        // A remark may show the start of a key as an example.
        Err(_) if is_ssh_line && ssh::public::is_commented_out(before, text) => Vec::new(),
        Ok(found) if !found.is_empty() && !ends_here(taken, after, is_ssh_line) => {
            vec![Err(cut_short().into())]
        }
        Ok(mut found) => {
            for entry in found.iter_mut().flatten().filter(|_| is_ssh_line) {
                ssh::public::read_line(entry, before, after);
            }
            found
        }
        // Unrelated base64 may by chance start as a short DER value does, so a short one that is
        // malformed is not reported as a damaged key.
        Err(error) if error.kind() == ErrorKind::Malformed && is_short_der => Vec::new(),
        Err(error) => vec![Err(error.into())],
    };
    (found, used)
}

/// Whether the text `taken` for a key ends where a word ends. If it does not, the key was cut
/// short, and the decoder made up its length from the words that follow.
fn ends_here(taken: &[u8], after: &[u8], is_ssh_line: bool) -> bool {
    let continues_word =
        |&byte: &u8| Alphabet::Standard.has(byte) || (is_ssh_line && b"-_@.".contains(&byte));
    let gaps = taken.iter().filter(|&&byte| !Alphabet::Either.has(byte) && byte != b'=');
    let took_comment = is_ssh_line && gaps.eq(b" ");
    taken.ends_with(b"=") || !(after.first().is_some_and(continues_word) || took_comment)
}

/// Decodes the hex that starts `text`, and any further lines of hex. Returns the bytes, and how
/// many bytes of `text` they take.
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

/// Whether `word` is hex that decodes to the start of a key or of a text. DER counts only if its
/// length is in the long form (`308`), since a hash in hex may by chance start as short DER does.
fn is_hex_of_file(word: &[u8]) -> bool {
    let is_known =
        |start: Secret| is_text(&start) || start[0] != 0x30 && Structure::of(&start).is_some();
    word.starts_with(b"308")
        || word.get(..2 * SIGNATURE_BYTES).and_then(decode_hex).is_some_and(is_known)
}

/// Whether `start` looks like the start of a text in ASCII or UTF-16. The first three bytes are not
/// examined, since they may be a byte-order mark.
fn is_text(start: &[u8]) -> bool {
    let is_plain = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace() || *byte == 0;
    start.len() == SIGNATURE_BYTES && start[3..].iter().all(is_plain) && start[3..5] != [0, 0]
}
