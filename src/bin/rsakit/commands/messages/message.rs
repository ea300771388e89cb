//! The message that a command is given: a file, standard input or `-m`.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use indicatif::HumanBytes;
use rsakit::{Hash, Zeroizing};

use crate::failure::{Failure, Outcome};
use crate::input;
use crate::progress::Meter;

/// Large enough to make system calls cheap, and small enough to stay in the cache.
const PIECE_BYTES: usize = 128 << 10;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The message's file, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,

    /// The message itself, with no newline added; other users of the machine can see it
    #[arg(short, long, value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    message: Option<OsString>,
}

impl Args {
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// Refuses to take more than one of the message and `others` from standard input.
    pub fn one_from_stdin(&self, others: &[&Path]) -> Outcome {
        let own = self.message.is_none().then_some(self.file.as_path());
        input::one_from_stdin(&[others, own.as_slice()].concat())
    }

    /// The whole message, or `None` as soon as a file or stream is known to be over `limit` bytes.
    pub fn read(&self, limit: usize) -> Outcome<Option<Zeroizing<Vec<u8>>>> {
        match &self.message {
            Some(text) => Ok(Some(Zeroizing::new(text.as_encoded_bytes().to_vec()))),
            None => input::read(&self.file, limit).map_err(|failure| self.explain(failure)),
        }
    }

    /// A word that names no file may have been meant as the message.
    fn explain(&self, failure: Failure) -> Failure {
        if input::is_standard(&self.file) || self.file.try_exists().unwrap_or(true) {
            return failure;
        }
        failure.with_hint("check the path; to give the message itself, put -m before it")
    }

    /// How long a message is that turned out to be over `limit` bytes, in words.
    pub fn length_past(&self, limit: usize) -> String {
        let about = self.file.metadata().ok().filter(|_| !input::is_standard(&self.file));
        match about.map(|about| about.len()).filter(|&length| length > limit as u64) {
            Some(length) => format!("{length} bytes"),
            None => format!("more than {limit} bytes"),
        }
    }

    /// Hashes the message as a stream.
    pub fn digest(&self, hash: Hash) -> Outcome<Vec<u8>> {
        let mut hasher = hash.hasher();
        if let Some(text) = &self.message {
            hasher.update(text.as_encoded_bytes());
            return Ok(hasher.finish());
        }
        let (mut file, meter) =
            (input::open(&self.file).map_err(|failure| self.explain(failure))?, Meter::new());
        let (mut piece, mut total) = (Zeroizing::new(vec![0; PIECE_BYTES]), 0);
        loop {
            match file.read(&mut piece) {
                Ok(0) => return Ok(hasher.finish()),
                Ok(count) => {
                    hasher.update(&piece[..count]);
                    total += count as u64;
                    meter.show(|| format!("hashed {}", HumanBytes(total)));
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Failure::io("read", input::name(&self.file), &error)),
            }
        }
    }
}
