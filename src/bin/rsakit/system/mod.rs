//! What Unix and Windows do differently with files. Both offer the same calls.

mod access;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod win32;
#[cfg(windows)]
mod windows;

pub use access::Access;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;
