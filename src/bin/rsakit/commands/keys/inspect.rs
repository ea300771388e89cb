//! `rsakit inspect`

use std::path::{Path, PathBuf};

use rsakit::format::{Certificate, Date, Entry, Format, KeyFile, Request, named_numbers};
use rsakit::{PublicKey, Zeroizing};
use serde_json::{Value, json};

use super::folder::{check_complete, holds_no_rsa_key, visit};
use super::verdict::seconds_until;
use crate::failure::{Failure, Outcome, printable};
use crate::files::{Access, Target};
use crate::keys::{self, Need};
use crate::{input, output};

/// Describe each key in a file: its format, size, protection and fingerprints
///
/// For a certificate it gives the subject, issuer, names, dates, serial number and thumbprints. For
/// a request it adds the subject and names. No signature is checked.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit inspect key.pem
  rsakit inspect site.crt
  rsakit inspect ~/.ssh/authorized_keys --json")]
pub struct Args {
    /// Files, folders to search, or - for standard input [default: standard input]
    #[arg(value_name = "KEY")]
    files: Vec<PathBuf>,

    /// Print one JSON object a line for each key
    #[arg(long)]
    json: bool,

    /// Also print all the key's numbers, the secret ones too
    #[arg(long)]
    show_secrets: bool,

    /// Print the numbers in hex, and the modulus even without --show-secrets
    #[arg(long)]
    hex: bool,

    #[command(flatten)]
    keys: keys::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let (paths, mut is_first) = (keys::or_piped(&self.files)?, true);
        let failed = visit(&paths, |path, is_found| {
            let file = match self.keys.parse(&keys::read(path)?) {
                Err(error) if is_found && holds_no_rsa_key(&error) => return Ok(false),
                file => file.map_err(|error| keys::about(path, error))?,
            };
            self.file(file, path, is_found || paths.len() > 1, &mut is_first).map(|()| true)
        })?;
        check_complete(failed)
    }

    fn file(&self, mut file: KeyFile, path: &Path, is_named: bool, is_first: &mut bool) -> Outcome {
        let need = if self.show_secrets { Need::Whole } else { Need::Public };
        let indices = self.keys.all(&mut file, path, need)?;
        let is_alone = file.entries().len() == 1;
        let mut unusable = if self.keys.select.is_some() { 0 } else { file.unreadable() };
        keys::warn_of_mismatches(&file, path);
        for (position, entry) in indices.into_iter().map(|i| (i + 1, &file.entries()[i])) {
            let line = entry.line().filter(|_| !is_alone);
            let place = line.map(|line| format!("line {line}: ")).unwrap_or_default();
            let key = match entry.public_key() {
                Ok(key) => key,
                Err(error) if is_alone => return Err(keys::about(path, error)),
                Err(error) => {
                    keys::warn_about(path, format_args!("{place}{error} (skipped)"));
                    unusable += 1;
                    continue;
                }
            };
            for warning in entry.warnings() {
                keys::warn_about(path, format_args!("{place}{warning}"));
            }
            let facts = facts(entry, &key, position, is_named.then(|| input::name(path)));
            let gap = if std::mem::take(is_first) { "" } else { "\n" };
            let start = match self.json {
                true => output::fully_escaped(facts.to_string()),
                false => format!("{gap}{}", table(entry, &key, &facts, is_alone)),
            };
            self.print(start, entry, &key)?;
        }
        if unusable > 0 {
            return Err(Failure::new(
                format!("{}: {unusable} of its keys cannot be used", input::name(path).display()),
                "mend or remove those that the warnings name",
            ));
        }
        Ok(())
    }

    /// Prints `text`, which describes the key, with the key's numbers added if they are wanted.
    fn print(&self, mut text: String, entry: &Entry, key: &PublicKey) -> Outcome {
        let private = entry.private_key().ok().filter(|_| self.show_secrets);
        let access = if private.is_some() { Access::Owner } else { Access::Anyone };
        let is_wanted = self.json || self.show_secrets || self.hex;
        let numbers = is_wanted.then(|| named_numbers(key, private.as_ref(), self.hex));
        let numbers = numbers.unwrap_or_default();
        // In JSON, the numbers go before the object's closing brace.
        let (after, end) = if self.json { ("\"", "}\n") } else { ("\n", "") };
        text.truncate(text.len() - usize::from(self.json));
        let before = |name: &str| if self.json { format!(",\"{name}\":\"") } else { label(name) };
        let befores = Vec::from_iter(numbers.iter().map(|(name, _)| before(name)));
        let mut parts = vec![text.as_bytes()];
        for (before, (_, digits)) in befores.iter().zip(&numbers) {
            parts.extend([before.as_bytes(), digits, after.as_bytes()]);
        }
        parts.push(end.as_bytes());
        // `concat` allocates once, at the full size, so it leaves no copy of a secret in freed memory.
        Target::standard().write(&Zeroizing::new(parts.concat()), access)
    }
}

