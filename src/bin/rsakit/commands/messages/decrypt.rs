//! `rsakit decrypt`

use std::path::PathBuf;

use rsakit::ErrorKind;
use rsakit::scheme::{Encryption, jwe};

use super::key::Key;
use super::saved::Source;
use super::settings::EncryptionArgs;
use crate::failure::{Failure, Outcome};
use crate::files::Access;
use crate::{files, keys, output};

/// The hint is the same for every failure to decrypt, so that it tells a sender nothing.
const HINT: &str = "check the key, and that --padding, --hash, --mgf1-hash and --label are the \
    sender's: OpenSSL needs --padding pkcs1 by default and --hash sha1 for OAEP, and Java's \
    SHA-256 needs --mgf1-hash sha1";

/// For a user who tries to encrypt with a private key and decrypt with a public one.
const BACKWARDS: &str = "what a private key \"encrypts\" is a signature, which the commands sign and \
    verify make and check; `openssl pkeyutl -verifyrecover -pubin -inkey KEY -in FILE` shows what a \
    raw one holds";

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
        let asked = self.settings.padding(None)?;
        files::allow_replacing(&self.file);
        let destination = self.output.destination()?;
        let loaded = Key::load(&self.keys, &self.key, keys::Need::Private, Some(BACKWARDS))?;
        let key = loaded.private()?;
        let source = Source::open(&self.file)?;
        let (opened, hint) = match source.token()? {
            Some(_) if asked != Encryption::default() => {
                return Err(Failure::new(
                    "this is a JWE, which names its own padding and hash, and has no label",
                    "leave out --padding, --hash, --mgf1-hash and --label",
                ));
            }
            Some(token) => (jwe::decrypt(&key, token), JWE_HINT),
            None => {
                let sealed = source.block("ciphertext", key.public_key().size())?;
                let padding = self.settings.padding(loaded.algorithm())?;
                self.spare_ciphertext(padding)?;
                (key.decrypt_with(padding, &sealed), HINT)
            }
        };
        // Windows may refuse to replace a file that is open.
        drop(source);
        let message = opened.map_err(|it| Failure::hinting(it, ErrorKind::Decryption, hint))?;
        if destination.is_terminal() {
            return show(&message);
        }
        destination.write(&message, Access::Owner)
    }

    /// With PKCS#1 v1.5, a wrong key gives noise and no error. That must not replace the ciphertext.
    fn spare_ciphertext(&self, padding: Encryption) -> Outcome {
        let is_in_place = self.output.file().is_some_and(|it| files::is_same_file(it, &self.file));
        if padding == Encryption::Pkcs1 && is_in_place {
            return Err(Failure::new(
                "with PKCS#1 v1.5, a wrong key would destroy an input of this command",
                "choose another name for the output",
            ));
        }
        Ok(())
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
