//! `rsakit inspect`

use std::path::{Path, PathBuf};

use rsakit::format::{Certificate, Date, Entry, Format, KeyFile, Request, named_numbers};
use rsakit::{PrivateKey, PublicKey, Zeroizing};

use super::folder::{Tally, holds_no_rsa_key, visit};
use super::verdict::seconds_until;
use crate::failure::{Failure, Outcome, printable};
use crate::keys::{self, Loader, Need};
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

/// One key to be shown, with its place among the other keys and files.
struct Shown<'a> {
    file: Option<&'a Path>,
    /// The key's position in its file, counting from 1 as `--select` does.
    position: usize,
    is_alone: bool,
    entry: &'a Entry,
    key: PublicKey,
    private: Option<PrivateKey>,
}

impl Args {
    pub fn run(self) -> Outcome {
        let (paths, loader, mut is_first) =
            (keys::or_piped(&self.files)?, self.keys.loader(), true);
        let Tally { files, failed } = visit(&paths, |path, is_found| {
            let file = match loader.unlocker.parse(&keys::read(path)?) {
                Err(error) if is_found && holds_no_rsa_key(&error) => return Ok(false),
                file => file.map_err(|error| keys::about(path, error))?,
            };
            self.file(&loader, file, path, is_found || paths.len() > 1, &mut is_first)
                .map(|()| true)
        })?;
        if failed > 0 {
            let cause = format!("{failed} of the {files} files could not be read in full");
            return Err(Failure::new(cause, "mend or leave out those named above"));
        }
        Ok(())
    }

    fn file(
        &self,
        loader: &Loader<'_>,
        mut file: KeyFile,
        path: &Path,
        is_named: bool,
        is_first: &mut bool,
    ) -> Outcome {
        let need = if self.show_secrets { Need::Whole } else { Need::Public };
        let indices = loader.all(&mut file, path, need)?;
        let is_alone = file.entries().len() == 1;
        let mut unusable = if loader.which.is_some() { 0 } else { file.unreadable() };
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
            let (file, private) = (is_named.then(|| input::name(path)), entry.private_key().ok());
            self.show(
                &Shown { file, position, is_alone, entry, key, private },
                std::mem::take(is_first),
            )?;
        }
        if unusable > 0 {
            return Err(Failure::new(
                format!("{}: {unusable} of its keys cannot be used", input::name(path).display()),
                "mend or remove those that the warnings name",
            ));
        }
        Ok(())
    }

    fn show(&self, shown: &Shown<'_>, is_first: bool) -> Outcome {
        let private = shown.private.as_ref().filter(|_| self.show_secrets);
        if private.is_some() {
            output::Destination::Standard.expect_secret()?;
        }
        let is_wanted = self.json || self.show_secrets || self.hex;
        let numbers = is_wanted.then(|| named_numbers(&shown.key, private, self.hex));
        let numbers: Vec<Secret> = numbers.unwrap_or_default();
        if self.json {
            return print(
                &output::fully_escaped(json(shown)),
                &numbers,
                |name| [format!(",\"{name}\":\""), "\"".into()],
                "}\n",
            );
        }
        let start = format!("{}{}", if is_first { "" } else { "\n" }, table(shown));
        print(&start, &numbers, |name| [label(name), "\n".into()], "")
    }
}

/// A number's name, and its digits, which may be secret.
type Secret = (String, Zeroizing<Vec<u8>>);

/// Prints `start`, then each of `secrets`, then `end`. Given a secret's name, `around` returns the
/// text to put before its digits and the text to put after them.
fn print(start: &str, secrets: &[Secret], around: fn(&str) -> [String; 2], end: &str) -> Outcome {
    let frames: Vec<[String; 2]> = secrets.iter().map(|(name, _)| around(name)).collect();
    let mut parts = vec![start.as_bytes()];
    for ([before, after], (_, digits)) in frames.iter().zip(secrets) {
        parts.extend([before.as_bytes(), digits, after.as_bytes()]);
    }
    parts.push(end.as_bytes());
    // `concat` allocates once, at the full size, so it leaves no copy of a secret in freed memory.
    output::print_bytes(&Zeroizing::new(parts.concat()))
}

fn label(name: &str) -> String {
    format!("{:17}", format!("{name}:"))
}

