//! All that the core asks of an operating system: threads, locks, memory to spare, a clock and a
//! way to notice a fork.
//!
//! On a target without an operating system, `bare.rs` takes the place of this file.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, MutexGuard, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

pub(crate) use std::sync::{LazyLock, Mutex};

use crate::Result;
use crate::secret::secrecy::wiping_stack;

/// WebAssembly outside an operating system can start no thread, and has no clock.
const HAS_SYSTEM: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

/// Trial division uses only primes below this. The largest table then takes about 5 MiB.
pub(super) const MAX_BOUND: u64 = 1 << 21;

/// How much memory to allow for each thread under Linux's `ulimit -v` and `ulimit -d`, by the names
/// of those limits in `/proc/self/limits`. A thread's stack takes 2 MiB, and glibc reserves 128 MiB
/// of addresses while it sets up the thread's heap.
const THREAD_BYTES: [(&str, usize); 2] =
    [("Max address space", 160 << 20), ("Max data size", 8 << 20)];

/// The most tables in one cache. A limit is needed because each width of safe prime has a table of
/// its own.
const MOST_KEPT: usize = 32;

/// A cache of tables, each made when it is first needed. When the cache is full, the oldest is
/// dropped.
pub(super) struct Kept<K, T: ?Sized>(Mutex<Vec<(K, Arc<T>)>>);

impl<K: PartialEq, T: ?Sized> Kept<K, T> {
    pub(super) const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub(super) fn get(&self, key: K, make: impl FnOnce() -> Arc<T>) -> Arc<T> {
        let mut tables = lock(&self.0);
        let place = tables.iter().position(|(other, _)| *other == key).unwrap_or_else(|| {
            if tables.len() == MOST_KEPT {
                tables.remove(0);
            }
            // A table's padding and unused fields are copied from the stack, where a search may have
            // left secrets. So the stack is wiped first, and the table is made in a frame of its own.
            wiping_stack(|| ());
            tables.push((key, wiping_stack(make)));
            tables.len() - 1
        });
        tables[place].1.clone()
    }
}

/// How many threads "one for each core" means.
pub(crate) fn cores() -> usize {
    affordable(thread::available_parallelism().map_or(1, usize::from))
}

/// How many of `threads` threads the process has room for. Starting them until one is refused
/// would leave no memory for their work, and a failed allocation aborts the process.
pub(super) fn affordable(threads: usize) -> usize {
    static MOST: LazyLock<usize> = LazyLock::new(|| {
        let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
        let room = |(name, each): (&str, usize)| {
            let soft = limits.split_once(name)?.1.split_whitespace().next()?;
            Some(soft.parse::<usize>().ok()? / each)
        };
        THREAD_BYTES.into_iter().filter_map(room).min().unwrap_or(usize::MAX)
    });
    if threads > 1 && HAS_SYSTEM { threads.min(*MOST).max(1) } else { 1 }
}

/// Returns a closure that gives the time since this call, or `None` if there is no clock.
pub(crate) fn stopwatch() -> Option<impl Fn() -> Duration + Copy> {
    HAS_SYSTEM.then(Instant::now).map(|start| move || start.elapsed())
}

/// A number that differs on the two sides of a fork.
pub(crate) fn process_id() -> u32 {
    if cfg!(unix) { std::process::id() } else { 0 }
}

/// Locks `mutex` even if it is poisoned. The panic that poisoned it reaches the caller anyway, when
/// its thread is joined.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on up to `threads` threads at once, the caller's among them.
pub(crate) fn in_parallel(threads: usize, work: &(dyn Fn() -> Result<()> + Sync)) -> Result<()> {
    if threads <= 1 || !HAS_SYSTEM {
        return work();
    }
    thread::scope(|scope| {
        // Threads take work as they go, so if one cannot start, the others do its share.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, || wiping_stack(work)).ok();
        let others: Vec<_> = (1..threads).map_while(spawn).collect();
        others.into_iter().fold(work(), |outcome, other| {
            outcome.and(other.join().unwrap_or_else(|panic| resume_unwind(panic)))
        })
    })
}

/// Runs each of `producers` on a thread of its own, until a thread fails to start. `consume` gets
/// an iterator of their items, in the order that they arrive.
///
/// If `consume` forks, the child has none of the threads, so it must take no more items. The
/// threads are not in a `thread::scope`, as the child would wait at its end for ever.
#[allow(unsafe_code)]
pub(super) fn gather<T: Send, R>(
    producers: impl ExactSizeIterator<Item = impl Iterator<Item = T> + Send>,
    consume: impl FnOnce(&mut dyn Iterator<Item = T>) -> R,
) -> R {
    let parent = process_id();
    // The channel is bounded, so that a slow consumer holds the producers back and memory does not
    // grow.
    let (sender, results) = mpsc::sync_channel(4 * producers.len());
    let spawned = producers.map_while(|mut producer| {
        let sender = sender.clone();
        let work = move || producer.all(|made| sender.send(made).is_ok());
        // SAFETY: every thread is joined below before this function returns or unwinds, except in
        // a forked child, where the thread does not exist.
        unsafe { thread::Builder::new().spawn_unchecked(work) }.ok()
    });
    let threads: Vec<_> = spawned.collect();
    drop(sender);
    let mut outcome = catch_unwind(AssertUnwindSafe(|| consume(&mut results.iter())));
    if process_id() == parent {
        // Dropping a queued item cannot panic, as the items are keys and numbers.
        drop(results);
        // All are joined before an outcome is dropped, as that may run the caller's code and panic.
        let ends: Vec<_> = threads.into_iter().map(thread::JoinHandle::join).collect();
        outcome = ends.into_iter().fold(outcome, |outcome, end| end.and(outcome));
    } else {
        std::mem::forget((results, threads));
    }
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_newest_tables_are_kept() {
        let kept = Kept::new();
        (0..=MOST_KEPT).for_each(|key| drop(kept.get(key, || Arc::new("old"))));
        assert_eq!([1, 0].map(|key| *kept.get(key, || Arc::new("new"))), ["old", "new"]);
    }
}
