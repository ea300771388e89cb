//! What the `rsakit` command shares with the library. Nothing here is promised.

pub use crate::audit::dh::{Group, GroupReport};
pub use crate::error::Reason;
pub use crate::format::codec::encoding::Encoding;
pub use crate::format::codec::radix::{NotHex, spaced_hex};
pub use crate::format::dh::read_groups;
pub use crate::format::file::selector::retired;
pub use crate::format::named::lines::named_numbers;
pub use crate::format::text::unescape::unwrap_text;
pub use crate::format::write::losses::{
    adding_no_labels, evident_loss, first_loss, keeping_labels, lost_members,
};
pub use crate::scheme::signing::signed_bytes;

/// The cause of `error`, where its kind does not say enough.
pub fn reason(error: &crate::Error) -> Option<&Reason> {
    error.reason.as_ref()
}

/// Opens the keys whose passphrase is empty, unless trying would keep a person waiting.
pub fn try_empty_passphrase(file: &mut crate::format::KeyFile) {
    file.try_empty_passphrase(1_000_000);
}

/// The format of `file` as a whole, which for JWKs tells a set from a lone key.
pub fn format_of(file: &crate::format::KeyFile) -> crate::format::Format {
    file.format
}

/// A file with no entries, if `bytes` are a JWK set with no keys.
pub fn empty_set(bytes: &[u8]) -> Option<crate::format::KeyFile> {
    crate::format::KeyFile::empty_set(bytes)
}
