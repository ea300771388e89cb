//! Writing a ciphertext or a signature: base64, or raw.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::failure::{Failure, Outcome};
use crate::files::Access;
use crate::output::{self, Destination};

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
    pub fn destination(&self) -> Outcome<Destination> {
        let destination = self.output.destination()?;
        if self.binary && destination.is_terminal() {
            return Err(Failure::new(
                "binary output is not sent to a terminal",
                "add -o FILE or redirect the output, or leave out --binary for base64",
            ));
        }
        Ok(destination)
    }

    pub fn write(&self, destination: &Destination, block: &[u8]) -> Outcome {
        if self.binary {
            return destination.write(block, Access::Anyone);
        }
        destination.write((BASE64_STANDARD.encode(block) + "\n").as_bytes(), Access::Anyone)
    }
}
