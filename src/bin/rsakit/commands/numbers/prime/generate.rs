//! `rsakit prime generate`

use std::path::PathBuf;

use rsakit::prime::Builder;
use rsakit::{BigInt, BigUint};

use crate::failure::{Failure, Outcome};
use crate::files::{Access, Target};
use crate::output::print_line;
use crate::pace::Pace;
use crate::progress::Meter;
use crate::{number, output};

/// Make random primes, of a size or in a range
///
/// Every prime of the size, or in the range, has the same chance, and a result is composite with
/// probability at most 2^-128. The primes are public numbers: for a key, use keygen.
#[derive(clap::Args)]
#[command(
    group = clap::ArgGroup::new("which").args(["bits", "to"]).required(true),
    after_help = "\
Examples:
  rsakit prime generate -b 1024
  rsakit prime generate -b 2048 --safe --hex
  rsakit prime generate --from 1e6 --to 2e6 --count 5
  rsakit prime generate -b 62 --residue 1 --modulus 2^32
  rsakit prime generate -b 1024 --provable --proof proof.txt"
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

    /// Take only primes that leave this remainder when divided by --modulus
    #[arg(long, value_name = "R", requires = "modulus", value_parser = number::integer, allow_hyphen_values = true)]
    residue: Option<BigInt>,

    /// The modulus of --residue
    #[arg(long, value_name = "M", requires = "residue", value_parser = number::natural, allow_hyphen_values = true)]
    modulus: Option<BigUint>,

    /// Make proven primes, by Shawe-Taylor's method; p - 1 then has a large prime factor
    #[arg(long, conflicts_with_all = ["safe", "from", "to", "residue", "modulus"])]
    provable: bool,

    /// Write the proof to this file, or for - after the prime; `prime verify` checks it
    #[arg(long, value_name = "FILE", requires = "provable", conflicts_with_all = ["safe", "from", "to", "residue", "modulus"])]
    proof: Option<PathBuf>,

    /// Replace the proof's file if it exists
    #[arg(long)]
    force: bool,

    /// Make the primes from this seed: the same on any machine with this release, and so not secret
    #[arg(long, value_name = "N", value_parser = number::small::<u64>, allow_hyphen_values = true)]
    seed: Option<u64>,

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
        let (meter, pace) = (Meter::new(), Pace::of(self.count));
        let builder = self.builder().progress(|so_far| meter.show(|| pace.describe(so_far)));
        let print = |prime: &BigUint| {
            let text = if self.hex { format!("{prime:#x}") } else { prime.to_string() };
            meter.around(|| print_line(text))
        };
        if !self.provable {
            return builder.generate_each(self.count, |prime| print(&prime));
        }
        let destination = self.proof_destination()?;
        for (_, proof) in (0..self.count).zip(builder.iter_proven()) {
            let proof = proof?;
            let write = |to: &Target| to.write(proof.to_string().as_bytes(), Access::Anyone);
            // The proof is written first, so that no prime appears without it. On standard output
            // the prime goes first, since a proof may have any text before it.
            destination.iter().filter(|it| !it.is_standard()).try_for_each(write)?;
            print(proof.number())?;
            meter
                .around(|| destination.iter().filter(|it| it.is_standard()).try_for_each(write))?;
        }
        Ok(())
    }

    fn builder<'a>(&self) -> Builder<'a> {
        let end = |end: &Option<BigUint>| end.clone().unwrap_or_default();
        let mut builder = match self.bits {
            Some(bits) if self.safe => Builder::safe(bits),
            Some(bits) => Builder::new(bits),
            None => Builder::in_range(end(&self.from)..=end(&self.to)),
        };
        if let (Some(residue), Some(modulus)) = (&self.residue, &self.modulus) {
            builder = builder.congruent(residue, modulus);
        }
        if let Some(seed) = self.seed {
            builder = builder.seed(seed);
        }
        builder.threads(self.threads.unwrap_or(0))
    }

    /// Where the proof goes, checked before any work is done.
    fn proof_destination(&self) -> Outcome<Option<Target>> {
        let Some(path) = &self.proof else { return Ok(None) };
        if self.count > 1 {
            return Err(Failure::new(
                "a file holds one proof, and --count asks for more",
                "run the command once for each proof",
            ));
        }
        output::Args { output: Some(path.clone()), force: self.force }.destination().map(Some)
    }
}
