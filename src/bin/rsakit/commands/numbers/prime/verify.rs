//! `rsakit prime verify`

use std::path::PathBuf;

use rsakit::format::text;
use rsakit::primality::Proof;

use crate::commands::numbers::waiting::wait_for;
use crate::failure::{Failure, Outcome};
use crate::input;
use crate::output::print_verdict;

/// Check a proof that a number is prime
///
/// The proof is a primality certificate in the text of Perl's Math::Prime::Util, with blocks of the
/// kinds Small, Pocklington and BLS3. If a step fails, it is named and the exit status is 1.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  rsakit prime generate -b 1024 --provable --proof proof.txt
  rsakit prime verify proof.txt")]
pub struct Args {
    /// The proof's file, or - for standard input
    proof: PathBuf,
}

impl Args {
    pub fn run(self) -> Outcome {
        let cause = "the proof is past the limit of 1 MiB";
        let bytes =
            input::read(&self.proof, Proof::MAX_BYTES, cause, "check that this is the right file")?;
        let verify = || text::decode(&bytes).parse::<Proof>()?.verify().cloned();
        let prime = wait_for("checking the proof", verify)
            .map_err(|error| Failure::from(error).about_input(&self.proof))?;
        print_verdict(format_args!("{prime}: prime"), true)
    }
}
