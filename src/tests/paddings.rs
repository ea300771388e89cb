//! Seeds, salts, paddings and content keys are the model's bytes, and are new for each message.

use super::*;
use crate::Hash;
use crate::scheme::signature::RandomizedSigner;
use crate::scheme::{Encryption, Oaep, Pss, SigningKey};

/// `bytes` to the power `exponent` mod the key's modulus.
pub(super) fn raw(key: &PrivateKey, bytes: &[u8], exponent: &BigUint) -> Vec<u8> {
    let power = BigUint::from_bytes_be(bytes).modpow(exponent, key.public.modulus()).to_bytes_be();
    [vec![0; key.public.size() - power.len()], power].concat()
}

fn padded(key: &PrivateKey, ciphertext: &[u8]) -> Vec<u8> {
    raw(key, ciphertext, &BigUint::from_bytes_be(&key.private_exponent()))
}

pub(super) fn digest(hash: Hash, message: &[u8]) -> Vec<u8> {
    let mut hasher = hash.hasher();
    hasher.update(message);
    hasher.finish()
}

/// `bytes` under the mask that MGF1 makes of `seed`. Masking them again takes the mask off.
pub(super) fn masked(hash: Hash, bytes: &[u8], seed: &[u8]) -> Vec<u8> {
    let block = |counter: u32| digest(hash, &[seed, &counter.to_be_bytes()].concat());
    bytes.iter().zip((0..).flat_map(block)).map(|(byte, mask)| byte ^ mask).collect()
}

fn oaep_seed(key: &PrivateKey, hash: Hash, ciphertext: &[u8]) -> Vec<u8> {
    let block = padded(key, ciphertext);
    let (seed, data) = block[1..].split_at(hash.size());
    masked(hash, seed, data)
}

/// The results of two calls of `work` in a row, on the model's system.
fn twice<T>(work: impl Fn() -> Result<T>) -> [T; 2] {
    with_model_system(|| [(); 2].map(|()| work().unwrap()))
}

#[test]
fn the_seed_of_oaep() {
    let key = fixed_key(1104);
    for hash in Hash::ALL {
        let mut system = Stream::source();
        for sealed in twice(|| key.public.encrypt_with(Oaep::new(hash), b"m")) {
            assert_eq!(oaep_seed(&key, hash, &sealed), system.next_call().bytes(hash.size()));
        }
    }
}

#[test]
fn the_padding_of_pkcs1() {
    let (key, mut system) = (fixed_key(1104), Stream::source());
    for sealed in twice(|| key.public.encrypt_with(Encryption::Pkcs1, b"m")) {
        let mut random = system.next_call();
        let nonzero = |_| u8::try_from((random.bits(64) * 255u8) >> 64).unwrap() + 1;
        let padding: Vec<u8> = (0..key.public.size() - 4).map(nonzero).collect();
        assert_eq!(padded(&key, &sealed), [&[0, 2], &padding[..], b"\0m"].concat());
    }
}

#[test]
fn the_salt_of_pss() {
    let key = fixed_key(1104);
    let usual = Hash::ALL.map(|hash| (Pss::new(hash), hash, hash.size()));
    let long = (Pss::default().salt_length(100), Hash::Sha256, 100);
    for (pss, hash, length) in usual.into_iter().chain([long]) {
        let assert_salt = |signature: &[u8], mut random: Stream| {
            let block = raw(&key, signature, key.public.exponent());
            let (data, digest) = block[..block.len() - 1].split_at(block.len() - 1 - hash.size());
            let salt = [vec![0, 1], random.bytes(length)].concat();
            assert!(masked(hash, data, digest).ends_with(&salt), "{pss}");
        };
        let mut system = Stream::source();
        for signature in twice(|| key.sign_with(pss, b"m")) {
            assert_salt(&signature, system.next_call());
            // That was the blind's.
            system.next_call();
        }
        let signer = SigningKey::new(key.clone(), pss).unwrap();
        assert_salt(signer.sign_with_rng(&mut Stream::source().0, b"m").as_ref(), Stream::root());
    }
}

#[cfg(feature = "formats")]
pub(super) fn part(token: &str, index: usize) -> Vec<u8> {
    let text = token.split('.').nth(index).unwrap();
    base64::Engine::decode(&base64::prelude::BASE64_URL_SAFE_NO_PAD, text).unwrap()
}

#[test]
#[cfg(feature = "formats")]
fn the_content_key_nonce_and_seed_of_a_jwe() {
    let (key, mut system) = (fixed_key(1104), Stream::source());
    for token in twice(|| crate::scheme::jwe::encrypt(&key.public, b"m")) {
        let (mut random, sealed) = (system.next_call(), part(&token, 1));
        assert_eq!(*key.decrypt(&sealed).unwrap(), random.bytes(32));
        assert_eq!(part(&token, 2), random.bytes(12));
        assert_eq!(oaep_seed(&key, Hash::Sha256, &sealed), random.bytes(32));
    }
}

/// If that key could be guessed, a sender could tell bad padding from good by whether a JWE opens.
#[test]
#[cfg(feature = "formats")]
fn a_jwe_with_a_bad_block_goes_on_with_a_random_key() {
    use crate::scheme::jwe;

    let key = fixed_key(1104);
    let token = with_model_system(|| jwe::encrypt(&key.public, b"m").unwrap());
    let mut parts: Vec<_> = token.split('.').collect();
    let bad_block = "A".repeat(parts[1].len() - 1) + "C";
    parts[1] = &bad_block;
    let token = parts.join(".");

    // Only a system that repeats the sender's bytes gives the sender's content key.
    let opens = || jwe::decrypt(&key, &token).is_ok();
    assert_eq!(with_model_system(|| [opens(), opens()]), [true, false]);
}
