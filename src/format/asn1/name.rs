//! A distinguished name as RFC 4514 writes it, in such a way that it cannot pass for another.
//!
//! `x509-cert` refuses a whole name for one odd attribute, and prints invisible characters as they
//! are. So it supplies only the attributes' names.

use base16ct::HexDisplay;
use x509_cert::der::asn1::{BmpString, ObjectIdentifier};
use x509_cert::der::oid::db::DB;

use super::der::{BMP_STRING, OID, Reader};

const TELETEX_STRING: u8 = 0x14;

/// The tags of UTF8String, NumericString, PrintableString, IA5String and VisibleString.
const UTF8_OR_ASCII: [u8; 5] = [0x0c, 0x12, 0x13, 0x16, 0x1a];

/// The name whose SEQUENCE has this `content`, unless it is empty.
pub(super) fn in_words(content: &[u8]) -> Option<String> {
    let pair = |(_, pair)| attribute(pair).unwrap_or_else(|| format!("#{:x}", HexDisplay(pair)));
    let part = |(_, set)| Vec::from_iter(Reader(set).values().map(pair)).join("+");
    let mut parts = Vec::from_iter(Reader(content).values().map(part));
    parts.reverse();
    (!parts.is_empty()).then(|| parts.join(","))
}

/// `KEY=value`, with the value in hex unless it is text. `None` if the key cannot be read.
fn attribute(pair: &[u8]) -> Option<String> {
    let mut value = Reader(pair);
    let oid = ObjectIdentifier::from_bytes(value.take(OID).ok()?).ok()?;
    let Some(text) = text(value) else { return Some(format!("{oid}=#{:x}", HexDisplay(value.0))) };
    let key = match DB.find_names_for_oid(oid).min_by_key(|name| name.len()) {
        Some(name) => name.to_uppercase(),
        None if oid.to_string() == "2.5.4.97" => "organizationIdentifier".into(),
        None => oid.to_string(),
    };
    Some(format!("{key}={}", escaped(&text)))
}

/// The text of the one string in `value`. Like OpenSSL, this takes a TeletexString for Latin-1, and
/// does not hold a PrintableString to its alphabet.
fn text(mut value: Reader<'_>) -> Option<String> {
    let tag = value.peek()?;
    let bytes = value.take(tag).ok().filter(|_| value.0.is_empty())?;
    match tag {
        BMP_STRING => BmpString::from_ucs2(bytes).ok().map(|text| text.to_string()),
        TELETEX_STRING => Some(bytes.iter().copied().map(char::from).collect()),
        _ => String::from_utf8(bytes.into()).ok().filter(|_| UTF8_OR_ASCII.contains(&tag)),
    }
}

fn escaped(text: &str) -> String {
    let has_equals = text.contains('=');
    let escape = |(i, c): (usize, char)| match c {
        '"' | '+' | ',' | ';' | '<' | '>' | '\\' => format!("\\{c}"),
        '#' | ' ' if i == 0 && text != " " => format!("\\{c}"),
        ' ' if i + 1 == text.len() => "\\20".into(),
        // In OpenSSL's spelling, `/O=` would start another part.
        '/' if has_equals => "\\2f".into(),
        _ if c.is_ascii_graphic() || is_visible(c) => c.into(),
        _ => c.to_string().bytes().map(|byte| format!("\\{byte:02x}")).collect(),
    };
    text.char_indices().map(escape).collect()
}

/// Whether `c` leaves a mark after a letter. The standard library knows the control codes, the
/// format characters and the odd spaces, which leaves the fillers and the variation selectors.
fn is_visible(c: char) -> bool {
    let is_blank =
        matches!(c as u32, 0x34f | 0x115f | 0x1160 | 0x3164 | 0xffa0 | 0xfe00..=0xfe0f | 0xe0000..);
    !is_blank && format!("a{c}").escape_debug().count() == 2
}
