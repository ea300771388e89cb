//! Building the DER of public values.

use x509_cert::der::asn1::{AnyRef, ObjectIdentifier};
use x509_cert::der::{Decode, Encode, Tag};

pub const INTEGER: u8 = 0x02;
pub const BIT_STRING: u8 = 0x03;
pub const OCTET_STRING: u8 = 0x04;
pub const UTF8_STRING: u8 = 0x0c;
pub const PRINTABLE_STRING: u8 = 0x13;
pub const IA5_STRING: u8 = 0x16;
pub const SET: u8 = 0x31;
/// The tag of a constructed `[0]`. The tag of `[n]` is this plus n.
pub const CONTEXT: u8 = 0xa0;

/// The DER of a value with this `tag`, whose content is `parts` joined together.
pub fn value(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    let encoded = Tag::from_der(&[tag]).and_then(|tag| AnyRef::new(tag, &content)?.to_der());
    encoded.expect("the tag is a constant, and no command line is too long for DER")
}

pub fn sequence(parts: &[&[u8]]) -> Vec<u8> {
    value(0x30, parts)
}

/// The DER of an object identifier. It panics on a malformed one, so `oid` must be a constant.
pub fn identifier(oid: &str) -> Vec<u8> {
    value(0x06, &[ObjectIdentifier::new_unwrap(oid).as_bytes()])
}
