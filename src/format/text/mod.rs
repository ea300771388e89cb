//! Reading text as people save it: wrapped, quoted, escaped, or in UTF-16.
//!
//! Key files need none of these functions, as [`KeyFile`](super::KeyFile) mends them itself. They
//! are for what goes with a key: a passphrase's file, a ciphertext, a signature or a token.

mod bare;
mod mend;
mod message;
mod remark;
pub(super) mod search;
mod unescape;

pub use super::bytes::is_control;
pub use super::codec::encoding::decode;
pub use super::codec::radix::read_hex;
pub use message::{read_block, unwrap};
