//! Tests for secret numbers that need not be 3 mod 4. They do not show the power of two in n - 1.

use crate::lanes::{Backend, Bases};
use crate::secret::limbs::Limbs;

/// Whether each of up to a vector of odd numbers above 1 passes Fermat's test on base 2.
pub(crate) fn passes_fermat(backend: Backend, numbers: &[&Limbs]) -> Vec<bool> {
    let exponents: Vec<Limbs> = numbers.iter().map(|n| n.sub_word(1)).collect();
    let bits = numbers.iter().map(|n| n.public_bits()).max().unwrap_or(0);
    let mut powers =
        backend.powers(numbers, Bases::Two, &exponents.iter().collect::<Vec<_>>(), bits);
    // A number that fails is thrown away, and a prime always passes.
    powers.values().iter().map(|x| x.equals_word(1).declassify()).collect()
}
