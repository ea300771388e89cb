//! What every kind of list does: sift one segment of its range after another.

use crate::heap::*;

/// The method behind one kind of list.
pub(super) trait Segments: Send + Sync {
    /// Appends the list's numbers from `first` to `last` to `found`. Each call must start just
    /// after the previous one ended.
    fn sift(&mut self, first: u64, last: u64, found: &mut Vec<u64>);
}
