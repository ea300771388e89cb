//! Secret natural numbers: a public width, constant-time operations, and wiping on drop.
//!
//! The loops here are marked `inline(never)`. Inlining would put an unrolled copy in every caller,
//! which takes long to compile and saves only a call.

use num_bigint::BigUint;
use zeroize::{Zeroize, Zeroizing};

use super::choice::Choice;
use super::secrecy::declassify;
use super::word::{add_row, multiply_add, subtract};
use crate::heap::*;

/// A number as one or more 64-bit words, least significant first. Its width is the number of words.
/// An operand with fewer words is read as if zeros followed.
pub(crate) struct Limbs(Box<[u64]>);

impl Clone for Limbs {
    #[inline(never)]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl Drop for Limbs {
    #[inline(never)]
    fn drop(&mut self) {
        self.0.zeroize();
    }
}

impl Limbs {
    /// Zero, in `width` words.
    #[inline(never)]
    pub(crate) fn zero(width: usize) -> Self {
        Self(vec![0; width.max(1)].into())
    }

    pub(crate) fn from_word(word: u64) -> Self {
        Self(Box::new([word]))
    }

    #[inline(never)]
    pub(crate) fn power_of_two(exponent: usize) -> Self {
        let mut power = Self::zero(exponent / 64 + 1);
        power.set_bit(exponent);
        power
    }

    #[inline(never)]
    pub(crate) fn from_biguint(n: &BigUint) -> Self {
        let mut limbs = Self::zero(n.iter_u64_digits().len());
        for (word, digit) in limbs.0.iter_mut().zip(n.iter_u64_digits()) {
            *word = digit;
        }
        limbs
    }

    #[inline(never)]
    pub(crate) fn from_be_bytes(bytes: &[u8]) -> Self {
        let mut limbs = Self::zero(bytes.len().div_ceil(8));
        let (head, whole) = bytes.as_rchunks();
        for (word, &chunk) in limbs.0.iter_mut().zip(whole.iter().rev()) {
            *word = u64::from_be_bytes(chunk);
        }
        for &byte in head {
            limbs.0[whole.len()] = limbs.0[whole.len()] << 8 | u64::from(byte);
        }
        limbs
    }

    /// The low `length` bytes.
    #[inline(never)]
    pub(crate) fn to_be_bytes(&self, length: usize) -> Zeroizing<Vec<u8>> {
        let mut bytes = Zeroizing::new(vec![0; length]);
        let (head, whole) = bytes.as_rchunks_mut();
        for (i, chunk) in whole.iter_mut().rev().enumerate() {
            *chunk = self.word(i).to_be_bytes();
        }
        head.copy_from_slice(&self.word(length / 8).to_be_bytes()[8 - length % 8..]);
        bytes
    }

    /// The fewest bytes that hold the number, which makes its length public.
    pub(crate) fn to_shortest_be_bytes(&self) -> Zeroizing<Vec<u8>> {
        self.to_be_bytes(self.public_bits().div_ceil(8))
    }

    /// Converts a number that is public from here on. The result is not wiped.
    #[inline(never)]
    pub(crate) fn to_biguint_vartime(&self) -> BigUint {
        let halves = self.0.iter().map(|&word| declassify(word));
        BigUint::new(halves.flat_map(|word| [word as u32, (word >> 32) as u32]).collect())
    }

    pub(crate) fn width(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.0
    }

