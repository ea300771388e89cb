//! What a search needs besides arithmetic: threads, progress, cancellation and cached tables.

pub(crate) mod iter;
pub(crate) mod job;
pub(crate) mod options;

#[cfg_attr(target_os = "none", path = "bare.rs")]
pub(crate) mod system;
pub(crate) mod tables;
pub(crate) mod threads;
