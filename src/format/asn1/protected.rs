//! A private key in DER under a passphrase, as in protected PKCS#8 and legacy PEM.

use super::der::{self, INTEGER, OCTET_STRING, Reader, SEQUENCE};
use super::{pbe, plain};
use crate::Result;
use crate::format::fault::{cut_short, misshapen};
use crate::format::protection::lock::Lock;
use crate::format::{Entry, Format};

/// Reads the fields of an EncryptedPrivateKeyInfo (RFC 5958), as a locked entry.
pub(super) fn read(fields: Reader<'_>) -> Result<Entry> {
    Ok(locked(Format::Pkcs8, pbe::read(fields, OCTET_STRING)?))
}

/// A locked entry for a key that is DER once `lock` is opened.
pub(in crate::format) fn locked(format: Format, lock: Lock) -> Entry {
    Entry::locked(format, None, lock, |plain, _| read_decrypted(plain))
}

/// Reads a decrypted key. Returns `None` if the passphrase was wrong, to judge by whether `bytes`
/// start with a SEQUENCE and a version of 0 or 1. The noise from a wrong passphrase starts so with
/// a chance below 2^-31.
pub(super) fn read_decrypted(bytes: &[u8]) -> Result<Option<Entry>> {
    let starts_as_key = bytes.first() == Some(&SEQUENCE)
        && der::header(bytes)
            .is_some_and(|(size, _)| matches!(bytes[size..], [INTEGER, 1, 0 | 1, ..]));
    starts_as_key.then(|| read_private(bytes)).transpose()
}

/// Reads DER that must be a private key with no protection.
pub(super) fn read_private(bytes: &[u8]) -> Result<Entry> {
    der::extent(bytes).filter(|&end| end <= bytes.len()).ok_or_else(cut_short)?;
    plain::read(Reader(bytes).sequence()?)?.filter(Entry::has_secrets).ok_or_else(misshapen)
}
