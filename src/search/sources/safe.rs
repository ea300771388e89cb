//! Random candidates for a secret safe prime p = 2q + 1.
//!
//! If p is drawn at random, then 19 times in 20 either p or q has a tiny factor. So these
//! candidates are constructed to have none. With M the product of 4 and the odd primes l up to
//! [`WHEEL`], a candidate is
//!
//! ```text
//! p = s + M * t,   where s is 3 mod 4, and a random one of 2 to l - 1 mod each l.
//! ```
//!
//! Each p that could be safe comes from exactly one choice of those residues and of t, so all have
//! the same chance. Everything is drawn afresh each time, so no two candidates are related.

use num_bigint::BigUint;

use super::{Source, Terms};
use crate::heap::*;
use crate::run::tables::odd_primes_below;
use crate::search::rounds;
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::classify;
use crate::secret::word::add_row;

/// The largest prime in M. This choice puts M just above a power of two, so that 9 in 10 random
/// values of t give a candidate in the right range.
pub(crate) const WHEEL: u32 = 151;

/// s is built as a sum and never reduced mod M. It stays below M times this.
const SPREAD: u32 = 1 << 12;

/// How many words s needs.
const WIDTH: usize = 4;

/// How many factors of 2 in q - 1 Miller-Rabin hides. q can be any odd number, and one in 2^64 has
/// more, in which case the time reveals how many.
const HIDDEN_TWOS: u64 = 64;

pub(crate) struct Safe {
    random: Random,
    bits: usize,
    m: Limbs,
    /// Each l, and the number below M that is 1 mod l and 0 mod M / l.
    units: Vec<(u32, Limbs)>,
    /// The candidate for the least t, if every residue were 0.
    least: Limbs,
    /// The length of the random number that is added to the least t.
    t_bits: usize,
}

impl Safe {
    /// For candidates of `bits` bits, with the top two bits set. `bits` must be at least 256.
    pub(crate) fn new(random: Random, bits: usize) -> Self {
        let primes = odd_primes_below(WHEEL + 1);
        let m = primes.iter().fold(BigUint::from(4u8), |m, &l| m * l);
        let unit = |l: u32| {
            let others = &m / l;
            let remainder = (&others % l).iter_u32_digits().sum::<u32>();
            others * (1..l).find(|k| k * remainder % l == 1).expect("the factors of M are coprime")
        };
        let quarter = BigUint::from(1u8) << (bits - 2);
        let (first, last) = (&quarter * 3u8 / &m - SPREAD, quarter * 4u8 / &m);
        Self {
            random,
            bits,
            units: primes
                .iter()
                .map(|&l| (l, Limbs::from_biguint(&unit(l)).resized(WIDTH)))
                .collect(),
            least: Limbs::from_biguint(&(&m * &first + unit(4) * 3u8 % &m)),
            t_bits: (last - first).bits() as usize,
            m: Limbs::from_biguint(&m),
        }
    }

    /// A secret number of `bits` random bits.
    fn random_bits(&mut self, bits: usize) -> Limbs {
        let mut random = Limbs::zero(bits.div_ceil(64));
        self.random.fill_bits(&mut random, bits);
        classify(random.words_mut());
        random
    }
}

impl Source for Safe {
    fn terms(&self) -> Terms {
        let rounds = rounds::FOR_ANY_SEARCH;
        Terms { bits: self.bits, safe: true, rounds, hidden_twos: HIDDEN_TWOS }
    }

    fn draw(&mut self, p: &mut Limbs) -> bool {
        loop {
            let (random, t) =
                (self.random_bits(32 * self.units.len()), self.random_bits(self.t_bits));
            let (mut s, mut fair) = (Limbs::zero(WIDTH), Choice::YES);
            for (i, (l, unit)) in self.units.iter().enumerate() {
                // Lemire's method picks a residue without dividing. The high half of the product is
                // uniform, provided that the few low halves that would favour some values are
                // rejected.
                let choices = l - 2;
                let product = u64::from(random.word_at(32 * i) as u32).wrapping_mul(choices.into());
                let surplus = choices.wrapping_neg() % choices;
                fair = fair & !Choice::less((product as u32).into(), surplus.into());
                add_row(s.words_mut(), 0, unit.words(), (product >> 32).wrapping_add(2));
            }
            let mut sum = self.m.mul(&t).add(&s);
            sum.add_if(&self.least, Choice::YES);
            // Reject a draw that Lemire's method refused, or whose top bits are not 11. The verdict
            // may be public, because that draw is thrown away.
            if (fair & Choice::equal(sum.word_at(self.bits - 2), 0b11)).declassify() {
                p.assign_if(&sum, Choice::YES);
                return true;
            }
        }
    }

    fn rekey(&mut self) {
        self.random.rekey();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::secret::tests::generator;

    fn draws(bits: usize, count: usize) -> Vec<BigUint> {
        let (mut source, mut p) =
            (Safe::new(generator(bits), bits), Limbs::zero(bits.div_ceil(64)));
        let draw = |_| source.draw(&mut p).then(|| p.to_biguint_vartime()).unwrap();
        (0..count).map(draw).collect()
    }

    #[test]
    fn the_sum_of_the_residues_stays_in_its_bounds() {
        let Safe { units, m, .. } = Safe::new(generator(0), 256);
        let m = m.to_biguint_vartime();
        let most: BigUint = units.iter().map(|(l, unit)| unit.to_biguint_vartime() * (l - 1)).sum();
        assert!(most + &m < &m * SPREAD && (m * SPREAD).bits() <= 64 * WIDTH as u64);
    }

    #[test]
    fn every_size_has_its_form() {
        for bits in (256..=330).chain([1024, 1535, 16384]) {
            for p in draws(bits, 8) {
                assert!(&p >> (bits - 2) == 3u8.into() && &p % 4u8 == 3u8.into(), "{bits}");
                assert!(odd_primes_below(WHEEL + 1).iter().all(|l| &p % l > 1u8.into()));
            }
        }
    }

    /// The generator is seeded. With another seed, this would fail about once in ten million runs.
    #[test]
    fn residues_and_leading_bits_are_even() {
        let all = draws(256, 30_000);
        let assert_even = |classes: u32, class: &dyn Fn(&BigUint) -> BigUint| {
            let mut counts = vec![0.0; classes as usize];
            all.iter().for_each(|p| counts[usize::try_from(class(p)).unwrap()] += 1.0);
            let mean = all.len() as f64 / f64::from(classes);
            let worst = counts.iter().map(|count| (count - mean).abs()).fold(0.0, f64::max);
            assert!(worst < 7.0 * mean.sqrt(), "{classes} classes");
        };
        odd_primes_below(WHEEL + 1).into_iter().for_each(|l| assert_even(l - 2, &|p| p % l - 2u8));
        assert_even(157, &|p| p % 157u8);
        assert_even(64, &|p| (p >> 2) % 64u8);
        assert_even(128, &|p| (p >> 247) % 128u8);
    }
}
