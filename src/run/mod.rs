//! What running a search takes besides arithmetic: threads, progress, cancelling and kept tables.

pub(crate) mod entropy;
pub(crate) mod iter;
pub(crate) mod job;
pub(crate) mod options;
#[cfg_attr(target_os = "none", path = "bare.rs")]
pub(crate) mod system;
pub(crate) mod tables;
pub(crate) mod threads;
