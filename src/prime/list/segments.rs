//! What every kind of list does: sift one segment of its range after another.

use crate::heap::*;

/// The method behind one kind of list.
pub(super) trait Segments: Send + Sync {
    /// The length of a segment, which is a power of two. Every segment except the first starts at a
    /// multiple of it.
    fn span(&self) -> u64;

    /// Appends the list's numbers from `first` to `last` to `found`. Each call must start just
    /// after the previous one ended.
    fn sift(&mut self, first: u64, last: u64, found: &mut Vec<u64>);
}
