//! A key's public exponent e, as a condition on its primes.

use num_bigint::BigUint;

use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;

#[derive(Clone)]
pub(crate) struct Exponent {
    pub(crate) public: BigUint,
    pub(crate) limbs: Limbs,
}

impl Exponent {
    pub(crate) fn new(e: &BigUint) -> Self {
        Self { public: e.clone(), limbs: Limbs::from_biguint(e) }
    }

    /// Whether e is coprime to p - 1.
    pub(super) fn suits(&self, p: &Limbs) -> Choice {
        // 65537 is prime, so it is coprime to p - 1 unless p is 1 mod 65537. That check needs no
        // inverse.
        if u32::try_from(&self.public) == Ok(65537) {
            !p.rem(&self.limbs).equals_word(1)
        } else {
            p.sub_word(1).inverse(&self.limbs).1
        }
    }

    pub(super) fn keeps(&self, p: &Limbs) -> bool {
        // The verdict may be public, because an unsuitable candidate is thrown away.
        self.suits(p).declassify()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_exponent_suits_just_what_is_coprime_after_taking_one() {
        for e in [7u32, 15, 65537] {
            let keeps = |p| Exponent::new(&e.into()).keeps(&Limbs::from_word(p));
            let coprime = |p: u64| num_integer::gcd(p - 1, e.into()) == 1;
            assert!((2..200).chain(131_070..131_080).all(|p| keeps(p) == coprime(p)));
        }
    }
}
