//! The floating engine's moduli and running value, and their conversion from and to 64-bit words.

use zeroize::Zeroizing;

use super::kernel::{self, Number, State};
use super::shape::{STRIP, Shape};
use super::strip::Limb;
use super::unit::{FloatUnit, rounds_to_nearest};
use crate::heap::*;
use crate::lanes::power::{self, Digits, ENTRIES, Engine};
use crate::lanes::task::{MAX_LANES, PerLane, Powers, Task, words_at};
use crate::lanes::unrolled::{filled, unrolled};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::word::word_inverse;

/// A number as its doubles alone, without the 32-bit words of a [`Limb`]. It fills whole strips.
type Values<U> = Zeroizing<Box<[<U as FloatUnit>::Floats]>>;

struct Floating<U: FloatUnit> {
    state: State<U>,
    moduli: Vec<Limbs>,
}

/// Carries out `task` on `unit`. Returns `None` if its moduli are too long, or if this thread does
/// not round to nearest.
#[allow(dead_code, reason = "some targets have no back end that uses floating point")]
pub(in crate::lanes) fn raise<U: FloatUnit>(unit: U, task: &Task<'_>) -> Option<Box<dyn Powers>> {
    let shape = Shape::for_modulus(task.longest, U::FUSED).filter(|_| rounds_to_nearest())?;
    Some(power::raise(Floating::at_one(unit, shape, task.moduli), task))
}

impl<U: FloatUnit> Floating<U> {
    /// An engine for `moduli`, whose running value is 1 in Montgomery form.
    fn at_one(unit: U, shape: Shape, moduli: &[&Limbs]) -> Self {
        let strip_bits = STRIP * shape.bits;
        let r = Limbs::power_of_two(strip_bits * shape.blocks());
        let ones: Vec<Limbs> = moduli.iter().map(|n| r.rem(n)).collect();
        let (factors, folds): (Vec<Limbs>, Vec<Limbs>) =
            moduli.iter().map(|n| factor_and_fold(n, strip_bits)).unzip();
        let moduli: Vec<Limbs> = moduli.iter().copied().cloned().collect();
        let run = |numbers: &[Limbs]| {
            let mut run = zero(unit, shape);
            set_run(unit, &mut run, &cut(unit, shape, &numbers.iter().collect::<Vec<&Limbs>>()));
            run
        };
        let [n, fold, factor, x] = [&moduli[..], &folds, &factors, &ones].map(run);
        let (operand, moved) = (zero(unit, shape), zero(unit, shape));
        Self { state: State { unit, shape, n, fold, factor, x, operand, moved }, moduli }
    }

    #[inline(always)]
    fn step(&mut self, step: impl Step<U>) {
        // The primes of the three usual key sizes gain from loops of known length.
        match self.state.shape.limbs {
            28 => self.step_at(|| 28, step),
            42 => self.step_at(|| 42, step),
            56 => self.step_at(|| 56, step),
            limbs => self.step_at(|| limbs, step),
        }
    }

    fn step_at(&mut self, limbs: impl FnOnce() -> usize, step: impl Step<U>) {
        self.state.unit.enter(
            #[inline(always)]
            || step.take(&mut self.state, limbs()),
        );
    }

    /// The value of x for each modulus, reduced to below that modulus.
    fn residues(&self) -> Vec<Limbs> {
        let State { unit, shape, .. } = self.state;
        // Assemble each value in two's complement, with a word to spare.
        let width = shape.bits * shape.limbs / 64 + 2;
        let mut residues = vec![Limbs::zero(width); self.moduli.len()];
        let mut carries: [i64; MAX_LANES] = [0; MAX_LANES];
        for (i, start) in (0..64 * width).step_by(shape.bits).enumerate() {
            let value = self.state.x.get(i).map_or(unit.splat(0.0), |limb| limb.value);
            let limbs = unit.store_integers(value);
            for ((residue, carry), limb) in residues.iter_mut().zip(&mut carries).zip(limbs) {
                let sum = carry.wrapping_add(limb as i64);
                *carry = sum >> shape.bits;
                residue.or_word_at(start, sum as u64 & ((1 << shape.bits) - 1));
            }
        }
        // x is between -2n and 2n, so two additions of n and one subtraction are enough to reduce
        // it.
        for (residue, n) in residues.iter_mut().zip(&self.moduli) {
            for _ in 0..2 {
                residue.add_if(n, Choice::odd(residue.word(width - 1) >> 63));
            }
            residue.sub_if(n, !residue.less_than(n));
        }
        residues
    }
}

/// One step on the running value x. [`Digits`] square it, and say in which lanes to double the
/// result. [`Values`] multiply it.
trait Step<U: FloatUnit> {
    fn take(self, state: &mut State<U>, limbs: usize);
}

impl<U: FloatUnit> Step<U> for Digits<'_> {
    #[inline(always)]
    fn take(self, state: &mut State<U>, limbs: usize) {
        let unit = state.unit;
        kernel::square(state, unit.add(unit.load_integers(self.words()), unit.splat(1.0)), limbs);
    }
}

