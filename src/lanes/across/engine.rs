//! Montgomery multiplication across the lanes, and the way in and out of its limbs.
//!
//! R is at least 2^64 * n, and values stay below 2^58 * n without being reduced in full. The
//! product of two such values, divided by R, is below 2^52 * n. The last fold adds little more than
//! 2^56 * n, as it has at most 64 rows, and what an earlier fold adds is then divided by 2^50 or
//! more. So even a doubled result is below 2^58 * n.

#[cfg(test)]
mod tests;

use super::product::product;
use super::reduce::{fill_table, reduce};
use super::slots::{LEAST_VECTORS, LIMB_BITS, LIMB_MASK, Slots, carried, for_each_strip};
use crate::heap::*;
use crate::lanes::integer::Numbers;
use crate::lanes::power::{self, Digits, ENTRIES, Engine};
use crate::lanes::task::{MAX_LANES, PerLane, Powers, Ring, Task};
use crate::lanes::unrolled::{filled, unrolled};
use crate::secret::limbs::Limbs;
use crate::secret::word::word_inverse;

/// About how many vectors the table may have, so that it stays in the L1 cache beside the powers of
/// the base. A long number is reduced in several folds, each with the same few rows.
const TABLE_VECTORS: usize = 480;

// A table of over 56 rows has at least 8 vectors in each, so this keeps it to 64 rows.
const _: () = assert!(TABLE_VECTORS <= 64 * 8);

struct Across<U: Slots, const M: usize> {
    unit: U,
    moduli: [Limbs; M],
    /// R is 2^50 to this power.
    limbs: usize,
    /// How many limbs one fold removes. Unless that is all of them, they fill whole vectors.
    rows: usize,
    /// For a secret modulus, the table is a secret too.
    table: Numbers<U, 1>,
    x: Numbers<U, 1>,
    product: Numbers<U, 1>,
}

/// The length of R for moduli of up to `bits` bits.
pub(in crate::lanes) fn r_bits(bits: usize) -> usize {
    (bits + 64).next_multiple_of(LIMB_BITS)
}

/// Carries out a `task` of `M` moduli.
pub(in crate::lanes) fn raise<U: Slots, const M: usize>(
    unit: U,
    task: &Task<'_>,
) -> Box<dyn Powers> {
    let mut engine = Across::<U, M>::new(unit, task.moduli, task.longest);
    let r = Limbs::power_of_two(engine.r_bits());
    let ones = engine.moduli.each_ref().map(|n| r.rem(n));
    engine.x = engine.load(&ones.each_ref());
    power::raise(engine, task)
}

/// The numbers mod an odd `n` of `bits` bits, given R^2 mod n.
pub(in crate::lanes) fn ring<U: Slots>(
    unit: U,
    n: &Limbs,
    bits: usize,
    r_squared: &Limbs,
) -> Box<dyn Ring> {
    power::ring(Across::<U, 1>::new(unit, &[n], bits), r_squared)
}

impl<U: Slots, const M: usize> Across<U, M> {
    /// How many limbs of each number a vector holds.
    const LIMBS: usize = MAX_LANES / M;

    /// An engine for `M` moduli of up to `bits` bits, whose running value is zero.
    fn new(unit: U, moduli: &[&Limbs], bits: usize) -> Self {
        let limbs = r_bits(bits) / LIMB_BITS;
        let vectors = limbs.div_ceil(Self::LIMBS).max(LEAST_VECTORS);
        let folds = (limbs * vectors).div_ceil(TABLE_VECTORS);
        let rows = limbs.div_ceil(folds).next_multiple_of(Self::LIMBS).min(limbs);
        let zeros = |vectors| Numbers::new(unit, &[], vectors);
        let mut engine = Self {
            unit,
            moduli: core::array::from_fn(|m| moduli[m].clone()),
            limbs,
            rows,
            table: zeros((rows + 1) * vectors),
            x: zeros(vectors),
            product: zeros(2 * vectors),
        };
        let n = engine.load(moduli);
        let factors = engine.moduli.each_ref().map(factor);
        let table = engine.table.limbs_mut();
        unit.enter(
            #[inline(always)]
            || fill_table::<U, M>(unit, table, n.limbs(), unit.repeat(&factors)),
        );
        engine
    }

    /// Puts each modulus's digit in all of its slots.
    #[inline(always)]
    fn spread(&self, digits: Digits<'_>) -> U::Vector {
        self.unit.repeat(&[digits.lane(0), digits.lane(M - 1)])
    }

    /// x = x * operand / R, or if `SQUARE` is set, x = x^2 / R.
    #[inline(always)]
    fn step<const SQUARE: bool>(&mut self, operand: &[U::Vector]) {
        // The primes of the usual keys have code of their own: 1024, 1536 and 2048 bits.
        match self.limbs {
            22 => self.step_at::<22, SQUARE>(operand),
            32 if const { M == 2 } => self.step_at::<32, SQUARE>(operand),
            43 => self.step_at::<43, SQUARE>(operand),
            _ => self.step_at::<0, SQUARE>(operand),
        }
    }

