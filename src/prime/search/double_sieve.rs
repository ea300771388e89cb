//! A sieve for safe primes p = 2q + 1 among public numbers that are a fixed step apart.
//!
//! A small prime divides p where p = 0, and q where p = 1. Most of the work is the remainder of one
//! long number by each small prime, so that is done for many at once, in floating point: every value
//! is an integer below 2^53, and so exact, and the compiler makes vector code of it on any CPU.

use std::sync::OnceLock;

use num_bigint::BigUint;

use super::trial::odd_primes_below;
use crate::secret::limbs::Limbs;

/// Divisors are below 2^25, so a remainder's magnitude is at most about 2^24.
const MAX_DEPTH: usize = 25;

/// A remainder and this many more bits stay below 2^53.
const DIGIT_BITS: usize = 28;

/// The divisors that are worked on together.
const GROUP: usize = 16;

/// For a step up to this, a table takes the place of Euclid's algorithm.
const TABLED_STEP: u32 = 1 << 12;

type Group = [f64; GROUP];

/// The primes from 5 up that are worth sieving candidates of `bits` bits with. All are below q.
///
/// A divisor costs one remainder and spares screenings, whose cost grows with the cube of the size.
pub(super) fn divisors(bits: usize) -> &'static [u32] {
    static TABLES: [OnceLock<Vec<u32>>; MAX_DEPTH + 1] = [const { OnceLock::new() }; MAX_DEPTH + 1];
    let depth: usize =
        ((bits as u64).pow(3).ilog2() as usize).saturating_sub(8).clamp(2, MAX_DEPTH);
    &TABLES[depth].get_or_init(|| odd_primes_below(1 << depth))[1..]
}

/// The i below `count` for which none of `divisors` divides p = start + i * step or (p - 1) / 2.
///
/// A divisor of the step is skipped: it divides all or none.
pub(super) fn survivors(
    divisors: &[u32],
    start: &BigUint,
    step: &BigUint,
    count: usize,
) -> impl Iterator<Item = usize> + use<> {
    let mut alive: Vec<bool> = vec![true; count];
    let (start_digits, step_digits): (Vec<f64>, Vec<f64>) = (digits(start), digits(step));
    let tabled: u32 =
        u32::try_from(step).ok().filter(|&step: &u32| step <= TABLED_STEP).unwrap_or(0);
    let table: Vec<Option<u32>> =
        (0..tabled).map(|rest: u32| minus_inverse(rest, tabled)).collect();
    for divisors in divisors.chunks(GROUP) {
        let group: Group = std::array::from_fn(|i: usize| divisors[i % divisors.len()].into());
        let (starts, steps) = (remainders(&start_digits, &group), remainders(&step_digits, &group));
        for (i, &divisor) in divisors.iter().enumerate() {
            // With t = -1/divisor mod step, the step divides 1 + t * divisor.
            let inverse: Option<u32> = if tabled > 0 {
                let t: Option<u32> = table[(divisor % tabled) as usize];
                t.map(|t: u32| ((1 + u64::from(t) * u64::from(divisor)) / u64::from(tabled)) as u32)
            } else {
                minus_inverse(steps[i], divisor).map(|minus: u32| divisor - minus)
            };
            let Some(inverse) = inverse else { continue };
            let to_zero: u32 =
                (u64::from(divisor - starts[i]) * u64::from(inverse) % u64::from(divisor)) as u32;
            let to_one: u32 = (to_zero + inverse).min((to_zero + inverse).wrapping_sub(divisor));
            for first in [to_zero, to_one] {
                let mut multiple: usize = first as usize;
                while multiple < count {
                    alive[multiple] = false;
                    multiple += divisor as usize;
                }
            }
        }
    }
    (0..).zip(alive).filter_map(|(i, alive): (usize, bool)| alive.then_some(i))
}

/// Highest first.
fn digits(n: &BigUint) -> Vec<f64> {
    let limbs: Limbs = Limbs::from_biguint(n);
    let starts = (0..n.bits() as usize).step_by(DIGIT_BITS).rev();
    starts.map(|start: usize| (limbs.word_at(start) % (1 << DIGIT_BITS)) as f64).collect()
}

/// The number with these `digits` mod each of the divisors, by Horner's rule.
fn remainders(digits: &[f64], divisors: &Group) -> [u32; GROUP] {
    // Adding this and taking it away rounds to the nearest integer.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let reciprocals: Group = divisors.map(f64::recip);
    let mut rests: Group = [0.0; GROUP];
    for digit in digits {
        for i in 0..GROUP {
            let sum: f64 = rests[i] * f64::from(1 << DIGIT_BITS) + digit;
            rests[i] = sum - (sum * reciprocals[i] + ROUNDER - ROUNDER) * divisors[i];
        }
    }
    std::array::from_fn(|i: usize| {
        (rests[i] + if rests[i] < 0.0 { divisors[i] } else { 0.0 }) as u32
    })
}

/// -1/a mod m, for an `a` below an `m` above 1.
fn minus_inverse(a: u32, m: u32) -> Option<u32> {
    // Each remainder is -a times the number beside it.
    let (mut row, mut next): ((u32, i64), (u32, i64)) = ((m, 0), (a, -1));
    while let Some(quotient) = row.0.checked_div(next.0) {
        (row, next) = (next, (row.0 % next.0, row.1 - i64::from(quotient) * next.1));
    }
    (row.0 == 1).then(|| row.1.rem_euclid(m.into()) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strikes_out_just_the_numbers_with_a_small_factor() {
        let start = 12 * ((1u128 << 96) + 12345) + 11;
        for step in [12, 60, 12 * 1001, 12 << 70] {
            let clean = |p| {
                divisors(100).iter().map(|&d| u128::from(d)).all(|d| step % d == 0 || p % d > 1)
            };
            let expected: Vec<_> = (0..2500).filter(|&i| clean(start + step * i as u128)).collect();
            assert!(expected.len() > 50);
            let found = survivors(divisors(100), &start.into(), &step.into(), 2500);
            assert_eq!(found.collect::<Vec<_>>(), expected);
        }
    }

    #[test]
    fn remainders_are_exact_up_to_the_largest_divisor() {
        let group: [u32; GROUP] =
            std::array::from_fn(|i| (1 << (MAX_DEPTH - i / 2)) - 1 - 2 * i as u32);
        for n in (1..300)
            .flat_map(|k| [BigUint::from(3u8).pow(7 * k), (BigUint::from(1u8) << (7 * k)) - 1u8])
        {
            let expected = group.map(|divisor| u32::try_from(&n % divisor).unwrap());
            assert_eq!(remainders(&digits(&n), &group.map(f64::from)), expected);
        }
    }
}
