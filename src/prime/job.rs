//! One run of a builder: its threads, its progress, and its being cancelled.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc;
use std::thread;

use super::options::{Options, Progress, Report};
pub(crate) use super::threads::in_parallel;
use super::threads::{cores, spawn};
use crate::lanes::Backend;
use crate::secret::random::Random;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, Result};

const MAX_THREADS: usize = 1024;

pub(crate) struct Job<'a> {
    pub(crate) backend: Backend,
    pub(crate) threads: usize,
    progress: Option<&'a Report<'a>>,
    cancel: Option<&'a AtomicBool>,
    /// Set when nobody wants the workers' results any more.
    abandoned: AtomicBool,
    candidates: AtomicU64,
    primes: AtomicU64,
}

impl<'a> Job<'a> {
    pub(crate) fn new(options: &'a Options<'a>) -> Result<Self> {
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
            threads,
            progress: options.progress.as_deref(),
            cancel: options.cancel,
            abandoned: AtomicBool::new(false),
            candidates: AtomicU64::new(0),
            primes: AtomicU64::new(0),
        })
    }

    /// Fails if the work is no longer wanted.
    pub(crate) fn check(&self) -> Result<()> {
        if self.abandoned.load(Relaxed) || self.cancel.is_some_and(|flag| flag.load(Relaxed)) {
            return Err(Error::new(ErrorKind::Cancelled, "the work was cancelled"));
        }
        Ok(())
    }

    /// Adds to the totals, and reports them.
    pub(crate) fn count(&self, candidates: u64, primes: u64) {
        if let Some(report) = self.progress {
            report(Progress {
                candidates: self.candidates.fetch_add(candidates, Relaxed) + candidates,
                primes: self.primes.fetch_add(primes, Relaxed) + primes,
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
            self.abandoned.store(true, Relaxed);
            outcome
        })
    }
}
