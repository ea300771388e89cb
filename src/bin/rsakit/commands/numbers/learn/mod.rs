//! `rsakit learn` and its subcommands.

mod chart;
mod compare;
mod prime;
mod rsa;
mod seed;
mod witnesses;

use crate::failure::Outcome;

/// See the working of a search for a prime, of primality tests and of RSA
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit learn prime
  rsakit learn witnesses 985
  rsakit learn rsa -p 61 -q 53 -e 17 -m Hi")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Command {
    Prime(prime::Args),
    Witnesses(witnesses::Args),
    Rsa(rsa::Args),
    Compare(compare::Args),
}

impl Args {
    pub fn run(self) -> Outcome {
        match self.command {
            Command::Prime(args) => args.run(),
            Command::Witnesses(args) => args.run(),
            Command::Rsa(args) => args.run(),
            Command::Compare(args) => args.run(),
        }
    }
}
