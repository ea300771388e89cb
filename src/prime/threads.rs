//! The one way to share work among threads. With one thread, none is started.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};

use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, Result};

/// WebAssembly outside an operating system can start no thread, and has no clock.
pub(crate) const HAS_SYSTEM: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

/// How many threads "one for each core" means.
pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// The results of `step` for `0..count`, in order. The first error stops the steps not yet begun.
pub(crate) fn map<T: Send>(
    threads: usize,
    count: usize,
    step: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let results: Mutex<Vec<Option<T>>> = Mutex::new((0..count).map(|_| None).collect());
    let (next, failed) = (AtomicUsize::new(0), AtomicBool::new(false));
    in_parallel(threads.min(count), || {
        loop {
            let i = next.fetch_add(1, Relaxed);
            if i >= count || failed.load(Relaxed) {
                return Ok(());
            }
            let result = step(i).inspect_err(|_| failed.store(true, Relaxed))?;
            lock(&results)[i] = Some(result);
        }
    })?;
    Ok(lock(&results).drain(..).flatten().collect())
}

/// A panic in one thread reaches the caller when it is joined, so poisoning has nothing to add.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on `threads` threads at once, the caller's among them.
pub(crate) fn in_parallel(threads: usize, work: impl Fn() -> Result<()> + Sync) -> Result<()> {
    if threads <= 1 || !HAS_SYSTEM {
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
