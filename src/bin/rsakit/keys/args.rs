//! The flags that choose a key in its file and unlock it.

use std::cell::{OnceCell, RefCell};
use std::path::PathBuf;

use super::passphrase::Passphrase;

/// The flags that say how a key file is opened. Every command that takes a key includes them, and
/// loads the key through their methods in `choose` and `unlock`.
#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Choose among a file's keys: by kid, name, comment, fingerprint, or position from 1 if none has a kid
    #[arg(long, value_name = "WHICH", allow_hyphen_values = true)]
    pub select: Option<String>,

    /// Take the key's passphrase from the first line of this file [default: ask]
    #[arg(long, value_name = "FILE")]
    pub(super) passphrase_file: Option<PathBuf>,

    /// Take the key's passphrase from this environment variable
    #[arg(long, value_name = "NAME", conflicts_with = "passphrase_file")]
    pub(super) passphrase_env: Option<String>,

    /// The passphrase from the file or the variable. It is kept because a pipe can be read only
    /// once.
    #[arg(skip)]
    pub(super) given: OnceCell<Option<Passphrase>>,

    /// The passphrase that last opened a key, unless it was empty.
    #[arg(skip)]
    pub(super) last: RefCell<Option<Passphrase>>,
}
