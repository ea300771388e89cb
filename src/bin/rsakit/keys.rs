//! Loading the keys that a command is given.

mod args;
mod choose;
mod file;
pub mod passphrase;
mod prompt;
mod unlock;

pub use args::Args;
pub use file::{about, or_piped, read, warn_about, warn_if_weak, warn_of_mismatches};
pub use unlock::Need;
