//! `rsakit prime generate`

use crate::failure::Outcome;
use crate::number;
use crate::output::print_line;
use crate::progress::Meter;

/// Make random primes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit prime generate -b 1024")]
pub struct Args {
    /// Exact size in bits, from 2 to 16384
    #[arg(short, long, value_parser = number::small::<usize>, allow_hyphen_values = true)]
    bits: usize,

    /// How many primes to make
    #[arg(long, value_name = "N", default_value = "1", value_parser = number::positive::<u64>, allow_hyphen_values = true)]
    count: u64,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = number::positive::<usize>, allow_hyphen_values = true)]
    threads: Option<usize>,
}

impl Args {
    pub fn run(self) -> Outcome {
        let meter = Meter::new();
        rsakit::prime::Builder::new(self.bits)
            .threads(self.threads.unwrap_or(0))
            .progress(|so_far| meter.show(|| format!("{} candidates tried", so_far.candidates())))
            .generate_each(self.count, |prime| meter.around(|| print_line(prime)))
    }
}
