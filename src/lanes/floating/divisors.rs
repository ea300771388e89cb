//! Trial division by many small primes at once: long division in floating point.
//!
//! Primes are multiplied into moduli M from 2^51 to 2^52, and a number is cut into digits of 50
//! bits. From the top down, r becomes r * 2^50 - q * M plus the next digit, where q is the quotient
//! as floating point has it. A fused multiplication makes that difference exact whatever q is.
//!
//! If |r| <= 0.75M + 2^50, then |q| <= 1.25 * 2^50, so q is within 0.75 of the true quotient, and
//! the next r keeps that bound. A prime of M divides the number exactly when it divides the last r.
//!
//! As on paper, r is not moved up for each digit: the digits and the quotients stand at their own
//! places. A double reaches only so far, so the places start again after each run of digits.

use zeroize::Zeroizing;

use super::unit::{FloatUnit, MAGIC};
use crate::heap::*;
use crate::lanes::task::{Divisors, MAX_LANES, PerLane, Scratch, union};
use crate::lanes::unrolled::{filled, unrolled};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;

const DIGIT_BITS: usize = 50;

/// The digits in a run.
const RUN: usize = 18;

/// The weight of each place in a run, and of the whole run.
const PLACES: [f64; RUN + 1] = {
    let mut places: [f64; RUN + 1] = [1.0; RUN + 1];
    let mut i: usize = 1;
    while i <= RUN {
        places[i] = places[i - 1] * (1u64 << DIGIT_BITS) as f64;
        i += 1;
    }
    places
};

/// The moduli are scaled to this length.
const MODULUS_BITS: u32 = 52;

/// The most primes in one modulus. More would save nothing: each has its own final test.
const MAX_FACTORS: usize = 4;

/// How many independent vectors hide the latency of a step.
const VECTORS: usize = 11;

/// Divisors, and their reciprocals.
struct DivisorVectors<U: FloatUnit> {
    values: [U::Floats; VECTORS],
    reciprocals: [U::Floats; VECTORS],
}

impl<U: FloatUnit> DivisorVectors<U> {
    #[inline(always)]
    fn new(unit: U, value: impl Fn(usize) -> f64) -> Self {
        let zeros = [unit.splat(0.0); VECTORS];
        let mut vectors = Self { values: zeros, reciprocals: zeros };
        for g in 0..VECTORS {
            let (mut values, mut reciprocals): (PerLane, PerLane) =
                ([0; MAX_LANES], [0; MAX_LANES]);
            for lane in 0..U::LANES {
                let value = value(g * U::LANES + lane);
                (values[lane], reciprocals[lane]) = (value.to_bits(), value.recip().to_bits());
            }
            (vectors.values[g], vectors.reciprocals[g]) =
                (unit.load(&values), unit.load(&reciprocals));
        }
        vectors
    }

    /// `x` less divisor `g` times the nearest quotient or the next nearest, whose last place is
    /// that of `magic`.
    #[inline(always)]
    fn reduce(&self, unit: U, g: usize, x: U::Floats, magic: U::Floats) -> U::Floats {
        let quotient = unit.sub(unit.mul_add(magic, x, self.reciprocals[g]), magic);
        unit.mul_sub(x, quotient, self.values[g])
    }
}

/// The primes that are tried together.
struct Stage<U: FloatUnit> {
    moduli: DivisorVectors<U>,
    factors: Vec<DivisorVectors<U>>,
}

