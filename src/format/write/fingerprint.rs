//! The fingerprints of a key, each a hash of one of its encodings.

use base64::prelude::{BASE64_STANDARD, BASE64_STANDARD_NO_PAD, BASE64_URL_SAFE_NO_PAD, Engine};
use md5::Md5;
use sha1::Sha1;
use sha2::{Digest, Sha256};

use crate::format::named::jwk;
use crate::format::{asn1, ssh};
use crate::secret::secrecy::{declassify_all, wiping_stack};
use crate::{PrivateKey, PublicKey};

impl PublicKey {
    /// The fingerprint as `ssh-keygen -l` prints it: `SHA256:` and base64.
    pub fn ssh_fingerprint(&self) -> String {
        let hash = Sha256::digest(&*ssh::public::write_blob(self));
        format!("SHA256:{}", BASE64_STANDARD_NO_PAD.encode(hash))
    }

    /// The SHA-256 of the key's SPKI in DER, in hex. A restriction to RSA-PSS is part of the SPKI,
    /// and so changes this fingerprint.
    pub fn spki_fingerprint(&self) -> String {
        let hash = Sha256::digest(&*asn1::pkcs8::write_public(self));
        hash.iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// The JWK thumbprint of RFC 7638, in base64url.
    pub fn jwk_thumbprint(&self) -> String {
        let [n, e] = [self.modulus(), self.exponent()].map(jwk::public_number);
        let hash = Sha256::digest(format!(r#"{{"e":"{e}","kty":"RSA","n":"{n}"}}"#));
        BASE64_URL_SAFE_NO_PAD.encode(hash)
    }

    /// The fingerprint that GitHub Apps and Snowflake show: `SHA256:`, and then the SHA-256 of the
    /// key's SPKI in base64.
    pub fn github_fingerprint(&self) -> String {
        let hash = Sha256::digest(&*asn1::pkcs8::write_public(self));
        format!("SHA256:{}", BASE64_STANDARD.encode(hash))
    }

    /// The fingerprint that Amazon EC2 shows for a key that was imported: the MD5 of its SPKI.
    pub fn ec2_imported_fingerprint(&self) -> String {
        with_colons(&Md5::digest(&*asn1::pkcs8::write_public(self)))
    }
}

impl PrivateKey {
    /// The fingerprint that Amazon EC2 shows for a key that it made: the SHA-1 of its PKCS#8.
    pub fn ec2_created_fingerprint(&self) -> String {
        let mut hash = wiping_stack(|| Sha1::digest(&*asn1::pkcs8::write_private(self)));
        // A fingerprint is meant to be shown, and the key cannot be recovered from its hash.
        declassify_all(&mut hash);
        with_colons(&hash)
    }
}

fn with_colons(hash: &[u8]) -> String {
    hash.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<String>>().join(":")
}
