//! The commands that make and handle keys.

mod keygen;
mod pubkey;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Keygen(keygen::Args),
    Pubkey(pubkey::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Keygen(args) => args.run(),
            Self::Pubkey(args) => args.run(),
        }
    }
}