fn table(Shown { file, position, is_alone, entry, key, private }: &Shown<'_>) -> String {
    let kind = if entry.is_private() { "private" } else { "public" };
    let weak = if key.bits() < 2048 { " (weak)" } else { "" };
    let protection = entry.protection().or(entry.is_private().then_some("none"));
    let (certificate, (subject, names)) = (entry.certificates().next(), subject_and_names(entry));
    // A certificate is known by its own thumbprints, which its key's could be mistaken for.
    let of_key = |text: String| (entry.format() != Format::Certificate).then_some(text);
    let created = private.as_ref().map(PrivateKey::ec2_created_fingerprint);
    let rows = [
        ("key", Some(format!("RSA {kind} key"))),
        ("file", file.map(|path| printable(&path.display().to_string()))),
        ("position", (!is_alone).then(|| position.to_string())),
        ("line", entry.line().filter(|_| !is_alone).map(|line| line.to_string())),
        ("format", Some(entry.format().to_string())),
        ("size", Some(format!("{} bits{weak}", key.bits()))),
        ("exponent", Some(key.exponent().to_string())),
        ("protection", protection.map(String::from)),
        ("restriction", entry.restriction()),
        ("comment", entry.comment().map(String::from)),
        ("subject", subject),
        ("issuer", certificate.and_then(Certificate::issuer)),
        ("names", names.as_deref().and_then(on_one_line)),
        ("not before", certificate.map(|it| date(it.not_before(), 1, " (not valid yet)"))),
        ("not after", certificate.map(|it| date(it.not_after(), -1, " (expired)"))),
        ("serial", certificate.map(|it| hex(it.serial()))),
        ("SHA-1", certificate.map(|it| format!("{} (thumbprint)", hex(&it.sha1_thumbprint())))),
        ("SHA-256", certificate.map(|it| format!("{} (thumbprint)", hex(&it.sha256_thumbprint())))),
        ("key ID", entry.key_id().map(String::from)),
        ("SSH fingerprint", of_key(key.ssh_fingerprint())),
        ("SPKI SHA-256", Some(key.spki_fingerprint())),
        ("JWK thumbprint", of_key(key.jwk_thumbprint())),
        ("GitHub", of_key(format!("{} (GitHub Apps, Snowflake)", key.github_fingerprint()))),
        (
            "EC2 imported",
            of_key(format!("{} (if imported to EC2)", key.ec2_imported_fingerprint())),
        ),
        ("EC2 created", created.map(|it| format!("{it} (if made by EC2)"))),
    ];
    rows.into_iter()
        .filter_map(|(name, value)| Some(format!("{}{}\n", label(name), value?)))
        .collect()
}

/// The names on one line. A name is quoted and escaped if it could be mistaken for several, or has
/// characters that could control the terminal.
fn on_one_line(names: &[String]) -> Option<String> {
    let is_plain =
        |name: &str| name.bytes().all(|it| it.is_ascii_graphic() && !b",\"".contains(&it));
    let show = |name: &String| if is_plain(name) { name.clone() } else { format!("{name:?}") };
    (!names.is_empty()).then(|| Vec::from_iter(names.iter().map(show)).join(", "))
}

/// The subject and the names of the entry's certificate or request, if it has one.
fn subject_and_names(entry: &Entry) -> (Option<String>, Option<Vec<String>>) {
    match entry.certificates().next() {
        Some(certificate) => (certificate.subject(), Some(certificate.names())),
        None => (entry.request().and_then(Request::subject), entry.request().map(Request::names)),
    }
}

/// A date, followed by `remark` if the time until it has this `sign`.
fn date(date: Option<Date>, sign: i64, remark: &str) -> String {
    let Some(date) = date else { return "cannot be read".into() };
    format!("{date}{}", if seconds_until(date).signum() == sign { remark } else { "" })
}

fn hex(bytes: &[u8]) -> String {
    format!("{:x}", base16ct::HexDisplay(bytes))
}

/// The key's JSON object, without its numbers and its closing brace. The caller adds those, so that
/// secret digits stay in memory that is wiped.
fn json(Shown { file, position, entry, key, private, .. }: &Shown<'_>) -> String {
    let fingerprints = serde_json::json!({
        "ssh": key.ssh_fingerprint(),
        "spki": key.spki_fingerprint(),
        "jwk": key.jwk_thumbprint(),
        "github": key.github_fingerprint(),
        "ec2_imported": key.ec2_imported_fingerprint(),
        "ec2_created": private.as_ref().map(PrivateKey::ec2_created_fingerprint),
    });
    let (certificate, (subject, names)) = (entry.certificates().next(), subject_and_names(entry));
    let thumbprints = certificate.map(|it| {
        serde_json::json!({"sha1": hex(&it.sha1_thumbprint()), "sha256": hex(&it.sha256_thumbprint())})
    });
    let members = [
        ("bits", key.bits().into()),
        ("private", entry.is_private().into()),
        ("format", entry.format().name().into()),
        ("line", entry.line().into()),
        ("protection", entry.protection().into()),
        ("restriction", entry.restriction().into()),
        ("comment", entry.comment().into()),
        ("kid", entry.key_id().into()),
        ("fingerprints", fingerprints),
        ("subject", subject.into()),
        ("position", (*position).into()),
        ("file", file.map(Path::to_string_lossy).into()),
        ("issuer", certificate.and_then(Certificate::issuer).into()),
        ("names", names.into()),
        ("not_before", certificate.and_then(|it| Some(it.not_before()?.to_string())).into()),
        ("not_after", certificate.and_then(|it| Some(it.not_after()?.to_string())).into()),
        ("serial", certificate.map(|it| hex(it.serial())).into()),
        ("thumbprints", thumbprints.into()),
    ];
    format!("{{{}", members.map(|(name, value)| format!("\"{name}\":{value}")).join(","))
}
