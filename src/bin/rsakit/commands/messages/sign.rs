//! `rsakit sign`

use std::path::PathBuf;

use super::algorithm::Algorithm;
use super::key;
use super::settings::SigningArgs;
use super::{armor, signed};
use crate::failure::Outcome;
use crate::keys::Need;

/// Sign a message of any size with a private key
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit sign -k key.pem release.tar -o release.sig
  rsakit sign -k key.pem release.tar -o release.sig --padding pkcs1 --binary
  rsakit sign -k key.pem --digest \"$(sha256sum < release.tar | cut -c1-64)\"")]
pub struct Args {
    /// The private key
    #[arg(short, long)]
    key: PathBuf,

    #[command(flatten)]
    message: signed::Args,

    #[command(flatten)]
    output: armor::Args,

    #[command(flatten)]
    settings: SigningArgs,

    #[command(flatten)]
    keys: key::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let destination = self.output.destination()?;
        let loaded = self.keys.load(&self.key, Need::Private)?;
        let key = loaded.private()?;
        let padding = self.settings.padding(key.public_key(), loaded.algorithm())?;
        loaded.check_labels(Algorithm::Signing(padding))?;
        let digest = self.message.digest(padding.hash())?;
        let signature = key.sign_digest(padding, &digest)?;
        self.output.write(&destination, &signature)
    }
}
