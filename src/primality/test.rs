//! A chosen test with its settings, and the checks on them.

use num_bigint::BigUint;
use rand_core::TryCryptoRng;

use super::fermat::Fermat;
use super::miller_rabin::MillerRabin;
use super::rounds::{Criterion, at_random, on_bases};
use super::solovay_strassen::SolovayStrassen;
use super::{ADVERSARIAL_ROUNDS, Answer, Method, Verdict};
use super::{aks, auto, baillie_psw, deterministic, trial};
use crate::arith::IntoUint;
use crate::arith::modulo::check_size;
use crate::arith::word::low_word;
use crate::error::invalid;
use crate::heap::*;
use crate::secret::random::Random;
use crate::{Error, ErrorKind, Result};

const MAX_ROUNDS: usize = 1_000_000;

/// A primality test, which may be run on many numbers. Variable-time.
///
/// ```
/// use rsakit::BigUint;
/// use rsakit::primality::{Answer, Method, Test};
///
/// let mersenne = (BigUint::from(1u8) << 127) - 1u8;
/// let verdict = Test::new(Method::MillerRabin).rounds(20).run(&mersenne)?;
/// assert_eq!(verdict.answer(), Answer::ProbablyPrime);
/// assert_eq!(verdict.error_bits(), Some(40));
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Debug, Default)]
#[must_use]
pub struct Test {
    method: Method,
    rounds: Option<usize>,
    bases: Option<Vec<BigUint>>,
    explain: bool,
    random: Option<Result<Random>>,
}

impl Test {
    /// A test that uses `method`, with the default settings.
    pub fn new(method: Method) -> Self {
        Self { method, ..Self::default() }
    }

    /// Sets how many random bases to try, from 1 to a million. The default is 128 for
    /// Solovay-Strassen, and 64 for Fermat, Miller-Rabin and the automatic test. With any other
    /// method, or together with [`bases`](Self::bases), this setting is an error.
    pub fn rounds(mut self, rounds: usize) -> Self {
        self.rounds = Some(rounds);
        self
    }

    /// Tries these bases in place of random ones. Each must be from 2 to n - 2. Only Fermat,
    /// Solovay-Strassen and Miller-Rabin take this setting, and their verdict then has no error
    /// bound.
    pub fn bases<M>(mut self, bases: impl IntoIterator<Item = impl IntoUint<M>>) -> Self {
        self.bases = Some(bases.into_iter().map(IntoUint::into_uint).collect());
        self
    }

    /// Records each step of the calculation in the verdict: see [`Verdict::working`] and
    /// [`Verdict::notes`].
    pub fn explain(mut self, explain: bool) -> Self {
        self.explain = explain;
        self
    }

    /// Seeds the random bases from `rng`, and not from the operating system. The error bound holds
    /// only if whoever chose the number cannot predict the bases. For a generator that does not
    /// implement the traits of `rand_core` 0.10, use [`entropy`](Self::entropy).
    pub fn rng<R: TryCryptoRng + ?Sized>(mut self, rng: &mut R) -> Self {
        self.random = Some(Random::from_rng(rng));
        self
    }

    /// Like [`rng`](Self::rng), but takes a closure that fills a buffer with random bytes, so that
    /// any generator will do: `|bytes| any_rng.fill_bytes(bytes)`.
    pub fn entropy(mut self, fill: impl FnMut(&mut [u8])) -> Self {
        self.random = Some(Random::from_closure(fill));
        self
    }

    /// Checks that the settings suit each other and `n`, without running the test.
    ///
    /// # Errors
    ///
    /// If rounds or bases were set for a method that takes none, if both were set, or if either is
    /// out of range. Also if `n` has over 65536 bits, or is past the method's own limit.
    pub fn validate(&self, n: &BigUint) -> Result<()> {
        self.check_settings()?;
        check_size("the number", n)?;
        let limit = match self.method {
            Method::Trial if n.bits() > trial::MAX_BITS => {
                format!("takes up to {} bits", trial::MAX_BITS)
            }
            Method::Aks if n.bits() > aks::MAX_BITS => {
                format!("is for study and takes up to {} bits", aks::MAX_BITS)
            }
            Method::Deterministic if !deterministic::covers(n) => {
                format!("has bases for numbers below {} only", deterministic::BOUND)
            }
            _ => return self.check_bases(n),
        };
        let cause = format!("{} {limit}, and the number has {} bits", self.method, n.bits());
        Err(Error::new(ErrorKind::LimitExceeded, cause).with_hint("use the automatic test"))
    }

