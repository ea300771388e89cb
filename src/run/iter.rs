//! The iterator that the builders of keys and primes give.

use core::fmt;
use core::iter::FusedIterator;

use super::job::{Maker, stuck};
use crate::Result;
use crate::secret::secrecy::wiping_stack;

/// Keys or primes without end, made as they are asked for. It stops after an error.
///
/// What the search for one leaves over goes to the next. Threads share each search, and none runs
/// between calls. It holds a generator's state: after a fork, use it in one process only. That state
/// fixes the results to come, but is replaced after each one, so it cannot give earlier ones again.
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
    /// Unless it is `endless`, it gives one item.
    pub(crate) fn new(endless: bool, start: impl FnOnce() -> Result<Maker<'a, T>>) -> Self {
        Self { maker: Some(wiping_stack(start)), endless }
    }

    /// Gives at once the error that the settings would give as the first item.
    pub(crate) fn started(self) -> Result<Self> {
        Ok(Self { maker: self.maker.transpose()?.map(Ok), ..self })
    }

    /// The next item, of an iterator that has not ended.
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
