//! `rsakit pubkey`

use std::path::PathBuf;

use rsakit::format::{Entry, Format};

use super::rewrite::Rewrite;
use super::{encoding, in_place, source, without};
use crate::failure::{Failure, Outcome, tell};
use crate::keys::{self, Need};
use crate::output;

/// Write the public half of a key, or the key in a certificate
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit pubkey key.pem
  rsakit pubkey key.pem --format openssh --comment me@laptop
  rsakit pubkey old.pem new.pem --format jwks --alg RS256 --use sig
  rsakit pubkey jwks.json --format jwks --without old -o jwks.json --force")]
pub struct Args {
    /// The key's file, or several for --format jwks [default: standard input]
    #[arg(value_name = "KEY")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    encoding: encoding::Args,

    #[command(flatten)]
    output: output::Args,

    #[command(flatten)]
    keys: keys::Args,

    #[command(flatten)]
    without: without::Args,
}

impl Args {
    pub fn run(mut self) -> Outcome {
        let (paths, loader) = (keys::or_piped(&self.files)?, self.keys.loader());
        let mut sources = source::read_all(&paths, &loader, &mut self.encoding, &self.output)?;
        let (mut encoder, format) = (self.encoding.encoder(false)?, self.encoding.format());
        if paths.len() > 1 && format != Format::JwkSet {
            return Err(Failure::new(
                format!("{} files were given, and the output holds one key", paths.len()),
                "add --format jwks to write them as a set, or name the output with -o",
            ));
        } else if format == Format::Pkcs12 {
            return Err(Failure::new(
                "PKCS#12 is written for a private key",
                "use rsakit convert for that, or --format certificates for the certificates alone",
            ));
        }
        self.without.check(format)?;
        let destination = self.encoding.destination(&self.output)?;
        // Say this before asking for a passphrase. PKCS#12 may turn out to hold only certificates.
        let is_locked = |it: &Entry| it.is_locked() && it.format() != Format::Pkcs12;
        if let Some(old) =
            sources.iter().find(|it| it.is_replaced && it.file.entries().iter().any(is_locked))
        {
            return Err(in_place::refusal(old.path, in_place::loss("the private key")));
        }
        let removed = self.without.apply(&mut sources, &loader, Need::Public)?;
        for source in &mut sources {
            let (file, path) = (&mut source.file, source.path);
            source.chosen = match format {
                Format::JwkSet => loader.subjects(file, path, Need::Public, paths.len())?,
                _ => vec![loader.choose(file, path, Need::Public, 1)?.0],
            };
        }
        if format == Format::Certificate {
            encoder = encoder.certificates(&sources[0].file);
        }
        let (encoding, path, keeps_others) =
            (&self.encoding, self.output.file(), loader.which.is_none());
        Rewrite { sources: &sources, encoding, path, keeps_secrets: false, keeps_others }
            .write(&encoder, &destination)?;
        removed.iter().for_each(tell);
        Ok(())
    }
}