impl<U: FloatUnit> Stage<U> {
    /// Takes the patterns of the digits at their places, from the lowest up.
    #[inline(always)]
    fn divides(&self, unit: U, top: u64, others: &[u64], safe: bool) -> Choice {
        let mut remainders: [_; VECTORS] = filled(unit.splat(f64::from_bits(top)));
        let (mut digits, mut place) = (others, others.len() % RUN);
        while let [lower @ .., digit] = digits {
            if place == 0 {
                place = RUN;
                unrolled!(for G in 0..VECTORS {
                    remainders[G] = unit.mul(remainders[G], unit.splat(PLACES[RUN]));
                });
            }
            (digits, place) = (lower, place - 1);
            let digit = unit.splat(f64::from_bits(*digit));
            let magic = unit.splat(MAGIC * PLACES[place]);
            // Left in sight, the moduli are loaded ahead of the loop, and crowd out the rests.
            let moduli = core::hint::black_box(&self.moduli);
            unrolled!(for G in 0..VECTORS {
                remainders[G] = unit.add(moduli.reduce(unit, G, remainders[G], magic), digit);
            });
        }
        // |r| / p is below 2^51, so a quotient that is whole comes out exactly. So does one that is
        // 1/p more, as it errs by under 1/2p. Only the remainders 0 and 1 are their own squares.
        let mut found = unit.splat(0.0);
        for primes in &self.factors {
            // Whole numbers, too small to overflow: their product is zero only if one of them is.
            let mut product = unit.splat(1.0);
            unrolled!(for G in 0..VECTORS {
                let remainder = primes.reduce(unit, G, remainders[G], unit.splat(MAGIC));
                product = unit.mul(
                    product,
                    if safe { unit.mul_sub(remainder, remainder, remainder) } else { remainder },
                );
            });
            found = unit.add(found, unit.equal(product, unit.splat(0.0)));
        }
        !Choice::zero(union(&unit.store(found), U::LANES))
    }
}

/// The stages, smallest primes first, so that most numbers leave at the first.
struct Table<U: FloatUnit> {
    unit: U,
    stages: Vec<Stage<U>>,
    safe: bool,
}

/// Prepares trial division by odd `primes`, given in ascending order.
#[allow(dead_code, reason = "only the AVX2 and NEON back ends divide in floating point")]
pub(in crate::lanes) fn divisors<U: FloatUnit>(
    unit: U,
    mut primes: &[u32],
    safe_width: Option<usize>,
) -> Box<dyn Divisors> {
    const { assert!(U::FUSED) };
    let slots = VECTORS * U::LANES;
    let mut stages = Vec::new();
    while !primes.is_empty() {
        // The last stage is padded with its last prime.
        let prime = |i: usize| u64::from(primes[i.min(primes.len() - 1)]);
        let fits =
            |&count: &usize| u128::from(prime(count * slots)).pow(count as u32) < 1 << MODULUS_BITS;
        let count = (1..=MAX_FACTORS).rfind(fits).unwrap_or(1);
        let modulus = |slot: usize| {
            let product: u64 = (0..count).map(|i| prime(i * slots + slot)).product();
            (product << (MODULUS_BITS - 1 - product.ilog2())) as f64
        };
        let factor = |i: usize| DivisorVectors::new(unit, |slot| prime(i * slots + slot) as f64);
        let factors: Vec<DivisorVectors<U>> = (0..count).map(factor).collect();
        stages.push(Stage { moduli: DivisorVectors::new(unit, modulus), factors });
        primes = &primes[primes.len().min(count * slots)..];
    }
    Box::new(Table { unit, stages, safe: safe_width.is_some() })
}

impl<U: FloatUnit> Divisors for Table<U> {
    /// Whether `n` has a small factor.
    fn divide(&self, n: &Limbs, scratch: &mut Scratch) -> bool {
        let count = (64 * n.width()).div_ceil(DIGIT_BITS);
        if scratch.len() != count {
            *scratch = Zeroizing::new(vec![0; count]);
        }
        for (i, digit) in scratch.iter_mut().enumerate() {
            let bits = n.word_at(i * DIGIT_BITS) & ((1 << DIGIT_BITS) - 1);
            *digit = ((f64::from_bits(MAGIC.to_bits() | bits) - MAGIC) * PLACES[i % RUN]).to_bits();
        }
        self.unit.enter(
            #[inline(always)]
            || {
                for stage in &self.stages {
                    // A number with a factor is thrown away, and every other passes every stage.
                    if stage
                        .divides(self.unit, scratch[count - 1], &scratch[..count - 1], self.safe)
                        .declassify()
                    {
                        return true;
                    }
                }
                false
            },
        )
    }
}
