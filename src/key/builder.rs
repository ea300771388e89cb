//! The settings for making keys.

use num_bigint::BigUint;
use zeroize::Zeroizing;

use super::PrivateKey;
use super::generate::Generator;
use super::methods::method::Method;
use super::methods::pair::Pair;
use super::methods::{auxiliary, provable, seeded};
use super::public::{DEFAULT_EXPONENT, MAX_KEY_BITS, exponent_fault};
use crate::arith::IntoUint;
use crate::arith::modulo::check_new_modulus;
use crate::error::invalid;
use crate::heap::*;
use crate::run::job::{Job, Maker};
use crate::run::options::{Options, option_setters};
use crate::search::exponent::Exponent;
use crate::search::seed::SeedHash;
use crate::secret::random::Random;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, Iter, Result};

impl PrivateKey {
    /// A new key of exactly `bits` bits, from 2048 to 16384, with the exponent 65537.
    ///
    /// # Errors
    ///
    /// If the size is out of range, or the operating system gives no randomness.
    #[doc(alias = "new")]
    pub fn generate(bits: usize) -> Result<Self> {
        Self::builder(bits).generate()
    }

    /// Starts the settings for new keys of exactly `bits` bits.
    #[doc(alias = "new_with_exp")]
    pub fn builder<'a>(bits: usize) -> Builder<'a> {
        Builder {
            bits,
            exponent: DEFAULT_EXPONENT.into(),
            primes: 2,
            safe: false,
            method: Method::default(),
            hash: None,
            allow_weak: false,
            seed: None,
            options: Options::default(),
        }
    }
}

/// The settings for making keys, which [`PrivateKey::builder`] returns. By default, keys are made
/// from random probable primes, as in FIPS 186-5 A.1.3.
///
/// ```
/// use std::sync::atomic::AtomicBool;
///
/// let stop = AtomicBool::new(false);
/// let key = rsakit::PrivateKey::builder(4096)
///     .threads(0)
///     .progress(|so_far| eprintln!("{} candidates", so_far.candidates()))
///     .cancel(&stop)
///     .generate()?;
/// assert_eq!(key.bits(), 4096);
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Builder<'a> {
    bits: usize,
    exponent: BigUint,
    primes: usize,
    safe: bool,
    method: Method,
    hash: Option<SeedHash>,
    allow_weak: bool,
    /// The `Debug` of `Zeroizing` does not show what it holds.
    seed: Option<Zeroizing<Vec<u8>>>,
    options: Options<'a>,
}

impl<'a> Builder<'a> {
    /// Sets the public exponent. It must be odd, at least 65537 and below 2^256. The default is
    /// 65537.
    pub fn exponent<M>(mut self, exponent: impl IntoUint<M>) -> Self {
        self.exponent = exponent.into_uint();
        self
    }

    /// Chooses among the methods of FIPS 186-5. Every method other than the default needs an even
    /// size of at least 2048 bits, an exponent of at least 65537, and exactly two primes.
    ///
    /// ```
    /// use rsakit::{Hash, PrivateKey, key::Method};
    ///
    /// let key = PrivateKey::builder(2048).method(Method::Provable).hash(Hash::Sha384).generate()?;
    /// assert_eq!(key.bits(), 2048);
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Sets the hash of a method that makes provable primes. The default is SHA-256.
    pub fn hash(mut self, hash: impl Into<SeedHash>) -> Self {
        self.hash = Some(hash.into());
        self
    }

    /// Makes the modulus a product of `count` primes. A key with more than two is faster to make
    /// and to use.
    ///
    /// A key may have 3 primes from 1024 bits up, 4 from 4096 bits, and 5 from 8192 bits. A key
    /// with more than two is outside FIPS 186-5, and not every format can hold it.
    ///
    /// ```
    /// assert_eq!(rsakit::PrivateKey::builder(4096).primes(3).generate()?.primes().len(), 3);
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn primes(mut self, count: usize) -> Self {
        self.primes = count;
        self
    }

