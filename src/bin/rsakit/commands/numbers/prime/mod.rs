//! `rsakit prime` and its subcommands.

mod generate;
mod test;

use crate::failure::Outcome;

/// Make and test primes
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  rsakit prime generate -b 1024\n  rsakit prime test 2^127-1")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Generate(generate::Args),
    Test(test::Args),
}

impl Args {
    pub fn run(self) -> Outcome {
        match self.command {
            Command::Generate(args) => args.run(),
            Command::Test(args) => args.run(),
        }
    }
}
