//! Finding one block of the key's size in a file, or saying why there is none.

use rsakit::for_command::{NotHex, spaced_hex};
use rsakit::format::text;
use serde_json::Value;

use super::foreign;
use super::text::{SURELY_TEXT_BYTES, bare_text, is_text, lines, readings, squeezed};
use crate::failure::{Failure, Outcome};

/// How many of a JSON object's members an error names.
const LISTED: usize = 5;

/// Decodes the ciphertext or signature in `raw`. `what`
/// says which of the two it is, and `size` is the key's size in bytes.
///
/// If the bytes have the wrong length and no more specific cause is found, they are returned
/// anyway. The library's error then explains the length.
pub fn read(raw: &[u8], what: &str, size: usize) -> Outcome<Vec<u8>> {
    let word = bare_text(raw);
    if let Some(block) = fitting(&word, size) {
        return Ok(block);
    }
    let as_raw = match raw.split_at_checked(size) {
        Some((block, b"\n" | b"\r\n")) => block,
        _ => raw,
    };
    let is_binary = !is_text(&word);
    if as_raw.len() == size && (is_binary || word.len() < SURELY_TEXT_BYTES) {
        return Ok(as_raw.to_vec());
    }
    let mut members = Vec::new();
    if let Ok(json @ (Value::Object(_) | Value::Array(_))) =
        serde_json::from_str(&text::decode(raw))
    {
        collect(&json, "", size, &mut members);
        if members.len() != 1 {
            return Err(no_one_member(&members, what, size));
        }
    }
    if let Some(block) = members.pop().map(|(_, block)| block).or_else(|| with_pluses(raw, size)) {
        return Ok(block);
    }
    if let Some(failure) = foreign::recognize(raw, &word, what) {
        return Err(failure);
    }
    if is_binary { Ok(raw.to_vec()) } else { misfit(raw, &word, what, size) }
}

/// The block of `size` bytes that `word` encodes. It may be encoded twice, as happens when the
/// output of `sign` is piped into `base64`.
fn fitting(word: &str, size: usize) -> Option<Vec<u8>> {
    let once = |word: &str| readings(word).find(|bytes| bytes.len() == size);
    once(word).or_else(|| readings(word).find_map(|inner| once(&bare_text(&inner))))
}

/// Decodes base64 in which each `+` has become a space. That happens when it is sent in a URL or a
/// web form without being escaped.
fn with_pluses(raw: &[u8], size: usize) -> Option<Vec<u8>> {
    let within_lines = squeezed(&lines(raw).concat().replace(' ', "+"));
    let all: Vec<u8> = raw.iter().map(|&byte| if byte == b' ' { b'+' } else { byte }).collect();
    let has_lost_them = !bare_text(raw).contains(['+', '-', '_']);
    fitting(&within_lines, size)
        .or_else(|| fitting(&bare_text(&all), size))
        .filter(|_| has_lost_them)
}

/// Adds to `found` each string inside `value` that decodes to a block of `size` bytes, with its
/// path in the JSON, such as `data.items[0]`.
fn collect(value: &Value, place: &str, size: usize, found: &mut Vec<(String, Vec<u8>)>) {
    match value {
        Value::String(text) => {
            let block = fitting(&bare_text(text.as_bytes()), size);
            found.extend(block.map(|block| (place.trim_start_matches('.').into(), block)));
        }
        Value::Object(members) => members
            .iter()
            .for_each(|(name, inner)| collect(inner, &format!("{place}.{name}"), size, found)),
        Value::Array(items) => items
            .iter()
            .zip(0..)
            .for_each(|(inner, at)| collect(inner, &format!("{place}[{at}]"), size, found)),
        _ => {}
    }
}

fn no_one_member(members: &[(String, Vec<u8>)], what: &str, size: usize) -> Failure {
    if members.is_empty() {
        return Failure::new(
            format!("this is JSON, and no string in it is a {what} of this key's {size} bytes"),
            "check that this is the right file and key; a list of bytes must be saved raw, or in base64",
        );
    }
    let names: Vec<&str> = members.iter().take(LISTED).map(|(name, _)| name.as_str()).collect();
    Failure::new(
        format!("this is JSON, and {} of its strings could be the {what}", members.len()),
        format!("give one of them by itself, such as {}", names.join(" or ")),
    )
}

/// Handles text that does not decode to one block of this key's size. If it decodes to another
/// length, returns those bytes for the library to explain. Otherwise says what is wrong with it.
fn misfit(raw: &[u8], word: &str, what: &str, size: usize) -> Outcome<Vec<u8>> {
    // The text may be several blocks, each ended by a line break or by base64's `=` padding.
    let lines: Vec<String> = lines(raw).iter().map(|line| squeezed(line)).collect();
    let padded: Vec<String> = word.split('=').filter(|it| !it.is_empty()).map(Into::into).collect();
    for parts in [lines, padded].into_iter().filter(|parts| parts.len() > 1) {
        let blocks: Option<Vec<Vec<u8>>> = parts.iter().map(|part| fitting(part, size)).collect();
        if let Some(blocks) = blocks {
            return Ok(blocks.concat());
        }
    }
    let is_base64 = |c: char| c.is_ascii_alphanumeric() || "+/-_=".contains(c);
    let (cause, hint) = if word.is_empty() {
        (format!("the {what} is empty"), "check the file, or the command that made it")
    } else if let Err(NotHex::Odd(count)) = spaced_hex(word.as_bytes()) {
        (
            format!("the {what} has {count} hex digits, but this key's have {}", 2 * size),
            "the sender may have dropped a leading zero, or it is cut short",
        )
    } else if let Some(bytes) = readings(word).next() {
        return Ok(bytes);
    } else if word.chars().all(is_base64) {
        let (count, wanted) = (word.trim_end_matches('=').len(), size + size.div_ceil(3));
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
    Err(Failure::new(cause, hint))
}
