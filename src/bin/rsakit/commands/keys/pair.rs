//! The files that new keys go to.

use std::path::{Path, PathBuf};

use rsakit::PrivateKey;
use rsakit::format::Encoder;

use crate::failure::{Failure, Outcome};
use crate::files::{self, Access, Target};

/// The two files of one key.
pub struct Pair {
    private: Target,
    public: Target,
}

impl Pair {
    pub fn new(path: &Path, force: bool) -> Outcome<Self> {
        let (private, public) =
            (Target::new(path, force)?, Target::new(&public_path(path), force)?);
        if private.is_special() || public.is_special() || private.is_same_as(&public) {
            let cause = format!("{0} and {0}.pub must be two ordinary files", path.display());
            return Err(Failure::new(
                cause,
                "choose another name, or leave out -o to print the key",
            ));
        }
        Ok(Self { private, public })
    }

    pub fn write(&self, key: &PrivateKey, encoder: &Encoder<'_>) -> Outcome {
        self.write_bytes(&encoder.private_key(key)?, &encoder.public_key(key.public_key())?)
    }

    /// Writes both files. The private key is put in place first, because if the run is killed
    /// between the two, the public key can be made again from it.
    pub fn write_bytes(&self, private: &[u8], public: &[u8]) -> Outcome {
        files::write_all(&[
            (&self.private, private, Access::Owner),
            (&self.public, public, Access::Anyone),
        ])
    }
}

pub fn public_path(private: &Path) -> PathBuf {
    let mut name = private.as_os_str().to_owned();
    name.push(".pub");
    name.into()
}
