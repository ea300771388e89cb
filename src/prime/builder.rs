//! The generators' entry points: a prime of a size, a safe one, one in a range, and the next one.

use chacha20::ChaCha20Rng;
use num_bigint::{BigInt, BigUint};
use rand_core::SeedableRng;
use zeroize::Zeroizing;

use super::plan::{Goal, Plan, SMALL_BITS};
use crate::arith::{IntoInt, IntoRange, IntoUint};
use crate::error::invalid;
use crate::heap::*;
use crate::primality::Proof;
use crate::run::iter::Iter;
use crate::run::job::{Job, Maker};
use crate::run::options::{Options, option_setters};
use crate::secret::random::Random;
use crate::{Error, Result};

/// A random prime of exactly `bits` bits, from 2 to 16384. Every such prime has the same chance.
///
/// Here and in every other generator of this module, a result is composite with probability at
/// most 2^-128.
///
/// The result is treated as public, and is not wiped. Up to 64 bits the search is variable-time.
/// Above that, its timing may reveal how many times 2 divides p - 1. For a prime that must stay
/// secret, use [`Builder::generate_secret`].
///
/// # Errors
///
/// If the size is out of range, or the operating system gives no randomness.
///
/// ```
/// let p = rsakit::prime::generate(512)?;
/// assert_eq!(p.bits(), 512);
/// assert!(rsakit::primality::is_prime(&p));
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn generate(bits: usize) -> Result<BigUint> {
    Builder::new(bits).generate()
}

/// The least prime above `n`. Variable-time.
///
/// # Errors
///
/// If `n` has over 16384 bits, or the operating system gives no randomness.
///
/// ```
/// assert_eq!(rsakit::prime::next(&13u8.into())?, 17u8.into());
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn next(n: &BigUint) -> Result<BigUint> {
    Builder::after(n.clone()).generate()
}

/// The settings for finding primes of any kind, with a choice of randomness, threads, progress and
/// cancellation.
///
/// ```
/// use rsakit::prime::Builder;
///
/// assert_eq!(Builder::new(1024).threads(2).generate()?.bits(), 1024);
/// assert_eq!(Builder::safe(5).generate()?, 23u8.into());
/// assert_eq!(Builder::in_range(90..100).generate()?, 97u8.into());
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Builder<'a> {
    goal: Goal,
    /// The residue and the modulus, as given.
    congruence: Option<(BigInt, BigInt)>,
    /// For a seeded search, the stream that seeds a generator of candidates for each prime.
    seeds: Option<ChaCha20Rng>,
    options: Options<'a>,
}

impl<'a> Builder<'a> {
    /// For primes of exactly `bits` bits, as [`generate`] makes them.
    pub fn new(bits: usize) -> Self {
        Self::with_goal(Goal::Size(bits))
    }

    /// For safe primes of exactly `bits` bits: primes p for which (p - 1) / 2 is prime too.
    ///
    /// For a secret safe prime, finish with [`generate_secret`](Self::generate_secret). The other
    /// methods are meant for public parameters. They search upwards from a random start, so they
    /// are not constant-time, and above 64 bits a safe prime that follows a long gap is more likely
    /// to be chosen than others.
    pub fn safe(bits: usize) -> Self {
        Self::with_goal(Goal::Safe(bits))
    }

    /// For primes in `range`, which is `a..b` or `a..=b`, each with the same chance. Variable-time.
    pub fn in_range<M>(range: impl IntoRange<M>) -> Self {
        let (from, to, included) = range.into_ends();
        Self::with_goal(Goal::Between(from, to, included))
    }

    /// For the primes above `n`, in ascending order. Variable-time.
    pub fn after<M>(n: impl IntoUint<M>) -> Self {
        Self::with_goal(Goal::After(n.into_uint()))
    }

    /// For the primes below `n`, in descending order. When none is left, generating gives
    /// [`ErrorKind::NoPrime`](crate::ErrorKind::NoPrime). Variable-time.
    ///
    /// ```
    /// assert_eq!(rsakit::prime::Builder::before(100).generate()?, 97u8.into());
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn before<M>(n: impl IntoUint<M>) -> Self {
        Self::with_goal(Goal::Before(n.into_uint()))
    }

    fn with_goal(goal: Goal) -> Self {
        Self { goal, congruence: None, seeds: None, options: Options::default() }
    }

    /// Takes only primes that are `residue` mod `modulus`. Variable-time.
    ///
    /// ```
    /// let for_transforms = rsakit::prime::Builder::new(62).congruent(1, 1u64 << 32).generate()?;
    /// assert_eq!(for_transforms % (1u64 << 32), 1u8.into());
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn congruent<A, B>(mut self, residue: impl IntoInt<A>, modulus: impl IntoInt<B>) -> Self {
        self.congruence = Some((residue.into_int(), modulus.into_int()));
        self
    }

