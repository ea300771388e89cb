//! The parts of a certificate (RFC 5280) or a request (RFC 2986). No signature is checked.
//!
//! `x509-cert` refuses a whole certificate for an odd date or serial number, so it is given only
//! the names and the extensions.

use std::sync::Arc;

use super::der::{CONTEXT, INTEGER, Reader, SEQUENCE};
use super::pkcs8;
use crate::Result;
use crate::format::fault::misshapen;
use crate::format::model::certificate::{Certificate, Parts};
use crate::format::model::entry::Found;
use crate::format::model::skipped::Skipped;
use crate::format::{Entry, Format};

/// The subject's key, if the signed value that `bytes` are is of either kind.
pub(super) fn read(bytes: &[u8]) -> Result<Option<Found>> {
    let mut body = Reader(bytes).sequence()?.sequence()?;
    body.optional(CONTEXT)?;
    match body.tags()[..] {
        [INTEGER, SEQUENCE, SEQUENCE, SEQUENCE, SEQUENCE, SEQUENCE, ..] => {
            read_body(bytes, body).map(Some)
        }
        [INTEGER, SEQUENCE, SEQUENCE] | [INTEGER, SEQUENCE, SEQUENCE, CONTEXT] => {
            let (_version, subject) = (body.integer()?, body.whole(SEQUENCE)?);
            let mut entry = Entry::new(Format::Request, pkcs8::read_public(body.sequence()?)?);
            entry.notes.request = Some(Arc::new((subject.to_vec(), body.0.to_vec())));
            entry.notes.mark = Some("the certificate request");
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
    body.integer()?;
    let [_algorithm, issuer, validity, subject, key] = [(); 5].map(|()| body.whole(SEQUENCE));
    let (issuer, validity, subject, key) = (issuer?, validity?, subject?, key?);
    let mut rest =
        std::iter::from_fn(|| body.peek().and_then(|tag| Some((tag, body.take(tag).ok()?))));
    let extensions = rest.find(|&(tag, _)| tag == CONTEXT + 3).map_or(&[][..], |(_, all)| all);
    let stored = pkcs8::read_public(Reader(key).sequence()?);
    let parts = Parts { issuer, validity, subject, key, extensions };
    let certificate = Arc::new(Certificate::new(der, parts, stored.as_ref().ok()));
    Ok(match stored {
        Ok(stored) => {
            let mut entry = Entry::new(Format::Certificate, stored);
            entry.notes.certificates.push(certificate);
            Ok(entry)
        }
        Err(error) => Err(Skipped { certificate: Some(certificate), ..error.into() }),
    })
}
