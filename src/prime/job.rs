//! One run of a builder: its threads, its progress, and its being cancelled.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, mpsc};
use std::thread;

use super::options::{Options, Progress, Report, Stop};
use super::threads::{HAS_SYSTEM, cores, spawn};
use crate::lanes::Backend;
use crate::secret::random::Random;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, Result};

const MAX_THREADS: usize = 1024;

/// Gives one result after another, and keeps for the next what the search for one has left over.
pub(crate) type Maker<'a, T> = Box<dyn FnMut() -> Result<T> + Send + 'a>;

/// Clones belong to the same run.
#[derive(Clone)]
pub(crate) struct Job<'a> {
    pub(crate) backend: Backend,
    pub(crate) threads: usize,
    progress: Option<Arc<Report<'a>>>,
    cancel: Option<Arc<Stop<'a>>>,
    state: Arc<State>,
}

#[derive(Default)]
struct State {
    /// Set when nobody wants the workers' results any more.
    abandoned: AtomicBool,
    candidates: AtomicU64,
    primes: AtomicU64,
}

impl<'a> Job<'a> {
    pub(crate) fn new(options: &Options<'a>) -> Result<Self> {
        let threads = match options.threads.unwrap_or(1) {
            0 => cores(),
            threads @ ..=MAX_THREADS => threads,
            threads => {
                let cause = format!("{threads} threads is past the limit of {MAX_THREADS}");
                return Err(Error::new(ErrorKind::LimitExceeded, cause)
                    .with_hint("more threads than cores gain nothing"));
            }
        };
        Ok(Self {
            backend: options.backend.map_or_else(Backend::current, Ok)?,
            threads: if HAS_SYSTEM { threads } else { 1 },
            progress: options.progress.clone(),
            cancel: options.cancel.clone(),
            state: Arc::default(),
        })
    }

    /// Fails if the work is no longer wanted.
    pub(crate) fn check(&self) -> Result<()> {
        if self.state.abandoned.load(Relaxed) || self.cancel.as_ref().is_some_and(|stop| stop()) {
            return Err(Error::new(ErrorKind::Cancelled, "the work was cancelled"));
        }
        Ok(())
    }

    /// Adds to the totals, and reports them.
    pub(crate) fn count(&self, candidates: u64, primes: u64) {
        if let Some(report) = &self.progress {
            report(Progress {
                candidates: self.state.candidates.fetch_add(candidates, Relaxed) + candidates,
                primes: self.state.primes.fetch_add(primes, Relaxed) + primes,
            });
        }
    }

    /// Makes `count` results and hands each to `sink` on the calling thread.
    ///
    /// `worker(random, threads)` returns a maker of results, which may use that many threads
    /// itself. Each core gets whole results if there are enough, and a share of one if not.
    pub(crate) fn stream<T: Send, E: From<Error>, M: FnMut() -> Result<T>>(
        &self,
        count: u64,
        mut random: Random,
        worker: impl Fn(Random, usize) -> M + Sync,
        mut sink: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let workers = count.min(self.threads as u64) as usize;
        if workers <= 1 {
            let mut make = worker(random, self.threads);
            return (0..count).try_for_each(|_| sink(wiping_stack(&mut make)?));
        }
        let remaining = AtomicU64::new(count);
        let claim = || remaining.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_ok();
        thread::scope(|scope| {
            // Bounded, so that a slow sink holds the workers back and memory stays flat.
            let (sender, results) = mpsc::sync_channel(4 * workers);
            let started = (0..workers).try_for_each(|_| {
                let (sender, random, worker) = (sender.clone(), random.split(), &worker);
                let work = move || {
                    let mut make = worker(random, self.threads / workers);
                    while claim() && sender.send(wiping_stack(&mut make)).is_ok() {}
                };
                spawn(scope, work).map(drop)
            });
            drop(sender);
            let outcome = started
                .map_err(E::from)
                .and_then(|()| results.into_iter().try_for_each(|result| sink(result?)));
            self.state.abandoned.store(true, Relaxed);
            outcome
        })
    }
}
