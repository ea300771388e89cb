//! The commands that use a key on a message.

pub mod algorithm;
mod armor;
mod decrypt;
mod encrypt;
pub mod key;
mod message;
mod saved;
mod settings;
mod sign;
mod signed;
mod stream;
mod verify;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    Encrypt(encrypt::Args),
    Decrypt(decrypt::Args),
    Sign(sign::Args),
    Verify(verify::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Encrypt(args) => args.run(),
            Self::Decrypt(args) => args.run(),
            Self::Sign(args) => args.run(),
            Self::Verify(args) => args.run(),
        }
    }
}
