//! One number in each lane, and its conversion from and to words.
//!
//! The functions that run only before or after an exponentiation take plain slices of limbs, and
//! are never inlined. So each is compiled once for a unit, and not again for every block size and
//! every call.

use zeroize::Zeroize;

use super::kernel::Block;
use super::unit::Unit;
use crate::heap::*;
use crate::lanes::power::{Digits, ENTRIES};
use crate::lanes::task::words_at;
use crate::lanes::unrolled::{filled, unrolled};
use crate::secret::limbs::Limbs;
use crate::secret::word::word_inverse;

/// Limbs from the lowest up, in blocks of `B`. Wiped on drop.
#[derive(Clone)]
pub(in crate::lanes) struct Numbers<U: Unit, const B: usize>(pub(super) Box<[Block<U, B>]>);

impl<U: Unit, const B: usize> Drop for Numbers<U, B> {
    #[inline(never)]
    fn drop(&mut self) {
        self.limbs_mut().iter_mut().zeroize();
    }
}

impl<U: Unit, const B: usize> Numbers<U, B> {
    /// `numbers` in limbs, or zero if there are none. Spare lanes repeat the last number.
    #[inline(never)]
    pub(in crate::lanes) fn new(unit: U, numbers: &[&Limbs], blocks: usize) -> Self {
        let mut packed = Self(vec![[unit.splat(0); B]; blocks].into());
        if !numbers.is_empty() {
            pack(unit, packed.limbs_mut(), numbers);
        }
        packed
    }

    #[inline(always)]
    pub(in crate::lanes) fn limbs(&self) -> &[U::Vector] {
        self.0.as_flattened()
    }

    #[inline(always)]
    pub(in crate::lanes) fn limbs_mut(&mut self) -> &mut [U::Vector] {
        self.0.as_flattened_mut()
    }
}

/// Mask i is all ones in the lanes whose `index` is i, and zero in the others.
#[inline(always)]
pub(super) fn masks<U: Unit>(unit: U, index: Digits<'_>) -> [U::Vector; ENTRIES] {
    let mut masks = filled(unit.load(&index.words()));
    unrolled!(for I in 0..ENTRIES {
        masks[I] = unit.equal(masks[I], unit.splat(I as u64));
    });
    masks
}

/// Takes `entry(i)` in the lanes that mask i covers. It reads every entry.
#[inline(always)]
pub(super) fn select<'a, U: Unit, const B: usize>(
    unit: U,
    masks: &[U::Vector; ENTRIES],
    entry: impl Fn(usize) -> &'a Block<U, B>,
) -> Block<U, B> {
    let mut block = *entry(0);
    unrolled!(for J in 0..36 {
        if const { J < B } {
            block[J] = unit.and(block[J], masks[0]);
        }
    });
    for i in 1..ENTRIES {
        let offered = entry(i);
        unrolled!(for J in 0..36 {
            if const { J < B } {
                block[J] = unit.or(block[J], unit.and(offered[J], masks[i]));
            }
        });
    }
    block
}

#[inline(never)]
pub(super) fn pack<U: Unit>(unit: U, limbs: &mut [U::Vector], numbers: &[&Limbs]) {
    unit.enter(
        #[inline(always)]
        || {
            for (i, limb) in limbs.iter_mut().enumerate() {
                let words = unit.load(&words_at(numbers, U::LANES, i * U::BITS));
                *limb = unit.and(words, unit.splat(U::MASK));
            }
        },
    );
}

/// Sets x to R mod n, which is 1 in Montgomery form. It starts from 2^(shortest - 1), which is at
/// most the smallest modulus, and doubles that mod n.
#[inline(never)]
pub(super) fn one<U: Unit>(unit: U, x: &mut [U::Vector], n: &[U::Vector], shortest: usize) {
    pack(unit, x, &[&Limbs::power_of_two(shortest - 1)]);
    reduce(unit, x, n, n.len() * U::BITS - (shortest - 1));
}

/// x mod n in the first `lanes` lanes, for an x below 3n.
#[inline(never)]
pub(super) fn residues<U: Unit>(
    unit: U,
    x: &mut [U::Vector],
    n: &[U::Vector],
    lanes: usize,
) -> Vec<Limbs> {
    (0..2).for_each(|_| reduce(unit, x, n, 0));
    let mut numbers = vec![Limbs::zero(x.len() * U::BITS / 64 + 2); lanes];
    for (i, &limb) in x.iter().enumerate() {
        for (number, word) in numbers.iter_mut().zip(unit.store(limb)) {
            number.or_word_at(i * U::BITS, word);
        }
    }
    numbers
}

/// -1/n mod 2^BITS, from the lowest limb of n.
#[inline(never)]
pub(super) fn factor<U: Unit>(unit: U, lowest: U::Vector) -> U::Vector {
    unit.load(&unit.store(lowest).map(|n| word_inverse(n).wrapping_neg() & U::MASK))
}

/// Divides `x` by 2^BITS mod `n`, `times` times. `factor` is n's [`factor`]. If x is at most n, so
/// is the result.
#[inline(never)]
pub(super) fn shift_down<U: Unit>(
    unit: U,
    x: &mut [U::Vector],
    n: &[U::Vector],
    factor: U::Vector,
    times: usize,
) {
    unit.enter(
        #[inline(always)]
        || {
            for _ in 0..times {
                let multiple = unit.mul_low(unit.widen(x[0]), factor);
                let mut carry = unit.cancel(unit.widen(x[0]), multiple, n[0]);
                for i in 1..n.len() {
                    let sum = unit.mul_add(unit.join(carry, unit.widen(x[i])), multiple, n[i]);
                    (x[i - 1], carry) = (unit.low(sum), unit.carry(sum));
                }
                x[n.len() - 1] = unit.low(carry);
            }
        },
    );
}

/// Subtracts `n` in the lanes where `x` is `n` or more, and then doubles x mod n, `doublings` times.
#[inline(never)]
fn reduce<U: Unit>(unit: U, x: &mut [U::Vector], n: &[U::Vector], doublings: usize) {
    unit.enter(
        #[inline(always)]
        || {
            let (zero, mask) = (unit.splat(0), unit.splat(U::MASK));
            for step in 0..=doublings {
                let twice = unit.splat(u64::from(step > 0));
                let (mut carry, mut borrow) = (zero, zero);
                for (limb, &n) in x.iter_mut().zip(n) {
                    let sum = unit.add(unit.shl(*limb, twice), carry);
                    (*limb, carry) = (unit.and(sum, mask), unit.shr(sum, U::BITS));
                    borrow = unit.shr(unit.sub(unit.sub(*limb, n), borrow), 63);
                }
                let fits = unit.equal(borrow, zero);
                borrow = zero;
                for (limb, &n) in x.iter_mut().zip(n) {
                    let difference = unit.sub(unit.sub(*limb, unit.and(n, fits)), borrow);
                    (*limb, borrow) = (unit.and(difference, mask), unit.shr(difference, 63));
                }
            }
        },
    );
}
