//! `--seed`, for the lessons that draw at random.

use crate::failure::{Failure, Outcome};
use crate::number;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Repeat the random choices of the run that named this seed [default: a new one]
    #[arg(long, value_name = "N", value_parser = number::small::<u64>, allow_hyphen_values = true)]
    seed: Option<u64>,
}

impl Args {
    /// The seed that was given, or else a random one that is short enough to type.
    pub fn choose(&self) -> Outcome<u64> {
        let drawn = self.seed.map_or_else(|| getrandom::u32().map(u64::from), Ok);
        drawn.map_err(|error| Failure::new(format!("cannot draw a seed: {error}"), "give --seed"))
    }
}

/// The sentence that names a lesson's seed.
pub fn note(seed: u64) -> String {
    format!("To repeat these random choices, use --seed {seed}")
}