    /// Makes the search repeatable. Within one release, a seed gives the same primes on every CPU
    /// and with any number of threads. Anyone can try every 64-bit seed, so these primes are not
    /// secret.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seeds = Some(ChaCha20Rng::seed_from_u64(seed));
        self
    }

    option_setters!('a);

    pub(crate) fn with_options(self, options: Options<'a>) -> Self {
        Self { options, ..self }
    }

    /// Finds one prime.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, the generator fails, or the work is cancelled.
    /// [`ErrorKind::NoPrime`](crate::ErrorKind::NoPrime) if there is no prime of the kind wanted.
    pub fn generate(self) -> Result<BigUint> {
        self.iter().first()
    }

    /// An endless iterator of primes. Random primes are independent of each other, so a small size
    /// or range may give the same one twice.
    ///
    /// ```
    /// use rsakit::{BigUint, prime::Builder};
    ///
    /// let primes = Builder::after(10).iter().take(3).collect::<rsakit::Result<Vec<BigUint>>>()?;
    /// assert_eq!(primes, [11u8, 13, 17].map(BigUint::from));
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn iter(mut self) -> Iter<'a, BigUint> {
        if matches!(self.goal, Goal::After(_)) {
            self.seeds = None;
        }
        self.iter_of(Plan::maker)
    }

    /// Makes one secret prime, plain or [safe](Self::safe), as big-endian bytes that are wiped on drop.
    ///
    /// It is found in the same way as a key's primes: in constant time, with every candidate drawn
    /// afresh. It is 3 mod 4 and has its top two bits set, so the product of any two is a Blum
    /// modulus whose length is exactly the sum of their lengths. Every such prime has the same
    /// chance, and the result is composite with probability at most 2^-128.
    ///
    /// # Errors
    ///
    /// As [`generate`](Self::generate). Also if the size is below 256 bits, or if the builder was
    /// given a range, a congruence, a number to start from or a 64-bit seed.
    ///
    /// ```
    /// let p = rsakit::prime::Builder::safe(512).generate_secret()?;
    /// assert!(p.len() == 64 && p[0] >= 0b1100_0000 && p[63] % 4 == 3);
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn generate_secret(self) -> Result<Zeroizing<Vec<u8>>> {
        self.iter_secret().first()
    }

    /// An endless iterator of the primes that [`generate_secret`](Self::generate_secret) makes.
    pub fn iter_secret(mut self) -> Iter<'a, Zeroizing<Vec<u8>>> {
        Iter::new(true, || {
            let has_size = matches!(self.goal, Goal::Size(_) | Goal::Safe(_));
            if !has_size || self.congruence.is_some() || self.seeds.is_some() {
                let cause =
                    "a secret prime can be given a size, but no other condition and no seed";
                let hint = "start from `Builder::new` or `Builder::safe`, and leave out `congruent` and `seed`";
                return Err(invalid(cause, hint));
            }
            let (plan, job, random) = self.start()?;
            let maker = move |job: &Job<'a>, random| plan.secret_maker(job, random);
            Ok(Box::new(job.across_forks(random, maker)?))
        })
    }

    /// Makes one prime together with its proof, by Shawe-Taylor's method.
    ///
    /// Above 64 bits, the method finds only primes p for which p - 1 has a prime factor of over
    /// half its length.
    ///
    /// # Errors
    ///
    /// As [`generate`](Self::generate), or if more than a size was asked for.
    pub fn generate_proven(self) -> Result<Proof> {
        self.iter_proven().first()
    }

    /// An endless iterator of the proven primes that [`generate_proven`](Self::generate_proven)
    /// makes.
    pub fn iter_proven(self) -> Iter<'a, Proof> {
        if !matches!(self.goal, Goal::Size(_)) || self.congruence.is_some() {
            let cause = "a proven prime can be given a size, and no other condition";
            let hint = "start from `Builder::new`, and leave out `congruent`";
            return Iter::new(false, || Err(invalid(cause, hint)));
        }
        self.iter_of(Plan::prover)
    }

    /// `maker` takes a generator for the candidates, and another for the bases of Miller-Rabin.
    fn iter_of<T: 'a>(
        mut self,
        maker: impl Fn(&Plan, &Job<'a>, Random, Random) -> Maker<'a, T> + Send + 'a,
    ) -> Iter<'a, T> {
        Iter::new(true, || {
            let (plan, job, mut random) = self.start()?;
            Ok(match self.seeds.filter(|_| !plan.goal.has_order()) {
                // Start a new search for each seeded prime. The candidates that a search leaves
                // over depend on the number of lanes, so reusing them would make the primes depend
                // on the CPU.
                Some(mut seeds) => Box::new(move || {
                    maker(&plan, &job, Random::from_public_rng(&mut seeds), random.split())()
                }),
                // Primes in order must go on from where they are, on both sides of a fork.
                None if plan.goal.has_order() => maker(&plan, &job, random.split(), random),
                None => Box::new(job.across_forks(random, move |job, mut random| {
                    Ok(maker(&plan, job, random.split(), random))
                })?),
            })
        })
    }

    /// Finds `count` primes, and hands each to `sink` on the calling thread. With several threads
    /// this is faster than [`iter`](Self::iter), because each thread finds whole primes by itself.
    ///
    /// # Errors
    ///
    /// As [`generate`](Self::generate), or the first error from `sink`.
    pub fn generate_each<E: From<Error>>(
        mut self,
        count: u64,
        mut sink: impl FnMut(BigUint) -> Result<(), E>,
    ) -> Result<(), E> {
        // Seeded and consecutive primes must come in order, and small ones are found too quickly to
        // gain from threads.
        if self.seeds.is_some()
            || self.goal.has_order()
            || matches!(self.goal, Goal::Size(..=SMALL_BITS))
        {
            let mut primes = self.iter().started()?;
            return (0..count).try_for_each(|_| sink(primes.first()?));
        }
        let (plan, job, random) = self.start()?;
        let maker = |job: &Job<'a>, mut random: Random| plan.maker(job, random.split(), random);
        job.stream(count, random, &maker, &mut sink)
    }

    fn start(&mut self) -> Result<(Plan, Job<'a>, Random)> {
        let plan = Plan::new(self.goal.clone(), self.congruence.clone())?;
        Ok((plan, Job::new(&self.options)?, self.options.take_random()?))
    }
}
