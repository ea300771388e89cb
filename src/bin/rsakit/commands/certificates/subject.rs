//! Parses a subject, written as in RFC 4514 (`CN=x,C=DE`) or as OpenSSL does (`/C=DE/CN=x`).
//!
//! The parser of `x509-cert` is not used, because it takes only the RFC's form, does not check
//! values, and reads a value that starts with `#` as DER. Here a value is always text.

use super::der::{IA5_STRING, PRINTABLE_STRING, SET, UTF8_STRING, identifier, sequence, value};
use crate::failure::{Failure, Outcome, is_control, warn};

const SPELLING: &str = "write it like 'CN=example.com,O=Example\\, Inc.,C=DE' or \
    '/C=DE/O=Example, Inc./CN=example.com', with a \\ before a + or a separator that is in a value";

const COUNTRY: &str = "2.5.4.6";

/// For each attribute: its names, separated by spaces; its object identifier; the DER tag of its
/// value; and the most characters that the value may have.
const ATTRIBUTES: [(&str, &str, u8, usize); 15] = [
    ("CN commonName", "2.5.4.3", UTF8_STRING, 64),
    ("O organizationName", "2.5.4.10", UTF8_STRING, 64),
    ("OU organizationalUnitName", "2.5.4.11", UTF8_STRING, 64),
    ("L localityName", "2.5.4.7", UTF8_STRING, 128),
    ("ST S stateOrProvinceName", "2.5.4.8", UTF8_STRING, 128),
    ("C countryName", COUNTRY, PRINTABLE_STRING, 2),
    ("street streetAddress", "2.5.4.9", UTF8_STRING, 128),
    ("postalCode", "2.5.4.17", UTF8_STRING, 40),
    ("emailAddress email E", "1.2.840.113549.1.9.1", IA5_STRING, 255),
    ("serialNumber", "2.5.4.5", PRINTABLE_STRING, 64),
    ("title", "2.5.4.12", UTF8_STRING, 64),
    ("GN givenName", "2.5.4.42", UTF8_STRING, 64),
    ("SN surname", "2.5.4.4", UTF8_STRING, 64),
    ("DC domainComponent", "0.9.2342.19200300.100.1.25", IA5_STRING, 63),
    ("UID userId", "0.9.2342.19200300.100.1.1", UTF8_STRING, 256),
];

/// The DER of the subject that `text` describes. The subject may be empty.
pub fn parse(text: &str) -> Outcome<Vec<u8>> {
    let slashed = text.trim_start().strip_prefix('/');
    let (separator, other) = if slashed.is_some() { ('/', ',') } else { (',', '/') };
    let mut parts = Vec::new();
    for part in split(slashed.unwrap_or(text), separator).filter(|part| !part.trim().is_empty()) {
        let mut set = Vec::new();
        for pair in split(part, '+') {
            let (key, text) = pair.split_once('=').ok_or_else(|| {
                Failure::new(
                    format!("the subject has \"{pair}\" where KEY=value belongs"),
                    SPELLING,
                )
            })?;
            set.push(attribute(key.trim(), &unescape(text, slashed.is_none())?)?);
            let mut later = split(text, other).skip(1).filter_map(|it| it.split_once('='));
            if later.any(|(key, _)| known(key.trim()).is_some()) {
                warn(format_args!(
                    "all of \"{text}\" is one value, since this subject's parts are separated by {separator}"
                ));
            }
        }
        // DER requires the members of a SET to be sorted.
        set.sort();
        set.dedup();
        parts.push(value(SET, &[&set.concat()]));
    }
    // RFC 4514 writes the parts from last to first.
    if slashed.is_none() {
        parts.reverse();
    }
    Ok(sequence(&[&parts.concat()]))
}

/// The DER of a name that has one attribute.
pub fn single(key: &str, text: &str) -> Outcome<Vec<u8>> {
    Ok(sequence(&[&value(SET, &[&attribute(key, text)?])]))
}

/// Splits at each `separator` that is not escaped.
fn split(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_escaped = false;
    text.split(move |c| {
        let splits = c == separator && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        splits
    })
}

/// Decodes the escapes in a value, and drops the spaces around it unless they are escaped.
fn unescape(text: &str, is_rfc_4514: bool) -> Outcome<String> {
    let refuse =
        |fault: &str| Failure::new(format!("the subject's \"{text}\" has {fault}"), SPELLING);
    let (mut rest, mut bytes, mut end) = (text.trim_start().as_bytes(), Vec::new(), 0);
    let digit = |byte: &u8| char::from(*byte).to_digit(16).filter(|_| is_rfc_4514);
    while !rest.is_empty() {
        let (byte, length) = match rest {
            [b'\\', next, ..] if next.is_ascii_punctuation() || *next == b' ' => (*next, 2),
            [b'\\', after @ ..] => match [0, 1].map(|at| after.get(at).and_then(digit)) {
                [Some(high), Some(low)] => ((16 * high + low) as u8, 3),
                _ => {
                    return Err(refuse(
                        "a \\ that escapes nothing; one that is text is written \\\\",
                    ));
                }
            },
            [b'"' | b';', ..] if is_rfc_4514 => {
                return Err(refuse("a \" or ; with no \\ before it"));
            }
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        if rest[0] != b' ' {
            end = bytes.len();
        }
        rest = &rest[length..];
    }
    bytes.truncate(end);
    String::from_utf8(bytes).map_err(|_| refuse("escaped bytes that are not UTF-8"))
}

fn known(key: &str) -> Option<(&'static str, &'static str, u8, usize)> {
    let is_it = |names: &str| names.split(' ').any(|name| name.eq_ignore_ascii_case(key));
    ATTRIBUTES.into_iter().find(|(names, oid, ..)| is_it(names) || *oid == key)
}

fn attribute(key: &str, text: &str) -> Outcome<Vec<u8>> {
    let (_, oid, tag, most) = known(key).ok_or_else(|| {
        let keys = ATTRIBUTES.map(|(names, ..)| names.split(' ').next().unwrap_or_default());
        let cause = format!("the subject has \"{key}\", which is no attribute that rsakit knows");
        Failure::new(cause, format!("use {}", keys.join(", ")))
    })?;
    let fits = |c: char| match tag {
        PRINTABLE_STRING => c.is_ascii_alphanumeric() || " '()+,-./:=?".contains(c),
        _ => !is_control(c) && (tag == UTF8_STRING || c.is_ascii()),
    };
    let is_code = text.len() == 2 && text.bytes().all(|byte| byte.is_ascii_alphabetic());
    let (fault, hint) = if text.is_empty() {
        ("is empty".into(), "give it a value, or leave it out")
    } else if oid == COUNTRY && !is_code {
        (
            format!("is \"{text}\", and must be two letters"),
            "give the country's code, such as C=DE or C=US",
        )
    } else if let Some(c) = text.chars().find(|&c| !fits(c)) {
        (format!("cannot hold the character {c:?}"), "write it without that character")
    } else if text.chars().count() > most {
        (
            format!("is past the limit of {most} characters"),
            "shorten it; a long host name can be given as a NAME",
        )
    } else {
        let text = if oid == COUNTRY { &text.to_uppercase() } else { text };
        return Ok(sequence(&[&identifier(oid), &value(tag, &[text.as_bytes()])]));
    };
    Err(Failure::new(format!("the subject's {key} {fault}"), hint))
}
