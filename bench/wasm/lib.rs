//! What `race.mjs` times, and what CI checks in Node.

#![cfg(target_family = "wasm")]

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

#[wasm_bindgen]
pub fn rsa_key(bits: usize) -> Result<(), JsError> {
    Ok(rsa::PrivateKey::new(&mut rand::rng(), bits).map(drop)?)
}

/// The modulus in hex of the key for `seed`, once a message has been through it and back.
#[wasm_bindgen]
pub fn seeded_modulus(bits: usize, seed: &[u8]) -> Result<String, JsError> {
    let key: PrivateKey = PrivateKey::builder(bits).seed(seed).threads(0).generate()?;
    assert_eq!(*key.decrypt(&key.public_key().encrypt(b"hello")?)?, b"hello");
    Ok(key.public_key().modulus().to_str_radix(16))
}
