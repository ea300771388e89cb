//! Writing a ciphertext or a signature: base64, or raw.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::failure::Outcome;
use crate::files::{Access, Target};
use crate::output;

/// Where a ciphertext or signature is written, and in which form.
#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    output: output::Args,

    /// Write raw bytes, not base64
    #[arg(long)]
    binary: bool,
}

impl Args {
    pub fn destination(&self) -> Outcome<Target> {
        self.output.destination_for(self.binary)
    }

    pub fn write(&self, destination: &Target, block: &[u8]) -> Outcome {
        if self.binary {
            return destination.write(block, Access::Anyone);
        }
        destination.write((BASE64_STANDARD.encode(block) + "\n").as_bytes(), Access::Anyone)
    }
}
