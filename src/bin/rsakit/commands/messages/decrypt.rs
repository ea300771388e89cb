//! `rsakit decrypt`

use std::path::PathBuf;

use rsakit::ErrorKind;
use rsakit::for_command::signed_bytes;
use rsakit::scheme::{Encryption, jwe};

use super::algorithm::Algorithm;
use super::diagnosis::signature_note;
use super::key::{Key, Operation};
use super::saved::{Source, token_algorithm};
use super::settings::EncryptionArgs;
use crate::failure::{Failure, Outcome, warn};
use crate::files::Access;
use crate::{files, keys, output};

/// The hint is the same for every failure to decrypt, so that it tells a sender nothing.
const HINT: &str = "check the key, and that --padding, --hash, --mgf1-hash and --label are the \
    sender's: OpenSSL needs --padding pkcs1 by default and --hash sha1 for OAEP, and Java's \
    SHA-256 needs --mgf1-hash sha1";

const JWE_HINT: &str = "check the key; if it is the right one, the JWE was changed on its way";

/// Decrypt a message with a private key
///
/// The ciphertext may be raw, base64, base64url, hex or a compact JWE. The exit status is 1 if it
/// does not decrypt, and then nothing is written.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit decrypt -k key.pem message.b64
  rsakit decrypt -k key.pem report.jwe -o report.pdf")]
pub struct Args {
    /// The private key
    #[arg(short, long)]
    key: PathBuf,

    /// The ciphertext's file, or - for standard input
    #[arg(default_value = "-")]
    file: PathBuf,

    #[command(flatten)]
    output: output::Args,

    #[command(flatten)]
    settings: EncryptionArgs,

    #[command(flatten)]
    keys: keys::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let padding = self.settings.padding()?;
        // With PKCS#1 v1.5, a wrong key gives noise and no error. That noise must not replace the
        // ciphertext's file.
        if padding != Encryption::Pkcs1 {
            files::allow_replacing(&self.file);
        }
        let destination = self.output.destination()?;
        let loaded = Key::load(&self.keys, &self.key, Operation::Decrypt)?;
        let key = loaded.entry.private_key()?;
        let source = Source::open(&self.file)?;
        let (opened, hint) = match source.token()? {
            Some(token) => {
                if padding != Encryption::default() {
                    warn("a JWE names its own padding and hash, so the flags for them are ignored");
                }
                if let Some(used @ Algorithm::Encryption(_)) =
                    token_algorithm(&token).as_deref().and_then(Algorithm::named)
                {
                    loaded.check_jwe(used);
                }
                (jwe::decrypt(&key, token), JWE_HINT)
            }
            None => {
                let sealed = source.block("ciphertext", key.public_key().size())?;
                loaded.check(Algorithm::Encryption(padding));
                // This check uses only the public key, so it reveals nothing that a sender could
                // not work out.
                if signed_bytes(key.public_key(), &sealed).is_some() {
                    warn(format_args!(
                        "this looks made with the private key: {}",
                        signature_note()
                    ));
                }
                (key.decrypt_with(padding, &sealed), HINT)
            }
        };
        // Windows may refuse to replace a file that is open.
        drop(source);
        let message = opened.map_err(|error| match error.kind() {
            ErrorKind::Decryption => Failure::from(error).with_hint(hint),
            _ => error.into(),
        })?;
        if destination.is_terminal() {
            return show(&message);
        }
        destination.write(&message, Access::Owner)
    }
}

/// Prints a message on the terminal. It refuses one that is binary or has control codes, which
/// could garble or control the terminal.
fn show(message: &[u8]) -> Outcome {
    let plain = |line: &str| line.chars().all(|c| c == '\t' || !c.is_control());
    if !str::from_utf8(message).is_ok_and(|text| text.lines().all(plain)) {
        return Err(Failure::new(
            "the message is binary, which is not sent to a terminal",
            "add -o FILE or redirect the output; with --padding pkcs1, a wrong key also gives this",
        ));
    }
    output::print_bytes(message)?;
    if message.ends_with(b"\n") { Ok(()) } else { output::print_bytes(b"\n") }
}
