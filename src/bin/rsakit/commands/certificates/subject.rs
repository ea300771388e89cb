//! Parses a subject, written as in RFC 4514 (`CN=x,C=DE`) or as OpenSSL does (`/C=DE/CN=x`).
//!
//! `x509-cert` knows the attributes' names and decodes the escapes. This adds OpenSSL's spelling,
//! and the rules for values.

use rsakit::format::text::is_control;
use x509_cert::attr::AttributeTypeAndValue;
use x509_cert::der::asn1::{Any, ObjectIdentifier, PrintableStringRef};
use x509_cert::der::oid::db::{DB, rfc4519 as id};
use x509_cert::der::{Tag, Tagged};
use x509_cert::name::{Name, RelativeDistinguishedName};

use crate::failure::{Failure, Outcome};

const SPELLING: &str = "write it like 'CN=example.com,O=Example\\, Inc.,C=DE' or \
    '/C=DE/O=Example, Inc./CN=example.com', with a \\ before a \\, a + or a separator in a value";

/// The name that `text` describes, which may be empty.
pub fn parse(text: &str) -> Outcome<Name> {
    let refuse =
        |fault: &str| Failure::new(format!("the subject \"{text}\" has {fault}"), SPELLING);
    let is_rfc = !text.trim_start().starts_with('/');
    let (separator, other) = if is_rfc { (',', '/') } else { ('/', ',') };
    let is_escape = |rest: &str| match rest.as_bytes() {
        [high, low, ..] if high.is_ascii_hexdigit() => is_rfc && low.is_ascii_hexdigit(),
        _ => rest.starts_with(|c: char| c == ' ' || c.is_ascii_punctuation()),
    };
    // With every escape in hex, the separators and the spaces that remain are the real ones.
    let escapable = "\\ !\"#$%&'()*+,-./:;<=>?@[]^_`{|}~".chars();
    let in_hex = |text: String, c| text.replace(&format!("\\{c}"), &format!("\\{:x}", c as u8));
    let plain = escapable.fold(text.into(), in_hex);
    if !text.replace("\\\\", "").split('\\').skip(1).all(is_escape) {
        return Err(refuse("a \\ that escapes nothing"));
    } else if plain.contains(is_control) || is_rfc && plain.contains(['"', ';']) {
        return Err(refuse("a control code, or a \" or ; with no \\ before it"));
    }
    let mut parts = Vec::new();
    for part in plain.split(separator).filter(|part| !part.trim().is_empty()) {
        let mut set = RelativeDistinguishedName::default();
        for pair in part.split('+') {
            let (key, value) =
                pair.split_once('=').ok_or_else(|| refuse("a part that is not KEY=value"))?;
            let mut later = value.split(other).skip(1).filter_map(|it| it.split_once('='));
            if later.any(|(key, _)| oid(key.trim()).is_some()) {
                return Err(refuse("both , and / between its parts"));
            }
            let new = attribute(key.trim(), value.trim_matches(' '))?;
            if set.iter().any(|it| *it == new) || set.insert(new).is_err() {
                return Err(refuse("the same value twice in one part"));
            }
        }
        // RFC 4514 writes the parts from last to first.
        parts.insert(if is_rfc { 0 } else { parts.len() }, set);
    }
    Ok(Name::hazmat_from_rdn_sequence(parts.into()))
}

fn oid(key: &str) -> Option<ObjectIdentifier> {
    let key = match &*key.to_lowercase() {
        "e" => "email",
        "s" => "st",
        "organizationidentifier" => "2.5.4.97",
        _ => key,
    };
    DB.by_name(key).copied().or(key.parse().ok())
}

fn attribute(key: &str, escaped: &str) -> Outcome<AttributeTypeAndValue> {
    let refuse = |fault: &str, hint| Failure::new(format!("the subject's {key} {fault}"), hint);
    let hint = "use CN, O, OU, L, ST, C, emailAddress, another name from LDAP, or a dotted OID";
    let oid = oid(key).ok_or_else(|| refuse("is no attribute that rsakit knows", hint))?;
    // Only after a dotted OID does a # start DER in hex.
    let is_der = key.contains('.') && escaped.starts_with('#');
    let escaped = if is_der { escaped.into() } else { escaped.replace('#', "\\#") };
    let not_der = |_| refuse("is not DER in hex", "write \\# for a # that starts text");
    let AttributeTypeAndValue { value, .. } =
        format!("{oid}={escaped}").parse().map_err(not_der)?;
    if is_der {
        return Ok(AttributeTypeAndValue { oid, value });
    }
    let is_country = oid == id::C || oid.to_string() == "1.3.6.1.4.1.311.60.2.1.3";
    let is_printable = is_country || [id::DN_QUALIFIER, id::TELEPHONE_NUMBER].contains(&oid);
    let tag = if is_printable { Tag::PrintableString } else { value.tag() };
    let most = match oid {
        id::POSTAL_CODE => 40,
        id::DC => 63,
        id::CN | id::O | id::OU | id::SERIAL_NUMBER | id::TITLE | id::GIVEN_NAME | id::SN => 64,
        id::L | id::ST | id::STREET | id::BUSINESS_CATEGORY => 128,
        _ => 256,
    };
    let fits = |c: char| match tag {
        Tag::PrintableString => PrintableStringRef::new(&c.to_string()).is_ok(),
        // To a program in C, a NUL would end the name early.
        _ => c != '\0' && (tag == Tag::Utf8String || c.is_ascii()),
    };
    let text = str::from_utf8(value.value()).map_err(|_| refuse("is not UTF-8", SPELLING))?;
    Err(if text.is_empty() {
        refuse("is empty", "give it a value, or leave it out")
    } else if is_country && (text.len() != 2 || !text.bytes().all(|it| it.is_ascii_alphabetic())) {
        let fault = format!("is \"{text}\", and must be two letters");
        refuse(&fault, "give the country's code, such as C=DE or C=US")
    } else if let Some(c) = text.chars().find(|&c| !fits(c)) {
        refuse(&format!("cannot hold the character {c:?}"), "write it without that character")
    } else if text.chars().count() > most {
        let fault = format!("is past the limit of {most} characters");
        refuse(&fault, "shorten it; a long host name can be given as a NAME")
    } else {
        let text = if is_country { text.to_uppercase() } else { text.into() };
        let value = Any::new(tag, text.as_bytes()).expect("the text is short");
        return Ok(AttributeTypeAndValue { oid, value });
    })
}
