//! Writing PKCS#12 as OpenSSL 3 lays it out: a safe of certificates, then the key.

use sha1::{Digest, Sha1};

use super::mac;
use super::names::{
    CERTIFICATE_BAG, FRIENDLY_NAME, LOCAL_KEY_ID, SHROUDED_KEY_BAG, X509_CERTIFICATE,
};
use crate::format::asn1::der::{
    self, BMP_STRING, CONSTRUCTED, CONTEXT, OCTET_STRING, SEQUENCE, SET,
};
use crate::format::asn1::pkcs7::{DATA, ENCRYPTED_DATA};
use crate::format::asn1::{pbe, pkcs8};
use crate::format::bytes::{Secret, concat};
use crate::format::protection::kdf::Kdf;
use crate::{PrivateKey, Result};

/// Writes a file with `key` and its certificates. `chain` has the DER and the friendly name of each
/// certificate. The first is the key's own, and gets the key's `name`.
pub(in crate::format) fn write(
    key: &PrivateKey,
    chain: &[(&[u8], &str)],
    name: &str,
    passphrase: &[u8],
    kdf: Kdf,
) -> Result<Secret> {
    let own = attributes(name, Some(&Sha1::digest(&*pkcs8::write_public(&key.public))));
    let mut safes = Vec::new();
    if !chain.is_empty() {
        let bag = |(i, &(certificate, name)): (usize, &(&[u8], &str))| {
            let value = typed(X509_CERTIFICATE, &der::octets(certificate), &[]);
            typed(
                CERTIFICATE_BAG,
                &value,
                &if i == 0 { own.clone() } else { attributes(name, None) },
            )
        };
        let bags =
            der::value(SEQUENCE, &chain.iter().enumerate().map(bag).collect::<Vec<Secret>>());
        let sealed = pbe::write(&bags, passphrase, kdf, CONTEXT & !CONSTRUCTED)?;
        let encrypted = der::sequence(&[&der::count(0), &der::algorithm(DATA, &sealed)]);
        safes.push(typed(ENCRYPTED_DATA, &encrypted, &[]));
    }
    let sealed = pbe::write(&pkcs8::write_private(key), passphrase, kdf, OCTET_STRING)?;
    let bag = typed(SHROUDED_KEY_BAG, &der::sequence(&[&sealed]), &own);
    safes.push(typed(DATA, &der::octets(&der::sequence(&[&bag])), &[]));
    let safes = der::value(SEQUENCE, &safes);
    let mac = mac::write(passphrase, kdf, &safes)?;
    Ok(der::sequence(&[&der::count(3), &typed(DATA, &der::octets(&safes), &[]), &mac]))
}

/// Writes the shape that a ContentInfo and a bag share: an identifier, a `value` under `[0]`, and
/// then `more`, which is a bag's attributes.
fn typed(oid: &str, value: &[u8], more: &[u8]) -> Secret {
    der::algorithm(oid, &concat(&[&der::value(CONTEXT, &[value]), more]))
}

/// A bag's attributes, if it has any: its name, and the `id` that pairs a key with its certificate.
fn attributes(name: &str, id: Option<&[u8]>) -> Secret {
    let attribute = |oid: &str, value: Secret| der::algorithm(oid, &der::value(SET, &[value]));
    let mut all = Vec::from_iter(id.map(|id| attribute(LOCAL_KEY_ID, der::octets(id))));
    if !name.is_empty() {
        let wide: Vec<u8> = name.encode_utf16().flat_map(u16::to_be_bytes).collect();
        all.push(attribute(FRIENDLY_NAME, der::value(BMP_STRING, &[wide])));
    }
    // DER requires the items of a SET to be sorted by their bytes.
    all.sort_by(|a, b| a[..].cmp(b));
    if all.is_empty() { Secret::default() } else { der::value(SET, &all) }
}
