//! What the `rsakit` command shares with the library. Nothing here is promised.

pub use crate::format::codec::encoding::Encoding;
pub use crate::format::codec::radix::{NotHex, spaced_hex};
pub use crate::format::text::unescape::unwrap_text;
pub use crate::scheme::signing::signed_bytes;