    /// [`step`](Self::step) for `L` limbs, which take one fold, or for any number if `L` is 0.
    #[inline(always)]
    fn step_at<const L: usize, const SQUARE: bool>(&mut self, operand: &[U::Vector]) {
        const { assert!(L * L.div_ceil(Self::LIMBS) <= TABLE_VECTORS) };
        let unit = self.unit;
        unit.enter(
            #[inline(always)]
            || {
                let (count, rows, limbs) = match L {
                    0 => (self.x.limbs().len(), self.rows, self.limbs),
                    _ => (const { L.div_ceil(Self::LIMBS) }, L, L),
                };
                let (x, t) = (&mut self.x.limbs_mut()[..count], self.product.limbs_mut());
                product::<U, M, L, SQUARE>(unit, t, x, if SQUARE { x } else { operand });
                reduce::<U, M>(unit, x, t, self.table.limbs(), rows, limbs);
            },
        );
    }

    /// The running value for modulus `m`, in as many words as that modulus and one more.
    fn gather(&self, m: usize) -> Limbs {
        let mut number = Limbs::zero(self.moduli[m].width() + 1);
        let (slots, mut carry) = (U::slots(self.x.limbs()), 0);
        for i in 0..self.limbs.min((64 * number.width()).div_ceil(LIMB_BITS)) {
            let sum = slots[i * M + m].wrapping_add(carry);
            number.or_word_at(i * LIMB_BITS, sum & LIMB_MASK);
            carry = sum >> LIMB_BITS;
        }
        number
    }
}

/// Gives each slot of `out` its limb from `table[index]`, for the `S` vectors from `start` on. It
/// reads every entry.
#[inline(always)]
fn select<U: Slots, const S: usize>(
    unit: U,
    out: &mut [U::Vector],
    table: &[Numbers<U, 1>; ENTRIES],
    start: usize,
    mut index: U::Vector,
) {
    let mut picked = filled::<_, S>(unit.splat(0));
    for i in 0..ENTRIES {
        let (mask, offered) =
            (unit.equal(index, unit.splat(0)), &table[i].limbs()[start..start + S]);
        unrolled!(for V in 0..S {
            picked[V] = unit.or(picked[V], unit.and(offered[V], mask));
        });
        index = unit.sub(index, unit.splat(1));
    }
    unrolled!(for V in 0..S {
        out[V] = picked[V];
    });
}

/// -1/n mod 2^64.
fn factor(n: &Limbs) -> u64 {
    word_inverse(n.word(0)).wrapping_neg()
}

impl<U: Slots, const M: usize> Engine for Across<U, M> {
    const LANES: usize = M;

    type Number = Numbers<U, 1>;

    fn r_bits(&self) -> usize {
        self.limbs * LIMB_BITS
    }

    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize {
        self.limbs
    }

    fn load(&self, numbers: &[&Limbs]) -> Self::Number {
        let mut packed = Numbers::new(self.unit, &[], self.x.limbs().len());
        for (v, vector) in packed.limbs_mut().iter_mut().enumerate() {
            let slots: PerLane = core::array::from_fn(|slot| {
                let number = numbers[(slot % M).min(numbers.len() - 1)];
                number.word_at((v * Self::LIMBS + slot / M) * LIMB_BITS) & LIMB_MASK
            });
            *vector = self.unit.load(&slots);
        }
        packed
    }

    fn get(&self) -> Self::Number {
        self.x.clone()
    }

    fn set(&mut self, number: &Self::Number) {
        self.x.limbs_mut().copy_from_slice(number.limbs());
    }

    #[inline(never)]
    fn square(&mut self, doubling: Digits<'_>) {
        self.step::<true>(&[]);
        if doubling.are_absent() {
            return;
        }
        let unit = self.unit;
        unit.enter(
            #[inline(always)]
            || {
                let (doubling, x) = (self.spread(doubling), self.x.limbs_mut());
                let mut carries = unit.splat(0);
                for v in 0..x.len() {
                    x[v] = carried::<U, M>(unit, unit.shl(x[v], doubling), &mut carries);
                }
            },
        );
    }

    #[inline(never)]
    fn multiply(&mut self, operand: &Self::Number) {
        self.step::<false>(operand.limbs());
    }

    #[inline(never)]
    fn select(&self, out: &mut Self::Number, table: &[Self::Number; ENTRIES], index: Digits<'_>) {
        let unit = self.unit;
        unit.enter(
            #[inline(always)]
            || {
                let (index, out) = (self.spread(index), out.limbs_mut());
                for_each_strip!(out.len(), |start, S| {
                    select::<U, S>(unit, &mut out[start..start + S], table, start, index)
                });
            },
        );
    }

    fn leave_times(&mut self, numbers: &[&Limbs]) -> Vec<Limbs> {
        // A product may be up to 2^58 * n. So multiply by 2^64 more than was asked, and then divide
        // by 2^64 with one step of Montgomery's reduction. This product is below 2^59 * n, and the
        // step leaves less than (2^59 * n + 2^64 * n) / 2^64 < 2n.
        let scaled: Vec<_> = numbers.iter().map(|y| y.shl_into(64, y.width() + 1)).collect();
        self.multiply(&self.load(&scaled.iter().collect::<Vec<_>>()));
        let residue = |(m, n): (usize, &Limbs)| {
            let product = self.gather(m);
            let multiple = Limbs::from_word(product.word(0).wrapping_mul(factor(n))).mul(n);
            let mut x = product.add(&multiple).shr(64);
            x.sub_if(n, !x.less_than(n));
            x
        };
        self.moduli.iter().enumerate().map(residue).collect()
    }
}
