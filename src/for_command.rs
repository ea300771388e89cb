//! What the `rsakit` command shares with the library. Nothing here is promised.

pub use crate::format::codec::encoding::Encoding;
