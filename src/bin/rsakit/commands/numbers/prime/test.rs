//! `rsakit prime test`

use rsakit::{BigUint, primality};

use crate::failure::{Failure, Outcome};
use crate::number;
use crate::output::print_line;

/// Say whether numbers are prime
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit prime test 561 2^127-1")]
pub struct Args {
    /// The numbers to test
    #[arg(value_name = "N", required = true, value_parser = number::natural)]
    numbers: Vec<BigUint>,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut all_prime = true;
        for n in self.numbers {
            let prime = primality::is_prime(&n);
            all_prime &= prime;
            let verdict = match prime {
                true if primality::is_exact(&n) => "prime",
                true => "probably prime",
                false if n.bits() < 2 => "not prime",
                false => "composite",
            };
            print_line(format_args!("{n}: {verdict}"))?;
        }
        if all_prime { Ok(()) } else { Err(Failure::no()) }
    }
}
