//! What stands in for `system.rs` without an operating system: one thread, little memory, no clock.

use alloc::sync::Arc;
use core::marker::PhantomData;
use core::time::Duration;

pub(crate) use spin::{Lazy as LazyLock, Mutex};

use crate::Result;

/// The deepest table for trial division takes about 14 KiB.
pub(super) const MAX_BOUND: u64 = 1 << 12;

/// Keeps nothing. So small a table costs little beside a screening, and the heap is left empty.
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

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> spin::MutexGuard<'_, T> {
    mutex.lock()
}

pub(crate) fn in_parallel(_threads: usize, work: &(dyn Fn() -> Result<()> + Sync)) -> Result<()> {
    work()
}

/// No thread can start, so nothing is produced.
pub(super) fn gather<T, R>(
    _producers: impl Iterator<Item = impl Iterator<Item = T>>,
    consume: impl FnOnce(&mut dyn Iterator<Item = T>) -> R,
) -> R {
    consume(&mut core::iter::empty())
}

pub(crate) fn stopwatch() -> Option<fn() -> Duration> {
    None
}
