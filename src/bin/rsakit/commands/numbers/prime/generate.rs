//! `rsakit prime generate`

use rsakit::BigUint;
use rsakit::prime::Builder;

use crate::failure::Outcome;
use crate::number;
use crate::output::print_line;
use crate::progress::Meter;

/// Make random primes, of a size or in a range
///
/// Every prime of the size, or in the range, has the same chance. The primes are public numbers:
/// for a key, use keygen.
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("which").args(["bits", "to"]).required(true),
    after_help = "\
Examples:
  rsakit prime generate -b 1024
  rsakit prime generate -b 2048 --safe --hex
  rsakit prime generate --from 1e6 --to 2e6 --count 5"
)]
pub struct Args {
    /// Exact size in bits, from 2 to 16384
    #[arg(short, long, value_parser = number::small::<usize>, allow_hyphen_values = true)]
    bits: Option<usize>,

    /// Make safe primes, for which (p - 1) / 2 is prime too; not constant-time, nor quite uniform
    #[arg(long, conflicts_with = "to")]
    safe: bool,

    /// The least number of the range [default: 0]
    #[arg(long, value_name = "A", conflicts_with = "bits", value_parser = number::natural, allow_hyphen_values = true)]
    from: Option<BigUint>,

    /// The greatest number of the range
    #[arg(long, value_name = "B", value_parser = number::natural, allow_hyphen_values = true)]
    to: Option<BigUint>,

    /// How many primes to make; each is drawn afresh, so small ones may repeat
    #[arg(long, value_name = "N", default_value = "1", value_parser = number::positive::<u64>, allow_hyphen_values = true)]
    count: u64,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = number::positive::<usize>, allow_hyphen_values = true)]
    threads: Option<usize>,

    /// Print in hexadecimal, after 0x
    #[arg(long)]
    hex: bool,
}

impl Args {
    pub fn run(self) -> Outcome {
        let meter = Meter::new();
        let builder = match self.bits {
            Some(bits) if self.safe => Builder::safe(bits),
            Some(bits) => Builder::new(bits),
            None => Builder::in_range(self.from.unwrap_or_default()..=self.to.unwrap_or_default()),
        };
        builder
            .threads(self.threads.unwrap_or(0))
            .progress(|so_far| {
                let (found, tried) = (so_far.primes(), so_far.candidates());
                meter.show(|| format!("{found} of {} found, {tried} candidates tried", self.count));
            })
            .generate_each(self.count, |prime| {
                let text = if self.hex { format!("{prime:#x}") } else { prime.to_string() };
                meter.around(|| print_line(text))
            })
    }
}
