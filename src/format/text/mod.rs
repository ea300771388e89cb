//! Text as people save it: decoding a file, and undoing what carried its contents.

mod bare;
mod mend;
pub(super) mod search;
pub(crate) mod unescape;

pub use super::codec::encoding::decode;
