//! A `CryptoProvider` with which `jsonwebtoken` signs and verifies RS256 to PS512 by rsakit.
//!
//! A provider serves the whole process. With this one installed, every other algorithm, such as
//! HS256 or ES256, is an error. docs/library.md has the `cargo add` lines.

use jsonwebtoken::crypto::{CryptoProvider, JwtSigner, JwtVerifier, KeyUtils};
use jsonwebtoken::errors::{Error, ErrorKind, Result};
use jsonwebtoken::jwk::ThumbprintHash;
use jsonwebtoken::{Algorithm, DecodingKey, DecodingKeyKind, EncodingKey, Header, Validation};
use rsakit::format::pkcs1::{DecodeRsaPrivateKey, DecodeRsaPublicKey};
use rsakit::scheme::signature::{self, Signer, Verifier};
use rsakit::scheme::{Pss, Signing};
use rsakit::{BigUint, Hash, PrivateKey, PublicKey};

pub static PROVIDER: CryptoProvider = CryptoProvider {
    signer_factory: |&algorithm, key| {
        let (padding, key) = (padding(algorithm)?, private_key(key.as_bytes())?);
        check_size(key.public_key())?;
        Ok(Box::new(Keyed { algorithm, padding, key }))
    },
    verifier_factory: |&algorithm, key| {
        let padding = padding(algorithm)?;
        let key = match key.kind() {
            DecodingKeyKind::SecretOrDer(der) => public_key(der)?,
            DecodingKeyKind::RsaModulusExponent { n, e } => {
                PublicKey::new(BigUint::from_bytes_be(n), BigUint::from_bytes_be(e))
                    .map_err(bad_key)?
            }
        };
        check_size(&key)?;
        Ok(Box::new(Keyed { algorithm, padding, key }))
    },
    // These serve `jsonwebtoken`'s JWKs and their thumbprints.
    key_utils: KeyUtils {
        rsa_pub_components_from_private_key: |der| Ok(numbers(private_key(der)?.public_key())),
        rsa_pub_components_from_public_key: |der| Ok(numbers(&public_key(der)?)),
        ec_pub_components_from_private_key: |_, _| Err(ErrorKind::InvalidAlgorithm.into()),
        ed_pub_components_from_private_key: |_, _| Err(ErrorKind::InvalidAlgorithm.into()),
        compute_digest: |bytes, hash| {
            let mut hasher = match hash {
                ThumbprintHash::SHA256 => Hash::Sha256.hasher(),
                ThumbprintHash::SHA384 => Hash::Sha384.hasher(),
                ThumbprintHash::SHA512 => Hash::Sha512.hasher(),
                _ => return Err(ErrorKind::InvalidAlgorithm.into()),
            };
            hasher.update(bytes);
            Ok(hasher.finish())
        },
    },
};

/// A private or public key, with the one algorithm that it is to use.
struct Keyed<K> {
    algorithm: Algorithm,
    padding: Signing,
    key: K,
}

impl Signer<Vec<u8>> for Keyed<PrivateKey> {
    fn try_sign(&self, message: &[u8]) -> signature::Result<Vec<u8>> {
        self.key.sign_with(self.padding, message).map_err(signature::Error::from_source)
    }
}

impl JwtSigner for Keyed<PrivateKey> {
    fn algorithm(&self) -> Algorithm {
        self.algorithm
    }
}

impl Verifier<Vec<u8>> for Keyed<PublicKey> {
    fn verify(&self, message: &[u8], signed: &Vec<u8>) -> signature::Result<()> {
        self.key.verify_with(self.padding, message, signed).map_err(signature::Error::from_source)
    }
}

impl JwtVerifier for Keyed<PublicKey> {
    fn algorithm(&self) -> Algorithm {
        self.algorithm
    }
}

/// The padding that RFC 7518 gives the algorithm. A salt is as long as the hash.
fn padding(algorithm: Algorithm) -> Result<Signing> {
    let pss = |hash: Hash| Pss::new(hash).salt_length(hash.size()).into();
    Ok(match algorithm {
        Algorithm::RS256 => Signing::Pkcs1(Hash::Sha256),
        Algorithm::RS384 => Signing::Pkcs1(Hash::Sha384),
        Algorithm::RS512 => Signing::Pkcs1(Hash::Sha512),
        Algorithm::PS256 => pss(Hash::Sha256),
        Algorithm::PS384 => pss(Hash::Sha384),
        Algorithm::PS512 => pss(Hash::Sha512),
        _ => return Err(ErrorKind::InvalidAlgorithm.into()),
    })
}

fn check_size(key: &PublicKey) -> Result<()> {
    if key.bits() < 2048 { Err(bad_key("RFC 7518 requires 2048 bits or more")) } else { Ok(()) }
}

fn private_key(der: &[u8]) -> Result<PrivateKey> {
    PrivateKey::from_pkcs1_der(der).map_err(bad_key)
}

fn public_key(der: &[u8]) -> Result<PublicKey> {
    PublicKey::from_pkcs1_der(der).map_err(bad_key)
}

fn numbers(key: &PublicKey) -> (Vec<u8>, Vec<u8>) {
    (key.modulus().to_bytes_be(), key.exponent().to_bytes_be())
}

fn bad_key(cause: impl ToString) -> Error {
    ErrorKind::InvalidRsaKey(cause.to_string()).into()
}

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    PROVIDER.install_default().map_err(|_| "this process already has a provider")?;

    let key = PrivateKey::generate(2048)?;
    let private = EncodingKey::from_rsa_pem(key.to_pem()?.as_bytes())?;
    let public = DecodingKey::from_rsa_pem(key.public_key().to_pem()?.as_bytes())?;

    let expiry = jsonwebtoken::get_current_timestamp() + 3600;
    let claims = serde_json::json!({ "sub": "device-7", "exp": expiry });
    let token = jsonwebtoken::encode(&Header::new(Algorithm::RS256), &claims, &private)?;
    let checks = Validation::new(Algorithm::RS256);
    assert_eq!(jsonwebtoken::decode::<serde_json::Value>(&token, &public, &checks)?.claims, claims);
    println!("{token}");
    Ok(())
}
