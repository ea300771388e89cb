//! What a certificate or a request says. Each field is decoded by itself, so an odd one hides no
//! other.

use std::fmt;
use std::net::IpAddr;

use sha1::Sha1;
use sha2::{Digest, Sha256};
use x509_cert::der::asn1::{GeneralizedTime, ObjectIdentifier};
use x509_cert::der::oid::{AssociatedOid, db::rfc5912};
use x509_cert::der::{DateTime, Decode};

use super::der::{OCTET_STRING, OID, Reader, SEQUENCE};
use super::{name, pkcs8};
use crate::BigUint;
use crate::format::model::certificate::{Certificate, Request};

impl Certificate {
    /// The whole certificate in DER.
    pub fn der(&self) -> &[u8] {
        &self.der
    }

    /// The serial number, big-endian and without a leading zero byte.
    pub fn serial(&self) -> &[u8] {
        self.serial.strip_prefix(&[0]).filter(|rest| !rest.is_empty()).unwrap_or(&self.serial)
    }

    /// The subject as RFC 4514 writes it, such as `CN=example.com,O=Example`, or `None` if it is
    /// empty. Invisible characters are escaped, and what is not text is given in hex after a `#`.
    pub fn subject(&self) -> Option<String> {
        name::in_words(&self.subject)
    }

    /// The issuer, written as the [subject](Self::subject) is.
    pub fn issuer(&self) -> Option<String> {
        name::in_words(&self.issuer)
    }

    /// The alternative names that are hosts, IP addresses, email addresses or URIs. They are as the
    /// certificate has them, so they may hold control codes.
    pub fn names(&self) -> Vec<String> {
        names(&self.extensions)
    }

    /// When it starts to be valid, or `None` if that date is not in a standard form.
    pub fn not_before(&self) -> Option<Date> {
        Reader(&self.validity).values().next().and_then(Date::read)
    }

    /// When it expires, or `None` if that date is not in a standard form.
    pub fn not_after(&self) -> Option<Date> {
        Reader(&self.validity).values().nth(1).and_then(Date::read)
    }

    /// The SHA-1 of its DER, which Windows and Entra call its thumbprint.
    pub fn sha1_thumbprint(&self) -> [u8; 20] {
        Sha1::digest(&self.der).into()
    }

    /// The SHA-256 of its DER.
    pub fn sha256_thumbprint(&self) -> [u8; 32] {
        Sha256::digest(&self.der).into()
    }

    /// Whether it certifies the RSA key n and e.
    pub(in crate::format) fn is_for(&self, n: &BigUint, e: &BigUint) -> bool {
        pkcs8::read_public(Reader(&self.key)).is_ok_and(|key| (&key.n, &key.e) == (n, e))
    }

    /// Its first extension of this type, if that can be decoded.
    pub(in crate::format) fn extension<'a, T: Decode<'a> + AssociatedOid>(&'a self) -> Option<T> {
        T::from_der(extension_values(&self.extensions, T::OID).next()?).ok()
    }
}

impl Request {
    /// The whole request in DER.
    pub fn der(&self) -> &[u8] {
        &self.der
    }

    /// The subject, written as [`Certificate::subject`] is.
    pub fn subject(&self) -> Option<String> {
        name::in_words(&self.subject)
    }

    /// The alternative names that it asks for, as in [`Certificate::names`].
    pub fn names(&self) -> Vec<String> {
        find(&self.attributes, rfc5912::ID_EXTENSION_REQ).flat_map(|(_, set)| names(set)).collect()
    }
}

/// The values after the identifier, in each attribute or extension of `list` that starts with `oid`.
fn find(list: &[u8], oid: ObjectIdentifier) -> impl Iterator<Item = (u8, &[u8])> {
    let fields = Reader(list).values().map(|(_, content)| Reader(content));
    fields
        .flat_map(move |mut it| (it.take(OID) == Ok(oid.as_bytes())).then_some(it))
        .flat_map(Reader::values)
}

/// The content of the SEQUENCE that starts `der`, or nothing if none does.
fn inside(der: &[u8]) -> &[u8] {
    Reader(der).take(SEQUENCE).unwrap_or_default()
}

/// The DER inside each of the `extensions` that has this `oid`.
fn extension_values(extensions: &[u8], oid: ObjectIdentifier) -> impl Iterator<Item = &[u8]> {
    find(inside(extensions), oid).filter(|&(tag, _)| tag == OCTET_STRING).map(|(_, der)| der)
}

fn names(extensions: &[u8]) -> Vec<String> {
    let lists = extension_values(extensions, rfc5912::ID_CE_SUBJECT_ALT_NAME);
    // A GeneralName has the tag [1] for an email address, [2] for a host, [6] for a URI and [7] for
    // an IP address.
    let name = |(tag, bytes): (u8, &[u8])| match (tag, bytes.len()) {
        (0x81 | 0x82 | 0x86, _) => Some(String::from_utf8_lossy(bytes).into()),
        (0x87, 4) => Some(IpAddr::from(*bytes.first_chunk::<4>()?).to_string()),
        (0x87, 16) => Some(IpAddr::from(*bytes.first_chunk::<16>()?).to_string()),
        _ => None,
    };
    lists.flat_map(|list| Reader(inside(list)).values()).filter_map(name).collect()
}

/// A moment in a certificate. `Display` writes it like `2027-01-31T12:00:00Z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date {
    year: u16,
    /// The same moment in the year from 2000 to 2399 that has the same calendar, because a
    /// `DateTime` cannot be before 1970.
    shifted: DateTime,
}

impl Date {
    /// The seconds since the start of 1970, which are negative before then.
    pub fn unix_time(self) -> i64 {
        const SECONDS_IN_400_YEARS: i64 = 146_097 * 86_400;
        let shift = (i64::from(self.year) / 400 - 5) * SECONDS_IN_400_YEARS;
        self.shifted.unix_duration().as_secs() as i64 + shift
    }

    /// Reads a UTCTime or a GeneralizedTime, in the forms of RFC 5280, 4.1.2.5.
    fn read((tag, bytes): (u8, &[u8])) -> Option<Self> {
        let text = str::from_utf8(bytes).ok()?;
        let (year, rest) = text.split_at_checked(text.len().checked_sub(11)?)?;
        let year = match (tag, year.len(), year.parse::<u16>().ok()?) {
            (0x17, 2, short) => 1950 + (short + 50) % 100,
            (0x18, 4, year) => year,
            _ => return None,
        };
        let der = format!("\x18\x0f{}{rest}", 2000 + year % 400);
        Some(Self { year, shifted: GeneralizedTime::from_der(der.as_bytes()).ok()?.to_date_time() })
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}{}", self.year, &self.shifted.to_string()[4..])
    }
}
