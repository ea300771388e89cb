//! Undoes what happens to a key, a ciphertext or a signature on its way: the escapes of JSON,
//! shells, URLs and HTML, the joining of strings in source code, and a word processor's
//! punctuation.

use zeroize::Zeroizing;

use crate::format::bytes::{Secret, span};
use crate::format::codec::radix::Alphabet;

/// What an escaped line break becomes. Line numbers count only `\n`, so with `\r` they still match
/// the lines of the user's file.
const BREAK: &[u8] = b"\r";

/// Each fixed spelling, and what it stands for. Escapes that give a character's number are handled
/// in [`replace`].
const SPELLINGS: [(&str, &[u8]); 31] = [
    ("\0", b""),
    ("\"\"", b"\""),
    ("\n// ", b"\n"),
    ("\n- ", b"\n"),
    ("`n", BREAK),
    ("`r", BREAK),
    ("<br>", BREAK),
    ("<br/>", BREAK),
    ("<br />", BREAK),
    ("&quot;", b"\""),
    ("&nbsp;", b" "),
    ("&gt;", b">"),
    ("&lt;", b"<"),
    ("\u{a0}", b" "),
    ("\u{ad}", b""),
    ("\u{200b}", b""),
    ("\u{200e}", b""),
    ("\u{2010}", b"-"),
    ("\u{2011}", b"-"),
    ("\u{2013}", b"--"),
    ("\u{2014}", b"--"),
    ("\u{2018}", b"'"),
    ("\u{2019}", b"'"),
    ("\u{201c}", b"\""),
    ("\u{201d}", b"\""),
    ("\u{2028}", BREAK),
    ("\u{202f}", b" "),
    ("\u{2060}", b""),
    ("\u{2212}", b"-"),
    ("\u{3000}", b" "),
    ("\u{feff}", b""),
];

/// `text` with its escapes undone, or `None` if it has none.
pub(super) fn unescape(text: &[u8]) -> Option<Secret> {
    // Each replacement is shorter than what it replaces, so the buffer never has to grow.
    let mut plain = Zeroizing::new(Vec::with_capacity(text.len()));
    let mut rest = text;
    while let [first, tail @ ..] = rest {
        let replaced = if Alphabet::Either.has(*first) { None } else { replace(rest, &mut plain) };
        rest = replaced.unwrap_or_else(|| {
            plain.push(*first);
            tail
        });
    }
    (plain.len() < text.len()).then_some(plain)
}

/// If an escape starts `text`, appends its meaning to `plain` and returns the text after it.
fn replace<'a>(text: &'a [u8], plain: &mut Vec<u8>) -> Option<&'a [u8]> {
    let numbered = match text {
        // Each further layer of quoting doubles the backslashes.
        [b'\\', ..] => match span(text, |byte| byte == b'\\').1 {
            [b'n' | b'r', rest @ ..] => Some((b'\r', rest)),
            [b't', rest @ ..] => Some((b' ', rest)),
            [b'u', rest @ ..] if number(rest, 4, 16).is_some() => number(rest, 4, 16),
            [b'x', rest @ ..] if number(rest, 2, 16).is_some() => number(rest, 2, 16),
            // In `\""`, the first quote is escaped and the second ends the string. They must not be
            // merged, as a spreadsheet's doubled quote is.
            [b'"', rest @ ..] if rest.starts_with(b"\"") => Some((b'"', rest)),
            rest => return Some(rest),
        },
        // The `>` that mail puts before a quoted line, however many there are.
        [b'\n', b'>', rest @ ..] => {
            plain.push(b'\n');
            return Some(span(rest, |byte| b"> ".contains(&byte)).1);
        }
        // Text that was percent-encoded twice has `%25` for each `%`.
        [b'%', b'2', b'5', rest @ ..] | [b'%', rest @ ..] => number(rest, 2, 16),
        [b'&', b'#', b'x' | b'X', rest @ ..] => entity(rest, 16),
        [b'&', b'#', rest @ ..] => entity(rest, 10),
        [b'"' | b'\'', rest @ ..] => after_join(rest).map(|rest| (b'\r', rest)),
        _ => None,
    };
    if let Some((byte, rest)) = numbered {
        plain.push(if byte == b'\n' { b'\r' } else { byte });
        return Some(rest);
    }
    let (spelling, meaning) = SPELLINGS.iter().find(|(spelling, _)| {
        spelling.as_bytes()[0] == text[0] && text.starts_with(spelling.as_bytes())
    })?;
    plain.extend_from_slice(meaning);
    Some(&text[spelling.len()..])
}

/// Reads the first `digits` characters of `text` as the number of a byte. Returns that byte, and
/// the text after it.
fn number(text: &[u8], digits: usize, radix: u32) -> Option<(u8, &[u8])> {
    let (digits, rest) = text.split_at_checked(digits)?;
    Some((u8::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()?, rest))
}

/// As [`number`], for the digits of an HTML entity, which end in a semicolon.
fn entity(text: &[u8], radix: u32) -> Option<(u8, &[u8])> {
    let (byte, rest) = number(text, text.iter().take(5).position(|&byte| byte == b';')?, radix)?;
    Some((byte, &rest[1..]))
}

/// If `text` starts with the rest of a join of two strings, such as ` + "`, the text after that.
fn after_join(text: &[u8]) -> Option<&[u8]> {
    let [b'+' | b'.' | b'&', rest @ ..] = text.trim_ascii_start() else { return None };
    let [b'"' | b'\'', rest @ ..] = rest.trim_ascii_start() else { return None };
    Some(rest)
}
