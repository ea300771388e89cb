//! The traits of `spki` that `x509-cert` needs to sign a certificate or a request.

use super::{Signature, Signing, SigningKey, VerifyingKey};
use crate::format::spki::der::asn1::BitString;
use crate::format::spki::der::{self, Any};
use crate::format::spki::{
    self, AlgorithmIdentifierOwned, Document, DynSignatureAlgorithmIdentifier, EncodePublicKey,
    ObjectIdentifier, SignatureBitStringEncoding, SubjectPublicKeyInfoOwned,
};
use crate::key::public::Usage;
use crate::{Hash, PublicKey};

const PKCS1: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.840.113549.1.1");

impl DynSignatureAlgorithmIdentifier for SigningKey {
    fn signature_algorithm_identifier(&self) -> spki::Result<AlgorithmIdentifierOwned> {
        identifier(self.key.public_key(), self.padding)
    }
}

impl EncodePublicKey for VerifyingKey {
    fn to_public_key_der(&self) -> spki::Result<Document> {
        self.as_ref().to_public_key_der()
    }
}

impl SignatureBitStringEncoding for Signature {
    fn to_bitstring(&self) -> der::Result<BitString> {
        BitString::from_bytes(self.as_ref())
    }
}

/// RFC 8017, A.2.3 and A.2.4.
fn identifier(key: &PublicKey, padding: Signing) -> spki::Result<AlgorithmIdentifierOwned> {
    let arc = match padding {
        Signing::Pkcs1(Hash::Sha1) => 5,
        Signing::Pkcs1(Hash::Sha224) => 14,
        Signing::Pkcs1(Hash::Sha256) => 11,
        Signing::Pkcs1(Hash::Sha384) => 12,
        Signing::Pkcs1(Hash::Sha512) => 13,
        // A signature states its settings just as a key that is restricted to them does.
        Signing::Pss(pss) => {
            let settings = pss.layout(key).map_err(|_| spki::Error::KeyMalformed)?.settings();
            let mut restricted = key.clone();
            restricted.usage = Usage::Pss(Some(settings));
            return Ok(SubjectPublicKeyInfoOwned::from_key(&restricted)?.algorithm);
        }
    };
    let oid = PKCS1.push_arc(arc).map_err(der::Error::from)?;
    Ok(AlgorithmIdentifierOwned { oid, parameters: Some(Any::null()) })
}
