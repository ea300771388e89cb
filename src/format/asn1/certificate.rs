//! Splitting a certificate (RFC 5280) or a request (RFC 2986) into its fields.
//!
//! Only the key is decoded here. `x509-cert` would refuse the whole certificate for one odd date,
//! name or serial number, and the key must still be read.

use std::sync::Arc;

use super::der::{CONTEXT, INTEGER, Reader, SEQUENCE};
use super::pkcs8;
use crate::Result;
use crate::format::fault::{misshapen, past_limit};
use crate::format::model::certificate::{Certificate, Request};
use crate::format::model::entry::Found;
use crate::format::{Entry, Format};

/// The lists in a certificate take many times its size in memory once they are decoded.
const MAX_BYTES: usize = 1 << 20;

/// The key in `bytes`, or `None` if they are signed data other than a certificate or a request.
pub(super) fn read(bytes: &[u8]) -> Result<Option<Found>> {
    let mut body = Reader(bytes).sequence()?.sequence()?;
    body.optional(CONTEXT)?;
    match body.tags()[..] {
        [INTEGER, ..] if bytes.len() > MAX_BYTES => {
            Err(past_limit("1 MiB for a certificate", "check that this is the right file"))
        }
        [INTEGER, SEQUENCE, SEQUENCE, SEQUENCE, SEQUENCE, SEQUENCE, ..] => {
            read_body(bytes, body).map(Some)
        }
        [INTEGER, SEQUENCE, SEQUENCE] | [INTEGER, SEQUENCE, SEQUENCE, CONTEXT] => {
            let (_version, subject) = (body.integer()?, body.take(SEQUENCE)?.into());
            let mut entry = Entry::new(Format::Request, pkcs8::read_public(body.sequence()?)?);
            let attributes = body.take(CONTEXT).unwrap_or_default().into();
            entry.notes.request =
                Some(Arc::new(Request { der: bytes.into(), subject, attributes }));
            Ok(Some(Ok(entry)))
        }
        _ => Ok(None),
    }
}

/// The key in `bytes`, which a container says are a certificate.
pub(in crate::format) fn read_one(bytes: &[u8]) -> Found {
    let found = read(Reader(bytes).whole(SEQUENCE)?)?;
    found.unwrap_or_else(|| Err(misshapen().into()))
}

fn read_body(der: &[u8], mut body: Reader<'_>) -> Result<Found> {
    let mut next = |tag| body.take(tag).map(Vec::from);
    let (serial, _algorithm, issuer) = (next(INTEGER)?, next(SEQUENCE)?, next(SEQUENCE)?);
    let (validity, subject, key) = (next(SEQUENCE)?, next(SEQUENCE)?, next(SEQUENCE)?);
    let extensions = body.values().find(|it| it.0 == CONTEXT + 3).unwrap_or_default().1.into();
    let (der, facts, stored) = (der.into(), Default::default(), pkcs8::read_public(Reader(&key)));
    let whole = Certificate { der, serial, issuer, validity, subject, key, extensions, facts };
    let mut found: Found = stored.map(|it| Entry::new(Format::Certificate, it)).map_err(Into::into);
    match &mut found {
        Ok(entry) => entry.notes.certificates.push(whole.into()),
        Err(skipped) => skipped.certificate = Some(whole.into()),
    }
    Ok(found)
}
