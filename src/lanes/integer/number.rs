//! One number in each lane, and its conversion from and to words.

use zeroize::Zeroize;

use super::kernel::Block;
use super::unit::Unit;
use crate::heap::*;
use crate::lanes::power::ENTRIES;
use crate::lanes::task::words_at;
use crate::secret::limbs::Limbs;

/// Limbs from the lowest up, in blocks of `B`. Wiped on drop.
#[derive(Clone)]
pub(super) struct Numbers<U: Unit, const B: usize>(pub(super) Box<[Block<U, B>]>);

impl<U: Unit, const B: usize> Drop for Numbers<U, B> {
    #[inline(never)]
    fn drop(&mut self) {
        self.0.zeroize();
    }
}

impl<U: Unit, const B: usize> Numbers<U, B> {
    #[inline(always)]
    pub(super) fn zero(unit: U, blocks: usize) -> Self {
        Self(vec![[unit.splat(0); B]; blocks].into())
    }

    /// Cuts `numbers` into limbs. Spare lanes repeat the last number.
    #[inline(always)]
    pub(super) fn pack(unit: U, numbers: &[&Limbs], blocks: usize) -> Self {
        let mut packed = Self::zero(unit, blocks);
        for (i, limb) in packed.limbs_mut().iter_mut().enumerate() {
            let words = unit.load(&words_at(numbers, U::LANES, i * U::BITS));
            *limb = unit.and(words, unit.splat(U::MASK));
        }
        packed
    }

    /// The numbers in the first `lanes` lanes.
    #[inline(always)]
    pub(super) fn unpack(&self, unit: U, lanes: usize) -> Vec<Limbs> {
        let mut numbers = vec![Limbs::zero(self.limbs().len() * U::BITS / 64 + 2); lanes];
        for (i, &limb) in self.limbs().iter().enumerate() {
            for (number, word) in numbers.iter_mut().zip(unit.store(limb)) {
                number.or_word_at(i * U::BITS, word);
            }
        }
        numbers
    }

    #[inline(always)]
    pub(super) fn limbs(&self) -> &[U::Vector] {
        self.0.as_flattened()
    }

    #[inline(always)]
    pub(super) fn limbs_mut(&mut self) -> &mut [U::Vector] {
        self.0.as_flattened_mut()
    }

    /// Doubles numbers that have a spare bit.
    #[inline(always)]
    pub(super) fn double(&mut self, unit: U) {
        let mut carry = unit.splat(0);
        for limb in self.limbs_mut() {
            let sum = unit.add(unit.add(*limb, *limb), carry);
            (*limb, carry) = (unit.and(sum, unit.splat(U::MASK)), unit.shr(sum, U::BITS));
        }
    }

    /// Divides by 2^BITS mod `n`, given `factor` = -1/n mod 2^BITS. What is at most n stays so.
    #[inline(always)]
    pub(super) fn shift_down(&mut self, unit: U, n: &Self, factor: U::Vector) {
        let (limbs, n) = (self.limbs_mut(), n.limbs());
        let multiple = unit.mul_low(unit.widen(limbs[0]), factor);
        let mut carry = unit.cancel(unit.widen(limbs[0]), multiple, n[0]);
        for i in 1..n.len() {
            let sum = unit.mul_add(unit.join(carry, unit.widen(limbs[i])), multiple, n[i]);
            (limbs[i - 1], carry) = (unit.low(sum), unit.carry(sum));
        }
        limbs[n.len() - 1] = unit.low(carry);
    }

    /// Subtracts `n` in the lanes that hold `n` or more.
    #[inline(always)]
    pub(super) fn reduce_once(&mut self, unit: U, n: &Self) {
        let mut borrow = unit.splat(0);
        for (&limb, &n) in self.limbs().iter().zip(n.limbs()) {
            borrow = unit.shr(unit.sub(unit.sub(limb, n), borrow), 63);
        }
        let fits = unit.equal(borrow, unit.splat(0));
        borrow = unit.splat(0);
        for (limb, &n) in self.limbs_mut().iter_mut().zip(n.limbs()) {
            let difference = unit.sub(unit.sub(*limb, unit.and(n, fits)), borrow);
            (*limb, borrow) = (unit.and(difference, unit.splat(U::MASK)), unit.shr(difference, 63));
        }
    }

    /// Gives each lane its number from `table[index]`, reading every entry.
    #[inline(always)]
    pub(super) fn select(&mut self, unit: U, table: &[Self; ENTRIES], index: U::Vector) {
        let mut wanted = [index; ENTRIES];
        for (i, wanted) in wanted.iter_mut().enumerate() {
            *wanted = unit.equal(index, unit.splat(i as u64));
        }
        for (k, out) in self.0.iter_mut().enumerate() {
            let mut block = [unit.splat(0); B];
            for (entry, &wanted) in table.iter().zip(&wanted) {
                for (limb, &offered) in block.iter_mut().zip(&entry.0[k]) {
                    *limb = unit.or(*limb, unit.and(offered, wanted));
                }
            }
            *out = block;
        }
    }
}