/// The key's JSON object. It lacks the key's numbers, which must stay in memory that is wiped.
/// `position` counts from 1, as `--select` does.
fn facts(entry: &Entry, key: &PublicKey, position: usize, file: Option<&Path>) -> Value {
    let (certificate, request) = (entry.certificates().next(), entry.request());
    let hex = |bytes: &[u8]| format!("{:x}", base16ct::HexDisplay(bytes));
    json!({
        "file": file.map(Path::to_string_lossy),
        "position": position,
        "line": entry.line(),
        "bits": key.bits(),
        "private": entry.is_private(),
        "format": entry.format().name(),
        "protection": entry.protection(),
        "restriction": entry.restriction(),
        "comment": entry.comment(),
        "kid": entry.key_id(),
        "subject": entry.subject().or(request.and_then(Request::subject)),
        "names": certificate.map(Certificate::names).or(request.map(Request::names)),
        "issuer": certificate.and_then(Certificate::issuer),
        "not_before": certificate.and_then(|it| Some(it.not_before()?.to_string())),
        "not_after": certificate.and_then(|it| Some(it.not_after()?.to_string())),
        "serial": certificate.map(|it| hex(it.serial())),
        "thumbprints": certificate.map(|it| {
            json!({"sha1": hex(&it.sha1_thumbprint()), "sha256": hex(&it.sha256_thumbprint())})
        }),
        "fingerprints": {
            "ssh": key.ssh_fingerprint(),
            "spki": key.spki_fingerprint(),
            "jwk": key.jwk_thumbprint(),
            "github": key.github_fingerprint(),
            "ec2_imported": key.ec2_imported_fingerprint(),
            "ec2_created": entry.private_key().ok().map(|key| key.ec2_created_fingerprint()),
        },
    })
}

fn label(name: &str) -> String {
    format!("{:17}", format!("{name}:"))
}

/// The same `facts` for a person. `is_alone` says that the file has no other key.
fn table(entry: &Entry, key: &PublicKey, facts: &Value, is_alone: bool) -> String {
    let kind = if entry.is_private() { "private" } else { "public" };
    let weak = if key.bits() < 2048 { " (weak)" } else { "" };
    let certificate = entry.certificates().next();
    let fact = |path: &str, remark: &str| Some(printable(facts.pointer(path)?.as_str()?) + remark);
    // A certificate is known by its own thumbprints, which its key's could be mistaken for.
    let of_key =
        |path, remark| fact(path, remark).filter(|_| entry.format() != Format::Certificate);
    let rows = [
        ("key", Some(format!("RSA {kind} key"))),
        ("file", fact("/file", "")),
        ("position", (!is_alone).then(|| facts["position"].to_string())),
        ("line", entry.line().filter(|_| !is_alone).map(|line| line.to_string())),
        ("format", Some(entry.format().to_string())),
        ("size", Some(format!("{} bits{weak}", key.bits()))),
        ("exponent", Some(key.exponent().to_string())),
        ("protection", fact("/protection", "").or(entry.is_private().then(|| "none".into()))),
        ("restriction", fact("/restriction", "")),
        ("comment", fact("/comment", "")),
        ("subject", fact("/subject", "")),
        ("issuer", fact("/issuer", "")),
        ("names", facts["names"].as_array().and_then(|names| on_one_line(names))),
        ("not before", certificate.map(|it| date(it.not_before(), 1, " (not valid yet)"))),
        ("not after", certificate.map(|it| date(it.not_after(), -1, " (expired)"))),
        ("serial", fact("/serial", "")),
        ("SHA-1", fact("/thumbprints/sha1", " (thumbprint)")),
        ("SHA-256", fact("/thumbprints/sha256", " (thumbprint)")),
        ("key ID", fact("/kid", "")),
        ("SSH fingerprint", of_key("/fingerprints/ssh", "")),
        ("SPKI SHA-256", fact("/fingerprints/spki", "")),
        ("JWK thumbprint", of_key("/fingerprints/jwk", "")),
        ("GitHub", of_key("/fingerprints/github", " (GitHub Apps, Snowflake)")),
        ("EC2 imported", of_key("/fingerprints/ec2_imported", " (if imported to EC2)")),
        ("EC2 created", of_key("/fingerprints/ec2_created", " (if made by EC2)")),
    ];
    rows.into_iter().filter_map(|(name, value)| Some(label(name) + &value? + "\n")).collect()
}

/// The names on one line. A name is quoted and escaped if it could be mistaken for several, or has
/// characters that could control the terminal.
fn on_one_line(names: &[Value]) -> Option<String> {
    let is_plain = |byte: u8| byte.is_ascii_graphic() && !b",\"".contains(&byte);
    let show = |it: &str| if it.bytes().all(is_plain) { it.into() } else { format!("{it:?}") };
    let shown = Vec::from_iter(names.iter().filter_map(Value::as_str).map(show));
    (!shown.is_empty()).then(|| shown.join(", "))
}

/// A date, followed by `remark` if the time until it has this `sign`.
fn date(date: Option<Date>, sign: i64, remark: &str) -> String {
    let Some(date) = date else { return "cannot be read".into() };
    format!("{date}{}", if seconds_until(date).signum() == sign { remark } else { "" })
}
