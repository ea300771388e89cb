//! What a back end is asked to do, and what it gives back.

use core::panic::RefUnwindSafe;

use num_bigint::BigUint;
use zeroize::Zeroizing;

use super::double_sieve::Window;
use super::unrolled::unrolled;
use crate::heap::*;
use crate::secret::limbs::Limbs;

/// The most lanes that any back end has.
pub(super) const MAX_LANES: usize = 8;

/// One word for each lane. A narrower back end uses the first of them.
pub(super) type PerLane = [u64; MAX_LANES];

/// The bases of a batch of exponentiations.
#[derive(Clone, Copy)]
pub(crate) enum Bases<'a> {
    /// 2 in every lane, which needs no multiplications and no table.
    Two,
    /// One for each modulus.
    Each(&'a [&'a Limbs]),
}

/// A batch of exponentiations, with the least and greatest length of a modulus.
pub(super) struct Task<'a> {
    pub(super) moduli: &'a [&'a Limbs],
    pub(super) bases: Bases<'a>,
    pub(super) exponents: &'a [&'a Limbs],
    pub(super) exponent_bits: usize,
    /// How many bits apart the exponent's windows start. It is `WINDOW_BITS`, or a multiple of that
    /// if several lanes share an exponent and each skips the others' windows.
    pub(super) stride: usize,
    pub(super) shortest: usize,
    pub(super) longest: usize,
}

/// The results of a batch, still in their lanes so that Miller-Rabin can go on squaring.
pub(crate) trait Powers {
    /// Each lane's value. It is below its modulus, but may have more words than the modulus has.
    fn values(&mut self) -> Vec<Limbs>;

    fn square(&mut self);

    /// How many limbs each number has.
    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize;
}

/// Arithmetic on secret numbers mod a public n.
pub(crate) trait Ring {
    /// base^exponent * factor mod n. The exponent is public and positive, and the others are below
    /// n. The result may have more words than n has.
    fn power_times(&mut self, base: &Limbs, exponent: &BigUint, factor: &Limbs) -> Limbs;
}

/// Where trial division keeps a number's digits.
pub(crate) type Scratch = Zeroizing<Vec<u64>>;

/// A prepared set of small primes.
pub(crate) trait Divisors: Send + Sync {
    /// Whether one of the primes divides `n`, or in a table for safe primes, `n` or n - 1. The time
    /// is the same for every `n` for which the answer is no. `scratch` may be kept between calls,
    /// to save allocating it.
    fn divide(&self, n: &Limbs, scratch: &mut Scratch) -> bool;
}

/// A back end: the engines and shapes that suit one kind of CPU.
pub(super) trait Kernels: Sync + RefUnwindSafe {
    /// The name that `RSAKIT_BACKEND` takes.
    fn name(&self) -> &'static str;

    fn lanes(&self) -> usize;

    /// Carries out `task`, if it can.
    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>>;

    /// Prepares trial division by odd `primes`, given in ascending order. See `Backend::divisors`.
    fn divisors(&self, primes: &[u32], safe_width: Option<usize>) -> Box<dyn Divisors>;

    /// The bound up to which trial division pays, for candidates of 1024 bits.
    fn trial_bound(&self) -> usize;

    /// [`Window::strike`], compiled for this back end's instructions.
    fn sieve(&self, window: &mut Window, divisors: &[u32]) {
        strike_plainly(window, divisors);
    }

    /// Kernels that are faster than `raise` for many moduli of up to `bits` bits, if there are any.
    fn for_short(&self, _bits: usize) -> Option<&'static dyn ShortKernels> {
        None
    }

    /// Kernels that are faster than `raise` for `count` moduli of `bits` bits, if there are any.
    fn for_few(&self, _count: usize, _bits: usize) -> Option<&dyn SpreadKernels> {
        None
    }

    /// Whether a single exponentiation is at least as fast here as on the portable back end.
    fn suits_one(&self) -> bool {
        true
    }
}

/// A back end's other way to exponentiate, which takes only short moduli and may have more lanes.
pub(super) trait ShortKernels: Sync + RefUnwindSafe {
    fn lanes(&self) -> usize;
    /// Carries out `task`, unless its moduli are too long.
    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>>;
}

/// A back end's way to exponentiate one modulus or two with all of its lanes.
pub(super) trait SpreadKernels {
    /// Carries out a `task` of one modulus or two.
    fn raise(&self, task: &Task<'_>) -> Box<dyn Powers>;

    /// The length of the R that a ring has, for a modulus of `bits` bits.
    fn ring_bits(&self, bits: usize) -> usize;

    /// The numbers mod an odd `n` of `bits` bits, given R^2 mod n.
    fn ring(&self, n: &Limbs, bits: usize, r_squared: &Limbs) -> Box<dyn Ring>;
}

/// The sieve with the target's default instructions. It is compiled once, for all the back ends
/// that have no faster version.
#[inline(never)]
fn strike_plainly(window: &mut Window, divisors: &[u32]) {
    window.strike::<{ cfg!(all(target_arch = "aarch64", target_feature = "neon")) }>(divisors);
}

/// The bits that are set in any of the first `lanes` words.
#[inline(always)]
pub(super) fn union(words: &PerLane, lanes: usize) -> u64 {
    let mut all = 0;
    unrolled!(for LANE in 0..MAX_LANES {
        all |= if LANE < lanes { words[LANE] } else { 0 };
    });
    all
}

/// The 64 bits from bit `start` up of each lane's number. Spare lanes repeat the last number.
#[inline(always)]
pub(super) fn words_at(numbers: &[&Limbs], lanes: usize, start: usize) -> PerLane {
    let mut words: PerLane = [0; MAX_LANES];
    for (lane, word) in words[..lanes].iter_mut().enumerate() {
        *word = numbers[lane.min(numbers.len() - 1)].word_at(start);
    }
    words
}
