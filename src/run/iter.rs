//! The iterator that the builders of keys and primes give.

use core::fmt;
use core::iter::FusedIterator;

use super::job::{Maker, stuck};
use crate::Result;
use crate::secret::secrecy::wiping_stack;

/// An endless iterator of keys or primes, each made when it is asked for. It ends after an error.
///
/// Candidates that are left over from one search are used in the next. Threads share each search,
/// and no thread runs between calls.
///
/// The iterator holds the state of a random generator, which determines the results still to come.
/// It is replaced after each result, so it cannot be used to recover earlier ones. After a fork,
/// the child's iterator seeds itself afresh, or gives an error if the builder was given an `rng`.
///
/// ```
/// for key in rsakit::PrivateKey::builder(2048).iter().take(3) {
///     assert_eq!(key?.bits(), 2048);
/// }
/// # Ok::<(), rsakit::Error>(())
/// ```
#[must_use = "nothing is made until the iterator is used"]
pub struct Iter<'a, T> {
    maker: Option<Result<Maker<'a, T>>>,
    endless: bool,
}

impl<'a, T> Iter<'a, T> {
    /// Calls `start` to get the maker of the items. If `endless` is false, the iterator gives just
    /// one item.
    pub(crate) fn new(endless: bool, start: impl FnOnce() -> Result<Maker<'a, T>>) -> Self {
        Self { maker: Some(wiping_stack(start)), endless }
    }

    /// Returns an error in the settings now, instead of as the first item.
    pub(crate) fn started(self) -> Result<Self> {
        Ok(Self { maker: self.maker.transpose()?.map(Ok), ..self })
    }

    /// The next item. Call it only on an iterator that has not ended.
    pub(crate) fn first(&mut self) -> Result<T> {
        self.next().unwrap_or_else(|| Err(stuck()))
    }
}

impl<T> Iterator for Iter<'_, T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        Some(self.maker.take()?.and_then(|mut make| {
            let made = wiping_stack(&mut make)?;
            self.maker = self.endless.then_some(Ok(make));
            Ok(made)
        }))
    }
}

impl<T> FusedIterator for Iter<'_, T> {}

impl<T> fmt::Debug for Iter<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").finish_non_exhaustive()
    }
}
