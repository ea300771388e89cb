//! What a worker calls. A result is lent to JavaScript and not returned, so that our copy is wiped.

#![cfg(target_family = "wasm")]

use rsakit::{BigUint, Error, ErrorKind, PrivateKey, Progress, prime};
use wasm_bindgen::prelude::*;

// `lib/serve.js` defines these.
#[wasm_bindgen(js_namespace = rsakitHost)]
extern "C" {
    fn progress(candidates: f64, primes: f64);
    fn deliver(name: &str, bytes: &[u8]);
}

/// Delivers a key's two PEM files, or else its numbers under their names in a JWK.
#[wasm_bindgen]
pub fn key_pair(bits: usize, safe: bool, pem: bool) -> Result<(), String> {
    let builder = PrivateKey::builder(bits).safe_primes(safe).progress(report);
    let key = builder.generate().map_err(explain)?;
    let public = key.public_key();
    if pem {
        deliver("privateKey", key.to_pem().map_err(explain)?.as_bytes());
        deliver("publicKey", public.to_pem().map_err(explain)?.as_bytes());
        return Ok(());
    }
    deliver("n", &public.modulus().to_bytes_be());
    deliver("e", &public.exponent().to_bytes_be());
    let others = [key.private_exponent(), key.dp(), key.dq(), key.qinv()];
    let numbers = key.primes().into_iter().chain(others);
    for (name, number) in ["p", "q", "d", "dp", "dq", "qi"].into_iter().zip(numbers) {
        deliver(name, &number);
    }
    Ok(())
}

/// Delivers a prime.
#[wasm_bindgen]
pub fn prime(bits: usize, safe: bool, secret: bool) -> Result<(), String> {
    let builder = if safe { prime::Builder::safe(bits) } else { prime::Builder::new(bits) };
    let builder = builder.progress(report);
    if secret {
        deliver("prime", &builder.generate_secret().map_err(explain)?);
    } else {
        deliver("prime", &builder.generate().map_err(explain)?.to_bytes_be());
    }
    Ok(())
}

/// Whether the number with these hex digits is prime.
#[wasm_bindgen]
pub fn is_prime(digits: &str) -> bool {
    BigUint::parse_bytes(digits.as_bytes(), 16).is_some_and(|n| rsakit::primality::is_prime(&n))
}

fn report(now: Progress) {
    progress(now.candidates() as f64, now.primes() as f64);
}

fn explain(error: Error) -> String {
    match error.hint() {
        // The package cannot allow weak keys, as the library's hint suggests.
        _ if error.kind() == ErrorKind::WeakKey => format!("{error}; choose 2048 bits or more"),
        Some(hint) => format!("{error}; {hint}"),
        None => error.to_string(),
    }
}