impl<U: FloatUnit> Step<U> for &Values<U> {
    #[inline(always)]
    fn take(self, state: &mut State<U>, limbs: usize) {
        kernel::multiply(state, self, limbs);
    }
}

/// -1/n mod S and 1/S mod n, for S = 2^bits, which is at most 2^256.
fn factor_and_fold(n: &Limbs, bits: usize) -> (Limbs, Limbs) {
    let mut factor = Limbs::from_word(word_inverse(n.word(0)).wrapping_neg());
    // Each step of Newton's method doubles the number of correct words.
    for width in [2, 4] {
        factor =
            factor.mul(&n.resized(width).mul(&factor).add(&Limbs::from_word(2))).resized(width);
    }
    let factor = factor.shl(256 - bits).shr(256 - bits);
    let fold = n.mul(&factor).add(&Limbs::from_word(1)).shr(bits);
    (factor, fold)
}

#[inline(never)]
fn zero<U: FloatUnit>(unit: U, shape: Shape) -> Number<U> {
    let value = unit.splat(0.0);
    let limb = Limb { value, words: unit.pair(value, value) };
    Zeroizing::new(vec![limb; STRIP * (shape.blocks() + 1)].into())
}

/// Cuts `numbers` into signed limbs. A limb whose top bit is set is read as negative, and 1 is
/// added to the next limb to make up for that.
fn cut<U: FloatUnit>(unit: U, shape: Shape, numbers: &[&Limbs]) -> Values<U> {
    unit.enter(
        #[inline(always)]
        || {
            let mut values: Values<U> =
                Zeroizing::new(vec![unit.splat(0.0); STRIP * shape.blocks()].into());
            let mut lent: PerLane = [0; MAX_LANES];
            for (i, value) in values.iter_mut().enumerate() {
                let mut words = words_at(numbers, U::LANES, i * shape.bits);
                for (word, lent) in words.iter_mut().zip(&mut lent) {
                    let signed = ((*word << (64 - shape.bits)) as i64 >> (64 - shape.bits)) as u64;
                    (*word, *lent) = (signed.wrapping_add(*lent), signed >> 63);
                }
                *value = unit.load_integers(words);
            }
            values
        },
    )
}

/// Writes `values` to `run`, with their words in the layout of a run. See [`Limb`].
fn set_run<U: FloatUnit>(unit: U, run: &mut [Limb<U>], values: &[U::Floats]) {
    unit.enter(
        #[inline(always)]
        || {
            let mut before = unit.splat(0.0);
            for (limb, &value) in run.iter_mut().zip(values.iter().chain([&unit.splat(0.0)])) {
                *limb = Limb { value, words: unit.wrap(before, value) };
                before = value;
            }
        },
    );
}

impl<U: FloatUnit> Engine for Floating<U> {
    const LANES: usize = U::LANES;

    type Number = Values<U>;

    fn r_bits(&self) -> usize {
        STRIP * self.state.shape.bits * self.state.shape.blocks()
    }

    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize {
        self.state.shape.limbs
    }

    fn load(&self, numbers: &[&Limbs]) -> Values<U> {
        cut(self.state.unit, self.state.shape, numbers)
    }

    #[inline(never)]
    fn get(&self) -> Values<U> {
        let x = &self.state.x[..STRIP * self.state.shape.blocks()];
        Zeroizing::new(x.iter().map(|limb| limb.value).collect())
    }

    fn set(&mut self, number: &Values<U>) {
        set_run(self.state.unit, &mut self.state.x, number);
    }

    fn square(&mut self, doubling: Digits<'_>) {
        self.step(doubling);
    }

    fn multiply(&mut self, operand: &Values<U>) {
        self.step(operand);
    }

    fn select(&self, out: &mut Values<U>, table: &[Values<U>; ENTRIES], index: Digits<'_>) {
        let unit = self.state.unit;
        unit.enter(
            #[inline(always)]
            || {
                // Multiply the wanted entry by 1 and the others by 0, and add them all. The sum is
                // exact.
                let index = unit.load_integers(index.words());
                let mut weights: [_; ENTRIES] = filled(index);
                unrolled!(for I in 0..ENTRIES {
                    weights[I] = unit.equal(index, unit.splat(I as f64));
                });
                for block in 0..out.len() / STRIP {
                    let (start, end) = (STRIP * block, STRIP * block + STRIP);
                    let mut sums: [_; STRIP] = filled(unit.splat(0.0));
                    for i in 0..ENTRIES {
                        let offered = &table[i][start..end];
                        unrolled!(for C in 0..4 {
                            sums[C] = unit.mul_add(sums[C], offered[C], weights[i]);
                        });
                    }
                    unrolled!(for C in 0..4 {
                        out[start + C] = sums[C];
                    });
                }
            },
        );
    }

    fn leave_times(&mut self, numbers: &[&Limbs]) -> Vec<Limbs> {
        self.multiply(&self.load(numbers));
        self.residues()
    }
}

#[cfg(test)]
mod tests;
