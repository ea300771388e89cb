//! The commands for primes and number theory.

mod dhparam;
mod learn;
mod list;
mod math;
mod prime;
mod squaring;
mod text;
mod waiting;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Prime(prime::Args),
    Dhparam(dhparam::Args),
    Math(math::Args),
    Learn(learn::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Prime(args) => args.run(),
            Self::Dhparam(args) => args.run(),
            Self::Math(args) => args.run(),
            Self::Learn(args) => args.run(),
        }
    }
}
