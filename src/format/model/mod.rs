//! What the readers find: keys, certificates, and what cannot be used.

pub(super) mod certificate;
pub(super) mod entry;
pub(super) mod labels;
pub(super) mod notes;
pub(super) mod numbers;
pub(super) mod skipped;
mod unlock;
