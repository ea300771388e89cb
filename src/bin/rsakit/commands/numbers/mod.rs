//! The commands for primes and number theory.

mod prime;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Prime(prime::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Prime(args) => args.run(),
        }
    }
}
