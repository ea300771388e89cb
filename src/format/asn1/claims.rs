//! What a certificate or a request says of its key, for a person to read. None of it is verified,
//! and a part that cannot be read is left out.

use std::net::IpAddr;

use x509_cert::der::DateTime;

use super::der::{CONTEXT, OCTET_STRING, Reader, SEQUENCE, SET};
use crate::format::Entry;
use crate::format::model::certificate::name_in_words;

const ALTERNATIVE_NAMES: &str = "2.5.29.17";
const EXTENSION_REQUEST: &str = "1.2.840.113549.1.9.14";

const BOOLEAN: u8 = 0x01;
const UTC_TIME: u8 = 0x17;
const GENERALIZED_TIME: u8 = 0x18;

/// The tags of a GeneralName.
const EMAIL: u8 = 0x81;
const HOST: u8 = 0x82;
const URI: u8 = 0x86;
const ADDRESS: u8 = 0x87;

/// What a certificate or a request says about its key.
#[derive(Default)]
pub struct Claims {
    /// The subject, as RFC 4514 writes it.
    pub subject: Option<String>,
    /// The issuer, as RFC 4514 writes it.
    pub issuer: Option<String>,
    /// The alternative names that are hosts, addresses or URIs. They may hold control codes.
    pub names: Option<Vec<String>>,
    /// The start and the end of a certificate's validity, such as `2027-01-31T12:00:00Z`.
    pub dates: Option<[Option<String>; 2]>,
}

impl Claims {
    /// The claims of the certificate or request that `entry` came from, if there is one.
    pub fn of(entry: &Entry) -> Self {
        if let Some(certificate) = entry.notes.certificates.first() {
            let parts = &certificate.parts;
            let mut validity = values(inside(&parts.validity));
            return Self {
                subject: certificate.subject(),
                issuer: name_in_words(&parts.issuer),
                names: Some(names(&parts.extensions)),
                dates: Some([(); 2].map(|()| validity.next().and_then(date))),
            };
        }
        let Some((subject, attributes)) = entry.notes.request.as_deref() else {
            return Self::default();
        };
        let attributes = Reader(attributes).take(CONTEXT).unwrap_or_default();
        let extensions = find(attributes, EXTENSION_REQUEST).and_then(|mut it| it.take(SET).ok());
        let names = Some(names(extensions.unwrap_or_default()));
        Self { subject: name_in_words(subject), names, ..Self::default() }
    }
}

/// The content of a SEQUENCE.
fn inside(der: &[u8]) -> &[u8] {
    Reader(der).take(SEQUENCE).unwrap_or_default()
}

/// The tag and the content of each value in `bytes`.
fn values(bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    let mut reader = Reader(bytes);
    std::iter::from_fn(move || reader.peek().and_then(|tag| Some((tag, reader.take(tag).ok()?))))
}

/// The fields after the identifier, in the attribute or extension of `list` that starts with `oid`.
fn find<'a>(list: &'a [u8], oid: &str) -> Option<Reader<'a>> {
    values(list).find_map(|(_, content)| {
        let mut fields = Reader(content);
        fields.oid().is_ok_and(|own| own == oid).then_some(fields)
    })
}

fn names(extensions: &[u8]) -> Vec<String> {
    let list = find(inside(extensions), ALTERNATIVE_NAMES).and_then(|mut fields| {
        let _critical = fields.optional(BOOLEAN);
        fields.take(OCTET_STRING).ok()
    });
    let name = |(tag, bytes): (u8, &[u8])| match (tag, bytes.len()) {
        (EMAIL | HOST | URI, _) => Some(String::from_utf8_lossy(bytes).into()),
        (ADDRESS, 4) => Some(IpAddr::from(*bytes.first_chunk::<4>()?).to_string()),
        (ADDRESS, 16) => Some(IpAddr::from(*bytes.first_chunk::<16>()?).to_string()),
        _ => None,
    };
    values(inside(list.unwrap_or_default())).filter_map(name).collect()
}

/// A time in one of the two forms of RFC 5280, 4.1.2.5.
fn date((tag, bytes): (u8, &[u8])) -> Option<String> {
    let text = str::from_utf8(bytes).ok()?.strip_suffix('Z')?;
    let text = match (tag, text.len()) {
        _ if !text.bytes().all(|byte| byte.is_ascii_digit()) => return None,
        (UTC_TIME, 12) => format!("{}{text}", if text < "50" { 20 } else { 19 }),
        (GENERALIZED_TIME, 14) => text.into(),
        _ => return None,
    };
    let [month, day, hour, minute, second] = [4, 6, 8, 10, 12].map(|at| &text[at..at + 2]);
    let (year, rest) = (&text[..4], format!("-{month}-{day}T{hour}:{minute}:{second}Z"));
    // `DateTime` starts in 1970, so it checks the day in a later year that has the same calendar.
    format!("{}{rest}", 2000 + year.parse::<u16>().ok()? % 400).parse::<DateTime>().ok()?;
    Some(format!("{year}{rest}"))
}
