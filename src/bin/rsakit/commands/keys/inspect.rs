//! `rsakit inspect`

use std::path::PathBuf;

use rsakit::format::Entry;
use rsakit::{PrivateKey, PublicKey, Zeroizing};
use serde_json::Value;

use crate::failure::{Failure, Outcome};
use crate::keys::{self, Need};
use crate::{input, output};

/// Describe each key in a file: its format, size, protection and fingerprints
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit inspect key.pem
  rsakit inspect ~/.ssh/authorized_keys --json")]
pub struct Args {
    /// The key's file, or - for standard input
    key: PathBuf,

    /// Print one JSON object a line for each key
    #[arg(long)]
    json: bool,

    /// Also print the private exponent and the primes
    #[arg(long)]
    show_secrets: bool,

    #[command(flatten)]
    keys: keys::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let need = if self.show_secrets { Need::Whole } else { Need::Public };
        let file = self.keys.all(&self.key, need)?;
        let is_alone = file.entries().len() == 1;
        let mut unusable = file.unreadable();
        for (i, entry) in file.entries().iter().enumerate() {
            let line = entry.line().filter(|_| !is_alone);
            let place = line.map(|line| format!("line {line}: ")).unwrap_or_default();
            let key = match entry.public_key() {
                Ok(key) => key,
                Err(error) if is_alone => return Err(keys::about(&self.key, error)),
                Err(error) => {
                    keys::warn_about(&self.key, format_args!("{place}{error} (skipped)"));
                    unusable += 1;
                    continue;
                }
            };
            for warning in entry.warnings() {
                keys::warn_about(&self.key, format_args!("{place}{warning}"));
            }
            let private = (self.show_secrets && entry.is_private()).then(|| entry.private_key());
            let secrets = private.transpose()?.as_ref().map(secrets).unwrap_or_default();
            if self.json {
                print(
                    &json(entry, &key),
                    &secrets,
                    |name| [format!(",\"{name}\":\""), "\"".into()],
                    "}\n",
                )?;
            } else {
                let gap = if i == 0 { "" } else { "\n" };
                let start = format!("{gap}{}", table(entry, &key, line));
                print(&start, &secrets, |name| [label(name), "\n".into()], "")?;
            }
        }
        if unusable > 0 {
            let name = input::name(&self.key).display();
            return Err(Failure::new(
                format!("{name}: {unusable} of its keys cannot be used"),
                "mend or remove those that the warnings name",
            ));
        }
        Ok(())
    }
}

/// A secret number's name, and its decimal digits.
type Secret = (String, Zeroizing<Vec<u8>>);

/// Prints `start`, each secret between the two texts that `around` gives for its name, and `end`.
fn print(start: &str, secrets: &[Secret], around: fn(&str) -> [String; 2], end: &str) -> Outcome {
    let frames: Vec<[String; 2]> = secrets.iter().map(|(name, _)| around(name)).collect();
    let mut parts: Vec<&[u8]> = vec![start.as_bytes()];
    for ([before, after], (_, digits)) in frames.iter().zip(secrets) {
        parts.extend([before.as_bytes(), digits, after.as_bytes()]);
    }
    parts.push(end.as_bytes());
    // `concat` allocates once, at the full size.
    output::print_bytes(&Zeroizing::new(parts.concat()))
}

fn label(name: &str) -> String {
    format!("{:17}", format!("{name}:"))
}

fn table(entry: &Entry, key: &PublicKey, line: Option<usize>) -> String {
    let kind = if entry.is_private() { "private" } else { "public" };
    let weak = if key.bits() < 2048 { " (weak)" } else { "" };
    let protection = entry.protection().or(entry.is_private().then_some("none"));
    let rows: [(&str, Option<String>); 12] = [
        ("key", Some(format!("RSA {kind} key"))),
        ("line", line.map(|line| line.to_string())),
        ("format", Some(entry.format().to_string())),
        ("size", Some(format!("{} bits{weak}", key.bits()))),
        ("exponent", Some(key.exponent().to_string())),
        ("protection", protection.map(String::from)),
        ("restriction", entry.restriction()),
        ("comment", entry.comment().map(String::from)),
        ("key ID", entry.key_id().map(String::from)),
        ("SSH fingerprint", Some(key.ssh_fingerprint())),
        ("SPKI SHA-256", Some(key.spki_fingerprint())),
        ("JWK thumbprint", Some(key.jwk_thumbprint())),
    ];
    rows.into_iter()
        .filter_map(|(name, value)| Some(format!("{}{}\n", label(name), value?)))
        .collect()
}

/// The object, without its closing brace.
fn json(entry: &Entry, key: &PublicKey) -> String {
    let fingerprints = serde_json::json!({
        "ssh": key.ssh_fingerprint(),
        "spki": key.spki_fingerprint(),
        "jwk": key.jwk_thumbprint(),
    });
    let members: [(&str, Value); 11] = [
        ("bits", key.bits().into()),
        ("private", entry.is_private().into()),
        ("format", entry.format().name().into()),
        ("line", entry.line().into()),
        ("protection", entry.protection().into()),
        ("restriction", entry.restriction().into()),
        ("comment", entry.comment().into()),
        ("kid", entry.key_id().into()),
        ("fingerprints", fingerprints),
        ("e", key.exponent().to_string().into()),
        ("n", key.modulus().to_string().into()),
    ];
    format!("{{{}", members.map(|(name, value)| format!("\"{name}\":{value}")).join(","))
}

/// d, then the primes under their names in PKCS#1: p, q, r3...
fn secrets(key: &PrivateKey) -> Vec<Secret> {
    let names =
        ["d", "p", "q"].map(String::from).into_iter().chain((3..).map(|i: usize| format!("r{i}")));
    let numbers = [key.private_exponent()].into_iter().chain(key.primes());
    names.zip(numbers.map(|bytes| decimal(&bytes))).collect()
}

/// The digits of big-endian `bytes`. A `BigUint` would leave copies of them in freed memory.
fn decimal(bytes: &[u8]) -> Zeroizing<Vec<u8>> {
    // A byte takes under 2.5 digits.
    let mut digits = Zeroizing::new(vec![0u8; bytes.len() * 5 / 2 + 1]);
    for &byte in bytes {
        let mut carry = u32::from(byte);
        for digit in digits.iter_mut().rev() {
            let sum = u32::from(*digit) * 256 + carry;
            (*digit, carry) = ((sum % 10) as u8, sum / 10);
        }
    }
    let zeros = digits.iter().take_while(|&&digit| digit == 0).count();
    Zeroizing::new(digits[zeros..].iter().map(|digit| b'0' + digit).collect())
}
