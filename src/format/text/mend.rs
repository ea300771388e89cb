//! Repairs that are tried only when no key was found in a text, because each would damage a sound
//! one. Each returns the repaired text, or `None` if the repair does not apply.

use zeroize::Zeroizing;

use crate::format::bytes::{Secret, concat, find, is_line_end, span};
use crate::format::codec::radix::read_hex;

/// Decodes a text that holds nothing but hex digits, however they are spaced.
pub(super) fn hex_dump(text: &[u8]) -> Option<Secret> {
    read_hex(text).ok()
}

/// Removes what a log, a listing or a diff puts around every line. The BEGIN line shows how wide
/// the left margin is, and what the right margin says.
pub(super) fn without_margins(text: &[u8]) -> Option<Secret> {
    let lines = || text.split(|&byte| is_line_end(byte));
    let (left, rest) =
        lines().find_map(|line| find(line, "-----BEGIN").map(|at| (at, &line[at..])))?;
    let label = span(rest, |byte| byte == b'-').1;
    let right = span(&label[find(label, "-----")?..], |byte| byte == b'-').1;
    let mut inside = Zeroizing::new(Vec::with_capacity(text.len() + 1));
    for line in lines() {
        let line = line.get(left..).unwrap_or_default();
        inside.extend_from_slice(line.strip_suffix(right).unwrap_or(line));
        inside.push(b'\n');
    }
    (left + right.len() > 0).then_some(inside)
}

/// Removes a mistyped escape, such as `/n` or `n`, that stands for each line break in PEM. Those
/// characters are base64 digits too, so they are removed only at the end of each line of 64, 70 or
/// 76 digits.
pub(super) fn with_line_breaks(text: &[u8]) -> Option<Secret> {
    let mut mended = Zeroizing::new(Vec::with_capacity(text.len()));
    let mut rest = text;
    while let Some(begin) = find(rest, "-----BEGIN") {
        let label = begin + "-----BEGIN".len();
        let (head, tail) = rest.split_at(label + find(&rest[label..], "-----")? + "-----".len());
        let (body, after) = tail.split_at(find(tail, "-----END")?);
        let escape = ["/r/n", "//n", "/n", "rn", "n"]
            .into_iter()
            .find(|it| body.starts_with(it.as_bytes()))?;
        let lines = |width: usize| -> Option<Vec<&[u8]>> {
            let lines = body[escape.len()..].chunks(width + escape.len());
            lines.map(|line| line.strip_suffix(escape.as_bytes())).collect()
        };
        mended.extend_from_slice(head);
        [64, 70, 76]
            .into_iter()
            .find_map(lines)?
            .iter()
            .for_each(|line| mended.extend_from_slice(line));
        rest = after;
    }
    (!mended.is_empty()).then(|| concat(&[&mended, rest]))
}

/// Removes the comments of a DNS zone file, which run from a semicolon outside quotes to the end of
/// the line. A DKIM key may have them between its parts.
pub(super) fn without_zone_comments(text: &[u8]) -> Option<Secret> {
    let mut mended = Zeroizing::new(Vec::with_capacity(text.len() + 1));
    for line in text.split(|&byte| is_line_end(byte)) {
        let mut is_quoted = false;
        let is_comment = |&byte: &u8| {
            is_quoted ^= byte == b'"';
            byte == b';' && !is_quoted
        };
        mended.extend_from_slice(&line[..line.iter().position(is_comment).unwrap_or(line.len())]);
        mended.push(b'\n');
    }
    (mended.len() <= text.len()).then_some(mended)
}

/// Turns each plus back into a space, in percent-encoded text. A web form sends a space as a plus.
pub(super) fn from_form(text: &[u8]) -> Option<Secret> {
    text.contains(&b'%').then(|| replaced(text, b'+', b' '))
}

/// Turns each space back into a plus. Base64 loses its pluses when it is put in a URL or a form
/// without being percent-encoded.
pub(super) fn with_pluses(text: &[u8]) -> Secret {
    replaced(text, b' ', b'+')
}

fn replaced(text: &[u8], old: u8, new: u8) -> Secret {
    Zeroizing::new(text.iter().map(|&byte| if byte == old { new } else { byte }).collect())
}
