//! The message that a command is given: a file, standard input or `-m`.

use std::ffi::OsString;
use std::path::PathBuf;

use rsakit::{Hash, Hasher, Zeroizing};

use super::stream::for_each_piece;
use crate::failure::{Failure, Outcome};
use crate::progress::Meter;
use crate::{files, input};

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
    /// Lets the output take the place of the message's file.
    pub fn allow_replacing(&self) {
        if self.message.is_none() {
            files::allow_replacing(&self.file);
        }
    }

    /// The whole message. The arguments are those of [`input::read`], and do not apply to `-m`.
    pub fn read(&self, limit: usize, cause: &str, hint: &str) -> Outcome<Zeroizing<Vec<u8>>> {
        match &self.message {
            Some(text) => Ok(Zeroizing::new(text.as_encoded_bytes().to_vec())),
            None => input::read(&self.file, limit, cause, hint).map_err(|it| self.explain(it)),
        }
    }

    /// If the message's file does not exist, the argument may have been meant as the message
    /// itself. The hint then suggests `-m`.
    fn explain(&self, failure: Failure) -> Failure {
        if input::is_standard(&self.file) || self.file.try_exists().unwrap_or(true) {
            return failure;
        }
        failure.with_hint("check the path; to give the message itself, put -m before it")
    }

    /// Hashes the message as a stream.
    pub fn digest(&self, hash: Hash) -> Outcome<Vec<u8>> {
        let (mut hasher, mut total): (Hasher, u64) = (hash.hasher(), 0);
        let meter = Meter::new();
        let mut take = |piece: &[u8]| {
            hasher.update(piece);
            total += piece.len() as u64;
            meter.show(|| format!("hashed {} MiB", total >> 20));
        };
        if let Some(text) = &self.message {
            take(text.as_encoded_bytes());
        } else {
            let file = input::open(&self.file).map_err(|failure| self.explain(failure))?;
            for_each_piece(&file, take)
                .map_err(|error| Failure::io("read", input::name(&self.file), &error))?;
        }
        Ok(hasher.finish())
    }
}
