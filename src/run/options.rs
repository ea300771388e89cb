//! The settings that every builder shares: generator, threads, progress and cancellation.

use alloc::sync::Arc;
use core::fmt;

use super::system::process_id;
use crate::Result;
use crate::lanes::Backend;
use crate::secret::random::Random;
use crate::secret::secrecy::wiping_stack;

/// How far a search has come. There is no total to count towards, because each candidate has the
/// same chance of being prime however many have been tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub(super) candidates: u64,
    pub(super) primes: u64,
    pub(super) candidates_per_prime: Option<u64>,
}

impl Progress {
    /// The candidates tried so far.
    pub fn candidates(&self) -> u64 {
        self.candidates
    }

    /// The primes found so far. Primes that only serve to build another, such as auxiliary primes,
    /// are not counted.
    pub fn primes(&self) -> u64 {
        self.primes
    }

    /// About how many candidates each prime takes on average, from which a typical time follows.
    /// It is given only in searches for safe primes, and not for the shortest of those.
    pub fn candidates_per_prime(&self) -> Option<u64> {
        self.candidates_per_prime
    }
}

pub(crate) type OnProgress<'a> = dyn Fn(Progress) + Send + Sync + 'a;
pub(crate) type Stop<'a> = dyn Fn() -> bool + Send + Sync + 'a;

#[derive(Default)]
pub(crate) struct Options<'a> {
    pub(crate) random: Option<Result<Random>>,
    /// The process in which the caller gave `random`.
    pub(crate) seeded_in: Option<u32>,
    pub(crate) threads: Option<usize>,
    pub(crate) progress: Option<Arc<OnProgress<'a>>>,
    pub(crate) cancel: Option<Arc<Stop<'a>>>,
    pub(crate) backend: Option<Backend>,
}

impl Options<'_> {
    /// Keeps the generator that `make` seeds from a caller's source.
    pub(crate) fn seed(&mut self, make: impl FnOnce() -> Result<Random>) {
        (self.random, self.seeded_in) = (Some(wiping_stack(make)), Some(process_id()));
    }

    /// The generator seeded by the caller, or else by the operating system.
    pub(crate) fn take_random(&mut self) -> Result<Random> {
        self.random.take().unwrap_or_else(Random::from_system)
    }
}

/// Never shows the generator.
impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options").field("threads", &self.threads).finish_non_exhaustive()
    }
}

/// Writes the setters of [`Options`] for a builder that has them in its field `options`.
macro_rules! option_setters {
    ($lifetime:lifetime) => {
        /// Seeds the search from `rng`, and not from the operating system. It takes a generator of
        /// `rand_core` 0.10. For any other, such as one of `rand` 0.8, use [`entropy`](Self::entropy).
        ///
        /// This call draws 1024 bytes from `rng` immediately. If that fails, or the bytes repeat,
        /// generating gives [`ErrorKind::Random`](crate::ErrorKind::Random). The same bytes may
        /// give different results in another release, on another CPU or with several threads. If
        /// the process forks after this call, the child gets that error too, as it would otherwise
        /// repeat its parent's results.
        ///
        /// ```
        /// use rand_chacha::{ChaCha20Rng, rand_core::SeedableRng};
        ///
        /// // A fixed seed suits a test, and never a secret.
        /// let prime = || rsakit::prime::Builder::new(256).rng(&mut ChaCha20Rng::seed_from_u64(1));
        /// assert_eq!(prime().generate()?, prime().generate()?);
        /// # Ok::<(), rsakit::Error>(())
        /// ```
        pub fn rng<R: $crate::TryCryptoRng + ?Sized>(mut self, rng: &mut R) -> Self {
            self.options.seed(|| $crate::secret::random::Random::from_rng(rng));
            self
        }

        /// As [`rng`](Self::rng), from any source: `|bytes| any_rng.fill_bytes(bytes)`.
        ///
        /// `fill` is called immediately, and must fill all of its argument with secret random
        /// bytes. The bytes are checked for repeats, as they are for `rng`. That check cannot
        /// detect a predictable source, which would make the results predictable too.
        pub fn entropy(mut self, fill: impl FnMut(&mut [u8])) -> Self {
            self.options.seed(|| $crate::secret::random::Random::from_closure(fill));
            self
        }

        /// Works on up to `threads` threads. The limit is 1024, and 0 means one for each core. The
        /// default is 1, which does all the work on the calling thread. In a browser there is
        /// always just one thread, and on Linux there are no more than fit under the process's
        /// limits on memory.
        pub fn threads(mut self, threads: usize) -> Self {
            self.options.threads = Some(threads);
            self
        }

        /// Calls `report` after each batch of candidates, from whichever thread tried them.
        pub fn progress(mut self, report: impl Fn($crate::Progress) + Send + Sync + $lifetime) -> Self {
            self.options.progress = Some(alloc::sync::Arc::new(report));
            self
        }

        /// Ends the work with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) within one
        /// batch of candidates after `flag` is set.
        pub fn cancel(self, flag: &$lifetime core::sync::atomic::AtomicBool) -> Self {
            self.cancel_when(|| flag.load(core::sync::atomic::Ordering::Relaxed))
        }

        /// Like [`cancel`](Self::cancel), but ends the work once `stop` returns true. The closure
        /// can own what it checks, such as an `Arc` or a deadline, so that the builder can move to
        /// another thread.
        pub fn cancel_when(mut self, stop: impl Fn() -> bool + Send + Sync + $lifetime) -> Self {
            self.options.cancel = Some(alloc::sync::Arc::new(stop));
            self
        }

        #[cfg(any(test, feature = "internals"))]
        #[doc(hidden)]
        pub fn backend(mut self, backend: $crate::lanes::Backend) -> Self {
            self.options.backend = Some(backend);
            self
        }
    };
}

pub(crate) use option_setters;
