//! Sharing an audit's steps among threads, and reporting how far it has come.

use std::sync::Mutex;

use crate::run::system::{cores, lock};
use crate::run::threads;

/// Is told the fraction of the work that is done.
pub(super) type Progress<'a> = dyn Fn(f64) + Send + Sync + 'a;

/// An audit's threads, and the fraction of its work that is done.
pub(super) struct Work<'a> {
    threads: usize,
    progress: Option<&'a Progress<'a>>,
    done: Mutex<f64>,
}

impl<'a> Work<'a> {
    pub(super) fn new(threads: usize, progress: Option<&'a Progress<'a>>) -> Self {
        let threads = if threads == 0 { cores() } else { threads.min(cores()) };
        Self { threads, progress, done: Mutex::new(0.0) }
    }

    /// Runs `step` on each of `0..count`, and returns the results in order. Together the steps add
    /// `share` to the progress.
    pub(super) fn map<T: Send + Sync>(
        &self,
        count: usize,
        share: f64,
        step: impl Fn(usize) -> T + Sync,
    ) -> Vec<T> {
        let counted = |i: usize| {
            let result = step(i);
            self.advance(share / count as f64);
            Ok(result)
        };
        threads::map(self.threads, count, counted).expect("no step fails")
    }

    fn advance(&self, share: f64) {
        if let Some(report) = self.progress {
            let mut done = lock(&self.done);
            *done += share;
            report(done.min(1.0));
        }
    }
}
