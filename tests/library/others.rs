//! Each scheme and each method of generation against an answer that another implementation gave.
//! `fixtures/others/make.py` says which, and how it was asked.

use rand_core::{Infallible, Rng, TryCryptoRng, TryRng};
use rsakit::key::{Builder, Method};
use rsakit::{BigUint, Hash, PrivateKey};

use crate::seeded::seeded;

fn answers(name: &str) -> impl Iterator<Item = &'static str> {
    let mut lines = include_str!("../fixtures/others/answers.txt").lines();
    lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')).unwrap().split(' ')
}

fn numbers(name: &str) -> Vec<BigUint> {
    answers(name).map(|hex| BigUint::parse_bytes(hex.as_bytes(), 16).unwrap()).collect()
}

fn seed() -> [u8; 32] {
    std::array::from_fn(|i| i as u8)
}

/// A generator that answers a request for 32 bytes with the [`seed`].
struct Seeding(chacha20::ChaCha20Rng);

impl TryRng for Seeding {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.0.try_next_u32()
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.0.try_next_u64()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        match bytes.len() {
            32 => bytes.copy_from_slice(&seed()),
            _ => self.0.fill_bytes(bytes),
        }
        Ok(())
    }
}

impl TryCryptoRng for Seeding {}

fn builder(method: Method) -> Builder<'static> {
    PrivateKey::builder(2048).method(method).rng(&mut Seeding(seeded(0)))
}

/// p, q and d.
fn made(builder: Builder<'_>) -> Vec<BigUint> {
    let key = builder.generate().unwrap();
    let all = key.primes().into_iter().chain([key.private_exponent()]);
    all.map(|bytes| BigUint::from_bytes_be(&bytes)).collect()
}

#[test]
fn probable_primes_are_those_that_openssl_finds_among_the_same_candidates() {
    assert_eq!(made(builder(Method::Probable)), numbers("probable"));
    assert_eq!(made(builder(Method::Probable).seed(&seed())), numbers("seeded"));
}

#[test]
fn primes_on_auxiliary_primes_are_those_that_openssl_derives() {
    for method in [Method::ProbableAuxiliary, Method::MixedAuxiliary] {
        assert_eq!(made(builder(method))[..2], numbers(&method.to_string()));
    }
}

#[test]
fn provable_primes_are_those_of_gnutls() {
    let builder = builder(Method::Provable).hash(Hash::Sha384).seed(&seed()[1..29]);
    assert_eq!(made(builder)[..2], numbers("provable"));
}

#[test]
fn provable_auxiliary_primes_are_those_of_bouncy_castle() {
    let p = &made(builder(Method::ProvableAuxiliary).seed(&seed()))[0];
    let [p1, p2, p0] = numbers("provable-auxiliary").try_into().unwrap();
    assert_eq!([(p - 1u8) % (p0 * p1), (p + 1u8) % p2], [BigUint::ZERO; 2]);
}

#[cfg(feature = "formats")]
mod schemes {
    use rsakit::scheme::{Encryption, Oaep, Pss, Signing, jwe};

    use super::*;

    const MESSAGE: &[u8] = b"made elsewhere";

    fn key() -> PrivateKey {
        PrivateKey::parse(include_bytes!("../fixtures/foreign/same/pkcs8.pem")).unwrap()
    }

    fn decoded(hex: &str) -> Vec<u8> {
        base16ct::lower::decode(hex, &mut vec![0; hex.len()]).unwrap().to_vec()
    }

    fn bytes(name: &str) -> Vec<u8> {
        decoded(answers(name).next().unwrap())
    }

    #[test]
    fn their_ciphertexts_open() {
        let labelled = Oaep::new(Hash::Sha384).mgf1_hash(Hash::Sha1).label(b"label");
        for (name, padding) in [
            ("oaep", Encryption::default()),
            ("oaep-labelled", labelled.into()),
            ("pkcs1-encryption", Encryption::Pkcs1),
        ] {
            assert_eq!(*key().decrypt_with(padding, &bytes(name)).unwrap(), MESSAGE, "{name}");
        }
        for name in ["jwe-gcm", "jwe-cbc"] {
            assert_eq!(*jwe::decrypt(&key(), bytes(name)).unwrap(), MESSAGE, "{name}");
        }
    }

    #[test]
    fn bad_padding_gives_their_substitute() {
        let ours = [1, 2, 3].map(|byte| key().decrypt_with(Encryption::Pkcs1, &[byte; 256]));
        let theirs: Vec<_> = answers("pkcs1-substitutes").map(decoded).collect();
        assert_eq!(theirs, ours.map(|substitute| substitute.unwrap().to_vec()));
    }

    #[test]
    fn their_signatures_verify_and_without_a_salt_are_ours() {
        let key = key();
        key.public_key().verify(MESSAGE, &bytes("pss")).unwrap();
        let unsalted = Pss::default().salt_length(0).into();
        for (name, padding) in
            [("pss-unsalted", unsalted), ("pkcs1-signature", Signing::Pkcs1(Hash::Sha256))]
        {
            assert_eq!(key.sign_with(padding, MESSAGE).unwrap(), bytes(name), "{name}");
            key.public_key().verify_with(padding, MESSAGE, &bytes(name)).unwrap();
        }
    }
}
