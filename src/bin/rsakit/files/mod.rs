//! Writing files so that each appears whole or not at all, and no input is lost.

pub mod ledger;
pub mod links;
mod lock;
mod replace;
mod stream;
mod target;

pub use crate::system::Access;
pub use ledger::{allow_replacing, is_ordinary, is_same_file};
pub use replace::write_all;
pub use target::Target;