    pub(crate) fn words_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }

    #[inline(always)]
    pub(crate) fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    /// The 64 bits from bit `start` up.
    #[inline(always)]
    pub(crate) fn word_at(&self, start: usize) -> u64 {
        let pair = u128::from(self.word(start / 64 + 1)) << 64 | u128::from(self.word(start / 64));
        (pair >> (start % 64)) as u64
    }

    /// Sets the bits of `word` from bit `start` up, as far as the width goes.
    pub(crate) fn or_word_at(&mut self, start: usize, word: u64) {
        let placed = u128::from(word) << (start % 64);
        for (word, half) in self.0[start / 64..].iter_mut().zip([placed, placed >> 64]) {
            *word |= half as u64;
        }
    }

    pub(crate) fn set_bit(&mut self, index: usize) {
        self.0[index / 64] |= 1 << (index % 64);
    }

    /// The number mod 2^(64 * width).
    #[inline(never)]
    pub(crate) fn resized(&self, width: usize) -> Self {
        Self((0..width.max(1)).map(|i| self.word(i)).collect())
    }

    /// The number in the fewest words, which makes its length public.
    #[inline(never)]
    pub(crate) fn trimmed(&self) -> Self {
        self.resized(self.public_bits().div_ceil(64))
    }

    /// The length in bits, as a secret.
    #[inline(never)]
    pub(crate) fn bits(&self) -> u64 {
        self.0.iter().zip(0..).fold(0, |bits, (&word, i)| {
            let length = u64::wrapping_sub(64 * i + 64, (word | 1).leading_zeros().into());
            Choice::zero(word).select(bits, length)
        })
    }

    /// The length in bits of a number whose size is no secret, such as a key's prime.
    pub(crate) fn public_bits(&self) -> usize {
        declassify(self.bits()) as usize
    }

    /// How many times 2 divides the number, as a secret. For zero the result is 0.
    #[inline(never)]
    pub(crate) fn trailing_zeros(&self) -> u64 {
        self.0.iter().enumerate().rev().fold(0, |zeros, (i, &word)| {
            let here = u64::wrapping_add(64 * i as u64, (word | 1 << 63).trailing_zeros().into());
            Choice::zero(word).select(zeros, here)
        })
    }

    pub(crate) fn is_odd(&self) -> Choice {
        Choice::odd(self.0[0])
    }

    #[inline(never)]
    pub(crate) fn equals_word(&self, word: u64) -> Choice {
        Choice::zero(self.0[1..].iter().fold(self.0[0] ^ word, |sum, word| sum | word))
    }

    #[inline(never)]
    pub(crate) fn equals(&self, other: &Self) -> Choice {
        let width = self.width().max(other.width());
        Choice::zero((0..width).fold(0, |sum, i| sum | (self.word(i) ^ other.word(i))))
    }

    #[inline(never)]
    pub(crate) fn less_than(&self, other: &Self) -> Choice {
        let width = self.width().max(other.width());
        Choice::odd((0..width).fold(0, |borrow, i| subtract(self.word(i), other.word(i), borrow).1))
    }

    #[inline(never)]
    pub(crate) fn assign_if(&mut self, other: &Self, choice: Choice) {
        for (i, word) in self.0.iter_mut().enumerate() {
            *word = choice.select(other.word(i), *word);
        }
    }

    /// Exchanges two numbers of one width.
    #[inline(never)]
    pub(crate) fn swap_if(&mut self, other: &mut Self, choice: Choice) {
        debug_assert_eq!(self.width(), other.width());
        for (a, b) in self.0.iter_mut().zip(&mut other.0) {
            (*a, *b) = (choice.select(*b, *a), choice.select(*a, *b));
        }
    }

    /// Adds in place, dropping a carry past the width.
    #[inline(never)]
    pub(crate) fn add_if(&mut self, other: &Self, choice: Choice) {
        let mut carry = 0;
        for (i, word) in self.0.iter_mut().enumerate() {
            (*word, carry) = multiply_add(other.word(i) & choice.mask(), 1, *word, carry);
        }
    }

    /// Subtracts in place, and tells whether the result wrapped below zero.
    #[inline(never)]
    pub(crate) fn sub_if(&mut self, other: &Self, choice: Choice) -> Choice {
        let mut borrow = 0;
        for (i, word) in self.0.iter_mut().enumerate() {
            (*word, borrow) = subtract(*word, other.word(i) & choice.mask(), borrow);
        }
        Choice::odd(borrow)
    }

    /// The sum, a word wider than the wider operand.
    #[inline(never)]
    pub(crate) fn add(&self, other: &Self) -> Self {
        let mut sum = self.resized(self.width().max(other.width()) + 1);
        sum.add_if(other, Choice::YES);
        sum
    }

    /// The difference, wrapping at this number's width.
    #[inline(never)]
    pub(crate) fn sub(&self, other: &Self) -> Self {
        let mut difference = self.clone();
        difference.sub_if(other, Choice::YES);
        difference
    }

    /// The negative of the number, mod 2^(64 * width).
    pub(super) fn negated(&self) -> Self {
        let mut negative = Self::zero(self.width());
        negative.sub_if(self, Choice::YES);
        negative
    }

    #[inline(never)]
    pub(crate) fn sub_word(&self, word: u64) -> Self {
        self.sub(&Self::from_word(word))
    }

    /// The product, as wide as both operands together.
    #[inline(never)]
    pub(crate) fn mul(&self, other: &Self) -> Self {
        let mut product = Self::zero(self.width() + other.width());
        for (i, &word) in self.0.iter().enumerate() {
            product.0[i + other.width()] = add_row(&mut product.0, i, &other.0, word);
        }
        product
    }

    /// Shifts by a public count, dropping what passes the width.
    #[inline(never)]
    pub(crate) fn shl(&self, count: usize) -> Self {
        self.shl_into(count, self.width())
    }

    /// Shifts by a public count.
    #[inline(never)]
    pub(crate) fn shr(&self, count: usize) -> Self {
        self.shr_into(count, self.width())
    }

    /// [`shl`](Self::shl), with a result of `width` words.
    pub(crate) fn shl_into(&self, count: usize, width: usize) -> Self {
        let word = |i: usize| match (64 * i).checked_sub(count) {
            Some(start) => self.word_at(start),
            None if count - 64 * i < 64 => self.0[0] << (count - 64 * i),
            None => 0,
        };
        Self((0..width).map(word).collect())
    }

    /// [`shr`](Self::shr), with a result of `width` words.
    pub(super) fn shr_into(&self, count: usize, width: usize) -> Self {
        Self((0..width).map(|i| self.word_at(64 * i + count)).collect())
    }

    /// Shifts by a secret `count`, which is below the width in bits. `shift` is [`shl`](Self::shl)
    /// or [`shr`](Self::shr). It shifts by 1, 2, 4 and so on in turn, and keeps each result only if
    /// `count` has that bit set.
    pub(crate) fn shift_secretly(&self, shift: fn(&Self, usize) -> Self, count: u64) -> Self {
        let mut result = self.clone();
        for bit in 0..=(64 * self.width() - 1).ilog2() {
            let shifted = shift(&result, 1 << bit);
            result.assign_if(&shifted, Choice::odd(count >> bit));
        }
        result
    }
}
