//! `rsakit pubkey`

use std::path::PathBuf;

use rsakit::format::Format;

use super::rewrite::{Rewrite, read_replaced};
use super::source::Source;
use super::{encoding, without};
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
        let mut replaced = read_replaced(&mut self.encoding, &self.output, &loader, &paths)?;
        let (mut encoder, format) = (self.encoding.converter(false)?, self.encoding.format());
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
        let rewrite = Rewrite::new(&self.encoding, &self.output, &encoder, replaced.as_ref())?;
        // Replacing a locked file with its public key would lose the private key. PKCS#12 is not
        // refused yet, as it may turn out to hold only certificates.
        let mut old = replaced.iter().flat_map(|source| source.file.entries());
        let is_locked = old.any(|it| it.is_locked() && it.format() != Format::Pkcs12);
        rewrite.refuse(is_locked.then_some("the private key"))?;
        let mut sources = Vec::new();
        for &path in &paths {
            let mut source = match replaced.take_if(|source| source.path == path) {
                Some(source) => source,
                None => Source::new(path, loader.one_of(path, paths.len())?, &self.output),
            };
            let file = &mut source.file;
            source.chosen = match format {
                Format::JwkSet => loader.subjects(file, path, Need::Public, paths.len())?.0,
                _ => vec![loader.choose(file, path, Need::Public, 1)?.0],
            };
            sources.push(source);
        }
        let removed = self.without.apply(&mut sources, self.encoding.kid.as_deref())?;
        if format == Format::Certificate {
            encoder = encoder.certificates(&sources[0].file);
        }
        rewrite.write(&encoder, &sources, false)?;
        removed.iter().for_each(tell);
        Ok(())
    }
}
