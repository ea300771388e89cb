//! `rsakit convert`

use std::path::PathBuf;

use rsakit::format::{Entry, Format};

use super::rewrite::{self, Rewrite};
use super::{encoding, legacy, naming, source, without};
use crate::failure::{Failure, Outcome, tell, warn};
use crate::keys::{self, Need, passphrase};
use crate::output;

/// Write a key in another format, or change its passphrase
///
/// A private key stays private and a public one public. A protected key keeps its passphrase,
/// unless it is given a new one or --no-protect. The output may replace the key's own file only if
/// nothing in that file would be lost. The file then keeps its format, its encoding and the cost
/// of its passphrase, unless a flag says otherwise.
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
        let mut sources = source::read_all(&[path], &loader, &mut self.encoding, &self.output)?;
        let (is_protecting, format) = (self.protection.is_wanted(), self.encoding.format());
        // Check all that can be checked now, so that the user is not asked for a passphrase in vain.
        self.legacy.apply(self.encoding.encoder(is_protecting)?, format, !self.no_protect)?;
        if self.certificate.is_some() && !self.encoding.has_certificates() {
            return Err(Failure::new(
                format!("{format} has no place for certificates"),
                "add --format pkcs12, or leave out --certificate",
            ));
        }
        self.without.check(format)?;
        let destination = rewrite::destination(&sources, &self.encoding, &self.output)?;
        if let [entry] = sources[0].file.entries()
            && entry.format() != Format::Pkcs12
        {
            self.check_protection(entry, entry.is_locked())?;
        }
        let given =
            self.certificate.as_deref().map(|path| loader.certificates(path)).transpose()?;

        let was_locked = sources[0].file.entries().iter().any(Entry::is_locked);
        let need = if format == Format::Certificate { Need::Public } else { Need::Whole };
        let removed = self.without.apply(&mut sources, &loader, need)?;
        let (file, mut old) = (&mut sources[0].file, None);
        sources[0].chosen = if format == Format::JwkSet {
            loader.subjects(file, path, need, 1)?
        } else {
            let index;
            (index, old) = loader.choose(file, path, need, 1)?;
            vec![index]
        };
        let source = &sources[0];
        for entry in source.entries() {
            let is_protected = old.is_some()
                || format == Format::JwkSet && was_locked && entry.protection().is_some();
            self.check_protection(entry, is_protected)?;
        }
        let keeps_secrets =
            format != Format::Certificate && source.entries().any(Entry::is_private);
        if keeps_secrets {
            naming::check_private(
                self.output.file().filter(|_| !source.is_replaced),
                &self.encoding,
            )?;
        }
        let is_open_unasked = keeps_secrets && old.is_none() && !is_protecting && !self.no_protect;
        if is_open_unasked && loader.unlocker.has_passphrase() {
            return Err(Failure::new(
                "a passphrase was given to open the key, but it has none, and would be written without one",
                "to protect it, use --new-passphrase-env or --new-passphrase-file; to leave it open, add --no-protect",
            ));
        }

        let mut encoder = self.encoding.encoder(is_protecting)?;
        let has_own = source
            .file
            .entries()
            .iter()
            .any(|it| it.format() == Format::Certificate || it.subject().is_some());
        if let Some(given) = &given {
            encoder = encoder.certificates(given).issuers(&source.file);
        } else if format == Format::Certificate || (format == Format::Pkcs12 && has_own) {
            encoder = encoder.certificates(&source.file);
        }
        let (encoding, keeps_others) = (&self.encoding, loader.which.is_none());
        let rewrite = Rewrite { sources: &sources, encoding, keeps_secrets, keeps_others };
        if is_protecting {
            // Any refusal comes before a new passphrase is asked for.
            rewrite.encode(&encoder)?;
        }
        let new = self.protection.get()?;
        let kept = new.as_ref().or(old.as_ref()).filter(|_| keeps_secrets && !self.no_protect);
        encoder = self.legacy.apply(encoder, format, kept.is_some())?;
        rewrite
            .write(&kept.into_iter().fold(encoder, |it, kept| it.passphrase(kept)), &destination)?;
        removed.iter().for_each(tell);
        if format == Format::Pkcs12 && is_open_unasked {
            warn(
                "the file's passphrase is empty; to set one, use --protect or --new-passphrase-file",
            );
        }
        if format == Format::Pkcs12 && given.is_none() && !has_own {
            warn(
                "the file has no certificate, which most programs need; give one with --certificate",
            );
        }
        Ok(())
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