    /// Tests `n`.
    ///
    /// # Errors
    ///
    /// As [`validate`](Self::validate), or if the random generator fails.
    pub fn run(&mut self, n: &BigUint) -> Result<Verdict> {
        self.validate(n)?;
        let explain = self.explain;
        Ok(match self.method {
            _ if n.bits() < 2 => Verdict::new(Answer::NotPrime, Method::Trial),
            Method::Trial => trial::test(low_word(n), explain),
            Method::Aks => aks::test(low_word(n), explain),
            _ if n.bits() == 2 => trial::test(low_word(n), explain),
            _ if !n.bit(0) => Verdict::divisible_by(2u8, Method::Trial),
            Method::Fermat => self.try_bases::<Fermat>(n)?,
            Method::SolovayStrassen => self.try_bases::<SolovayStrassen>(n)?,
            Method::MillerRabin => self.try_bases::<MillerRabin>(n)?,
            Method::Deterministic => deterministic::test(n, explain),
            Method::BailliePsw => baillie_psw::test(n, explain),
            Method::Auto => auto::test(n, self.round_count(), self.random()?, explain),
        })
    }

    fn try_bases<C: Criterion>(&mut self, n: &BigUint) -> Result<Verdict> {
        let explain = self.explain;
        Ok(match &self.bases {
            Some(bases) => on_bases::<C>(n, &mut bases.iter().cloned(), explain),
            None => at_random::<C>(n, self.round_count(), self.random()?, explain),
        })
    }

    fn round_count(&self) -> usize {
        // Solovay-Strassen needs twice as many rounds as Miller-Rabin for the same error bound.
        let factor = if self.method == Method::SolovayStrassen { 2 } else { 1 };
        self.rounds.unwrap_or(factor * ADVERSARIAL_ROUNDS)
    }

    fn random(&mut self) -> Result<&mut Random> {
        self.random.get_or_insert_with(Random::from_system).as_mut().map_err(|error| error.clone())
    }

    fn check_settings(&self) -> Result<()> {
        let method = self.method;
        let takes_bases =
            matches!(method, Method::Fermat | Method::SolovayStrassen | Method::MillerRabin);
        let choose = "leave that out, or choose Fermat, Solovay-Strassen or Miller-Rabin";
        Err(match (self.rounds, &self.bases) {
            (_, Some(_)) if !takes_bases => invalid(format!("{method} takes no bases"), choose),
            (Some(_), _) if !takes_bases && method != Method::Auto => {
                invalid(format!("{method} takes no number of rounds"), choose)
            }
            (Some(_), Some(_)) => {
                invalid("both bases and a number of rounds are given", "give one or the other")
            }
            (Some(0), _) => invalid("0 rounds would test nothing", "ask for at least 1"),
            (Some(rounds), _) if rounds > MAX_ROUNDS => {
                let cause = format!("{rounds} rounds is past the limit of {MAX_ROUNDS}");
                Error::new(ErrorKind::LimitExceeded, cause).with_hint("64 are enough for any use")
            }
            (_, Some(bases)) if bases.is_empty() => {
                invalid("the list of bases is empty", "give at least one")
            }
            _ => return Ok(()),
        })
    }

    fn check_bases(&self, n: &BigUint) -> Result<()> {
        // An even number, or one below 4, is decided without a base, so no base is too large for
        // it.
        let tries_bases = n.bit(0) && n.bits() > 2;
        for base in self.bases.iter().flatten() {
            if base.bits() < 2 {
                return Err(invalid("a base below 2 is out of range", "choose 2 or more"));
            }
            if tries_bases && base + 2u8 > *n {
                let hint = format!("choose a base from 2 to {}", n - 2u8);
                return Err(invalid(format!("the base {base} is out of range for {n}"), hint));
            }
        }
        Ok(())
    }
}
