//! Keys from a seed, by C2SP det-keygen. A seed must give the same key for ever.

use hmac::{Hmac, KeyInit, Mac};
use num_bigint::BigUint;
use sha2::Sha256;
use zeroize::Zeroizing;

use super::PrivateKey;
use super::assemble::{draft, from_search, private_exponent};
use super::public::{DEFAULT_EXPONENT, STRONG_BITS};
use crate::prime::job::Job;
use crate::prime::search::candidates::Candidates;
use crate::prime::search::random::{Search, stuck};
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::classify;
use crate::{Error, ErrorKind, Result};

const MIN_SEED_BYTES: usize = 16;

/// A pair of primes is dropped with probability about 2^-15, so this many all fail below 2^-128.
const ATTEMPTS: usize = 9;

/// Refuses what the specification does not allow.
pub(super) fn check(seed: &[u8], bits: usize, e: &BigUint) -> Result<()> {
    let (cause, hint) = if seed.len() < MIN_SEED_BYTES {
        (
            format!("the seed is {} bytes, but needs at least {MIN_SEED_BYTES}", seed.len()),
            "use 32 random bytes",
        )
    } else if bits < STRONG_BITS || !bits.is_multiple_of(16) {
        (format!("a seeded key cannot have {bits} bits"), "choose a multiple of 16, from 2048 up")
    } else if *e != DEFAULT_EXPONENT.into() {
        (format!("a seeded key cannot have the exponent {e}"), "keep the exponent 65537")
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::InvalidInput, cause).with_hint(hint))
}

/// The key for `seed`. `random` only picks Miller-Rabin's bases.
pub(super) fn generate(
    job: &Job<'_>,
    threads: usize,
    seed: &[u8],
    bits: usize,
    random: &mut Random,
) -> Result<PrivateKey> {
    let mut search = Search::new(job, threads, Drbg::new(seed, bits), random.split());
    let e = Limbs::from_word(DEFAULT_EXPONENT.into());
    // Judging one prime alone, or sorting the two, would give another key.
    let judge = |primes: &[Limbs]| {
        let (p, q): (&Limbs, &Limbs) = (&primes[0], &primes[1]);
        let gcd: Limbs = p.sub_word(1).gcd(&q.sub_word(1));
        let (d, invertible) = private_exponent(p, q, &gcd, &e);
        // An unsuitable pair is thrown away.
        let suitable: bool = (invertible & gcd.less_than(&Limbs::power_of_two(32))).declassify();
        suitable.then(|| draft(primes, &DEFAULT_EXPONENT.into(), &d))
    };
    let attempt = |_| from_search(&mut search, 2, &|_| true, judge).transpose();
    (0..ATTEMPTS).find_map(attempt).unwrap_or_else(|| Err(stuck()))
}

/// HMAC_DRBG with SHA-256 (SP 800-90A), as a stream of candidates.
struct Drbg {
    /// HMAC with the key K, which is wiped on drop.
    keyed: Hmac<Sha256>,
    v: Zeroizing<[u8; 32]>,
    bytes: Zeroizing<Vec<u8>>,
}

impl Drbg {
    fn new(seed: &[u8], bits: usize) -> Self {
        let mut drbg =
            Self { keyed: keyed(&[0; 32]), v: [1; 32].into(), bytes: vec![0; bits / 16].into() };
        for separator in [0, 1] {
            drbg.update(&[&[separator], seed, b"det RSA key gen", &(bits as u16).to_be_bytes()]);
        }
        classify(&mut drbg.v[..]);
        drbg
    }

    /// HMAC(K, V followed by `parts`).
    fn mac(&self, parts: &[&[u8]]) -> [u8; 32] {
        let mut mac: Hmac<Sha256> = self.keyed.clone();
        mac.update(&self.v[..]);
        parts.iter().for_each(|part| mac.update(part));
        mac.finalize().into_bytes().into()
    }

    fn update(&mut self, parts: &[&[u8]]) {
        self.keyed = keyed(&Zeroizing::new(self.mac(parts)));
        *self.v = self.mac(&[]);
    }
}

fn keyed(k: &[u8; 32]) -> Hmac<Sha256> {
    Hmac::new_from_slice(k).expect("HMAC takes a key of any length")
}

impl Candidates for Drbg {
    fn bits(&self) -> usize {
        8 * self.bytes.len()
    }

    fn draw(&mut self, candidate: &mut Limbs) {
        for start in (0..self.bytes.len()).step_by(32) {
            *self.v = self.mac(&[]);
            self.bytes[start..].iter_mut().zip(*self.v).for_each(|(byte, fresh)| *byte = fresh);
        }
        self.update(&[&[0]]);
        *candidate = Limbs::from_be_bytes(&self.bytes);
        for bit in [0, 1, 2, self.bits() - 2, self.bits() - 1] {
            candidate.set_bit(bit);
        }
    }
}
