//! `rsakit pubkey`

use std::path::PathBuf;

use crate::failure::Outcome;
use crate::files::Access;
use crate::{keys, output};

/// Write the public half of a key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit pubkey key.pem")]
pub struct Args {
    /// The key's file, or - for standard input
    key: PathBuf,

    #[command(flatten)]
    output: output::Args,

    #[command(flatten)]
    keys: keys::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let destination = self.output.open(&[&self.key])?;
        destination.write(self.keys.public(&self.key)?.to_pem()?.as_bytes(), Access::Anyone)
    }
}
