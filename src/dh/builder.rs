//! The settings for making Diffie-Hellman parameters.

use super::parameters::Parameters;
use crate::arith::modulo::check_new_modulus;
use crate::error::invalid;
use crate::heap::*;
use crate::run::options::{Options, option_setters};
use crate::{Error, Iter, Result, prime};

const MAX_BITS: usize = 8192;

/// Makes Diffie-Hellman parameters: a safe prime p, chosen so that the generator has the prime
/// order (p - 1) / 2 mod p. Variable-time.
#[derive(Debug)]
#[must_use]
pub struct Builder<'a> {
    bits: usize,
    generator: u32,
    allow_weak: bool,
    options: Options<'a>,
}

impl<'a> Builder<'a> {
    /// Starts the settings for a prime of exactly `bits` bits, from 2048 to 8192.
    pub fn new(bits: usize) -> Self {
        Self { bits, generator: 2, allow_weak: false, options: Options::default() }
    }

    /// Sets the generator: 2, the default, or 5.
    pub fn generator(mut self, generator: u32) -> Self {
        self.generator = generator;
        self
    }

    /// Allows sizes from 512 bits, for tests and old systems.
    pub fn allow_weak(mut self, allow: bool) -> Self {
        self.allow_weak = allow;
        self
    }

    option_setters!('a);

    /// Checks the settings, without generating anything.
    ///
    /// # Errors
    ///
    /// If the size or the generator is out of range, or if the size is below 2048 bits and
    /// [`allow_weak`](Self::allow_weak) was not set.
    pub fn validate(&self) -> Result<()> {
        check_new_modulus("a Diffie-Hellman group", self.bits, MAX_BITS, self.allow_weak)?;
        if ![2, 5].contains(&self.generator) {
            let cause = format!("cannot make parameters for the generator {}", self.generator);
            return Err(invalid(cause, "choose 2 or 5"));
        }
        Ok(())
    }

    /// Makes one set of parameters. If there are several threads, they share the search for its
    /// prime.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, the random generator fails, or the work is cancelled.
    pub fn generate(self) -> Result<Parameters> {
        self.iter().first()
    }

    /// An endless iterator of independent sets of parameters.
    pub fn iter(self) -> Iter<'a, Parameters> {
        Iter::new(true, || {
            let g = self.generator;
            let mut primes = self.primes()?.iter();
            Ok(Box::new(move || Parameters::new(primes.first()?, g.into())))
        })
    }

    /// Makes `count` independent sets of parameters, and hands each to `sink` on the calling
    /// thread.
    ///
    /// # Errors
    ///
    /// As [`generate`](Self::generate), or the first error from `sink`.
    pub fn generate_each<E: From<Error>>(
        self,
        count: u64,
        mut sink: impl FnMut(Parameters) -> Result<(), E>,
    ) -> Result<(), E> {
        let g = self.generator;
        self.primes()?.generate_each(count, |p| sink(Parameters::new(p, g.into())?))
    }

    /// 2 is a square mod a prime that is -1 mod 8, and 5 mod one that is -1 mod 5.
    fn primes(self) -> Result<prime::Builder<'a>> {
        self.validate()?;
        let modulus: u32 = if self.generator == 2 { 8 } else { 5 };
        Ok(prime::Builder::safe(self.bits).congruent(-1, modulus).with_options(self.options))
    }
}
