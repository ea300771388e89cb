//! Exactly uniform draws below a public bound.

use num_bigint::BigUint;

use crate::secret::random::Random;

impl Random {
    /// Seeds from any generator, sound or not, for making public numbers.
    pub(crate) fn from_public_rng<R: rand_core::Rng + ?Sized>(rng: &mut R) -> Self {
        let mut seed: [u8; 32] = [0; 32];
        rng.fill_bytes(&mut seed);
        Self::from_seed(&seed)
    }

    /// A number in `0..bound`, for a positive `bound`. Each try succeeds at least half the time.
    pub(crate) fn below_vartime(&mut self, bound: &BigUint) -> BigUint {
        if let Ok(bound) = u64::try_from(bound) {
            return self.word_below_vartime(bound).into();
        }
        let mut bytes = vec![0; bound.bits().div_ceil(8) as usize];
        let spare = 8 * bytes.len() as u64 - bound.bits();
        loop {
            self.fill(&mut bytes);
            bytes[0] &= u8::MAX >> spare;
            let drawn = BigUint::from_bytes_be(&bytes);
            if drawn < *bound {
                return drawn;
            }
        }
    }

    /// [`below_vartime`](Self::below_vartime) for one word.
    pub(crate) fn word_below_vartime(&mut self, bound: u64) -> u64 {
        let mut bytes = [0; 8];
        loop {
            self.fill(&mut bytes);
            let drawn = u64::from_le_bytes(bytes) >> bound.leading_zeros();
            if drawn < bound {
                return drawn;
            }
        }
    }
}
