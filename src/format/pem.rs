//! PKCS#8 and SPKI in PEM, as OpenSSL writes them.

use base64::Engine;
use pkcs8::der::asn1::{BitStringRef, OctetStringRef, UintRef};
use pkcs8::der::{Decode, Document, Encode, SecretDocument};
use pkcs8::{LineEnding, PrivateKeyInfoRef, SubjectPublicKeyInfoRef};
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use crate::{BigUint, Error, ErrorKind, PrivateKey, PublicKey, Result};

fn malformed<E>(_: E) -> Error {
    Error::new(ErrorKind::Malformed, "this is not an RSA key in PKCS#8 or SPKI PEM")
        .with_hint("give a file that `rsakit keygen` wrote")
}

impl PrivateKey {
    /// The key as unprotected PKCS#8 PEM.
    pub fn to_pem(&self) -> Result<Zeroizing<String>> {
        let [p, q] = &self.factors[..] else { return Err(malformed(())) };
        let (n, e) = (self.public.modulus().to_bytes_be(), self.public.exponent().to_bytes_be());
        let secrets = [&self.d, &p.prime, &q.prime, &p.exponent, &q.exponent, &p.coefficient]
            .map(|n| n.to_shortest_be_bytes());
        let encode = || {
            let key = pkcs1::RsaPrivateKey {
                modulus: UintRef::new(&n)?,
                public_exponent: UintRef::new(&e)?,
                private_exponent: UintRef::new(&secrets[0])?,
                prime1: UintRef::new(&secrets[1])?,
                prime2: UintRef::new(&secrets[2])?,
                exponent1: UintRef::new(&secrets[3])?,
                exponent2: UintRef::new(&secrets[4])?,
                coefficient: UintRef::new(&secrets[5])?,
                other_prime_infos: None,
            };
            let inner = SecretDocument::encode_msg(&key)?;
            let info =
                PrivateKeyInfoRef::new(pkcs1::ALGORITHM_ID, OctetStringRef::new(inner.as_bytes())?);
            SecretDocument::encode_msg(&info)?.to_pem("PRIVATE KEY", LineEnding::LF)
        };
        encode().map_err(malformed)
    }

    /// Reads unprotected PKCS#8 PEM.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let (label, document) = SecretDocument::from_pem(str::from_utf8(bytes).map_err(malformed)?)
            .map_err(malformed)?;
        if label == "PUBLIC KEY" {
            return Err(Error::new(
                ErrorKind::InvalidInput,
                "this is a public key, and a private one is needed",
            )
            .with_hint("give the private key's file, usually the same name without .pub"));
        }
        let info: PrivateKeyInfoRef<'_> = document.decode_msg().map_err(malformed)?;
        let key =
            pkcs1::RsaPrivateKeyRef::from_der(info.private_key.as_bytes()).map_err(malformed)?;
        let public = PublicKey::new(
            BigUint::from_bytes_be(key.modulus.as_bytes()),
            BigUint::from_bytes_be(key.public_exponent.as_bytes()),
        )?;
        Self::from_components(
            public,
            key.private_exponent.as_bytes(),
            &[key.prime1.as_bytes(), key.prime2.as_bytes()],
        )
    }
}

impl PublicKey {
    /// The key as SPKI PEM.
    pub fn to_pem(&self) -> Result<String> {
        let (n, e) = (self.modulus().to_bytes_be(), self.exponent().to_bytes_be());
        let encode = || {
            let inner = pkcs1::RsaPublicKey {
                modulus: UintRef::new(&n)?,
                public_exponent: UintRef::new(&e)?,
            }
            .to_der()?;
            let info = SubjectPublicKeyInfoRef {
                algorithm: pkcs1::ALGORITHM_ID,
                subject_public_key: BitStringRef::from_bytes(&inner)?,
            };
            Document::encode_msg(&info)?.to_pem("PUBLIC KEY", LineEnding::LF)
        };
        encode().map_err(malformed)
    }

    /// Reads SPKI PEM, or the public half of a private key.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let (label, document) = SecretDocument::from_pem(str::from_utf8(bytes).map_err(malformed)?)
            .map_err(malformed)?;
        if label != "PUBLIC KEY" {
            return Ok(PrivateKey::parse(bytes)?.public_key().clone());
        }
        let info: SubjectPublicKeyInfoRef<'_> = document.decode_msg().map_err(malformed)?;
        let key = pkcs1::RsaPublicKeyRef::from_der(info.subject_public_key.raw_bytes())
            .map_err(malformed)?;
        Self::new(
            BigUint::from_bytes_be(key.modulus.as_bytes()),
            BigUint::from_bytes_be(key.public_exponent.as_bytes()),
        )
    }

    /// The SHA-256 fingerprint, as `ssh-keygen -l` prints it.
    pub fn ssh_fingerprint(&self) -> String {
        let mut hash = Sha256::new();
        let signed = |n: &BigUint| crate::BigInt::from(n.clone()).to_signed_bytes_be();
        for field in [b"ssh-rsa".to_vec(), signed(self.exponent()), signed(self.modulus())] {
            hash.update((field.len() as u32).to_be_bytes());
            hash.update(field);
        }
        format!(
            "SHA256:{}",
            base64::engine::general_purpose::STANDARD_NO_PAD.encode(hash.finalize())
        )
    }
}
