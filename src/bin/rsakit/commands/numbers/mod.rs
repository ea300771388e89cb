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
    #[command(subcommand)]
    Prime(prime::Command),
    Dhparam(dhparam::Args),
    #[command(subcommand)]
    Math(math::Command),
    #[command(subcommand)]
    Learn(learn::Command),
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
