//! `rsakit convert`

use std::path::PathBuf;

use rsakit::format::{Entry, Format, KeyFile};

use super::rewrite::{Rewrite, read_replaced};
use super::source::Source;
use super::{encoding, legacy, without};
use crate::failure::{Failure, Outcome, tell, warn};
use crate::keys::{self, Need, passphrase};
use crate::output;

/// Write a key in another format, or change its passphrase
///
/// A private key stays private and a public one public. A protected key keeps its passphrase,
/// unless it is given a new one or --no-protect. The output may replace the key's own file only if
/// nothing in that file would be lost. The file then keeps its format, unless --format is given.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit convert key.ppk --format openssh -o id_rsa
  rsakit convert key.pem --format pkcs8 --protect -o protected.pem
  rsakit convert key.pem --format pkcs12 --certificate fullchain.pem --protect -o site.pfx")]
pub struct Args {
    /// The key's file, or - for standard input [default: standard input]
    key: Option<PathBuf>,

    /// The key's certificate and its issuers (pkcs12) [default: those in the key's file]
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,

    #[command(flatten)]
    encoding: encoding::Args,

    #[command(flatten)]
    output: output::Args,

    #[command(flatten)]
    keys: keys::Args,

    #[command(flatten)]
    without: without::Args,

    #[command(flatten)]
    protection: passphrase::New,

    /// Write a protected key without its protection
    #[arg(long, conflicts_with = "protection")]
    no_protect: bool,

    #[command(flatten)]
    legacy: legacy::Args,
}

impl Args {
    pub fn run(mut self) -> Outcome {
        let (path, loader) = (keys::or_piped(self.key.as_slice())?[0], self.keys.loader());
        let replaced = read_replaced(&mut self.encoding, &self.output, &loader, &[path])?;
        let mut encoder = self.encoding.converter(self.protection.is_wanted())?;
        let format = self.encoding.format();
        if self.certificate.is_some() && !self.encoding.has_certificates() {
            return Err(Failure::new(
                format!("{format} has no place for certificates"),
                "add --format pkcs12, or leave out --certificate",
            ));
        }
        self.without.check(format)?;
        self.legacy.check(format, !self.no_protect)?;
        let rewrite = Rewrite::new(&self.encoding, &self.output, &encoder, replaced.as_ref())?;
        let mut source = match replaced {
            Some(source) => source,
            None => Source::new(path, loader.file(path)?, &self.output),
        };
        let file = &mut source.file;
        // Check this early where we can, so that the user is not asked for a passphrase in vain.
        if let [entry] = file.entries()
            && entry.format() != Format::Pkcs12
        {
            self.check_protection(entry, entry.is_locked())?;
        }
        let given =
            self.certificate.as_deref().map(|path| loader.certificates(path)).transpose()?;

        let (chosen, old, is_protected) = if format == Format::JwkSet {
            let (chosen, is_protected) = loader.subjects(file, path, Need::Whole, 1)?;
            (chosen, None, is_protected)
        } else {
            let need = if format == Format::Certificate { Need::Public } else { Need::Whole };
            let (index, old) = loader.choose(file, path, need, 1)?;
            let is_protected = old.is_some();
            (vec![index], old, is_protected)
        };
        source.chosen = chosen;
        let removed = self.without.apply(std::slice::from_mut(&mut source), None)?;
        source.entries().try_for_each(|entry| self.check_protection(entry, is_protected))?;
        let keep_secrets = format != Format::Certificate && source.entries().any(Entry::is_private);

        let has_own = source
            .file
            .entries()
            .iter()
            .any(|entry| entry.format() == Format::Certificate || entry.subject().is_some());
        if given.is_some() || format == Format::Certificate || (format == Format::Pkcs12 && has_own)
        {
            encoder = encoder.certificates(given.as_ref().unwrap_or(&source.file));
        }
        if self.protection.is_wanted() {
            rewrite.rehearse(&encoder, std::slice::from_ref(&source), keep_secrets)?;
        }
        let new = self.protection.get()?;
        let kept = new.as_ref().or(old.as_ref()).filter(|_| keep_secrets && !self.no_protect);
        if let Some(passphrase) = kept {
            encoder = encoder.passphrase(passphrase);
            encoder.validate().map_err(|error| {
                Failure::from(error)
                    .with_hint("give a passphrase with --protect, or add --no-protect")
            })?;
        }
        self.legacy.check(format, kept.is_some())?;
        rewrite.write(&self.legacy.apply(encoder), std::slice::from_ref(&source), keep_secrets)?;
        removed.iter().for_each(tell);
        if source.is_replaced
            && given.as_ref().map(count_certificates) == Some(1)
            && count_certificates(&source.file) > 1
        {
            warn(
                "the file had its certificate's issuers, and now has none; to keep a chain, put it all in the file for --certificate",
            );
        }
        if keep_secrets {
            self.warn_of_surprises(kept.is_some(), given.is_some() || has_own);
        }
        Ok(())
    }

    fn warn_of_surprises(&self, is_protected: bool, has_certificate: bool) {
        let is_pkcs12 = self.encoding.format() == Format::Pkcs12;
        let is_open_unasked = !is_protected && !self.no_protect;
        if is_open_unasked && is_pkcs12 {
            warn(
                "the file's passphrase is empty; to set one, use --protect or --new-passphrase-file",
            );
        } else if is_open_unasked && self.keys.loader().unlocker.has_passphrase() {
            warn(
                "the key has no passphrase, and is written without one; to add one, use --protect or --new-passphrase-file",
            );
        }
        if is_pkcs12 && !has_certificate {
            warn(
                "the file has no certificate, which most programs need; give one with --certificate",
            );
        }
        if self.encoding.is_spki() {
            warn("this writes the private key, as PKCS#8; `rsakit pubkey` writes its public half");
        }
    }

    fn check_protection(&self, entry: &Entry, is_protected: bool) -> Outcome {
        if !entry.is_private() && self.protection.is_wanted() {
            return Err(Failure::new(
                "this is a public key, and only a private one takes a passphrase",
                "give the private key's file, or leave out the new passphrase",
            ));
        }
        let format = self.encoding.format();
        if is_protected
            && !self.no_protect
            && !self.encoding.can_protect()
            && format != Format::Certificate
        {
            return Err(Failure::new(
                format!("the key is protected, and as {format} it would not be"),
                "add --no-protect to write it in the clear, or use --format pkcs8 or openssh",
            ));
        }
        Ok(())
    }
}

/// How many certificates `file` has. Each skipped key, such as one that is not RSA, is assumed to
/// be in a certificate.
fn count_certificates(file: &KeyFile) -> usize {
    file.entries().iter().filter(|it| it.format() == Format::Certificate).count()
        + file.skipped().len()
}
