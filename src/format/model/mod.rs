//! What a file holds: its keys and certificates, and which of them is meant.

pub(super) mod certificate;
mod choice;
pub(super) mod entry;
pub(super) mod file;
pub(super) mod labels;
pub(super) mod skipped;
