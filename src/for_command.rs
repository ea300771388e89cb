//! What the `rsakit` command shares with the library. Nothing here is promised.

pub use crate::error::Reason;

/// The cause of `error`, where its kind does not say enough.
pub fn reason(error: &crate::Error) -> Option<&Reason> {
    error.reason.as_ref()
}
