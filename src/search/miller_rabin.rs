//! Miller-Rabin on the lanes, for numbers that may be secret (FIPS 186-5, B.3.1).
//!
//! With w - 1 = m * 2^a, w passes on the base b if b^m is 1, or b^(m * 2^j) is -1 for some j < a.
//!
//! The value of a says something about a secret w. To hide it, a round may go on squaring past
//! j = a - 1. The extra steps cannot make a composite pass: if b^(m * 2^j) is -1, then every prime
//! factor of w is 1 mod 2^(j + 1), and so is w, which means that j is below a.

use crate::heap::*;
use crate::lanes::{Backend, Bases};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::declassify;

/// How many factors of 2 in w - 1 a round hides, when w may be 1 mod 4. One prime in a million has
/// more, and the time then reveals how many.
pub(crate) const HIDDEN_TWOS: u64 = 20;

/// An odd number w above 1, with w - 1 factored as m * 2^a.
pub(crate) struct Factored {
    w: Limbs,
    minus_one: Limbs,
    m: Limbs,
    /// A public upper bound on the length of m in bits.
    m_bits: usize,
    /// How many values of j a round tries. It is public, and at least a.
    steps: u64,
}

impl Factored {
    /// Factors w - 1. If a is at most `hidden_twos`, a round takes `hidden_twos` steps and a stays
    /// secret. Otherwise it takes a steps, which reveals a. For a w that is 3 mod 4, a is always 1
    /// and there is nothing to hide.
    pub(crate) fn new(w: Limbs, hidden_twos: u64) -> Self {
        let minus_one = w.sub_word(1);
        let a = minus_one.trailing_zeros();
        let steps = declassify(Choice::less(a, hidden_twos).select(hidden_twos, a));
        let m = match hidden_twos {
            1 => minus_one.shr(steps as usize),
            _ => minus_one.shift_secretly(Limbs::shr, a),
        };
        let m_bits = w.public_bits() - if steps > hidden_twos { steps as usize } else { 1 };
        Self { w, minus_one, m, m_bits, steps }
    }

    /// Whether w passes on all of `bases`, which are below it.
    pub(crate) fn passes(&self, backend: Backend, bases: impl Iterator<Item = Limbs>) -> bool {
        let rounds: Vec<_> = bases.map(|b| Round { number: self, b: Some(b) }).collect();
        rounds.chunks(backend.lanes()).all(|rounds| !run(backend, rounds, &[]).0.contains(&false))
    }
}

/// One round on one number.
pub(crate) struct Round<'a> {
    pub(crate) number: &'a Factored,
    /// The base. `None` stands for 2, which is faster if every lane has it.
    pub(crate) b: Option<Limbs>,
}

impl<'a> Round<'a> {
    pub(super) fn random(number: &'a Factored, random: &mut Random) -> Self {
        Self { number, b: Some(random_base(&number.w, random)) }
    }
}

/// A base in `2..=w - 2`, for a `w` of at least 5.
pub(crate) fn random_base(w: &Limbs, random: &mut Random) -> Limbs {
    let mut base = random.below(&w.sub_word(3));
    base.add_if(&Limbs::from_word(2), Choice::YES);
    base
}

/// A request for 2^exponent mod `modulus`. The modulus is odd and above 2, and the exponent is
/// below it.
pub(crate) struct PowerOfTwo {
    pub(crate) modulus: Limbs,
    pub(crate) exponent: Limbs,
}