    /// Makes p and q safe primes, so that (p - 1) / 2 and (q - 1) / 2 are prime too, as threshold
    /// signatures and some proofs about Paillier keys need. It takes some forty times as long.
    ///
    /// Safe primes work only with the default method and two primes, and cannot be combined with a
    /// seed.
    ///
    /// ```
    /// use rsakit::{BigUint, PrivateKey, primality::is_prime};
    ///
    /// let key = PrivateKey::builder(2048).safe_primes(true).threads(0).generate()?;
    /// assert!(is_prime(&(BigUint::from_bytes_be(&key.primes()[0]) >> 1)));
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn safe_primes(mut self, safe: bool) -> Self {
        self.safe = safe;
        self
    }

    /// Allows weak keys, for tests and old systems: sizes down to 512 bits, and exponents down to
    /// 3. The keys that it makes are [allowed to be weak](PrivateKey::allow_weak) too.
    pub fn allow_weak(mut self, allow: bool) -> Self {
        self.allow_weak = allow;
        self
    }

    /// Derives the key from a secret seed of 16 or more random bytes, by C2SP det-keygen.
    ///
    /// A seed and a size give the same key in every release, on every CPU and with any number of
    /// threads. The size must be a multiple of 16 from 2048 up, and the exponent 65537. Guard the
    /// seed as you would the key, and never use a passphrase as one.
    ///
    /// With the two provable [methods](Self::method), this is the seed that FIPS 186-5 defines, and
    /// it also gives the same key in every release. It then needs at least 28 bytes, or 32 for a
    /// key of 3072 bits or more, 48 for 7680 bits or more, and 64 for 15360 bits or more. The
    /// methods `ProbableAuxiliary` and `MixedAuxiliary` take no seed.
    ///
    /// ```
    /// # let seed = [7; 32];
    /// let key = rsakit::PrivateKey::builder(2048).seed(&seed).generate()?;
    /// assert_eq!(key, rsakit::PrivateKey::builder(2048).seed(&seed).threads(2).generate()?);
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn seed(mut self, seed: &[u8]) -> Self {
        self.seed = Some(seed.to_vec().into());
        self
    }

    option_setters!('a);

    /// Checks the settings without making a key. Generating runs the same checks, so call this only
    /// to learn of a mistake early.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or asks for a weak key when weak keys are not allowed.
    pub fn validate(&self) -> Result<()> {
        let (bits, e, method) = (self.bits, &self.exponent, self.method);
        self.check_combination()?;
        match (method, self.seed.as_ref().map(|seed| seed.as_slice())) {
            (Method::Probable, Some(seed)) => seeded::check(seed, bits, e)?,
            (Method::Probable, None) => {}
            (_, seed) => method.check(bits, e, seed)?,
        }
        check_new_modulus("a key", bits, MAX_KEY_BITS, self.allow_weak)?;
        let uses_hash = !matches!(method, Method::Probable | Method::ProbableAuxiliary);
        Err(if let Some(fault) = exponent_fault(e, None) {
            invalid(fault, "choose an odd exponent from 3 to below 2^256; 65537 is the usual one")
        } else if !self.allow_weak && *e < DEFAULT_EXPONENT.into() {
            Error::new(ErrorKind::WeakKey, format!("the exponent {e} is weak"))
                .with_hint("choose 65537 or more, or allow weak keys")
        } else if self.hash.is_some() && !uses_hash {
            let cause = format!("the method {method} uses no hash");
            invalid(cause, "leave out the hash, or choose the method provable")
        } else {
            return self.check_primes();
        })
    }

    /// Allows at most one of these: safe primes; more than two primes; a seed or a method other than
    /// the default.
    fn check_combination(&self) -> Result<()> {
        let derivation = match self.method {
            Method::Probable => self.seed.as_ref().map(|_| "a seed".into()),
            method => Some(format!("the method {method}")),
        };
        let safe = self.safe.then(|| "safe primes".into());
        let many = (self.primes > 2).then(|| format!("{} primes", self.primes));
        let mut asked = [safe, many, derivation].into_iter().flatten();
        let Some((one, other)) = asked.next().zip(asked.next()) else { return Ok(()) };
        Err(invalid(format!("{one} do not go with {other}"), "ask for only one of the two"))
    }

    /// Limits the number of primes. With too many, each is so short that the elliptic curve method
    /// would find one sooner than the number field sieve could factor the modulus.
    fn check_primes(&self) -> Result<()> {
        let (bits, count) = (self.bits, self.primes);
        let most = 2 + [1024, 4096, 8192].partition_point(|&least| least <= bits);
        Err(if count < 2 {
            invalid(format!("a key needs at least 2 primes, not {count}"), "2 is the usual number")
        } else if count > most {
            let cause =
                format!("{count} primes is past the limit of {most} for a key of {bits} bits");
            Error::new(ErrorKind::LimitExceeded, cause)
                .with_hint("a key may have 3 primes from 1024 bits, 4 from 4096 and 5 from 8192")
        } else {
            return Ok(());
        })
    }

    /// Makes one key. If there are several threads, they share the search for its primes.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, the generator fails, or the work is cancelled.
    pub fn generate(self) -> Result<PrivateKey> {
        self.iter().first()
    }

    /// An endless iterator of independent keys. With a [`seed`](Self::seed), it gives that seed's
    /// key and then ends.
    pub fn iter(mut self) -> Iter<'a, PrivateKey> {
        Iter::new(self.seed.is_none(), || {
            self.validate()?;
            let (random, job) = (self.options.take_random()?, Job::new(&self.options)?);
            Ok(Box::new(job.across_forks(random, move |job, random| Ok(self.maker(job, random)))?))
        })
    }

