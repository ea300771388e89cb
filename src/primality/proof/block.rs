//! One step of a proof, which the format calls a block. It shows that N is prime, provided that a
//! smaller number Q is. A is the base that the step raises to a power.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::arith::{gcd, power};
use crate::heap::*;
use crate::primality::deterministic::is_prime_word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// A prime below 2^64, which needs no Q and no A.
    Small,
    /// Pocklington's criterion, for a Q above the square root of N.
    Pocklington,
    /// Theorem 3 of Brillhart, Lehmer and Selfridge, which Maurer's primes use.
    Bls3,
}

impl Kind {
    pub(super) const ALL: [Self; 3] = [Self::Small, Self::Pocklington, Self::Bls3];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Small => "Small",
            Self::Pocklington => "Pocklington",
            Self::Bls3 => "BLS3",
        }
    }

    /// The names of the numbers that a block of this kind gives.
    pub(super) fn fields(self) -> &'static [&'static str] {
        if self == Self::Small { &["N"] } else { &["N", "Q", "A"] }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Block {
    pub(super) kind: Kind,
    /// The numbers, in the order of [`Kind::fields`].
    pub(super) numbers: Vec<BigUint>,
}

impl Block {
    pub(super) fn n(&self) -> &BigUint {
        &self.numbers[0]
    }

    /// The number whose primality this step relies on. If the step is valid, Q is below N.
    pub(super) fn q(&self) -> Option<&BigUint> {
        self.numbers.get(1)
    }

    /// Checks the step. The error names the first condition that does not hold.
    pub(super) fn check(&self) -> Result<(), &'static str> {
        let [n, q, a] = &self.numbers[..] else {
            require(self.n().bits() <= 64, "N is not below 2^64")?;
            return require(is_small_prime(self.n()), "N is not prime");
        };
        require(n.bits() > 1, "N is below 2")?;
        let minus_one = n - 1u8;
        require(!q.is_zero() && minus_one.is_multiple_of(q), "Q does not divide N - 1")?;
        let m = &minus_one / q;
        require(m.is_even(), "M = (N - 1) / Q is odd")?;
        let base = a % n;
        if self.kind == Kind::Pocklington {
            // These conditions make every prime factor of N equal to 1 mod Q, and so larger than
            // the square root of N. A composite has a factor that is not.
            require(m < *q, "M = (N - 1) / Q is not below Q")?;
            require(a.bits() > 1, "A is not above 1")?;
            let z = power(&base, &m, n);
            require(power(&z, q, n).is_one(), "A^(N - 1) is not 1 mod N")?;
            require(gcd(z - 1u8, n).is_one(), "A^M - 1 shares a factor with N")
        } else {
            require(q.is_odd() && !q.is_one(), "Q is not odd and above 2")?;
            require((q * 2u8 + 1u8).pow(2) > *n, "2Q + 1 is not above the square root of N")?;
            let z = power(&base, &(m >> 1), n);
            require(power(&z, q, n) == minus_one, "A^((N - 1) / 2) is not -1 mod N")?;
            require(z != minus_one, "A^(M / 2) is -1 mod N")
        }
    }
}

pub(super) fn is_small_prime(n: &BigUint) -> bool {
    n.try_into().is_ok_and(is_prime_word)
}

fn require(holds: bool, fault: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(fault) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_block_on_a_prime_holds_for_a_composite() {
        let mut proven = [0; 2];
        for n in 0..1500u64 {
            for q in (0..=n).filter(|&q| is_prime_word(q) && n % q == 1) {
                for (kind, proven) in [Kind::Pocklington, Kind::Bls3].into_iter().zip(&mut proven) {
                    let holds = |a| {
                        Block { kind, numbers: [n, q, a].map(BigUint::from).into() }.check().is_ok()
                    };
                    if (0..n + 2).any(holds) {
                        assert!(is_prime_word(n), "{kind:?} {n} {q}");
                        *proven += 1;
                    }
                }
            }
        }
        assert!(proven[0] > 100 && proven[1] > proven[0], "{proven:?}");
    }
}
