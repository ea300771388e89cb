//! A prime and a generator, and whether they are fit for use.

use core::fmt;

use num_bigint::BigUint;
use num_traits::One;

use crate::Result;
use crate::arith::power;
use crate::error::check_bits;
use crate::primality::is_prime;

/// The longest p that is read or checked.
const MAX_BITS: usize = 16384;

/// Diffie-Hellman parameters: a prime p and a generator g.
///
/// Creating or reading a value does not test that p is prime or that g suits it. Call
/// [`check`](Self::check) on parameters that come from elsewhere.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Parameters {
    p: BigUint,
    g: BigUint,
}

/// What [`Parameters::check`] found. `Display` gives it in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// p is a safe prime, and g has the order (p - 1) / 2 or p - 1.
    Sound,
    /// p is not prime.
    NotPrime,
    /// p is prime, but (p - 1) / 2 is not.
    NotSafe,
    /// p is a safe prime, but g is not from 2 to p - 2.
    BadGenerator,
}

impl Parameters {
    /// Makes parameters from p and g, without [checking](Self::check) them.
    ///
    /// # Errors
    ///
    /// If p has over 16384 bits.
    pub fn new(p: BigUint, g: BigUint) -> Result<Self> {
        check_bits("the prime", p.bits(), MAX_BITS, "use smaller parameters")?;
        Ok(Self { p, g })
    }

    /// The prime p.
    pub fn prime(&self) -> &BigUint {
        &self.p
    }

    /// The generator g.
    pub fn generator(&self) -> &BigUint {
        &self.g
    }

    /// The size of p in bits. Parameters of under 2048 bits are weak, even if
    /// [`check`](Self::check) finds them sound.
    pub fn bits(&self) -> usize {
        self.p.bits() as usize
    }

    /// Checks that p is a safe prime, and that g is from 2 to p - 2. The chance of an error is that
    /// of [`is_prime`]. Variable-time.
    pub fn check(&self) -> Verdict {
        let (p, g) = (&self.p, &self.g);
        if !p.bit(0) || !is_prime(&(p >> 1)) {
            return if is_prime(p) { Verdict::NotSafe } else { Verdict::NotPrime };
        }
        // Pocklington: with (p - 1) / 2 prime, this proves p prime.
        if p % 3u8 == BigUint::ZERO || !power(&2u8.into(), &(p - 1u8), p).is_one() {
            return Verdict::NotPrime;
        }
        if g.bits() < 2 || g + 2u8 > *p { Verdict::BadGenerator } else { Verdict::Sound }
    }
}

impl Verdict {
    /// Whether it is [`Sound`](Self::Sound).
    pub fn is_sound(self) -> bool {
        self == Self::Sound
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sound => "p is a safe prime, and g fits it",
            Self::NotPrime => "p is not prime",
            Self::NotSafe => "p is prime but not safe: (p - 1) / 2 is not prime",
            Self::BadGenerator => "p is a safe prime, but g is not from 2 to p - 2",
        })
    }
}
