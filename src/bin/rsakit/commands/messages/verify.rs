//! `rsakit verify`

use std::path::PathBuf;

use rsakit::scheme::Signing;
use rsakit::{ErrorKind, PublicKey};

use super::armor::Source;
use super::message;
use super::settings::{SigningArgs, flags};
use crate::failure::{Failure, Outcome};
use crate::{keys, output};

/// Verify a message's signature with a public key
///
/// The exit status is 0 if the signature is good, and 1 if it is not. With PSS, the salt may have
/// any length.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit verify -k key.pem.pub -s release.sig release.tar")]
pub struct Args {
    /// The signer's public key or certificate, or a private key
    #[arg(short, long)]
    key: PathBuf,

    /// The signature's file: raw, base64, base64url or hex
    #[arg(short, long, value_name = "SIGNATURE_FILE")]
    signature: PathBuf,

    #[command(flatten)]
    message: message::Args,

    #[command(flatten)]
    settings: SigningArgs,

    #[command(flatten)]
    keys: keys::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let key = self.keys.public(&self.key)?;
        let padding = self.settings.padding(&key)?;
        let signature = Source::open(&self.signature)?.block("signature", key.size())?;
        let digest = self.message.digest(padding.hash())?;
        key.verify_digest(padding, &digest, &signature).map_err(|error| match error.kind() {
            ErrorKind::BadSignature => {
                Failure::from(error).with_hint(diagnose(&key, padding, &signature))
            }
            _ => error.into(),
        })?;
        output::print_verdict("the signature is good", true)
    }
}

/// The likely reason for a bad signature. Anyone with the public key could work it out.
fn diagnose(key: &PublicKey, asked: Signing, signature: &[u8]) -> String {
    match Signing::recognize(key, signature) {
        Some(found) if found == asked => {
            "it looks made by this key for another message; even a line ending counts".into()
        }
        Some(found) => format!("it looks like {found}; if you expect that, use {}", flags(found)),
        None => "it is damaged, or was made with another key or with unusual settings".into(),
    }
}
