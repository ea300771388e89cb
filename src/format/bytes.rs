//! Helpers for bytes that may be secret, and for making a file's text safe to show.

use zeroize::Zeroizing;

/// Bytes that are wiped on drop. Allocate them at their full size: a vector that grows frees its
/// old block without wiping it.
pub(super) type Secret = Zeroizing<Vec<u8>>;

/// Joins `parts` in one allocation.
pub(super) fn concat(parts: &[&[u8]]) -> Secret {
    join(parts)
}

/// As [`concat`], for parts of any one type, such as a list of [`Secret`]s.
pub(super) fn join(parts: &[impl AsRef<[u8]>]) -> Secret {
    let length = parts.iter().map(|part| part.as_ref().len()).sum();
    let mut whole = Zeroizing::new(Vec::with_capacity(length));
    parts.iter().for_each(|part| whole.extend_from_slice(part.as_ref()));
    whole
}

/// The offset of the first `needle` in `text`. The needle's last byte is compared first. So if that
/// byte is not a digit of base64, the search takes the same path through any secret in base64.
pub(super) fn find(text: &[u8], needle: &str) -> Option<usize> {
    let needle = needle.as_bytes();
    text.windows(needle.len()).position(|window| window.last() == needle.last() && window == needle)
}

/// Splits `text` before its first byte that is not `wanted`.
pub(super) fn span(text: &[u8], wanted: impl Fn(u8) -> bool) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|&byte| !wanted(byte)).unwrap_or(text.len()))
}

pub(super) fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Whether two different lines of `text` start with `header`, which ends in a colon.
pub(super) fn has_twice(text: &[u8], header: &str) -> bool {
    let lines = text.split(|&byte| is_line_end(byte)).map(<[u8]>::trim_ascii);
    let mut lines = lines.filter(|line| find(line, header) == Some(0));
    lines.next().is_some_and(|first| lines.any(|line| line != first))
}

/// Whether `c` could start a line, drive a terminal, or reorder the text around it.
pub fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Text from a file as one line that is safe to print, or `None` if it is blank.
pub(super) fn one_line(text: &[u8]) -> Option<String> {
    let line = String::from_utf8_lossy(text).replace(is_control, " ");
    Some(line.trim().to_owned()).filter(|line| !line.is_empty())
}

/// `text` as a string, if it is short and plain enough to be a name, such as a cipher's. An error
/// may quote such a name. It must not quote anything else, which might be part of a secret.
pub(super) fn name(text: &[u8]) -> Option<&str> {
    let fits = |byte: &u8| byte.is_ascii_alphanumeric() || b"-@._".contains(byte);
    str::from_utf8(text).ok().filter(|_| (1..=48).contains(&text.len()) && text.iter().all(fits))
}
