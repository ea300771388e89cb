//! `rsakit match`

use std::path::{Path, PathBuf};

use rsakit::PublicKey;

use crate::failure::{Outcome, printable};
use crate::keys::{self, Need};
use crate::{input, output};

/// Tell whether files hold the same key, such as a certificate and its private key
///
/// Exits with 0 if all do, and with 1 if any differs. For a chain of certificates, the leaf is
/// compared. If a file has both a private key and a certificate, both are compared.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit match certificate.pem key.pem")]
pub struct Args {
    /// Two or more files of keys, certificates or requests; one may be - for standard input
    #[arg(value_name = "KEY", num_args = 2.., required = true)]
    files: Vec<PathBuf>,

    #[command(flatten)]
    keys: keys::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let name = |path: &Path| printable(&input::name(path).display().to_string());
        let (mut keys, mut mismatches) = (Vec::new(), Vec::new());
        for path in &self.files {
            let mut file = self.keys.file(path)?;
            let index = self.keys.choose(&mut file, path, Need::Public, self.files.len())?;
            keys.push(file.entries()[index].public_key()?);
            let found = file.mismatches().into_iter().filter(|_| self.keys.select.is_none());
            mismatches.extend(found.map(|text| format!("{}: {text}", name(path))));
        }
        let describe = |key: &PublicKey| format!("{} ({} bits)", key.ssh_fingerprint(), key.bits());
        if mismatches.is_empty() && keys.iter().all(|key| *key == keys[0]) {
            return output::print_verdict(
                format_args!("the same key: {}", describe(&keys[0])),
                true,
            );
        }
        let each = self
            .files
            .iter()
            .zip(&keys)
            .map(|(path, key)| format!("{}  {}", describe(key), name(path)));
        let lines: Vec<String> = each.chain(mismatches).collect();
        output::print_verdict(format_args!("different keys:\n  {}", lines.join("\n  ")), false)
    }
}
