//! RSA from the ground up, on nothing but modular exponentiation and the extended Euclid.
//!
//! This is for reading. It is slow, it leaks its secrets through its timing, and it pads nothing.
//! docs/architecture.md says where the library does each step quickly and safely.
//!
//! To repeat a run, give the seed that it printed: `cargo run --example textbook SEED`.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;
use rsakit::arith::{egcd, modpow, modulo};
use rsakit::{BigUint, Result};

/// A number of up to `k` random bits.
fn random_bits(k: u64, rng: &mut ChaCha20Rng) -> BigUint {
    (0..k).fold(BigUint::ZERO, |n, _| n << 1 | BigUint::from(rng.random::<bool>()))
}

/// Step 1: a random odd number of exactly `k` bits.
fn candidate(k: u64, rng: &mut ChaCha20Rng) -> BigUint {
    let mut w = random_bits(k, rng);
    w.set_bit(k - 1, true);
    w.set_bit(0, true);
    w
}

/// Step 2: trial division, which rejects most candidates cheaply.
fn has_small_factor(w: &BigUint) -> bool {
    (3..1000u32).step_by(2).any(|divisor| w % divisor == BigUint::ZERO)
}

/// Step 3: a round of Miller-Rabin. A prime always passes, and a composite at most 1 time in 4.
fn passes_round(w: &BigUint, rng: &mut ChaCha20Rng) -> Result<bool> {
    // w - 1 = m * 2^a, with m odd.
    let minus_one = w - 1u8;
    let a = minus_one.trailing_zeros().expect("w is above 1");
    let m = &minus_one >> a;

    // Mod a prime, b^(w - 1) is 1, and the only square roots of 1 are 1 and -1.
    let b = random_bits(w.bits() + 64, rng) % (w - 3u8) + 2u8;
    let mut z = modpow(b, m, w)?;
    let mut passes = z == 1u8.into();
    for _ in 0..a {
        passes |= z == minus_one;
        z = modpow(z, 2, w)?;
    }
    Ok(passes)
}

/// Steps 1 to 3, until a candidate survives them.
fn prime(k: u64, rng: &mut ChaCha20Rng) -> Result<BigUint> {
    loop {
        let w = candidate(k, rng);
        if has_small_factor(&w) {
            continue;
        }
        let mut passed = 0;
        while passed < 64 && passes_round(&w, rng)? {
            passed += 1;
        }
        if passed == 64 {
            return Ok(w);
        }
    }
}

/// Step 4: a key's modulus n and private exponent d, for the public exponent `e`.
fn key(bits: u64, e: u32, rng: &mut ChaCha20Rng) -> Result<(BigUint, BigUint)> {
    loop {
        let (p, q) = (prime(bits / 2, rng)?, prime(bits / 2, rng)?);
        let n = &p * &q;
        let phi = (&p - 1u8) * (&q - 1u8);
        // gcd = e * x + phi * y, so where that is 1, x is the inverse of e mod phi.
        let (gcd, x, _y) = egcd(e, &phi);
        if p != q && n.bits() == bits && gcd == 1u8.into() {
            return Ok((n, modulo(x, phi)?));
        }
    }
}

/// Step 5: a message there and back.
fn main() -> Result<()> {
    // Anyone can try every such seed, so a real key needs a far longer one.
    let seed: u32 = match std::env::args().nth(1) {
        Some(seed) => seed.parse().expect("a seed is a number below 2^32"),
        None => rand::random(),
    };
    let e = 65537;
    let (n, d) = key(2048, e, &mut ChaCha20Rng::seed_from_u64(seed.into()))?;
    let message = BigUint::from_bytes_be(b"hello");
    let ciphertext = modpow(&message, e, &n)?;
    let plaintext = modpow(&ciphertext, &d, &n)?;
    assert_eq!(plaintext, message);
    println!("seed = {seed}\nn = {n:x}\nc = {ciphertext:x}");
    println!("m = {}", String::from_utf8_lossy(&plaintext.to_bytes_be()));
    Ok(())
}
