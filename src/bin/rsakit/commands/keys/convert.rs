//! `rsakit convert`

use std::path::PathBuf;

use rsakit::format::{Entry, Format};

use super::rewrite::Rewrite;
use super::source::{self, Source};
use super::{encoding, legacy, without};
use crate::failure::{Failure, Outcome, tell, warn};
use crate::keys::passphrase::{self, Passphrase};
use crate::keys::{self, Loader, Need};
use crate::output;

/// Write a key in another format, or change its passphrase
///
/// A private key stays private, a public one public, and a certificate a certificate. A protected key keeps its passphrase,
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
        // Check all that can be checked now, so that the user is not asked for a passphrase in vain.
        self.check_flags()?;
        let destination = self.encoding.destination(&self.output)?;
        let given =
            self.certificate.as_deref().map(|path| loader.certificates(path)).transpose()?;
        let (old, removed) = self.choose(&mut sources[0], &loader)?;

        let source = &sources[0];
        let is_signed = |format: &Format| {
            matches!(format, Format::Certificate | Format::Request | Format::OpenSshCertificate)
        };
        if let Some(own) =
            source.entries().map(Entry::format).find(is_signed).filter(|_| !source.is_replaced)
        {
            self.encoding.default = own;
        }
        let (is_protecting, format) = (self.protection.is_wanted(), self.encoding.format());
        let keeps_secrets =
            format != Format::Certificate && source.entries().any(Entry::is_private);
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
        let (encoding, path, keeps_others) =
            (&self.encoding, self.output.file(), loader.which.is_none());
        let rewrite = Rewrite { sources: &sources, encoding, path, keeps_secrets, keeps_others };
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

    fn check_flags(&self) -> Outcome {
        let (encoder, format) =
            (self.encoding.encoder(self.protection.is_wanted())?, self.encoding.format());
        self.legacy.apply(encoder, format, !self.no_protect)?;
        if self.certificate.is_some() && !self.encoding.has_certificates() {
            return Err(Failure::new(
                format!("{format} has no place for certificates"),
                "add --format pkcs12, or leave out --certificate",
            ));
        }
        self.without.check(format)
    }

    /// Unlocks and chooses the keys to write. Returns the passphrase that protected a single key,
    /// and a message for each key that `--without` removed.
    fn choose(
        &self,
        source: &mut Source<'_>,
        loader: &Loader<'_>,
    ) -> Outcome<(Option<Passphrase>, Vec<String>)> {
        if let [entry] = source.file.entries()
            && entry.format() != Format::Pkcs12
        {
            self.check_protection(entry, entry.is_locked())?;
        }
        let (format, path) = (self.encoding.format(), source.path);
        let need = if format == Format::Certificate { Need::Public } else { Need::Whole };
        if format != Format::JwkSet {
            let (index, old) = loader.choose(&mut source.file, path, need, 1)?;
            source.chosen = vec![index];
            self.check_protection(&source.file.entries()[index], old.is_some())?;
            return Ok((old, Vec::new()));
        }
        let was_locked = source.file.entries().iter().any(Entry::is_locked);
        let removed = self.without.apply(std::slice::from_mut(source), loader, need)?;
        source.chosen = loader.subjects(&mut source.file, path, need, 1)?;
        source.entries().try_for_each(|it| {
            self.check_protection(it, was_locked && it.protection().is_some())
        })?;
        Ok((None, removed))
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
