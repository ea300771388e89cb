//! `rsakit match`

use std::path::{Path, PathBuf};

use rsakit::PublicKey;

use crate::failure::{Failure, Outcome, printable};
use crate::keys::{self, Need};
use crate::{input, output};

/// Tell whether files hold the same key, such as a certificate and its private key
///
/// Exits with 0 if all do, and with 1 if any differs.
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
        let paths: Vec<&Path> = self.files.iter().map(PathBuf::as_path).collect();
        input::one_from_stdin(&paths)?;
        let load = |path: &&Path| Ok(self.keys.one(path, Need::Public)?.0.public_key()?);
        let keys = paths.iter().map(load).collect::<Outcome<Vec<PublicKey>>>()?;
        let describe = |key: &PublicKey| format!("{} ({} bits)", key.ssh_fingerprint(), key.bits());
        if keys.iter().all(|key| *key == keys[0]) {
            return output::print_line(format_args!("the same key: {}", describe(&keys[0])));
        }
        let mut report = String::from("different keys:");
        for (path, key) in paths.iter().zip(&keys) {
            let name = printable(&input::name(path).display().to_string());
            report += &format!("\n  {}  {name}", describe(key));
        }
        // The answer is no even if nobody reads it.
        let _ = output::print_line(report);
        Err(Failure::no())
    }
}