    /// Makes `count` independent keys, and hands each to `sink` on the calling thread as soon as
    /// it is ready. Each thread makes whole keys, and memory does not grow with the count.
    ///
    /// # Errors
    ///
    /// As [`generate`](Self::generate), or the first error from `sink`.
    ///
    /// ```
    /// let mut keys = Vec::new();
    /// rsakit::PrivateKey::builder(2048).threads(0).generate_each(10, |key| {
    ///     keys.push(key);
    ///     Ok::<(), rsakit::Error>(())
    /// })?;
    /// assert_eq!(keys.len(), 10);
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn generate_each<E: From<Error>>(
        mut self,
        count: u64,
        mut sink: impl FnMut(PrivateKey) -> Result<(), E>,
    ) -> Result<(), E> {
        // The seed from which all the workers' generators are derived passes through this thread's
        // stack, so the stack is wiped afterwards.
        wiping_stack(|| {
            self.validate()?;
            if self.seed.is_some() && count > 1 {
                let cause = format!("a seed gives one key, and {count} were asked for");
                let hint = "give each key a seed of its own";
                return Err(invalid(cause, hint).into());
            }
            let random = self.options.take_random()?;
            let job = Job::new(&self.options)?;
            job.stream(count, random, &|job, random| self.maker(job, random), &mut sink)
        })
    }

    fn maker(&self, job: &Job<'a>, mut random: Random) -> Maker<'a, PrivateKey> {
        let (bits, e) = (self.bits, Exponent::new(&self.exponent));
        let (method, hash, seed) = (self.method, self.hash.unwrap_or_default(), self.seed.clone());
        let mut probable =
            Generator::new(job, bits, self.primes, self.safe, e.clone(), random.split());
        let pair = Pair { job: job.clone(), half: bits / 2, e };
        Box::new(move || {
            let (seed, random) = (seed.as_ref().map(|seed| seed.as_slice()), &mut random);
            let key = match (method, seed) {
                (Method::Probable, None) => probable.generate(),
                (Method::Probable, Some(seed)) => seeded::generate(&pair.job, seed, bits, random),
                (Method::ProbableAuxiliary, _) => auxiliary::generate(&pair, None, random),
                (Method::MixedAuxiliary, _) => auxiliary::generate(&pair, Some(hash), random),
                (Method::Provable, _) => provable::generate(&pair, false, hash, seed, random),
                (Method::ProvableAuxiliary, _) => {
                    provable::generate(&pair, true, hash, seed, random)
                }
            };
            random.rekey();
            // Only a builder that allows weak keys can have made one.
            key.map(PrivateKey::allow_weak)
        })
    }
}
