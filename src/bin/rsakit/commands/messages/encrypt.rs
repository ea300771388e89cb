//! `rsakit encrypt`

use std::path::PathBuf;

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::failure::{Failure, Outcome};
use crate::files::Access;
use crate::{input, keys, output};

/// Encrypt a message for the holder of a key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit encrypt -k key.pem.pub -m hello -o message.b64")]
pub struct Args {
    /// The recipient's public key, or a private key
    #[arg(short, long)]
    key: PathBuf,

    /// The message's file, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,

    /// The message itself
    #[arg(short, long, value_name = "TEXT", conflicts_with = "file")]
    message: Option<String>,

    #[command(flatten)]
    output: output::Args,

    #[command(flatten)]
    keys: keys::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let destination = self.output.open(&[&self.key])?;
        let key = self.keys.public(&self.key)?;
        let sealed = match &self.message {
            Some(text) => key.encrypt(text.as_bytes())?,
            None => {
                input::one_from_stdin(&[&self.key, &self.file])?;
                let too_long =
                    || Failure::new("the message is far too long for one RSA block", "shorten it");
                key.encrypt(&input::read(&self.file, 1 << 20)?.ok_or_else(too_long)?)?
            }
        };
        destination.write((BASE64_STANDARD.encode(sealed) + "\n").as_bytes(), Access::Anyone)
    }
}
