//! What stands in for `system.rs` without an operating system: one thread, little memory, no clock.

use alloc::sync::Arc;
use core::marker::PhantomData;
use core::time::Duration;

pub(crate) use spin::{Lazy as LazyLock, Mutex};

use crate::Result;

/// Trial division uses only primes below this. The largest table then takes about 14 KiB.
pub(super) const MAX_BOUND: u64 = 1 << 12;

/// A cache of tables that keeps nothing. The tables are so small that making one again costs little
/// beside screening a candidate, and this way the heap is empty between calls.
pub(super) struct Kept<K, T: ?Sized>(PhantomData<fn(K, &T)>);

impl<K, T: ?Sized> Kept<K, T> {
    pub(super) const fn new() -> Self {
        Self(PhantomData)
    }

    pub(super) fn get(&self, _key: K, make: impl FnOnce() -> Arc<T>) -> Arc<T> {
        make()
    }
}

pub(crate) fn cores() -> usize {
    1
}

pub(super) fn affordable(_threads: usize) -> usize {
    1
}

pub(crate) fn process_id() -> u32 {
    0
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> spin::MutexGuard<'_, T> {
    mutex.lock()
}

pub(crate) fn in_parallel(_threads: usize, work: &(dyn Fn() -> Result<()> + Sync)) -> Result<()> {
    work()
}

/// No thread can start, so `consume` gets an empty iterator and the caller does the work itself.
pub(super) fn gather<T, R>(
    _producers: impl Iterator<Item = impl Iterator<Item = T>>,
    consume: impl FnOnce(&mut dyn Iterator<Item = T>) -> R,
) -> R {
    consume(&mut core::iter::empty())
}

pub(crate) fn stopwatch() -> Option<fn() -> Duration> {
    None
}
