//! The same exponentiation for several moduli at once, one in each SIMD lane.
//!
//! `kernel`, `power` and `divisors` hold the algorithms, once. `ifma`, `avx2` and `portable` give
//! them instructions through `unit`, and `backend` chooses among those.

mod backend;
mod backends;
mod columns;
mod divisors;
mod kernel;
mod number;
mod power;
pub(crate) mod strong;
#[cfg(test)]
mod tests;
mod unit;

use zeroize::Zeroizing;

use crate::secret::limbs::Limbs;

pub use backend::{Backend, backend};

/// The bases of a batch of exponentiations.
#[derive(Clone, Copy)]
pub(crate) enum Bases<'a> {
    /// 2 in every lane, which needs no multiplications and no table.
    Two,
    /// One for each modulus.
    Each(&'a [&'a Limbs]),
}

/// The results of a batch, still in their lanes so that Miller-Rabin can go on squaring.
pub(crate) trait Powers {
    /// Each lane's value, below its modulus but maybe in more words.
    fn values(&mut self) -> Vec<Limbs>;

    fn square(&mut self);

    /// How many limbs each number has.
    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize;
}

/// A prepared set of small primes.
pub(crate) trait Divisors: Send + Sync {
    /// Whether one of them divides `n`. Constant-time for every `n` that none divides.
    /// `scratch` may be kept between calls, to save allocating it.
    fn divide(&self, n: &Limbs, scratch: &mut Zeroizing<Vec<u64>>) -> bool;
}

/// The arguments of [`Backend::powers`], with the least and greatest length of a modulus.
struct Task<'a> {
    moduli: &'a [&'a Limbs],
    bases: Bases<'a>,
    exponents: &'a [&'a Limbs],
    exponent_bits: usize,
    shortest: usize,
    longest: usize,
}
