//! A key's numbers as its file holds them, before anything is known of their soundness.

use num_bigint::BigUint;

use super::public::{Usage, check_size};
use super::recover::recover_primes;
use super::validate::{MAX_PRIMES, check_prime_count};
use super::{PrivateKey, PublicKey};
use crate::primality::deterministic::is_prime_word;
use crate::primality::is_prime;
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::{Error, ErrorKind, Result};

/// The most bytes in any one number. It is well above the largest key, to allow for leading zeros.
const MAX_NUMBER_BYTES: usize = 65536 / 8;

/// The numbers read from a key file. Only their sizes have been checked: n may be even or zero, and
/// e may be anything.
#[derive(Clone)]
pub(crate) struct Stored {
    pub(crate) n: BigUint,
    pub(crate) e: BigUint,
    pub(crate) usage: Usage,
    pub(crate) secrets: Option<Secrets>,
}

#[derive(Clone)]
pub(crate) struct Secrets {
    pub(crate) d: Limbs,
    /// In the order p, q, r3... Empty if the file has only n, e and d.
    pub(crate) factors: Vec<StoredFactor>,
}

/// A prime, and those of its [`Factor`](super::private::Factor) values that the file has.
#[derive(Clone)]
pub(crate) struct StoredFactor {
    pub(crate) prime: Limbs,
    pub(crate) exponent: Option<Limbs>,
    /// qInv for p, nothing for q, and t for each further prime.
    pub(crate) coefficient: Option<Limbs>,
}

impl Stored {
    /// A public key from big-endian bytes.
    pub(crate) fn new(n: &[u8], e: &[u8]) -> Result<Self> {
        let leading_zeros = n.iter().position(|&byte| byte != 0).unwrap_or(n.len());
        if let [top, rest @ ..] = &n[leading_zeros..] {
            check_size(8 * rest.len() as u64 + u64::from(top.ilog2()) + 1)?;
        }
        let (n, e) = (BigUint::from_bytes_be(n), BigUint::from_bytes_be(bounded(e)?));
        Ok(Self { n, e, usage: Usage::Any, secrets: None })
    }

    /// Adds the private exponent, and primes that each come from [`StoredFactor::new`].
    pub(crate) fn with_secrets(
        mut self,
        d: &[u8],
        factors: impl IntoIterator<Item = Result<StoredFactor>>,
    ) -> Result<Self> {
        let mut factors = factors.into_iter().take(MAX_PRIMES + 1).collect::<Result<Vec<_>>>()?;
        check_prime_count(factors.len())?;
        // PKCS#1 has no way to leave the primes out, so some tools write zeros in their place. The
        // comparison may be public, because no real prime is zero.
        if factors.iter().all(|factor| factor.prime.equals_word(0).declassify()) {
            factors.clear();
        }
        self.secrets = Some(Secrets { d: secret(d)?, factors });
        Ok(self)
    }

    /// Whether these numbers look like Diffie-Hellman parameters that were read as a PKCS#1 key: n
    /// is prime, (n - 1) / 2 has no small factor, and e is small enough to be a generator. The
    /// cheap checks come first, so few real keys reach the primality test.
    pub(crate) fn is_dh_group_vartime(&self) -> bool {
        let may_be_safe = || {
            let odd = (3..2000u32).step_by(2).filter(|&r| is_prime_word(r.into()));
            self.n.bit(0)
                && self.n.bit(1)
                && odd.map(|r| &self.n % r).all(|remainder| remainder.bits() > 1)
        };
        self.e.bits() <= 8 && may_be_safe() && is_prime(&self.n)
    }

    /// Validates n and e alone.
    pub(crate) fn public_key(&self) -> Result<PublicKey> {
        let mut key = PublicKey::new(self.n.clone(), self.e.clone())?;
        key.usage = self.usage;
        Ok(key)
    }
}

impl StoredFactor {
    pub(crate) fn new(
        prime: &[u8],
        exponent: Option<&[u8]>,
        coefficient: Option<&[u8]>,
    ) -> Result<Self> {
        Ok(Self {
            prime: secret(prime)?,
            exponent: exponent.map(secret).transpose()?,
            coefficient: coefficient.map(secret).transpose()?,
        })
    }
}

impl Secrets {
    /// Validates the numbers, after working out the primes if the file has none.
    pub(crate) fn private_key(&self, public: PublicKey) -> Result<PrivateKey> {
        let primes = if self.factors.is_empty() {
            recover_primes(&public, &self.d)?
        } else {
            self.factors.iter().map(|factor| factor.prime.clone()).collect()
        };
        PrivateKey::validated(public, &self.d, &primes)
    }

    /// Whether each CRT value in the file is the one that validation derived for `key`.
    pub(crate) fn agrees_with(&self, key: &PrivateKey) -> bool {
        let pairs = self.factors.iter().zip(&key.factors).flat_map(|(stored, derived)| {
            [(&stored.exponent, &derived.exponent), (&stored.coefficient, &derived.coefficient)]
        });
        let agree = pairs
            .filter_map(|(stored, derived)| Some(stored.as_ref()?.equals(derived)))
            .fold(Choice::YES, |all, one| all & one);
        // The verdict may be public, because every sound file agrees.
        agree.declassify()
    }
}

fn secret(bytes: &[u8]) -> Result<Limbs> {
    bounded(bytes).map(Limbs::from_be_bytes)
}

fn bounded(number: &[u8]) -> Result<&[u8]> {
    if number.len() > MAX_NUMBER_BYTES {
        let cause = "a number in the key is past the limit of 65536 bits";
        return Err(Error::new(ErrorKind::LimitExceeded, cause)
            .with_hint("the file is damaged; restore it from a copy"));
    }
    Ok(number)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_number_may_have_65536_bits_and_no_more() {
        let fits = |bits: usize| super::bounded(&vec![0xff; bits / 8]).is_ok();
        assert!(fits(65536) && !fits(65544));
    }
}
