//! What the `rsakit` command shares with the library. Nothing here is promised.

pub use crate::audit::dh::{Group, GroupReport};
pub use crate::format::codec::encoding::Encoding;
pub use crate::format::codec::radix::{NotHex, spaced_hex};
pub use crate::format::dh::read_groups;
pub use crate::format::named::lines::named_numbers;
pub use crate::format::text::unescape::unwrap_text;
pub use crate::format::write::losses::{first_loss, lost_members};
pub use crate::scheme::signing::signed_bytes;

/// Whether `error` says that a file has no key at all, as against one that cannot be read.
pub fn is_no_key(error: &crate::Error) -> bool {
    error.to_string().starts_with(crate::format::fault::NO_KEY)
}

/// Opens the keys whose passphrase is empty, unless trying would keep a person waiting.
pub fn try_empty_passphrase(file: &mut crate::format::KeyFile) {
    file.try_empty_passphrase(1_000_000);
}
