//! `rsakit prime list` and `rsakit prime count`

use std::fmt::Write;

use rsakit::prime::{Kind, Sieve};

use crate::failure::{Failure, Outcome};
use crate::number;
use crate::output::{print_bytes, print_line};
use crate::progress::Meter;

#[derive(clap::Args)]
pub struct Args {
    /// The least number of the range
    #[arg(long, value_name = "A", default_value = "0", value_parser = number::small::<u64>, allow_hyphen_values = true)]
    from: u64,

    /// The greatest number of the range, below 2^64
    #[arg(long, value_name = "B", value_parser = number::small::<u64>, allow_hyphen_values = true)]
    to: u64,

    /// Which numbers to take
    #[arg(long, value_enum, default_value = "primes")]
    kind: KindName,

    /// The base that pseudoprimes pass [default: 2]
    #[arg(long, value_name = "A", value_parser = number::small::<u64>, allow_hyphen_values = true)]
    base: Option<u64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum KindName {
    /// The primes
    Primes,
    /// Composites that pass Fermat's test on every coprime base
    Carmichael,
    /// Composites that pass Fermat's test on the base
    Pseudoprimes,
    /// Odd composites that pass Miller-Rabin on the base
    StrongPseudoprimes,
}

impl Args {
    pub fn list(self) -> Outcome {
        let mut text = String::new();
        let print = |numbers: &[u64], meter: &Meter| {
            text.clear();
            for n in numbers {
                let _ = writeln!(text, "{n}");
            }
            meter.around(|| print_bytes(text.as_bytes()))
        };
        self.sift(print).map(drop)
    }

    pub fn count(self) -> Outcome {
        print_line(self.sift(|_, _| Ok(()))?)
    }

    /// Sieves the range, and hands the numbers of each segment that has any to `each`. Returns how
    /// many numbers there were in all.
    fn sift(&self, mut each: impl FnMut(&[u64], &Meter) -> Outcome) -> Outcome<u64> {
        let (mut sieve, meter) = (Sieve::new(self.kind()?, self.from..=self.to)?, Meter::new());
        let mut count = 0;
        while let Some((numbers, reached)) = sieve.next_segment() {
            if !numbers.is_empty() {
                each(numbers, &meter)?;
            }
            count += numbers.len() as u64;
            let share = (reached - self.from) as f64 / (self.to - self.from).max(1) as f64;
            meter.show(|| format!("{:.1}%, {count} found up to {reached}", 100.0 * share));
        }
        Ok(count)
    }

    fn kind(&self) -> Outcome<Kind> {
        Ok(match (self.kind, self.base) {
            (KindName::Pseudoprimes, base) => Kind::Pseudoprimes(base.unwrap_or(2)),
            (KindName::StrongPseudoprimes, base) => Kind::StrongPseudoprimes(base.unwrap_or(2)),
            (KindName::Primes, None) => Kind::Primes,
            (KindName::Carmichael, None) => Kind::Carmichael,
            (_, Some(_)) => {
                return Err(Failure::new(
                    "--base applies only to pseudoprimes",
                    "add --kind pseudoprimes or --kind strong-pseudoprimes, or leave out --base",
                ));
            }
        })
    }
}
