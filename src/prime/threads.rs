//! The one way to share work among threads. With one thread, none is started.

use std::thread::{self, Scope, ScopedJoinHandle};

use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, Result};

/// Runs `work` on `threads` threads at once, the caller's among them.
pub(crate) fn in_parallel(threads: usize, work: impl Fn() -> Result<()> + Sync) -> Result<()> {
    if threads <= 1 {
        return work();
    }
    thread::scope(|scope| {
        // The work is shared out as it goes, so a thread that cannot start is not missed.
        let others: Vec<_> =
            (1..threads).map_while(|_| spawn(scope, || wiping_stack(&work)).ok()).collect();
        others.into_iter().fold(work(), |outcome, other| {
            outcome.and(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    })
}

pub(super) fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>> {
    thread::Builder::new().spawn_scoped(scope, work).map_err(|error| {
        Error::new(ErrorKind::System, format!("cannot start a thread: {error}"))
            .with_hint("ask for fewer threads")
    })
}
