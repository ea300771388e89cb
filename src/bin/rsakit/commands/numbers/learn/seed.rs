//! `--seed`, for the lessons that draw at random.

use crate::failure::Outcome;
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
        if let Some(seed) = self.seed {
            return Ok(seed);
        }
        let mut bytes = [0; 4];
        rsakit::for_command::fill_random(&mut bytes)?;
        Ok(u32::from_le_bytes(bytes).into())
    }
}

/// The sentence that names a lesson's seed.
pub fn note(seed: u64) -> String {
    format!("To repeat these random choices, use --seed {seed}")
}
