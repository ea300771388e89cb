//! What the scripts here time, and what CI checks in Node.

#![cfg(target_family = "wasm")]

use crypto_bigint::{U1024, U1536};
use crypto_primes::{Flavor, random_prime};
use rand::SeedableRng;
use rand::rngs::StdRng;
use rsakit::PrivateKey;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn backend() -> Result<String, JsError> {
    Ok(rsakit::backend()?.into())
}

#[wasm_bindgen]
pub fn rsakit_key(bits: usize) -> Result<(), JsError> {
    Ok(PrivateKey::generate(bits).map(drop)?)
}

/// A key by the default method, which is the same for the same `seed`.
#[wasm_bindgen]
pub fn drawn_key(bits: usize, seed: u64) -> Result<(), JsError> {
    let mut rng = StdRng::seed_from_u64(seed);
    Ok(PrivateKey::builder(bits).rng(&mut rng).generate().map(drop)?)
}

#[wasm_bindgen]
pub fn rsa_key(bits: usize) -> Result<(), JsError> {
    Ok(rsa::PrivateKey::new(&mut rand::rng(), bits).map(drop)?)
}

/// The modulus in hex of the key for `seed`, once a message has been through it and back.
#[wasm_bindgen]
pub fn seeded_modulus(bits: usize, seed: &[u8]) -> Result<String, JsError> {
    let key = PrivateKey::builder(bits).seed(seed).threads(0).generate()?;
    assert_eq!(*key.decrypt(&key.public_key().encrypt(b"hello")?)?, b"hello");
    Ok(key.public_key().modulus().to_str_radix(16))
}

#[wasm_bindgen]
pub fn rsakit_safe_prime(bits: usize) -> Result<(), JsError> {
    Ok(rsakit::prime::Builder::safe(bits).generate_secret().map(drop)?)
}

/// For 1024 or 1536 bits.
#[wasm_bindgen]
pub fn crypto_primes_safe_prime(bits: u32) -> u32 {
    match bits {
        1024 => random_prime::<U1024, _>(&mut rand::rng(), Flavor::Safe, bits).bit_width(),
        _ => random_prime::<U1536, _>(&mut rand::rng(), Flavor::Safe, bits).bit_width(),
    }
}
