//! `rsakit encrypt`

use std::path::PathBuf;

use rsakit::scheme::{Encryption, jwe};
use rsakit::{ErrorKind, PublicKey};

use super::algorithm::Algorithm;
use super::key;
use super::settings::EncryptionArgs;
use super::{armor, message};
use crate::failure::{Failure, Outcome};
use crate::files::{Access, Target};
use crate::keys::Need;

/// How much of a message is read when it must fit one block. That is far more than fits, so that
/// the error can usually give the message's exact length.
const COUNTED_BYTES: usize = 1 << 20;

/// Encrypt a message for the holder of a key
///
/// One RSA block holds a few hundred bytes: 318 for a 3072-bit key. For more, add --jwe.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit encrypt -k key.pem.pub -m hello -o message.b64
  rsakit encrypt -k key.pem.pub --jwe report.pdf -o report.jwe")]
pub struct Args {
    /// The recipient's public key, or a private key
    #[arg(short, long)]
    key: PathBuf,

    #[command(flatten)]
    message: message::Args,

    #[command(flatten)]
    output: armor::Args,

    /// Encrypt up to 1 GiB, as a compact JWE with RSA-OAEP-256 and A256GCM
    #[arg(long, conflicts_with = "binary")]
    jwe: bool,

    #[command(flatten)]
    settings: EncryptionArgs,

    #[command(flatten)]
    keys: key::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let padding = self.settings.padding(None)?;
        if self.jwe && padding != Encryption::default() {
            return Err(Failure::new(
                "--jwe always uses OAEP with SHA-256 and no label",
                "leave out --padding, --hash, --mgf1-hash and --label",
            ));
        }
        self.message.allow_replacing();
        let destination = self.output.destination()?;
        let loaded = self.keys.load(&self.key, Need::Public)?;
        let key = loaded.public()?;
        if self.jwe {
            let hint =
                "--jwe needs a key that is meant for RSA-OAEP-256: use one, or correct that label";
            loaded.check_labels(Algorithm::Encryption(padding)).map_err(|it| it.with_hint(hint))?;
            return self.write_jwe(&key, &destination);
        }
        let padding = self.settings.padding(loaded.algorithm())?;
        loaded.check_labels(Algorithm::Encryption(padding))?;
        self.output.write(&destination, &self.block(&key, padding)?)
    }

    fn block(&self, key: &PublicKey, padding: Encryption) -> Outcome<Vec<u8>> {
        const HINT: &str = "add --jwe to encrypt data of any usual size";
        let capacity = padding.capacity(key)?;
        let cause =
            format!("the message is more than 1 MiB, but this key holds at most {capacity} bytes");
        let sealed = key.encrypt_with(padding, &self.message.read(COUNTED_BYTES, &cause, HINT)?);
        sealed.map_err(|error| Failure::hinting(error, ErrorKind::MessageTooLong, HINT))
    }

    fn write_jwe(&self, key: &PublicKey, destination: &Target) -> Outcome {
        // Encrypt an empty message first, so that an unsuitable key is refused before a long
        // message is read.
        jwe::encrypt(key, &[])?;
        let cause = "the message is past the limit of 1 GiB for JWE";
        let message =
            self.message.read(jwe::MAX_MESSAGE_BYTES, cause, "split it, and encrypt each part")?;
        let mut token = jwe::encrypt(key, &message)?;
        // Adding the newline may copy the whole token, so free the message first to limit the
        // memory used.
        drop(message);
        token.reserve_exact(1);
        token.push('\n');
        destination.write(token.as_bytes(), Access::Anyone)
    }
}
