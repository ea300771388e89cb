//! `rsakit verify`

use std::path::PathBuf;

use rsakit::ErrorKind;
use rsakit::scheme::Signing;

use super::key;
use super::saved::Source;
use super::settings::SigningArgs;
use super::signed;
use crate::failure::{Failure, Outcome};
use crate::keys::Need;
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
        let loaded = self.keys.load(&self.key, Need::Public)?;
        let key = &loaded.public()?;
        let asked = self.settings.padding(key, loaded.algorithm())?;
        let signature = &Source::open(&self.signature)?.block("signature", key.size())?;
        let digest = self.message.digest(asked.hash())?;
        key.verify_digest(asked, &digest, signature).map_err(|error| {
            let hint = likely_cause(asked, Signing::recognize(key, signature));
            Failure::hinting(error, ErrorKind::BadSignature, &hint)
        })?;
        output::print_verdict("the signature is good", true)
    }
}

/// Why a signature failed with the padding that was `asked` for, given the one that it seems to have.
fn likely_cause(asked: Signing, found: Option<Signing>) -> String {
    match found {
        Some(found) if found == asked => "it looks made by this key for another message; even a \
            line ending counts, and a digest goes in --digest"
            .into(),
        Some(found) => {
            let padding = if matches!(found, Signing::Pkcs1(_)) { "pkcs1" } else { "pss" };
            let flags = format!("--padding {padding} --hash {}", found.hash().name());
            format!("it looks like {found}; if you expect that, use {flags}")
        }
        None => "it is damaged, or was made with another key or with unusual settings, such as \
            MD5, SHA-3 or no hash"
            .into(),
    }
}
