//! `rsakit pubkey`

use std::path::PathBuf;

use super::encoding;
use crate::failure::Outcome;
use crate::files::Access;
use crate::keys::{self, Need};
use crate::output;

/// Write the public half of a key, or the key in a certificate
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit pubkey key.pem
  rsakit pubkey key.pem --format openssh --comment me@laptop")]
pub struct Args {
    /// The key's file, or - for standard input
    key: PathBuf,

    #[command(flatten)]
    encoding: encoding::Args,

    #[command(flatten)]
    output: output::Args,

    #[command(flatten)]
    keys: keys::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let encoder = self.encoding.encoder(false)?;
        let destination = self.output.open(&self.keys.inputs(&self.key))?;
        self.encoding.check_destination(&destination)?;
        let (entry, _) = self.keys.one(&self.key, Need::Public)?;
        let key = entry.public_key()?;
        keys::warn_if_weak(key.bits());
        let bytes = encoding::rewrite(encoder, &entry, |encoder| encoder.public_key(&key))?;
        destination.write(&bytes, Access::Anyone)
    }
}
