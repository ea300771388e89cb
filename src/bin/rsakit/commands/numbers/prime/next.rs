//! `rsakit prime next`

use rsakit::prime::Builder;

use crate::commands::numbers::list::{self, Source};
use crate::commands::numbers::waiting::Waiting;
use crate::failure::Outcome;
use crate::output::print_line;

/// Print the least prime above a number
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit prime next 2^64")]
pub struct Args {
    /// The number, of up to 16384 bits [default: each one on standard input]
    #[arg(value_name = "N", value_parser = list::source, allow_hyphen_values = true)]
    number: Option<Source>,
}

impl Args {
    pub fn run(self) -> Outcome {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Waiting::during(|waiting| {
            list::for_each(self.number.as_slice(), |n| {
                let search = Builder::after(n.to_biguint().unwrap_or_default()).threads(cores);
                print_line(waiting.step("searching", || search.generate())?)
            })
        })
    }
}
