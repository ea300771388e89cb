//! Reads the members of a JSON object as slices of its text, so that no secret is copied.
//!
//! The reader also accepts JSON as shells and other languages print it: with single quotes or no
//! quotes, and with a comma after the last member.

use std::borrow::Cow;
use std::collections::HashMap;

use serde_json::value::RawValue;

use crate::format::bytes::{Secret, concat, is_control, name, span};
use crate::format::codec::radix::Alphabet;

/// An iterator over an object's members, which gives each name and the text of its value. It stops
/// at the end of the object, or at the first thing that is not a member.
pub(in crate::format) struct Members<'a> {
    /// The text after what has been read.
    pub(in crate::format) rest: &'a [u8],
    /// Whether the closing brace was reached.
    pub(in crate::format) closed: bool,
}

impl<'a> Members<'a> {
    /// Starts on the object whose opening brace is the first byte of `text`.
    pub(in crate::format) fn new(text: &'a [u8]) -> Self {
        Self { rest: &text[1..], closed: false }
    }

    /// Skips white space, and then `byte` if it comes next. Returns whether it did.
    fn skip(&mut self, byte: u8) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.strip_prefix(&[byte]).map(|rest| self.rest = rest).is_some()
    }

    /// Takes the text of the next value: a string with its quotes, a bare word, or a whole array or
    /// object.
    fn value(&mut self) -> Option<&'a [u8]> {
        let text = self.rest.trim_ascii_start();
        let length = match text.first()? {
            b'"' | b'\'' | b'[' | b'{' => enclosed_length(text),
            _ => {
                let is_bare = |byte: u8| Alphabet::Either.has(byte) || b"=.@".contains(&byte);
                Some(span(text, is_bare).0.len())
            }
        };
        self.rest = &text[length.unwrap_or(text.len())..];
        length.filter(|&length| length > 0).map(|length| &text[..length])
    }
}

impl<'a> Iterator for Members<'a> {
    type Item = (&'a [u8], &'a [u8]);

    fn next(&mut self) -> Option<Self::Item> {
        self.skip(b',');
        if self.skip(b'}') {
            self.closed = true;
            return None;
        }
        if matches!(self.rest, [b'{' | b'[', ..]) {
            return None;
        }
        let name = unquoted(self.value()?);
        self.skip(b':').then(|| self.value())?.map(|value| (name, value))
    }
}

/// The first member with a `wanted` name that has two different values in the object that starts
/// `text`, in words for a message. Names are compared without their escapes.
pub(crate) fn repeated_name(text: &[u8], wanted: impl Fn(&[u8]) -> bool) -> Option<String> {
    let mut seen = HashMap::new();
    Members::new(text).find_map(|(spelling, value)| {
        let unescaped =
            || serde_json::from_slice::<String>(&concat(&[b"\"", spelling, b"\""])).ok();
        let unescaped = spelling.contains(&b'\\').then(unescaped).flatten();
        let plain = unescaped.map_or(Cow::Borrowed(spelling), |it| Cow::Owned(it.into_bytes()));
        let earlier = wanted(&plain).then(|| seen.insert(plain.clone(), value))??;
        (earlier != value).then(|| name(&plain).map_or("a member".into(), |it| format!("{it:?}")))
    })
}

/// The length of the string, array or object that starts `text`, if it ends.
fn enclosed_length(text: &[u8]) -> Option<usize> {
    let (mut depth, mut quote, mut escaped) = (0usize, None::<u8>, false);
    for (i, &byte) in text.iter().enumerate() {
        if std::mem::take(&mut escaped) || Alphabet::Either.has(byte) {
            continue;
        }
        match (quote, byte) {
            (_, b'\\') => escaped = true,
            (Some(open), _) if open == byte => quote = None,
            (None, b'"' | b'\'') => quote = Some(byte),
            (None, b'[' | b'{') => depth += 1,
            (None, b']' | b'}') => depth -= 1,
            _ => {}
        }
        if depth == 0 && quote.is_none() {
            return Some(i + 1);
        }
    }
    None
}

/// A value without its quotes. Escapes stay as they are.
pub(in crate::format) fn unquoted(value: &[u8]) -> &[u8] {
    match value {
        [b'"' | b'\'', inside @ .., _] => inside,
        _ => value,
    }
}

/// Whether an unquoted value is a whole number, or a word such as `null` or `NaN` that some
/// language prints in place of one.
pub(in crate::format) fn is_literal(value: &[u8]) -> bool {
    let words = ["true", "false", "null", "nil", "none", "undefined", "nan", "inf", "infinity"];
    let value = value.strip_prefix(b"-").unwrap_or(value);
    value.iter().all(u8::is_ascii_digit)
        || words.iter().any(|word| value.eq_ignore_ascii_case(word.as_bytes()))
}

/// The text of each object in `array`.
pub(in crate::format) fn objects(mut array: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        array = span(array, |byte| byte != b'{').1;
        array.split_off(..enclosed_length(array)?)
    })
}

/// Rewrites a value as strict JSON, on one line and with control codes escaped. Returns `None` if
/// the result is not valid JSON. The value may be secret, so it is never parsed into memory that
/// would not be wiped.
pub(in crate::format) fn strict(value: &[u8]) -> Option<Secret> {
    let text = match str::from_utf8(value).ok()? {
        "True" => "true",
        "False" => "false",
        "None" => "null",
        text => text,
    };
    let is_json = |text: &[u8]| serde_json::from_slice::<&RawValue>(text).is_ok();
    let is_bare_word = !text.starts_with(['[', '{', '"', '\'']) && !is_json(text.as_bytes());
    let quotes = if is_bare_word { "\"" } else { "" };
    // Room for every escape and a pair of quotes, so that the buffer never has to grow.
    let length = text.len() + 5 * text.matches(is_control).count() + text.matches('"').count() + 2;
    let mut json = Secret::new(Vec::with_capacity(length));
    let (mut quote, mut escaped) = (None, false);
    for c in quotes.chars().chain(text.chars()).chain(quotes.chars()) {
        let was_escaped = std::mem::replace(&mut escaped, false);
        match (quote, c) {
            (None, '"' | '\'') => {
                quote = Some(c);
                json.push(b'"');
            }
            (None, _) if c.is_ascii_whitespace() => {}
            (Some(open), _) if open == c && !was_escaped => {
                quote = None;
                json.push(b'"');
            }
            (Some(_), '"') if !was_escaped => json.extend(b"\\\""),
            (Some(_), _) if is_control(c) => json.extend(format!("\\u{:04x}", c as u32).bytes()),
            _ => {
                escaped = c == '\\' && !was_escaped;
                json.extend(c.encode_utf8(&mut [0; 4]).bytes());
            }
        }
    }
    is_json(&json).then_some(json)
}
