//! The flags that choose a key in its file and unlock it.

use std::path::PathBuf;

use super::choose::Loader;
use super::unlock::Unlocker;

/// The flags that say how a key file is opened. Every command that takes a key includes them.
#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Choose among a file's keys: by kid, name, comment, fingerprint, or position from 1 if none has a kid
    #[arg(long, value_name = "WHICH", allow_hyphen_values = true)]
    select: Option<String>,

    /// Take the key's passphrase from the first line of this file [default: ask]
    #[arg(long, value_name = "FILE")]
    passphrase_file: Option<PathBuf>,

    /// Take the key's passphrase from this environment variable
    #[arg(long, value_name = "NAME", conflicts_with = "passphrase_file")]
    passphrase_env: Option<String>,
}

impl Args {
    pub fn loader(&self) -> Loader<'_> {
        let unlocker =
            Unlocker::new(self.passphrase_file.as_deref(), self.passphrase_env.as_deref());
        Loader { which: self.select.as_deref(), unlocker }
    }
}
