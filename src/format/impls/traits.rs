//! The traits of `pkcs8`, `spki` and `pkcs1`. Each reads only the structure that it names.

use pkcs1::{DecodeRsaPrivateKey, DecodeRsaPublicKey, EncodeRsaPrivateKey, EncodeRsaPublicKey};
use pkcs8::{
    DecodePrivateKey, DecodePublicKey, Document, EncodePrivateKey, EncodePublicKey, KeyError,
    SecretDocument, spki,
};

use crate::format::{Encoder, Entry, Format, asn1};
use crate::secret::secrecy::wiping_stack;
use crate::{PrivateKey, PublicKey};

const PKCS8_ERROR: pkcs8::Error = pkcs8::Error::KeyMalformed(KeyError::Invalid);

/// The key in `der`, if `der` is exactly one structure of that format and kind.
fn entry(der: &[u8], format: Format, is_private: bool) -> Option<Entry> {
    let entry = wiping_stack(|| asn1::read(der)).ok()?.pop()?.ok()?;
    let is_exact = asn1::length(der) == der.len();
    (is_exact && (entry.format(), entry.is_private()) == (format, is_private)).then_some(entry)
}

fn read_private(der: &[u8], format: Format) -> Option<PrivateKey> {
    entry(der, format, true)?.private_key().ok()
}

fn read_public(der: &[u8], format: Format) -> Option<PublicKey> {
    entry(der, format, false)?.public_key().ok()
}

fn write_private(key: &PrivateKey, format: Format) -> Option<SecretDocument> {
    let mut der = Encoder::new(format).der(true).private_key(key).ok()?;
    // The document takes the buffer over, and wipes it.
    std::mem::take(&mut *der).try_into().ok()
}

fn write_public(key: &PublicKey, format: Format) -> Option<Document> {
    Encoder::new(format).der(true).public_key(key).ok()?.try_into().ok()
}

impl DecodePrivateKey for PrivateKey {
    fn from_pkcs8_der(bytes: &[u8]) -> pkcs8::Result<Self> {
        read_private(bytes, Format::Pkcs8).ok_or(PKCS8_ERROR)
    }
}

impl EncodePrivateKey for PrivateKey {
    fn to_pkcs8_der(&self) -> pkcs8::Result<SecretDocument> {
        write_private(self, Format::Pkcs8).ok_or(PKCS8_ERROR)
    }
}

impl DecodePublicKey for PublicKey {
    fn from_public_key_der(bytes: &[u8]) -> spki::Result<Self> {
        read_public(bytes, Format::Spki).ok_or(spki::Error::KeyMalformed)
    }
}

impl EncodePublicKey for PublicKey {
    fn to_public_key_der(&self) -> spki::Result<Document> {
        write_public(self, Format::Spki).ok_or(spki::Error::KeyMalformed)
    }
}

impl DecodeRsaPrivateKey for PrivateKey {
    fn from_pkcs1_der(bytes: &[u8]) -> pkcs1::Result<Self> {
        read_private(bytes, Format::Pkcs1).ok_or(pkcs1::Error::KeyMalformed)
    }
}

/// Fails for an RSA-PSS key, whose restriction PKCS#1 cannot state.
impl EncodeRsaPrivateKey for PrivateKey {
    fn to_pkcs1_der(&self) -> pkcs1::Result<SecretDocument> {
        write_private(self, Format::Pkcs1).ok_or(pkcs1::Error::KeyMalformed)
    }
}

impl DecodeRsaPublicKey for PublicKey {
    fn from_pkcs1_der(bytes: &[u8]) -> pkcs1::Result<Self> {
        read_public(bytes, Format::Pkcs1).ok_or(pkcs1::Error::KeyMalformed)
    }
}

/// Fails for an RSA-PSS key, whose restriction PKCS#1 cannot state.
impl EncodeRsaPublicKey for PublicKey {
    fn to_pkcs1_der(&self) -> pkcs1::Result<Document> {
        write_public(self, Format::Pkcs1).ok_or(pkcs1::Error::KeyMalformed)
    }
}
