//! The flag that asks for the protection that older programs can read.

use rsakit::format::{Encoder, Format};

use crate::failure::{Failure, Outcome};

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
    /// Switches `encoder` to the old protection if `--legacy` is given, and fails if that would
    /// change nothing. It always applies to PKCS#12, which is encrypted even with no passphrase.
    pub fn apply<'a>(
        &self,
        encoder: Encoder<'a>,
        format: Format,
        is_protected: bool,
    ) -> Outcome<Encoder<'a>> {
        let encoder = encoder.legacy_protection(self.legacy);
        if self.legacy && format == Format::Pkcs8 && !is_protected {
            return Err(Failure::new(
                "--legacy says how a passphrase protects a private key, and the output would have none",
                "give one with --protect or --new-passphrase-file, or leave out --legacy",
            ));
        }
        encoder.validate()?;
        Ok(encoder)
    }
}
