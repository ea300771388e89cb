//! What each random choice should be, in plain code on `BigUint` and ChaCha20.
//!
//! Nothing here calls the library, so a fault there cannot cancel itself out. Even the ChaCha20 is
//! another crate's than the library's.

use std::iter::{repeat_with, successors};

use num_bigint::BigUint;
use num_integer::Integer;
use rand_chacha::ChaCha20Rng;
use rand_core::{Rng, SeedableRng};

use crate::lanes::watcher::Power;
use crate::secret::random::tests::with_system;

pub(crate) fn two_to(exponent: usize) -> BigUint {
    BigUint::from(1u8) << exponent
}

/// Right for any number that was not built to deceive it.
pub(crate) fn is_prime(n: &BigUint) -> bool {
    let passes = |base: u8| BigUint::from(base).modpow(&(n - 1u8), n) == two_to(0);
    let divides = |divisor: u32| n % divisor == BigUint::ZERO;
    n.bit(0) && !(3..300).step_by(2).any(divides) && passes(2) && passes(3)
}

pub(crate) fn is_safe_prime(p: &BigUint) -> bool {
    is_prime(p) && is_prime(&(p >> 1))
}

/// Whether p is a prime that suits the exponent 65537.
pub(crate) fn suits_a_key(p: &BigUint) -> bool {
    p % 65537u32 != two_to(0) && is_prime(p)
}

/// The first of `start`, `start + step` and so on that is `wanted`.
pub(crate) fn first_from(
    start: BigUint,
    step: &BigUint,
    wanted: impl Fn(&BigUint) -> bool,
) -> BigUint {
    successors(Some(start), |n| Some(n + step)).find(wanted).unwrap()
}

/// FIPS 186-5, B.9: the first prime p from `start` on for which `r[0]` divides p - 1 and `r[1]` p + 1.
pub(crate) fn on_auxiliary_primes(start: &BigUint, r: &[BigUint]) -> BigUint {
    let (even, odd) = (&r[0] * 2u8, &r[1]);
    let step = &even * odd;
    let member = odd.modinv(&even).unwrap() * odd + &step - even.modinv(odd).unwrap() * &even;
    first_from(start + (member + &step - start % &step) % &step, &step, suits_a_key)
}

/// Runs `work` on a system whose random bytes are those of [`Stream::source`].
pub(crate) fn with_model_system<T>(work: impl FnOnce() -> T) -> T {
    let mut source = Stream::source();
    let system = move |bytes: &mut [u8]| {
        source.0.fill_bytes(bytes);
        true
    };
    with_system(system, work)
}

/// The model of one generator.
pub(crate) struct Stream(pub(crate) ChaCha20Rng);

impl Stream {
    pub(crate) fn new(seed: [u8; 32]) -> Self {
        Self(ChaCha20Rng::from_seed(seed))
    }

    /// The bytes that the system or the caller supplies.
    pub(crate) fn source() -> Self {
        Self::new([42; 32])
    }

    /// The generator of the first call that draws on the source.
    pub(crate) fn root() -> Self {
        Self::source().split()
    }

    /// The generator of the next call that draws on this stream as its system. Half of what that
    /// call takes is the seed, and the rest is only searched for a repeat.
    pub(crate) fn next_call(&mut self) -> Self {
        let seeded = self.split();
        self.bytes(32);
        seeded
    }

    pub(crate) fn split(&mut self) -> Self {
        Self::new(self.bytes(32).try_into().unwrap())
    }

    pub(crate) fn rekey(&mut self) {
        *self = self.split();
    }

    pub(crate) fn bytes(&mut self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        self.0.fill_bytes(&mut bytes);
        bytes
    }

    pub(crate) fn bits(&mut self, count: usize) -> BigUint {
        BigUint::from_bytes_le(&self.bytes(8 * count.div_ceil(64))) % two_to(count)
    }

