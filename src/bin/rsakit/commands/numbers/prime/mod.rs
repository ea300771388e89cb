//! `rsakit prime` and its subcommands.

mod factor;
mod generate;
mod next;
mod sieve;
mod test;
mod verify;
pub(super) mod working;

use crate::failure::Outcome;

/// Make, test, list and count primes, and factor numbers
#[derive(clap::Subcommand)]
#[command(
    defer = true,
    after_help = "\
Examples:
  rsakit prime generate -b 1024
  rsakit prime test 2^127-1

Numbers may be written like 1000003, 1,000,003, 0xff, 1e9+7 or 2^127-1."
)]
pub enum Command {
    Generate(generate::Args),
    Test(test::Args),
    Verify(verify::Args),
    /// Print the least prime above a number
    #[command(after_help = "Example:\n  rsakit prime next 2^64")]
    Next(next::Args),
    /// Print the greatest prime below a number
    #[command(after_help = "Example:\n  rsakit prime prev 2^255")]
    Prev(next::Args),
    /// List the primes, Carmichael numbers or pseudoprimes in a range
    #[command(after_help = "\
Examples:
  rsakit prime list --to 100
  rsakit prime list --to 1e6 --kind strong-pseudoprimes --base 3")]
    List(sieve::Args),
    /// Count the primes, Carmichael numbers or pseudoprimes in a range
    #[command(after_help = "\
Examples:
  rsakit prime count --to 1e9
  rsakit prime count --to 1e8 --kind carmichael")]
    Count(sieve::Args),
    Factor(factor::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Generate(args) => args.run(),
            Self::Test(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Next(args) => args.next(),
            Self::Prev(args) => args.prev(),
            Self::List(args) => args.list(),
            Self::Count(args) => args.count(),
            Self::Factor(args) => args.run(),
        }
    }
}
