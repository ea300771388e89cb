//! The commands that use a key on a message.

mod decrypt;
mod encrypt;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Encrypt(encrypt::Args),
    Decrypt(decrypt::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Encrypt(args) => args.run(),
            Self::Decrypt(args) => args.run(),
        }
    }
}
