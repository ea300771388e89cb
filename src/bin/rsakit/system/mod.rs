//! What Unix and Windows do differently with files. Both offer the same calls.

mod access;
#[cfg(unix)]
mod access_list;
#[cfg(unix)]
mod owners;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod win32;
#[cfg(windows)]
mod windows;

pub use access::Access;
#[cfg(windows)]
pub use windows::*;
#[cfg(unix)]
pub use {owners::*, unix::*};
