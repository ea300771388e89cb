//! One run of a builder: its threads, its progress reports and its cancellation.

use alloc::sync::Arc;
use core::iter;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::Relaxed;

use super::options::{OnProgress, Options, Progress, Stop};
use super::system::{Mutex, affordable, cores, gather, lock, process_id};
use crate::error::check_count;
use crate::heap::*;
use crate::lanes::Backend;
use crate::secret::random::Random;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, Result};

const MAX_THREADS: usize = 1024;

/// A closure that makes one result on each call. It keeps the candidates left over from one search
/// for the next.
pub(crate) type Maker<'a, T> = Box<dyn FnMut() -> Result<T> + Send + 'a>;

/// The settings and shared state of one run. Clones share its progress and its cancellation.
#[derive(Clone)]
pub(crate) struct Job<'a> {
    pub(crate) backend: Backend,
    /// How many threads may share the work on one result.
    pub(crate) threads: usize,
    progress: Option<Arc<OnProgress<'a>>>,
    cancel: Option<Arc<Stop<'a>>>,
    state: Arc<State>,
    /// The process that the run's randomness belongs to.
    process: u32,
    is_seeded_by_caller: bool,
}

struct State {
    /// Set when nobody wants the workers' results any more.
    abandoned: AtomicBool,
    so_far: Mutex<Progress>,
}

impl<'a> Job<'a> {
    pub(crate) fn new(options: &Options<'a>) -> Result<Self> {
        let threads = options.threads.unwrap_or(1);
        check_count("work on", threads.max(1), "threads", 1..=MAX_THREADS)?;
        let so_far = Mutex::new(Progress { candidates: 0, primes: 0, candidates_per_prime: None });
        Ok(Self {
            backend: options.backend.map_or_else(Backend::current, Ok)?,
            threads: if threads == 0 { cores() } else { affordable(threads) },
            progress: options.progress.clone(),
            cancel: options.cancel.clone(),
            state: Arc::new(State { abandoned: AtomicBool::new(false), so_far }),
            process: options.seeded_in.unwrap_or_else(process_id),
            is_seeded_by_caller: options.seeded_in.is_some(),
        })
    }

    #[cfg(any(test, feature = "internals"))]
    pub(crate) fn on(backend: Backend, threads: usize) -> Result<Self> {
        Self::new(&Options { backend: Some(backend), threads: Some(threads), ..Options::default() })
    }

    /// The same run with at most `most` threads, for work that is too short to gain from more.
    pub(crate) fn limited_to(&self, most: usize) -> Self {
        Self { threads: self.threads.min(most), ..self.clone() }
    }

    /// Fails if the work is no longer wanted.
    pub(crate) fn check(&self) -> Result<()> {
        if self.state.abandoned.load(Relaxed) || self.cancel.as_ref().is_some_and(|stop| stop()) {
            // The caller's closure may return true only once, so record the answer for the other
            // threads.
            self.state.abandoned.store(true, Relaxed);
            return Err(Error::new(ErrorKind::Cancelled, "the work was cancelled"));
        }
        Ok(())
    }

    /// Tells the reports that the search is for safe primes of `bits` bits, among candidates that
    /// have no factor below 2^depth, and whose halves have none either.
    pub(crate) fn expect_safe_primes(&self, bits: usize, depth: usize) {
        // By Mertens's theorem, such a number is prime with a chance of e^γ * depth / bits, and
        // e^γ is about 16 / 9. A candidate and its half must both be prime.
        let mean = (9 * bits as u64).pow(2) / (16 * depth as u64).pow(2);
        lock(&self.state.so_far).candidates_per_prime = Some(mean);
    }

    /// Adds to the totals, and reports them.
    pub(crate) fn count(&self, candidates: u64, primes: usize) {
        if let Some(report) = &self.progress {
            let mut so_far = lock(&self.state.so_far);
            so_far.candidates += candidates;
            so_far.primes += primes as u64;
            let now = *so_far;
            drop(so_far);
            report(now);
        }
    }

    /// Makes results with the [`Maker`] that `maker` gives for `random`, and never one that the
    /// other side of a fork makes too. A child drops that maker, with all that it has found, and
    /// starts another on the system's randomness.
    pub(crate) fn across_forks<T, M: FnMut(&Self, Random) -> Result<Maker<'a, T>>>(
        mut self,
        random: Random,
        mut maker: M,
    ) -> Result<impl FnMut() -> Result<T> + use<'a, T, M>> {
        let mut make = maker(&self, random)?;
        Ok(move || {
            loop {
                // Checking afterwards also catches a fork inside the caller's callbacks.
                let (made, process) = (make(), process_id());
                if process == self.process {
                    return made;
                } else if self.is_seeded_by_caller {
                    let cause = "the process has forked since the builder was given its randomness";
                    return Err(Error::new(ErrorKind::Random, cause)
                        .with_hint("make a new builder in the child, with randomness of its own"));
                }
                make = maker(&self, Random::from_system()?)?;
                self.process = process;
            }
        })
    }

    /// Makes `count` results, and hands each to `sink` on the calling thread. `maker` is called to
    /// give each worker a [`Maker`] of its own. If there are at least as many results as threads,
    /// each thread makes whole results. Otherwise several threads share each result.
    pub(crate) fn stream<T: Send, E: From<Error>>(
        &self,
        count: u64,
        mut random: Random,
        maker: &dyn Fn(&Self, Random) -> Maker<'a, T>,
        sink: &mut dyn FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let (workers, mut wanted) = (count.min(self.threads as u64) as usize, count);
        if workers > 1 {
            let (share, left) = (self.limited_to(self.threads / workers), &Mutex::new(0..count));
            let producer = |_| {
                let mut make = maker(&share, random.split());
                iter::from_fn(move || lock(left).next()).map(move |_| wiping_stack(&mut make))
            };
            let producers: Vec<_> = (0..workers).map(producer).collect();
            // This generator lives until the run ends. With its old key, it could be used to derive
            // every worker's generator again.
            random.rekey();
            gather(producers.into_iter(), |made| {
                // Results that are waiting are dropped if the work is cancelled, or `sink` forks.
                let ours = iter::from_fn(|| (process_id() == self.process).then(|| made.next())?);
                let mut counted = ours.inspect(|_| wanted -= 1);
                let outcome = counted.try_for_each(|result| sink(self.check().and(result)?));
                outcome.inspect_err(|_| self.state.abandoned.store(true, Relaxed))
            })?;
        }
        // Make the remaining results on this thread. There are some only if there is a single
        // worker, no thread could start, or this is a forked child.
        let mut make = self.clone().across_forks(random, |job, random| Ok(maker(job, random)))?;
        (0..wanted).try_for_each(|_| sink(wiping_stack(&mut make)?))
    }
}

/// The error for a search that has run far longer than chance allows.
pub(crate) fn stuck() -> Error {
    Error::new(
        ErrorKind::Random,
        "the search is stuck: it found nothing usable in far more candidates than chance allows",
    )
    .with_hint("check the source of randomness, and the machine's memory and CPU")
}
