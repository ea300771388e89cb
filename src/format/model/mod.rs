//! What the readers find: keys, certificates, and records of the items that they had to skip.

pub(super) mod certificate;
pub(super) mod entry;
pub(super) mod labels;
pub(super) mod notes;
pub(super) mod numbers;
pub(super) mod skipped;
mod unlock;
