//! `rsakit pubkey`

use std::path::PathBuf;

use rsakit::format::Format;

use super::rewrite::{Rewrite, Source};
use super::{encoding, without};
use crate::failure::{Failure, Outcome};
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
    pub fn run(self) -> Outcome {
        let mut encoder = self.encoding.converter(false)?;
        let (paths, format) = (keys::or_piped(&self.files)?, self.encoding.format());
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
        let loader = self.keys.loader();
        let rewrite = Rewrite::new(&self.encoding, &self.output, &paths)?;
        let mut sources = Vec::new();
        for &path in &paths {
            let mut file = loader.file(path)?;
            let chosen = match format {
                Format::JwkSet => loader.subjects(&mut file, path, Need::Public, paths.len())?.0,
                _ => vec![loader.choose(&mut file, path, Need::Public, 1)?.0],
            };
            sources.push(Source::new(path, file, chosen));
        }
        self.without.apply(&mut sources)?;
        if format == Format::Certificate {
            encoder = encoder.certificates(&sources[0].file);
        }
        rewrite.write(&encoder, &sources, false)
    }
}
