//! The commands that make and handle keys.

mod check;
mod convert;
mod encoding;
mod folder;
mod halves;
mod in_place;
mod inspect;
mod keygen;
mod legacy;
mod matching;
pub mod naming;
mod pair;
mod pubkey;
mod rewrite;
mod seed;
mod series;
mod source;
mod verdict;
pub mod without;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    Keygen(keygen::Args),
    Pubkey(pubkey::Args),
    Convert(convert::Args),
    Inspect(inspect::Args),
    Check(check::Args),
    Match(matching::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Keygen(args) => args.run(),
            Self::Pubkey(args) => args.run(),
            Self::Convert(args) => args.run(),
            Self::Inspect(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Match(args) => args.run(),
        }
    }
}