    /// A random fraction of a secret `bound`, 128 bits finer than the words that hold `bits` bits.
    pub(crate) fn share_of(&mut self, bound: &BigUint, bits: u64) -> BigUint {
        let precision = bits.next_multiple_of(64) as usize + 128;
        (self.bits(precision) * bound) >> precision
    }

    /// The first draw of the length of a public `bound` that is below it.
    pub(crate) fn below(&mut self, bound: &BigUint) -> BigUint {
        let bits = bound.bits() as usize;
        let draw = || match bits {
            ..=64 => self.bits(64) >> (64 - bits),
            _ => BigUint::from_bytes_be(&self.bytes(bits.div_ceil(8))) % two_to(bits),
        };
        repeat_with(draw).find(|drawn| drawn < bound).unwrap()
    }

    /// The first number of `bits` bits that is `wanted`, with so many `low` and `high` bits set.
    pub(crate) fn first(
        &mut self,
        bits: usize,
        (low, high): (usize, usize),
        wanted: impl Fn(&BigUint) -> bool,
    ) -> BigUint {
        let set = (two_to(low) - 1u8) | (two_to(bits) - two_to(bits - high));
        repeat_with(|| self.bits(bits) | &set).find(wanted).unwrap()
    }

    /// A secret safe prime.
    pub(crate) fn safe_prime(&mut self, bits: usize) -> BigUint {
        Wheel::new().candidates(self, bits).find(is_safe_prime).unwrap()
    }

    /// Asserts that `rounds` on secret numbers have the next bases, each from all of 2 to w - 2.
    #[track_caller]
    pub(crate) fn gave_secret_bases(&mut self, rounds: &[Power]) {
        for Power { modulus: w, base, .. } in rounds {
            assert_eq!(*base, self.share_of(&(w - 3u8), w.bits()) + 2u8);
        }
    }

    /// The same for `rounds` on public numbers.
    #[track_caller]
    pub(crate) fn gave_public_bases(&mut self, rounds: &[Power]) {
        for Power { modulus: n, base, .. } in rounds {
            assert_eq!(*base, self.below(&(n - 3u8)) + 2u8);
        }
    }
}

/// The model of the candidates for a secret safe prime. Each has a random residue mod each odd prime
/// up to 151, and a random quotient by M, which is 4 times the product of those primes.
pub(crate) struct Wheel {
    m: BigUint,
    /// Each odd prime l, and the number that is 1 mod l and 0 mod M / l.
    units: Vec<(u64, BigUint)>,
    /// The number that is 3 mod 4 and 0 mod M / 4.
    offset: BigUint,
}

impl Wheel {
    pub(crate) fn new() -> Self {
        let primes: Vec<u64> = (3..=151).filter(|&n| (2..n).all(|d| n % d != 0)).collect();
        let m = primes.iter().fold(two_to(2), |m, &l| m * l);
        let unit = |l: u64| (&m / l) * (&m / l).modinv(&l.into()).unwrap();
        Self {
            units: primes.iter().map(|&l| (l, unit(l))).collect(),
            offset: unit(4) * 3u8 % &m,
            m,
        }
    }

    pub(crate) fn candidates(
        &self,
        random: &mut Stream,
        bits: usize,
    ) -> impl Iterator<Item = BigUint> {
        let Self { m, units, offset } = self;
        let least_quotient = two_to(bits - 2) * 3u8 / m - 4096u32;
        let quotient_bits = (two_to(bits) / m - &least_quotient).bits() as usize;
        let least = m * least_quotient + offset;
        let draw = move || {
            let picks = random.bytes(8 * units.len().div_ceil(2));
            let mut p = &least + m * random.bits(quotient_bits);
            for ((l, unit), &pick) in units.iter().zip(picks.as_chunks().0) {
                let product = u64::from(u32::from_le_bytes(pick)) * (l - 2);
                let (residue, fraction) = product.div_rem(&(1 << 32));
                if fraction < (1 << 32) % (l - 2) {
                    return None;
                }
                p += unit * (residue + 2);
            }
            Some(p).filter(|p| p >> (bits - 2) == 3u8.into())
        };
        repeat_with(draw).flatten()
    }
}
