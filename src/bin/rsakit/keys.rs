//! Loading the key that a command is given.

use std::path::Path;

use rsakit::{PrivateKey, PublicKey};

use crate::failure::{Failure, Outcome, warn};
use crate::input;

const MAX_FILE_BYTES: usize = 64 << 20;

/// How a key file is opened. Every command that takes a key flattens this into its arguments.
#[derive(clap::Args)]
#[group(skip)]
pub struct Args {}

impl Args {
    /// The private key at `path`, with a warning if it is weak.
    pub fn private(&self, path: &Path) -> Outcome<PrivateKey> {
        let key = load(path, PrivateKey::parse)?;
        warn_if_weak(key.bits());
        Ok(key)
    }

    /// The public key at `path`, or the public half of a private one, with a warning if it is weak.
    pub fn public(&self, path: &Path) -> Outcome<PublicKey> {
        let key = load(path, PublicKey::parse)?;
        warn_if_weak(key.bits());
        Ok(key)
    }
}

fn load<T>(path: &Path, parse: fn(&[u8]) -> rsakit::Result<T>) -> Outcome<T> {
    let too_large = || {
        Failure::new(
            "the file is past the limit of 64 MiB for keys",
            "check that this is the key's file",
        )
    };
    let key = input::read(path, MAX_FILE_BYTES)?
        .ok_or_else(too_large)
        .and_then(|bytes| Ok(parse(&bytes)?));
    key.map_err(|failure| failure.about(input::name(path).display()))
}

fn warn_if_weak(bits: usize) {
    if bits < 2048 {
        warn(format_args!("this key has only {bits} bits, which is weak; use 2048 or more"));
    }
}
