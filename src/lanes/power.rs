//! Exponentiation in Montgomery form, with a different modulus in each lane.

use num_bigint::BigUint;
use zeroize::Zeroizing;

use super::task::{Bases, MAX_LANES, PerLane, Powers, Ring, Task, words_at};
use super::unrolled::unrolled;
use crate::heap::*;
use crate::secret::limbs::Limbs;

/// How many bits R has beyond the moduli of a task, at least, so that no value need be reduced in full.
pub(super) const SPARE_BITS: usize = 5;

/// How many bits of the exponent each multiplication handles. It must divide 64, so that no window
/// spans two words.
pub(super) const WINDOW_BITS: usize = 4;

/// The size of the table of powers of the base: one entry for each value of a window.
pub(super) const ENTRIES: usize = 1 << WINDOW_BITS;

/// A few secret bits of each lane's exponent.
#[derive(Clone, Copy)]
pub(super) struct Digits<'a> {
    words: &'a PerLane,
    shift: usize,
    mask: u64,
}

impl<'a> Digits<'a> {
    pub(super) const ZERO: Self = Self { words: &[0; MAX_LANES], shift: 0, mask: 0 };
    #[cfg(test)]
    pub(super) const ONE: Self = Self { words: &[1; MAX_LANES], shift: 0, mask: 1 };

    /// `count` bits, from bit `start` up.
    #[inline(always)]
    fn of(exponents: &'a [PerLane], start: usize, count: usize) -> Self {
        Self { words: &exponents[start / 64], shift: start % 64, mask: (1 << count) - 1 }
    }

    /// Whether these are [`ZERO`](Self::ZERO), which unlike the digits of an exponent is no secret.
    #[inline(always)]
    pub(super) fn are_absent(self) -> bool {
        self.mask == 0
    }

    #[inline(always)]
    pub(super) fn lane(self, lane: usize) -> u64 {
        self.words[lane] >> self.shift & self.mask
    }

    #[inline(always)]
    pub(super) fn words(self) -> PerLane {
        let mut words: PerLane = [0; MAX_LANES];
        unrolled!(for LANE in 0..MAX_LANES {
            words[LANE] = self.lane(LANE);
        });
        words
    }
}

/// Montgomery multiplication mod each lane's n, on a running value x. For a task, x starts as
/// R mod n.
pub(super) trait Engine: 'static {
    const LANES: usize;

    /// A number in each lane, wiped on drop.
    type Number: Clone;

    /// R is 2 to this power.
    fn r_bits(&self) -> usize;

    /// How many limbs each number has.
    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize;

    /// Converts `numbers` to the engine's limbs. Each must be below R. Spare lanes repeat
    /// the last number.
    fn load(&self, numbers: &[&Limbs]) -> Self::Number;

    fn get(&self) -> Self::Number;
    fn set(&mut self, number: &Self::Number);

    /// x = x^2 / R, doubled in the lanes where `doubling` is 1.
    fn square(&mut self, doubling: Digits<'_>);

    /// x = x * operand / R.
    fn multiply(&mut self, operand: &Self::Number);

    /// Gives each lane of `out` its number from `table[index]`, reading every entry.
    fn select(&self, out: &mut Self::Number, table: &[Self::Number; ENTRIES], index: Digits<'_>);

    /// x * number / R for each modulus, reduced to below that modulus. Each number must be at most
    /// its modulus. If x is in Montgomery form and the number is plain, the result is plain. This
    /// overwrites x.
    fn leave_times(&mut self, numbers: &[&Limbs]) -> Vec<Limbs>;
}

/// Carries out `task` on an engine that was made for its moduli.
pub(super) fn raise<E: Engine>(mut engine: E, task: &Task<'_>) -> Box<dyn Powers> {
    match task.bases {
        Bases::Two => raise_two(&mut engine, task.exponents, task.exponent_bits),
        Bases::Each(bases) => raise_each(&mut engine, bases, task),
    }
    Box::new(engine)
}

/// Sets x to 2^exponent. x must start as 1. Multiplying by 2 is a shift, so the only real cost is
/// the squarings.
#[inline(never)]
fn raise_two<E: Engine>(engine: &mut E, exponents: &[&Limbs], bits: usize) {
    let exponents = transpose(exponents, E::LANES, bits);
    for bit in (0..bits).rev() {
        engine.square(Digits::of(&exponents, bit, 1));
    }
}

/// Sets x to base^exponent, with fixed windows. x must start as 1.
fn raise_each<E: Engine>(engine: &mut E, bases: &[&Limbs], task: &Task<'_>) {
    // Multiplying a base by R^2 mod n puts it in Montgomery form. R^2 mod n is the Montgomery form
    // of R = 2^r_bits, so `raise_two` can compute it.
    let (one, r_bits) = (engine.get(), engine.r_bits());
    raise_two(engine, &[&Limbs::from_word(r_bits as u64)], r_bits.ilog2() as usize + 1);
    engine.multiply(&engine.load(bases));

    let base = engine.get();
    // The table is on the heap, because on the stack it could reach below the part that gets wiped.
    // It is allocated at its full size, so it is never moved and leaves no copy.
    let mut table = Vec::with_capacity(ENTRIES);
    table.push(one.clone());
    for i in 1..ENTRIES {
        if i > 1 {
            engine.multiply(&base);
        }
        table.push(engine.get());
    }
    let table = table.first_chunk().expect("the table is full");

    engine.set(&one);
    let (exponents, mut operand) = (transpose(task.exponents, E::LANES, task.exponent_bits), one);
    for start in (0..task.exponent_bits).step_by(task.stride).rev() {
        engine.select(&mut operand, table, Digits::of(&exponents, start, WINDOW_BITS));
        engine.multiply(&operand);
        if start > 0 {
            (0..task.stride).for_each(|_| engine.square(Digits::ZERO));
        }
    }
}

/// The first word of every exponent, then the second of every one, and so on.
#[inline(never)]
fn transpose(exponents: &[&Limbs], lanes: usize, bits: usize) -> Zeroizing<Vec<PerLane>> {
    let word = |i: usize| words_at(exponents, lanes, 64 * i);
    Zeroizing::new((0..bits.div_ceil(64)).map(word).collect())
}

impl<E: Engine> Powers for E {
    fn values(&mut self) -> Vec<Limbs> {
        let kept = self.get();
        let values = self.leave_times(&[&Limbs::from_word(1)]);
        self.set(&kept);
        values
    }

    fn square(&mut self) {
        Engine::square(self, Digits::ZERO);
    }

    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize {
        Engine::limbs(self)
    }
}

/// The numbers mod the one modulus of `engine`, given R^2 mod that modulus.
pub(super) fn ring<E: Engine>(engine: E, r_squared: &Limbs) -> Box<dyn Ring> {
    Box::new(Prepared { r_squared: engine.load(&[r_squared]), engine })
}

struct Prepared<E: Engine> {
    engine: E,
    r_squared: E::Number,
}

impl<E: Engine> Ring for Prepared<E> {
    /// The exponent is public, so this multiplies only where it has a bit set.
    fn power_times(&mut self, base: &Limbs, exponent: &BigUint, factor: &Limbs) -> Limbs {
        let engine = &mut self.engine;
        engine.set(&engine.load(&[base]));
        engine.multiply(&self.r_squared);
        let base = engine.get();
        for bit in (0..exponent.bits() - 1).rev() {
            engine.square(Digits::ZERO);
            if exponent.bit(bit) {
                engine.multiply(&base);
            }
        }
        engine.leave_times(&[factor]).swap_remove(0)
    }
}
