//! The flag that asks for the protection that older programs can read.

use rsakit::for_command::with_legacy_protection;
use rsakit::format::{Encoder, Format};

use crate::failure::{Failure, Outcome, warn};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Protect with 3DES and SHA-1, which is weaker, for programs that refuse AES (pkcs8 and
    /// pkcs12)
    ///
    /// Apple's keychain and older Windows are reported to need this in a PFX, and Java's
    /// EncryptedPrivateKeyInfo may need it in a PKCS#8 key.
    #[arg(long)]
    legacy: bool,
}

impl Args {
    /// Fails if `--legacy` is given and would change nothing. It always applies to PKCS#12, which
    /// is encrypted even when the passphrase is empty.
    pub fn check(&self, format: Format, is_protected: bool) -> Outcome {
        match format {
            _ if !self.legacy => Ok(()),
            Format::Pkcs12 => Ok(()),
            Format::Pkcs8 if is_protected => Ok(()),
            Format::Pkcs8 => Err(Failure::new(
                "--legacy says how a passphrase protects a private key, and the output would have none",
                "give one with --protect or --new-passphrase-file, or leave out --legacy",
            )),
            _ => Err(Failure::new(
                format!("--legacy is for PKCS#8 and PKCS#12, and the format is {format}"),
                "use --format pkcs8 or pkcs12, or leave out --legacy",
            )),
        }
    }

    /// If `--legacy` is given, switches `encoder` to the old protection and prints a warning.
    pub fn apply<'a>(&self, encoder: Encoder<'a>) -> Encoder<'a> {
        if !self.legacy {
            return encoder;
        }
        warn(
            "--legacy uses 3DES and SHA-1, which are weaker than the default; keep it for programs that refuse AES",
        );
        with_legacy_protection(encoder)
    }
}
