//! Sharing a list of steps among threads. With one thread, none is started.

use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use super::system::{Mutex, in_parallel, lock};
use crate::Result;
use crate::heap::*;

/// The results of `step` for `0..count`, in order. The first error stops the steps not yet begun.
pub(crate) fn map<T: Send>(
    threads: usize,
    count: usize,
    step: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let results: Mutex<Vec<Option<T>>> = Mutex::new((0..count).map(|_| None).collect());
    let next = AtomicUsize::new(0);
    in_parallel(threads.min(count), &|| {
        loop {
            let i = next.fetch_add(1, Relaxed);
            if i >= count {
                return Ok(());
            }
            let result = step(i).inspect_err(|_| next.store(count, Relaxed))?;
            lock(&results)[i] = Some(result);
        }
    })?;
    Ok(lock(&results).drain(..).flatten().collect())
}
