//! Last resorts for a text in which no key was found: changes that would harm a sound one.

use zeroize::Zeroizing;

use crate::format::bytes::{Secret, concat, find, is_line_end, span};
use crate::format::codec::radix::read_hex;

/// The bytes of a dump that holds nothing but hex digits, however they are spaced.
pub(super) fn hex_dump(text: &[u8]) -> Option<Secret> {
    read_hex(text).ok()
}

/// Takes from each line the margins that the BEGIN line has, as in a log, a listing or a diff.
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

/// Armour in which a wrong escape, such as `/n` or `n`, stands for each line break. It may be
/// base64 too, so it is taken out only where a line of a usual width ends.
pub(super) fn with_line_breaks(text: &[u8]) -> Option<Secret> {
    let mut mended = Zeroizing::new(Vec::with_capacity(text.len()));
    let mut rest = text;
    while let Some(begin) = find(rest, "-----BEGIN") {
        let label = begin + "-----BEGIN".len();
        let (head, tail) = rest.split_at(label + find(&rest[label..], "-----")? + "-----".len());
        let (body, after) = tail.split_at(find(tail, "-----END")?);
        let mark = ["/r/n", "//n", "/n", "rn", "n"]
            .into_iter()
            .find(|it| body.starts_with(it.as_bytes()))?;
        let lines = |width: usize| -> Option<Vec<&[u8]>> {
            let lines = body[mark.len()..].chunks(width + mark.len());
            lines.map(|line| line.strip_suffix(mark.as_bytes())).collect()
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

/// Takes out what follows a semicolon outside quotes, as the comments of a DNS zone file do.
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

/// A web form sends each space as a plus.
pub(super) fn from_form(text: &[u8]) -> Option<Secret> {
    text.contains(&b'%').then(|| replaced(text, b'+', b' '))
}

/// Text that was decoded as a form, and never encoded as one, has lost each plus to a space.
pub(super) fn with_pluses(text: &[u8]) -> Secret {
    replaced(text, b' ', b'+')
}

fn replaced(text: &[u8], old: u8, new: u8) -> Secret {
    Zeroizing::new(text.iter().map(|&byte| if byte == old { new } else { byte }).collect())
}
