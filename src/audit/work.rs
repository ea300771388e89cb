//! Sharing an audit's steps among threads, and reporting how far it has come.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread::available_parallelism;

use crate::prime::job::in_parallel;

pub(super) type Progress<'a> = dyn Fn(f64) + Send + Sync + 'a;

pub(super) struct Work<'a> {
    threads: usize,
    progress: Option<&'a Progress<'a>>,
    done: Mutex<f64>,
}

impl<'a> Work<'a> {
    pub(super) fn new(threads: usize, progress: Option<&'a Progress<'a>>) -> Self {
        let cores = available_parallelism().map_or(1, usize::from);
        let threads = if threads == 0 { cores } else { threads.min(cores) };
        Self { threads, progress, done: Mutex::new(0.0) }
    }

    /// The results of `step` for `0..count`, which together are a `share` of the whole work.
    pub(super) fn map<T: Send + Sync>(
        &self,
        count: usize,
        share: f64,
        step: impl Fn(usize) -> T + Sync,
    ) -> Vec<T> {
        let results: Vec<OnceLock<T>> = (0..count).map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        // It fails only if the work does.
        let _ = in_parallel(self.threads.min(count), || {
            loop {
                let i = next.fetch_add(1, Relaxed);
                let Some(result) = results.get(i) else { return Ok(()) };
                result.get_or_init(|| step(i));
                self.advance(share / count as f64);
            }
        });
        results.into_iter().map(|result| result.into_inner().expect("each step ran")).collect()
    }

    fn advance(&self, share: f64) {
        if let Some(report) = self.progress {
            let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
            *done += share;
            report(done.min(1.0));
        }
    }
}
