//! `rsakit sign`

use std::path::PathBuf;

use super::settings::SigningArgs;
use super::{armor, message};
use crate::failure::Outcome;
use crate::keys;

/// Sign a message of any size with a private key
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit sign -k key.pem release.tar -o release.sig
  rsakit sign -k key.pem release.tar -o release.sig --padding pkcs1 --binary")]
pub struct Args {
    /// The private key
    #[arg(short, long)]
    key: PathBuf,

    #[command(flatten)]
    message: message::Args,

    #[command(flatten)]
    output: armor::Args,

    #[command(flatten)]
    settings: SigningArgs,

    #[command(flatten)]
    keys: keys::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let destination = self.output.destination()?;
        let key = self.keys.private(&self.key)?;
        let padding = self.settings.padding(key.public_key())?;
        let signature = key.sign_digest(padding, &self.message.digest(padding.hash())?)?;
        self.output.write(&destination, &signature)
    }
}
