//! Public numbers mod an odd n, in Montgomery form on words.

use num_bigint::BigUint;

use crate::heap::*;
use crate::secret::limbs::Limbs;
use crate::secret::multiplier::Multiplier;

/// The numbers mod an odd n. A slice holds one or more side by side, each in the words of n, and
/// the CPU overlaps the work on them.
pub(crate) struct Ring<'a> {
    n: &'a BigUint,
    pub(crate) multiplier: Multiplier,
}

impl<'a> Ring<'a> {
    pub(crate) fn new(n: &'a BigUint) -> Self {
        Self { n, multiplier: Multiplier::new(Limbs::from_biguint(n)) }
    }

    pub(crate) fn width(&self) -> usize {
        self.multiplier.modulus().width()
    }

    /// The Montgomery form of `x`, below n.
    pub(crate) fn enter(&self, x: &BigUint) -> Vec<u64> {
        self.side_by_side(&[(x << (64 * self.width())) % self.n])
    }

    /// Each of `numbers` in plain form, below n.
    pub(crate) fn leave(&mut self, numbers: &[u64]) -> Vec<u64> {
        let mut plain = vec![0; numbers.len()];
        plain.iter_mut().step_by(self.width()).for_each(|lowest| *lowest = 1);
        // A product by 1 is below (R + R * n) / R, so it is at most n.
        self.multiplier.multiply(&mut plain, numbers);
        let n = self.multiplier.modulus().words();
        plain.chunks_mut(n.len()).filter(|x| x.iter().eq(n)).for_each(|x| x.fill(0));
        plain
    }

    /// The words of `numbers`, which are below n.
    pub(crate) fn side_by_side(&self, numbers: &[BigUint]) -> Vec<u64> {
        let mut all = vec![0; numbers.len() * self.width()];
        for (words, x) in all.chunks_mut(self.width()).zip(numbers) {
            words.iter_mut().zip(x.iter_u64_digits()).for_each(|(word, digit)| *word = digit);
        }
        all
    }

    /// The Montgomery form of each base below n to a positive exponent, by sliding windows.
    pub(crate) fn pow(&mut self, bases: &[BigUint], exponent: &BigUint) -> Vec<u64> {
        let r_squared = (BigUint::from(1u8) << (128 * self.width())) % self.n;
        let mut x = self.side_by_side(&[r_squared]).repeat(bases.len());
        let plain = self.side_by_side(bases);
        self.multiplier.multiply(&mut x, &plain);

        let (length, bits) = (x.len(), exponent.bits() as usize);
        // A window of w bits takes a table of 2^(w - 1) products, and one more for each w + 1 bits.
        let window = 1 + [17, 24, 80, 240, 672].iter().filter(|&&least| bits > least).count();
        let mut odd_powers = x.repeat(1 << (window - 1));
        self.multiplier.square(&mut x, 1);
        for start in (length..odd_powers.len()).step_by(length) {
            odd_powers.copy_within(start - length..start, start);
            self.multiplier.multiply(&mut odd_powers[start..][..length], &x);
        }

        let (exponent, mut left) = (Limbs::from_biguint(exponent), bits);
        while left > 0 {
            // The next zeros of the exponent, and then a window that starts and ends with a 1.
            let seen = left.min(64);
            let ahead = exponent.word_at(left - seen) << (64 - seen);
            let reach = seen.min(ahead.leading_zeros() as usize + window);
            let digit = ahead >> (64 - reach);
            let unused = if digit == 0 { 0 } else { digit.trailing_zeros() as usize };
            let entry = &odd_powers[(digit >> unused) as usize / 2 * length..][..length];
            if left == bits {
                x.copy_from_slice(entry);
            } else {
                self.multiplier.square(&mut x, reach - unused);
                if digit != 0 {
                    self.multiplier.multiply(&mut x, entry);
                }
            }
            left -= reach - unused;
        }
        x
    }
}
