//! The raw RSA operations (RFC 8017, section 5), which only the padding schemes and `hazmat` may call.

use num_bigint::BigUint;

use super::private::{Factor, combining_order};
use super::{PrivateKey, PublicKey};
use crate::heap::*;
use crate::lanes::{Backend, Ring};
use crate::search::miller_rabin::PowerOfTwo;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::classify;
use crate::{Error, ErrorKind, Result};

impl PublicKey {
    /// Whether the public number `x` is below the modulus.
    pub(crate) fn holds(&self, x: &Limbs) -> bool {
        x.less_than(self.montgomery.value()).declassify()
    }

    /// x^e mod n, for an `x` below n that may be secret.
    pub(crate) fn apply(&self, x: &Limbs) -> Limbs {
        self.power_below_e_times(&mut *self.montgomery.ring(), x, x)
    }

    /// r^(e - 1) * x, in the `ring` of n.
    fn power_below_e_times(&self, ring: &mut dyn Ring, r: &Limbs, x: &Limbs) -> Limbs {
        ring.power_times(r, &(self.exponent() - 1u8), x)
    }
}

impl PrivateKey {
    /// x^d mod n, for an `x` below n: blinded, and checked with the public key before it is released.
    ///
    /// For a random r, let v = x * r^(e - 1). Then (v * r)^(d - 1) * v = x^d. So the secret
    /// exponent is applied only to v * r = x * r^e, which is a random number, and no inverse is
    /// needed to remove the blinding.
    pub(crate) fn apply(&self, x: &Limbs, backend: Backend, random: &mut Random) -> Result<Limbs> {
        let n = &self.public.montgomery;
        let mut r = random.below(n.value());
        classify(r.words_mut());
        let (ring, once) = (&mut *n.ring(), &BigUint::from(1u8));
        let v = self.public.power_below_e_times(ring, &r, x);
        let power = self.power_below_d(&ring.power_times(&r, once, &v), backend);
        let result = ring.power_times(&power, once, &v);
        self.checked(ring, result, x)
    }

    /// The powers that the pairwise test needs, one mod each prime. That test signs the number 2
    /// with a new key, and verifies the signature.
    pub(super) fn pairwise_powers(&self) -> Vec<PowerOfTwo> {
        let power = |factor: &Factor| PowerOfTwo {
            modulus: factor.prime.clone(),
            exponent: factor.exponent.clone(),
        };
        self.factors.iter().map(power).collect()
    }

    /// Finishes the pairwise test, given the values of the
    /// [`pairwise_powers`](Self::pairwise_powers). It combines them into a signature, and returns
    /// the key if the public key accepts that.
    pub(super) fn pairwise_tested(self, powers: &[Limbs]) -> Result<Self> {
        let ring = &mut *self.public.montgomery.ring();
        self.checked(ring, self.combine(powers), &Limbs::from_word(2))?;
        Ok(self)
    }

    /// Returns `result` if it is below n and result^e = x mod n, and an error otherwise.
    fn checked(&self, ring: &mut dyn Ring, result: Limbs, x: &Limbs) -> Result<Limbs> {
        // A result that is wrong mod just one prime would let its reader factor n. The verdict may
        // be public, because a sound key always passes.
        let power = self.public.power_below_e_times(ring, &result, &result);
        if !(power.equals(x) & result.less_than(self.public.montgomery.value())).declassify() {
            return Err(Error::new(
                ErrorKind::Fault,
                "the private operation gave a wrong result, which was withheld",
            )
            .with_hint(
                "check the key, whose primes may be tiny or not prime; if it is sound, suspect the machine",
            ));
        }
        Ok(result)
    }

    /// x^(d - 1) mod n, with the lanes shared among the primes.
    fn power_below_d(&self, x: &Limbs, backend: Backend) -> Limbs {
        let mut residues = Vec::new();
        for factors in self.factors.chunks(backend.lanes()) {
            let primes: Vec<&Limbs> = factors.iter().map(|factor| &factor.prime).collect();
            let bases: Vec<Limbs> = primes.iter().map(|prime| x.rem(prime)).collect();
            let exponents: Vec<Limbs> =
                factors.iter().map(|factor| factor.exponent.sub_word(1)).collect();
            let bits = primes.iter().map(|prime| prime.public_bits()).max().unwrap_or(0);
            let [bases, exponents]: [Vec<&Limbs>; 2] =
                [&bases, &exponents].map(|all| all.iter().collect());
            residues.extend(backend.values(&primes, &bases, &exponents, bits));
        }
        self.combine(&residues)
    }

    /// The number with these `residues` mod the primes, by Garner's method.
    fn combine(&self, residues: &[Limbs]) -> Limbs {
        let mut order = combining_order(self.factors.len());
        let first = order.next().expect("a key has primes");
        let mut product = self.factors[first].prime.clone();
        let mut result = residues[first].resized(product.width());
        for i in order {
            let Factor { prime, coefficient, .. } = &self.factors[i];
            let gap = residues[i].add(prime).sub(&result.rem(prime)).resized(prime.width() + 1);
            result = product.mul(&gap.mul(coefficient).rem(prime)).add(&result);
            product = product.mul(prime);
        }
        result.resized(self.public.montgomery.value().width())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::secret::tests::generator;

    #[test]
    fn the_private_operation_is_the_power_by_d() {
        let key = PrivateKey::builder(777).allow_weak(true).generate().unwrap();
        let (n, d) = (key.public.modulus(), key.d.to_biguint_vartime());
        let p = key.factors[0].prime.to_biguint_vartime();
        for backend in Backend::available() {
            for x in [0u8.into(), 1u8.into(), n - 1u8, n / 3u8, p.clone()] {
                let result =
                    key.apply(&Limbs::from_biguint(&x), backend, &mut generator(0)).unwrap();
                assert_eq!(result.to_biguint_vartime(), x.modpow(&d, n));
            }
        }
    }

    #[test]
    fn a_result_that_is_not_reduced_is_withheld() {
        let key = PrivateKey::builder(777).allow_weak(true).generate().unwrap();
        let (n, one) = (&key.public.montgomery, Limbs::from_word(1));
        assert!(key.checked(&mut *n.ring(), one.clone(), &one).is_ok());
        assert!(key.checked(&mut *n.ring(), n.value().add(&one).trimmed(), &one).is_err());
    }

    #[test]
    fn a_corrupted_half_of_the_crt_releases_nothing() {
        let sound = PrivateKey::generate(2048).unwrap();
        let faults: [fn(&mut PrivateKey) -> &mut Limbs; 5] = [
            |key| &mut key.factors[0].exponent,
            |key| &mut key.factors[1].exponent,
            |key| &mut key.factors[0].prime,
            |key| &mut key.factors[1].prime,
            |key| &mut key.factors[0].coefficient,
        ];
        for backend in Backend::available() {
            for fault in faults {
                let mut key = sound.clone();
                fault(&mut key).words_mut()[3] ^= 1 << 17;
                let outcome = key.apply(&Limbs::from_word(12345), backend, &mut generator(0));
                assert_eq!(outcome.err().map(|error| error.kind()), Some(ErrorKind::Fault));
                let outcome = crate::key::assemble::tested(key, backend);
                assert_eq!(outcome.err().map(|error| error.kind()), Some(ErrorKind::Fault));
            }
        }
    }
}
