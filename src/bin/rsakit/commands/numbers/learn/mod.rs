//! `rsakit learn` and its subcommands.

mod chart;
mod compare;
mod rsa;
mod table;
mod witnesses;

use crate::failure::Outcome;

/// See the working of primality tests and of RSA
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit learn witnesses 985
  rsakit learn rsa -p 61 -q 53 -e 17 -m Hi")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Command {
    Witnesses(witnesses::Args),
    Rsa(rsa::Args),
    Compare(compare::Args),
}

impl Args {
    pub fn run(self) -> Outcome {
        match self.command {
            Command::Witnesses(args) => args.run(),
            Command::Rsa(args) => args.run(),
            Command::Compare(args) => args.run(),
        }
    }
}
