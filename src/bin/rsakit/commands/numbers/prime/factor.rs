//! `rsakit prime factor`

use std::time::Duration;

use rsakit::BigInt;

use crate::commands::numbers::list::{self, Source};
use crate::commands::numbers::waiting::wait_for;
use crate::failure::{Failure, Outcome, warn};
use crate::output::print_line;

/// Split numbers into primes
///
/// Prints "N: p q ...". What is left when the time runs out follows as "[composite C]", or as
/// "[undecided C]" if it is too large even to test, and the exit status is then 1.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit prime factor 1111111 2^67-1
  rsakit prime factor 2^256-1 --timeout 5")]
pub struct Args {
    /// The numbers to factor [default: those on standard input]
    #[arg(value_name = "N", value_parser = list::source, allow_negative_numbers = true)]
    numbers: Vec<Source>,

    /// How long to spend on each number
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, allow_hyphen_values = true)]
    timeout: Duration,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().parse().ok().filter(|&seconds| seconds > 0.0);
    let seconds = seconds.ok_or("write a number of seconds above 0, like 60 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

impl Args {
    pub fn run(self) -> Outcome {
        list::given(&self.numbers).try_for_each(|n| list::natural(n).map(drop))?;
        let message = format!("factoring, for up to {} s", self.timeout.as_secs_f64());
        let judge = |n: &BigInt| {
            let n = list::natural(n)?;
            let found = wait_for(&message, || rsakit::prime::factor(n, Some(self.timeout)))?;
            Ok((found.is_complete(), found))
        };
        let complete = list::all(&self.numbers, judge, |n, found| {
            let mut line = format!("{n}:");
            line.extend(found.primes().iter().map(|prime| format!(" {prime}")));
            line.extend(found.composites().iter().map(|rest| format!(" [composite {rest}]")));
            line.extend(found.undecided().iter().map(|rest| format!(" [undecided {rest}]")));
            print_line(line)
        })?;
        if complete {
            return Ok(());
        }
        warn("the time ran out before the factors in brackets were split; --timeout allows more");
        Err(Failure::no())
    }
}