/// Returns whether each of `rounds` passed, and the value of each `extra` power. Each round and
/// each power takes one lane, so together there must be at least one, and no more than the back end
/// has lanes.
pub(crate) fn run(
    backend: Backend,
    rounds: &[Round<'_>],
    extra: &[PowerOfTwo],
) -> (Vec<bool>, Vec<Limbs>) {
    // z = b^m, in every lane at once.
    let two = Limbs::from_word(2);
    let (mut moduli, mut bases, mut exponents, mut bits) = (vec![], vec![], vec![], 0);
    for Round { number, b } in rounds {
        moduli.push(&number.w);
        bases.push(b.as_ref().unwrap_or(&two));
        exponents.push(&number.m);
        bits = bits.max(number.m_bits);
    }
    for PowerOfTwo { modulus, exponent } in extra {
        moduli.push(modulus);
        bases.push(&two);
        exponents.push(exponent);
        bits = bits.max(modulus.public_bits());
    }
    let only_twos = rounds.iter().all(|round| round.b.is_none());
    let bases = if only_twos { Bases::Two } else { Bases::Each(&bases) };
    let mut powers = backend.powers(&moduli, bases, &exponents, bits);
    let mut z = powers.values();
    let extra = z.split_off(rounds.len());

    // Is z 1, or is it or one of its squares -1?
    let mut passed: Vec<_> = z.iter().map(|z| z.equals_word(1)).collect();
    for j in 0..rounds.iter().map(|round| round.number.steps).max().unwrap_or(0) {
        if j > 0 {
            powers.square();
            z = powers.values();
        }
        for ((passed, round), z) in passed.iter_mut().zip(rounds).zip(&z) {
            *passed = *passed | z.equals(&round.number.minus_one);
        }
    }
    // The verdicts may be public, because a number that fails is thrown away and a prime always
    // passes.
    (passed.into_iter().map(Choice::declassify).collect(), extra)
}

/// The screen: whether 2^((w - 1) / 2) is 1 or -1 mod w, for each w in `numbers`. They must be odd
/// and above 1, and there is at most one for each lane.
///
/// If w is 3 mod 4, this is a whole round of Miller-Rabin on base 2. Otherwise it is Euler's test,
/// which every prime also passes, and which reveals nothing about a. Multiplying by 2 is a shift,
/// so the only real cost is the squarings.
pub(crate) fn screen<'a>(backend: Backend, numbers: impl Iterator<Item = &'a Limbs>) -> Vec<bool> {
    let halved = |w: &Limbs| {
        let (minus_one, m, m_bits) = (w.sub_word(1), w.shr(1), w.public_bits() - 1);
        Factored { w: w.clone(), minus_one, m, m_bits, steps: 1 }
    };
    let numbers: Vec<_> = numbers.map(halved).collect();
    let rounds: Vec<_> = numbers.iter().map(|number| Round { number, b: None }).collect();
    run(backend, &rounds, &[]).0
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;

    #[test]
    fn a_round_is_the_textbook_round_however_many_twos_it_hides() {
        // The last two are primes whose w - 1 has more factors of 2 than are hidden.
        for w in (9..2100).step_by(2).chain([3_215_031_751, (3 << 30) + 1, (27 << 40) + 1]) {
            let power = |b: u64, e: u64| BigUint::from(b).modpow(&e.into(), &w.into());
            let a = u64::trailing_zeros(w - 1);
            let passes = |b: &u64| {
                power(*b, w >> a) == 1u8.into()
                    || (1..=a).any(|j| power(*b, (w - 1) >> j) == (w - 1).into())
            };
            let number = Factored::new(Limbs::from_word(w), [1, 20][w as usize / 8 % 2]);
            for backend in Backend::available() {
                let bases = &[2, 7, 3, 5][..backend.lanes().min(4)];
                let round = |&b| Round { number: &number, b: Some(Limbs::from_word(b)) };
                let (passed, _) = run(backend, &bases.iter().map(round).collect::<Vec<_>>(), &[]);
                assert_eq!(passed, bases.iter().map(passes).collect::<Vec<_>>(), "{w}");
            }
        }
    }

    #[test]
    fn the_screen_is_fooled_by_just_the_euler_pseudoprimes() {
        let fools = |&w: &u64| {
            (3..w).any(|d| w % d == 0)
                && screen(Backend::PORTABLE, [&Limbs::from_word(w)].into_iter())[0]
        };
        let found: Vec<_> = (3..2500).step_by(2).filter(fools).collect();
        assert_eq!(found, [341, 561, 1105, 1729, 1905, 2047, 2465]);
    }
}
