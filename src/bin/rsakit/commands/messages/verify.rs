//! `rsakit verify`

use std::path::PathBuf;

use rsakit::ErrorKind;

use super::diagnosis::bad_signature;
use super::key::{self, Operation};
use super::saved::Source;
use super::settings::SigningArgs;
use super::signed;
use crate::failure::{Failure, Outcome};
use crate::output;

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
    message: signed::Args,

    #[command(flatten)]
    settings: SigningArgs,

    #[command(flatten)]
    keys: key::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let loaded = self.keys.load(&self.key, Operation::Verify)?;
        let key = &loaded.public()?;
        let asked = self.settings.padding(key, loaded.algorithm())?;
        let signature = &Source::open(&self.signature)?.block("signature", key.size())?;
        let digest = self.message.digest(asked.hash())?;
        key.verify_digest(asked, &digest, signature).map_err(|error| match error.kind() {
            ErrorKind::BadSignature => {
                Failure::from(error).with_hint(bad_signature(key, asked, signature))
            }
            _ => error.into(),
        })?;
        output::print_verdict("the signature is good", true)
    }
}
