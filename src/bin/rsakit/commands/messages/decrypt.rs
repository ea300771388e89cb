//! `rsakit decrypt`

use std::path::PathBuf;

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::failure::{Failure, Outcome};
use crate::files::Access;
use crate::{input, keys, output};

/// Decrypt a message with a private key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit decrypt -k key.pem message.b64")]
pub struct Args {
    /// The private key
    #[arg(short, long)]
    key: PathBuf,

    /// The ciphertext's file, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,

    #[command(flatten)]
    output: output::Args,

    #[command(flatten)]
    keys: keys::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        input::one_from_stdin(&[&self.key, &self.file])?;
        let destination = self.output.open(&[&self.key])?;
        let key = self.keys.private(&self.key)?;
        let too_long = || {
            Failure::new(
                "the input is far too long for a ciphertext",
                "check that this is the right file",
            )
        };
        let given = input::read(&self.file, 1 << 20)?.ok_or_else(too_long)?;
        let sealed = BASE64_STANDARD.decode(given.trim_ascii()).unwrap_or_else(|_| given.to_vec());
        destination.write(&key.decrypt(&sealed)?, Access::Owner)
    }
}
