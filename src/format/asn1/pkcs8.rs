//! PKCS#8 (RFC 5958) and SPKI (RFC 5280): a PKCS#1 key beside the name of its algorithm.

use super::der::{self, BIT_STRING, OCTET_STRING, Reader};
use super::{algorithm, pkcs1};
use crate::format::bytes::Secret;
use crate::format::fault::misshapen;
use crate::key::stored::Stored;
use crate::{PrivateKey, PublicKey, Result};

pub(super) fn read_private(mut fields: Reader<'_>) -> Result<Stored> {
    fields.integer()?;
    let usage = algorithm::read(&mut fields)?;
    let stored = pkcs1::read_private(Reader(fields.take(OCTET_STRING)?).sequence()?)?;
    Ok(Stored { usage, ..stored })
}

pub(super) fn read_public(mut fields: Reader<'_>) -> Result<Stored> {
    let usage = algorithm::read(&mut fields)?;
    // A BIT STRING starts with its count of unused bits.
    let [0, key @ ..] = fields.take(BIT_STRING)? else { return Err(misshapen()) };
    Ok(Stored { usage, ..pkcs1::read_public(Reader(key).sequence()?)? })
}

pub(in crate::format) fn write_private(key: &PrivateKey) -> Secret {
    let inner = der::value(OCTET_STRING, &[pkcs1::write_private(key)]);
    der::sequence(&[&der::count(0), &algorithm::write(key.public.usage), &inner])
}

pub(in crate::format) fn write_public(key: &PublicKey) -> Secret {
    let inner = der::value(BIT_STRING, &[&[0][..], &pkcs1::write_public(key)[..]]);
    der::sequence(&[&algorithm::write(key.usage), &inner])
}
