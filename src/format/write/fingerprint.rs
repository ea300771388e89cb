//! The three usual fingerprints of a public key, each a SHA-256 of one of its encodings.

use base64::prelude::{BASE64_STANDARD_NO_PAD, BASE64_URL_SAFE_NO_PAD, Engine};
use sha2::{Digest, Sha256};

use crate::PublicKey;
use crate::format::{asn1, jwk, ssh};

impl PublicKey {
    /// The fingerprint as `ssh-keygen -l` prints it: `SHA256:` and base64.
    pub fn ssh_fingerprint(&self) -> String {
        let hash = Sha256::digest(&*ssh::public::write_blob(self));
        format!("SHA256:{}", BASE64_STANDARD_NO_PAD.encode(hash))
    }

    /// The SHA-256 of the key's SPKI in DER, in hex. An RSA-PSS restriction is part of that.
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
}
