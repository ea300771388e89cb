//! Arithmetic on public numbers of one machine word, the fast path for everything below 2^64.

use num_bigint::BigUint;

use crate::secret::word::word_inverse;

/// An odd modulus n above 1, with R = 2^64.
#[derive(Clone, Copy)]
pub(crate) struct WordModulus {
    n: u64,
    /// 1/n mod R.
    inverse: u64,
    one: WordResidue,
}

/// A number x in Montgomery form: x * R mod n.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct WordResidue(u64);

impl WordModulus {
    pub(crate) fn new(n: u64) -> Self {
        debug_assert!(n > 1 && n % 2 == 1);
        Self { n, inverse: word_inverse(n), one: WordResidue(n.wrapping_neg() % n) }
    }

    /// `n` as a modulus, if it is odd, above 1 and one word long.
    pub(crate) fn of(n: &BigUint) -> Option<Self> {
        u64::try_from(n).ok().filter(|&n| n > 1 && n % 2 == 1).map(Self::new)
    }

    pub(crate) fn value(&self) -> u64 {
        self.n
    }

    pub(crate) fn one(&self) -> WordResidue {
        self.one
    }

    pub(crate) fn minus_one(&self) -> WordResidue {
        WordResidue(self.n - self.one.0)
    }

    pub(crate) fn enter(&self, x: u64) -> WordResidue {
        WordResidue(mul_mod(x, self.one.0, self.n))
    }

    pub(crate) fn leave(&self, x: WordResidue) -> u64 {
        self.mul(x, WordResidue(1)).0
    }

    #[inline]
    pub(crate) fn mul(&self, a: WordResidue, b: WordResidue) -> WordResidue {
        let product = u128::from(a.0) * u128::from(b.0);
        // This multiple of n has the product's low word, so the high words' difference is exact.
        let multiple = u128::from((product as u64).wrapping_mul(self.inverse)) * u128::from(self.n);
        let (remainder, negative) =
            ((product >> 64) as u64).overflowing_sub((multiple >> 64) as u64);
        WordResidue(if negative { remainder.wrapping_add(self.n) } else { remainder })
    }

    /// From the exponent's low bit up, so that the two products of a step overlap.
    pub(crate) fn pow(&self, mut base: WordResidue, mut exponent: u64) -> WordResidue {
        let mut power = self.one;
        while exponent > 0 {
            power = self.mul(power, if exponent % 2 == 1 { base } else { self.one });
            base = self.mul(base, base);
            exponent /= 2;
        }
        power
    }
}

/// `a * b mod m`, for any positive `m`.
pub(crate) fn mul_mod(a: u64, b: u64, m: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(m)) as u64
}

/// `n mod m`, without the copy of `n` that the `%` operator makes.
pub(crate) fn remainder(n: &BigUint, m: u64) -> u64 {
    n.iter_u64_digits().rev().fold(0, |remainder, word| {
        ((u128::from(remainder) << 64 | u128::from(word)) % u128::from(m)) as u64
    })
}

/// `n mod 2^64`.
pub(crate) fn low_word(n: &BigUint) -> u64 {
    n.iter_u64_digits().next().unwrap_or(0)
}

/// The number with these words, from the lowest up.
pub(crate) fn from_words(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}
