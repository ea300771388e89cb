//! `rsakit convert`

use std::path::PathBuf;

use rsakit::format::{Entry, KeyFile};

use super::encoding;
use crate::failure::{Failure, Outcome, warn};
use crate::files::Access;
use crate::keys::{self, Need, passphrase};
use crate::output::{self, Destination, is_same_file};

/// Write a key in another format, or change its passphrase
///
/// A private key stays private and a public one public. A protected key keeps its passphrase,
/// unless it is given a new one or --no-protect.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit convert key.ppk --format openssh -o id_rsa
  rsakit convert key.pem --format pkcs8 --protect -o protected.pem")]
pub struct Args {
    /// The key's file, or - for standard input
    key: PathBuf,

    #[command(flatten)]
    encoding: encoding::Args,

    #[command(flatten)]
    output: output::Args,

    #[command(flatten)]
    keys: keys::Args,

    #[command(flatten)]
    protection: passphrase::New,

    /// Write a protected key without its protection
    #[arg(long, conflicts_with = "protection")]
    no_protect: bool,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut encoder = self.encoding.encoder(self.protection.is_wanted())?;
        self.protection.not_beside(&self.key)?;
        let mut file = self.keys.file(&self.key)?;
        let destination = self.destination(&file)?;
        self.encoding.check_destination(&destination)?;
        // Before a passphrase is asked for.
        file.main_entry().map_or(Ok(()), |entry| self.check_protection(entry))?;

        let (entry, old) = self.keys.choose(&mut file, &self.key, Need::Whole)?;
        self.check_protection(&entry)?;
        let public = entry.public_key()?;
        keys::warn_if_weak(public.bits());
        if !entry.is_private() {
            let bytes = encoding::rewrite(encoder, &entry, |encoder| encoder.public_key(&public))?;
            return destination.write(&bytes, Access::Anyone);
        }

        let new = self.protection.get()?;
        if let Some(passphrase) = new.as_ref().or(old.as_ref()).filter(|_| !self.no_protect) {
            encoder = encoder.passphrase(passphrase);
            encoder.validate().map_err(|error| {
                Failure::from(error)
                    .with_hint("give a passphrase with --protect, or add --no-protect")
            })?;
        }
        if old.is_none() && new.is_none() && self.keys.has_passphrase() && !self.no_protect {
            warn(
                "the key has no passphrase, and is written without one; to add one, use --protect or --new-passphrase-file",
            );
        }
        if self.encoding.is_spki() {
            warn("this writes the private key, as PKCS#8; `rsakit pubkey` writes its public half");
        }
        let key = entry.private_key()?;
        let bytes = encoding::rewrite(encoder, &entry, |encoder| encoder.private_key(&key))?;
        destination.write(&bytes, Access::Owner)
    }

    /// The key's own file may be replaced if nothing in it is lost, nor its format changed unasked.
    fn destination(&self, file: &KeyFile) -> Outcome<Destination> {
        let mut keep = self.keys.inputs(&self.key);
        keep.extend(self.protection.file());
        if let [entry] = file.entries()
            && entry.is_private()
            && file.skipped().is_empty()
        {
            let format = entry.format();
            let in_place = self.output.file().is_some_and(|path| is_same_file(path, &self.key));
            if in_place && !self.encoding.is_named() && format != self.encoding.format() {
                return Err(Failure::new(
                    format!("this would replace a key in the {format} format with one in PKCS#8"),
                    "name the format that you want with --format",
                ));
            }
            keep.remove(0);
        }
        self.output.open(&keep)
    }

    fn check_protection(&self, entry: &Entry) -> Outcome {
        if !entry.is_private() && self.protection.is_wanted() {
            return Err(Failure::new(
                "this is a public key, and only a private one takes a passphrase",
                "give the private key's file, or leave out the new passphrase",
            ));
        }
        if entry.protection().is_some() && !self.no_protect && !self.encoding.can_protect() {
            let format = self.encoding.format();
            return Err(Failure::new(
                format!("the key is protected, and as {format} it would not be"),
                "add --no-protect to write it in the clear, or use --format pkcs8 or openssh",
            ));
        }
        Ok(())
    }
}
