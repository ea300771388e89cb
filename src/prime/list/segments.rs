//! What every kind of list does: sift one segment of its range after another.

use crate::heap::*;

/// The method behind one kind of list.
pub(super) trait Segments: Send + Sync {
    /// The length of a segment, a power of two. Each but the first starts at a multiple of it.
    fn span(&self) -> u64;

    /// Appends the members from `first` to `last`. Each call goes on from the one before.
    fn sift(&mut self, first: u64, last: u64, found: &mut Vec<u64>);
}
