//! `rsakit pubkey`

use std::path::PathBuf;

use rsakit::format::{Entry, Format};

use super::{in_place, rewrite};
use crate::failure::{Failure, Outcome};
use crate::keys::{self, Need};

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
    rewrite: rewrite::Args,
}

impl Args {
    pub fn run(mut self) -> Outcome {
        let paths = keys::or_piped(&self.files)?;
        let mut job = self.rewrite.open(&paths)?;
        let format = self.rewrite.encoding.format();
        let mut encoder = self.rewrite.encoding.encoder(false)?;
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
        } else if format == Format::Certificate && !self.rewrite.encoding.is_named() {
            return Err(in_place::refusal(paths[0], in_place::loss("a certificate")));
        }
        // Say this before asking for a passphrase. PKCS#12 may turn out to hold only certificates.
        let is_locked = |it: &Entry| it.is_locked() && it.format() != Format::Pkcs12;
        if let Some(old) =
            job.sources.iter().find(|it| it.is_replaced && it.file.entries().iter().any(is_locked))
        {
            return Err(in_place::refusal(old.path, in_place::loss("the private key")));
        }
        self.rewrite.choose(&mut job, Need::Public)?;
        if format == Format::Certificate {
            encoder = encoder.certificates(&job.sources[0].file);
        }
        self.rewrite.write(&job, &encoder)
    }
}
