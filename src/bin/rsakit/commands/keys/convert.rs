//! `rsakit convert`

use std::path::PathBuf;

use rsakit::format::{Entry, Format};

use super::naming;
use super::rewrite::{self, Job};
use crate::failure::{Failure, Outcome, warn};
use crate::keys::passphrase::{self, Passphrase};
use crate::keys::{self, Need};

/// Write a key in another format, or change its passphrase
///
/// A private key stays private, a public one public, and a certificate a certificate. A protected
/// key keeps its passphrase, unless it is given a new one or --no-protect. The output may replace
/// the key's own file only if nothing in that file would be lost. The file then keeps its format,
/// its encoding and the cost of its passphrase, unless a flag says otherwise.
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
    rewrite: rewrite::Args,

    #[command(flatten)]
    protection: passphrase::New,

    /// Write a protected key without its protection
    #[arg(long, conflicts_with = "protection")]
    no_protect: bool,
}

impl Args {
    pub fn run(mut self) -> Outcome {
        let mut job = self.rewrite.open(&keys::or_piped(self.key.as_slice())?)?;
        self.check_early(job.sources[0].file.entries())?;
        let is_certificate = self.rewrite.encoding.format() == Format::Certificate;
        self.rewrite.choose(&mut job, if is_certificate { Need::Public } else { Need::Whole })?;

        let (source, mut old) = (&job.sources[0], None);
        for entry in source.entries() {
            old = self.rewrite.keys.last_passphrase().filter(|_| entry.protection().is_some());
            self.check_protection(entry, old.is_some())?;
            use Format::{Certificate, OpenSshCertificate, Request};
            if matches!(entry.format(), Certificate | Request | OpenSshCertificate) {
                self.rewrite.encoding.keep(entry.format(), source.is_replaced);
            }
        }
        self.write(&job, old)
    }

    /// Checks what can be checked while the `entries` are locked, so that the user is not asked for
    /// a passphrase in vain.
    fn check_early(&self, entries: &[Entry]) -> Outcome {
        let (encoding, format) = (&self.rewrite.encoding, self.rewrite.encoding.format());
        let encoder = encoding.encoder(self.protection.is_wanted())?;
        self.protection.apply_legacy(encoder, format, !self.no_protect).map(drop)?;
        naming::check(None, encoding, matches!(entries, [entry] if entry.is_private()))?;
        // A locked PKCS#12 file is one entry, which may turn out to be certificates alone.
        let mut alone =
            entries.iter().filter(|it| entries.len() == 1 && it.format() != Format::Pkcs12);
        alone.try_for_each(|entry| self.check_protection(entry, entry.is_locked()))
    }

    fn check_protection(&self, entry: &Entry, is_protected: bool) -> Outcome {
        if !entry.is_private() && self.protection.is_wanted() {
            return Err(Failure::new(
                "this is a public key, and only a private one takes a passphrase",
                "give the private key's file, or leave out the new passphrase",
            ));
        }
        let (encoding, format) = (&self.rewrite.encoding, self.rewrite.encoding.format());
        let would_be_open = !matches!(format, Format::Certificate | Format::Spki)
            && encoding.encoder(true).is_err();
        if is_protected && would_be_open && !self.no_protect {
            return Err(Failure::new(
                format!("the key is protected, and as {format} it would not be"),
                "add --no-protect to write it in the clear, or use --format pkcs8 or openssh",
            ));
        }
        Ok(())
    }

    /// Writes the chosen keys. `old` is the passphrase that opened the key, if it has one.
    fn write(&self, job: &Job<'_>, old: Option<Passphrase>) -> Outcome {
        let (rewrite, file) = (&self.rewrite, &job.sources[0].file);
        let (format, is_protecting) = (rewrite.encoding.format(), self.protection.is_wanted());
        let is_open_unasked =
            job.keeps_secrets && old.is_none() && !is_protecting && !self.no_protect;
        if is_open_unasked && rewrite.keys.has_passphrase() {
            return Err(Failure::new(
                "a passphrase was given to open the key, but it has none, and would be written without one",
                "to protect it, use --new-passphrase-env or --new-passphrase-file; to leave it open, add --no-protect",
            ));
        }
        let given =
            self.certificate.as_deref().map(|path| rewrite.keys.certificates(path)).transpose()?;
        let has_own = file.entries().iter().any(|it| it.certificates().next().is_some());
        let mut encoder = rewrite.encoding.encoder(is_protecting)?;
        if let Some(given) = &given {
            encoder = encoder.certificates(given).issuers(file);
        } else if format == Format::Certificate || (format == Format::Pkcs12 && has_own) {
            encoder = encoder.certificates(file);
        }
        if is_protecting {
            // Any refusal comes before a new passphrase is asked for.
            rewrite.encode(job, &encoder)?;
        }
        let kept = self.protection.get()?.or(old).filter(|_| job.keeps_secrets && !self.no_protect);
        let encoder = self.protection.apply_legacy(encoder, format, kept.is_some())?;
        rewrite.write(job, &kept.iter().fold(encoder, |it, kept| it.passphrase(kept)))?;
        if format == Format::Pkcs12 && is_open_unasked {
            warn("the file's passphrase is empty; set one with --protect or --new-passphrase-file");
        }
        if format == Format::Pkcs12 && given.is_none() && !has_own {
            warn("the file has no certificate, which most programs need; add --certificate FILE");
        }
        Ok(())
    }
}
