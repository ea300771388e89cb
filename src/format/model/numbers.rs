//! A key's numbers as its file has them, which are validated once, when they are first needed.

use std::sync::OnceLock;

use crate::format::fault::mistaken;
use crate::key::public::{DEFAULT_EXPONENT, Usage};
use crate::key::stored::Stored;
use crate::secret::limbs::Limbs;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, PrivateKey, Result};

#[derive(Clone)]
pub(in crate::format) struct Numbers {
    pub(super) stored: Stored,
    is_exponent_guessed: bool,
    validated: OnceLock<Box<Result<PrivateKey>>>,
}

impl Numbers {
    pub(super) fn new(stored: Stored) -> Self {
        Self { stored, is_exponent_guessed: false, validated: OnceLock::new() }
    }

    /// Takes e to be 65537 if the file has zero for it and no primes. Java writes a key that way if
    /// it has only n and d. Validation fails later if the guess is wrong.
    pub(in crate::format) fn guess_exponent(&mut self) {
        let Stored { e, secrets, .. } = &mut self.stored;
        if e.bits() == 0 && secrets.as_ref().is_some_and(|secrets| secrets.factors.is_empty()) {
            (*e, self.is_exponent_guessed) = (DEFAULT_EXPONENT.into(), true);
        }
    }

    /// The validated private key, or `None` if the file has only the public numbers.
    pub(super) fn private_key(&self) -> Option<Result<&PrivateKey>> {
        let secrets = self.stored.secrets.as_ref()?;
        let explain = |error: Error| match error.kind() {
            ErrorKind::InvalidKey if self.is_exponent_guessed => mistaken(
                "it has only n and d, and the usual exponent 65537 does not fit them",
                "export the key again with all its numbers, as Java's RSAPrivateCrtKey has them",
            ),
            _ => error,
        };
        let validate = || wiping_stack(|| secrets.private_key(self.stored.public_key()?));
        let validated = self.validated.get_or_init(|| Box::new(validate().map_err(explain)));
        Some(validated.as_ref().as_ref().map_err(Error::clone))
    }

    pub(super) fn warning(&self) -> Option<&'static str> {
        if self.is_exponent_guessed {
            return Some("the key has only n and d, so e is taken to be 65537");
        }
        // A file with no primes has no CRT values to compare, and validating it would be slow.
        let secrets = self.stored.secrets.as_ref().filter(|secrets| !secrets.factors.is_empty())?;
        (!secrets.agrees_with(self.private_key()?.ok()?))
            .then_some("the key's CRT values are wrong, and were repaired from d and its primes")
    }
}

/// The secret numbers of `key` in the order of PKCS#1: d, p, q, dp, dq and qi, and then r, d and t
/// for each further prime.
pub(in crate::format) fn secret_numbers(key: &PrivateKey) -> impl Iterator<Item = &Limbs> {
    let (p, q) = (&key.factors[0], &key.factors[1]);
    let others = key.factors[2..].iter().flat_map(|r| [&r.prime, &r.exponent, &r.coefficient]);
    [&key.d, &p.prime, &q.prime, &p.exponent, &q.exponent, &p.coefficient].into_iter().chain(others)
}

pub(in crate::format) fn describe_usage(usage: Usage) -> Option<String> {
    match usage {
        Usage::Any => None,
        Usage::Pss(None) => Some("RSA-PSS signatures".into()),
        Usage::Pss(Some(limits)) => Some(format!(
            "RSA-PSS signatures with {}, MGF1 with {} and a salt of at least {} bytes",
            limits.hash, limits.mgf1_hash, limits.salt_length
        )),
    }
}
