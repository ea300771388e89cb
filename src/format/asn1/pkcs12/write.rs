//! Writing PKCS#12 as OpenSSL 3 lays it out: a safe of certificates, then the key.

use std::sync::Arc;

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
use crate::format::model::certificate::Certificate;
use crate::{PrivateKey, Result};

/// For the key, the certificates and the MAC alike, since a guess can be tried on any of them.
/// It is the most that .NET's loader allows by default.
const ITERATIONS: u64 = 300_000;

/// More would protect nothing when the passphrase is empty.
const IDLE_ITERATIONS: u64 = 2048;

/// The key's own certificate is the first of `chain`, if there is any.
pub(in crate::format) fn write(
    key: &PrivateKey,
    chain: &[Arc<Certificate>],
    name: &str,
    passphrase: &[u8],
    scheme: pbe::Scheme,
) -> Result<Secret> {
    let iterations = if passphrase.is_empty() { IDLE_ITERATIONS } else { ITERATIONS };
    let attributes = attributes(name, &Sha1::digest(&*pkcs8::write_public(&key.public)));
    let mut safes = Vec::new();
    if !chain.is_empty() {
        let bag = |(i, certificate): (usize, &Arc<Certificate>)| {
            let value = typed(X509_CERTIFICATE, &der::octets(&certificate.der), &[]);
            typed(CERTIFICATE_BAG, &value, if i == 0 { &attributes } else { &[] })
        };
        let bags =
            der::value(SEQUENCE, &chain.iter().enumerate().map(bag).collect::<Vec<Secret>>());
        let sealed = pbe::write(&bags, passphrase, scheme, iterations, CONTEXT & !CONSTRUCTED)?;
        let encrypted = der::sequence(&[&der::count(0), &der::algorithm(DATA, &sealed)]);
        safes.push(typed(ENCRYPTED_DATA, &encrypted, &[]));
    }
    let sealed =
        pbe::write(&pkcs8::write_private(key), passphrase, scheme, iterations, OCTET_STRING)?;
    let bag = typed(SHROUDED_KEY_BAG, &der::sequence(&[&sealed]), &attributes);
    safes.push(typed(DATA, &der::octets(&der::sequence(&[&bag])), &[]));
    let safes = der::value(SEQUENCE, &safes);
    let mac = mac::write(passphrase, scheme, iterations, &safes)?;
    Ok(der::sequence(&[&der::count(3), &typed(DATA, &der::octets(&safes), &[]), &mac]))
}

/// The shape of a ContentInfo and of a bag: an identifier, a value under `[0]`, and maybe more.
fn typed(oid: &str, value: &[u8], more: &[u8]) -> Secret {
    der::algorithm(oid, &concat(&[&der::value(CONTEXT, &[value]), more]))
}

/// What pairs the key with its certificate.
fn attributes(name: &str, id: &[u8]) -> Secret {
    let attribute = |oid: &str, value: Secret| der::algorithm(oid, &der::value(SET, &[value]));
    let mut all = vec![attribute(LOCAL_KEY_ID, der::octets(id))];
    if !name.is_empty() {
        let wide: Vec<u8> = name.encode_utf16().flat_map(u16::to_be_bytes).collect();
        all.push(attribute(FRIENDLY_NAME, der::value(BMP_STRING, &[wide])));
    }
    // DER sorts a set.
    all.sort_by(|a, b| a[..].cmp(b));
    der::value(SET, &all)
}
