//! `rsakit learn` and its subcommands.

mod chart;
mod compare;
mod prime;
mod rsa;
mod seed;
mod witnesses;

use crate::failure::Outcome;

/// See the working of a search for a prime, of primality tests and of RSA
#[derive(clap::Subcommand)]
#[command(
    defer = true,
    after_help = "\
Examples:
  rsakit learn prime
  rsakit learn witnesses 985
  rsakit learn rsa -p 61 -q 53 -e 17 -m Hi"
)]
pub enum Command {
    Prime(prime::Args),
    Witnesses(witnesses::Args),
    Rsa(rsa::Args),
    Compare(compare::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Prime(args) => args.run(),
            Self::Witnesses(args) => args.run(),
            Self::Rsa(args) => args.run(),
            Self::Compare(args) => args.run(),
        }
    }
}
