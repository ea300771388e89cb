//! Text as people save it: decoding a file, and undoing what carried its contents.

mod bare;
mod mend;
mod message;
pub(super) mod search;
mod unescape;

pub use super::codec::encoding::decode;
pub use super::codec::radix::read_hex;
pub use message::{read_block, unwrap};
