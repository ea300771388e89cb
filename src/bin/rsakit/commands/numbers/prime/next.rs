//! `rsakit prime next` and `rsakit prime prev`

use rsakit::BigUint;
use rsakit::prime::Builder;

use crate::commands::numbers::list::{self, Source};
use crate::commands::numbers::waiting::wait_for;
use crate::failure::Outcome;
use crate::output::print_line;

#[derive(clap::Args)]
pub struct Args {
    /// The number, of up to 16384 bits [default: each one on standard input]
    #[arg(value_name = "N", value_parser = list::source, allow_hyphen_values = true)]
    number: Option<Source>,
}

impl Args {
    pub fn next(self) -> Outcome {
        self.run(|n, threads| Builder::after(n).threads(threads).generate())
    }

    pub fn prev(self) -> Outcome {
        self.run(|n, threads| Builder::before(n).threads(threads).generate())
    }

    fn run(self, search: fn(BigUint, usize) -> rsakit::Result<BigUint>) -> Outcome {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        list::for_each(self.number.as_slice(), |n| {
            let n = n.to_biguint().unwrap_or_default();
            print_line(wait_for("searching", || search(n, cores))?)
        })
    }
}
