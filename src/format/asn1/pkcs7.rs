//! The certificates in PKCS#7's SignedData (RFC 2315), as in a `.p7b` file. No signature is checked.

use super::certificate;
use super::der::{CONTEXT, Reader, SEQUENCE, SET};
use crate::Result;
use crate::format::fault::misshapen;
use crate::format::foreign::not_read;
use crate::format::limits::Tally;
use crate::format::model::entry::{Found, mark_all};

const CONTENT_TYPES: &str = "1.2.840.113549.1.7.";
pub(super) const DATA: &str = "1.2.840.113549.1.7.1";
const SIGNED_DATA: &str = "1.2.840.113549.1.7.2";
pub(super) const ENCRYPTED_DATA: &str = "1.2.840.113549.1.7.6";

/// Reads the certificates, given the fields of a ContentInfo.
pub(super) fn read(mut fields: Reader<'_>) -> Result<Vec<Found>> {
    let hint = "open it with openssl cms; as the key, give the certificate or the key's own file";
    let no_certificates = || Err(not_read("a PKCS#7 or CMS message without certificates", hint));
    let kind = fields.oid()?;
    if kind != SIGNED_DATA {
        return if kind.starts_with(CONTENT_TYPES) { no_certificates() } else { Ok(Vec::new()) };
    }
    let mut signed = fields.inside(CONTEXT)?.sequence()?;
    let (_version, _hashes, _content) = (signed.integer()?, signed.take(SET)?, signed.sequence()?);
    let mut all = signed.optional(CONTEXT)?.unwrap_or(Reader(&[]));
    let (mut found, mut tally, length) = (Vec::new(), Tally::default(), all.0.len());
    while let Some(tag) = all.peek() {
        let one = all.whole(tag)?;
        // Other tags are for attribute certificates, which hold no key.
        if tag == SEQUENCE {
            let one = certificate::read(one)?.ok_or_else(misshapen)?;
            tally.add(&one, length - all.0.len())?;
            found.push(one);
        }
    }
    // rsakit does not write PKCS#7, and reads nothing of it but the certificates.
    mark_all(&mut found, true);
    if found.is_empty() { no_certificates() } else { Ok(found) }
}
