//! `rsakit check`

use std::path::{Path, PathBuf};

use rsakit::format::Entry;
use rsakit::key::audit::{Audit, Kind, Report};
use serde_json::{Value, json};

use crate::failure::{Failure, Outcome, printable, warn};
use crate::keys::{self, Need};
use crate::progress::Meter;
use crate::{input, output};

/// Audit keys: whether each is valid and strong, and whether any share a prime
///
/// Each line gives a key, then ok, note, weak or invalid, then what was found. The exit status is
/// 1 if a key is weak or invalid. Give all your keys at once, since shared primes are found only
/// among those given. No factor or other secret is printed.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit check key.pem
  rsakit check certificates/*.pem ~/.ssh/authorized_keys --json")]
pub struct Args {
    /// The keys' files, or - for standard input; every key in each is checked
    #[arg(required = true, value_name = "KEY")]
    files: Vec<PathBuf>,

    /// Print one JSON object a line for each key
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    keys: keys::Args,
}

/// Where a key was found.
struct Place<'a> {
    file: &'a Path,
    line: Option<usize>,
    /// The file's name, and what tells the key from others in it.
    name: String,
    warnings: Vec<String>,
}

impl Args {
    pub fn run(self) -> Outcome {
        let paths: Vec<&Path> = self.files.iter().map(PathBuf::as_path).collect();
        input::one_from_stdin(&paths)?;
        let meter = Meter::new();
        let mut audit = Audit::new()
            .threads(0)
            .progress(|done| meter.show(|| format!("checking: {:.0}%", 100.0 * done)));
        let (mut places, mut unread) = (Vec::new(), 0);
        for path in paths {
            match self.keys.all(path, Need::Whole) {
                Ok(file) => {
                    file.entries().iter().try_for_each(|entry| audit.add_entry(entry))?;
                    places.extend(places_of(path, file.entries()));
                    unread += file.unreadable();
                }
                Err(failure) if self.files.len() == 1 => return Err(failure),
                Err(failure) => {
                    failure.report();
                    unread += 1;
                }
            }
        }
        let reports = audit.run()?;
        drop(audit);
        drop(meter);

        let describe = if self.json { object } else { lines };
        let printed = reports.iter().zip(&places).try_for_each(|(report, place)| {
            // A finding names the wrong CRT value, which a warning would call repaired.
            if report.findings().iter().all(|finding| finding.kind() != Kind::Crt) {
                place.warnings.iter().for_each(|text| warn(format_args!("{}: {text}", place.name)));
            }
            describe(report, place, &places).iter().try_for_each(output::print_line)
        });
        let verdict = if unread > 0 {
            Err(Failure::new(
                format!("the check is incomplete: {unread} of the files or keys could not be read"),
                "mend or leave out those named above",
            ))
        } else if reports.iter().all(Report::is_sound) {
            Ok(())
        } else {
            Err(Failure::no())
        };
        // A closed pipe must not turn a failed check into a pass.
        verdict.and(printed)
    }
}

fn places_of<'a>(path: &'a Path, entries: &[Entry]) -> Vec<Place<'a>> {
    let file = input::name(path);
    let by_line = entries.iter().is_sorted_by(|a, b| a.line().is_some() && a.line() < b.line());
    let place = |(entry, position): (&Entry, usize)| {
        let name = match entry.line() {
            _ if entries.len() == 1 => file.display().to_string(),
            Some(line) if by_line => format!("{}:{line}", file.display()),
            _ => format!("{}#{position}", file.display()),
        };
        Place { file, line: entry.line(), name, warnings: entry.warnings() }
    };
    entries.iter().zip(1..).map(place).collect()
}

fn lines(report: &Report, place: &Place<'_>, all: &[Place<'_>]) -> Vec<String> {
    let kind = if report.is_private() { "private" } else { "public" };
    let ok = report.is_sound().then(|| format!("ok: {}-bit {kind} key", report.bits()));
    let findings = report.findings().iter().map(|finding| {
        let other = finding.other_key().map(|i| format!(" ({})", all[i].name));
        format!("{}: {finding}{}", finding.severity().name(), other.unwrap_or_default())
    });
    ok.into_iter()
        .chain(findings)
        .map(|text| printable(&format!("{}: {text}", place.name)))
        .collect()
}

fn object(report: &Report, place: &Place<'_>, all: &[Place<'_>]) -> Vec<String> {
    let findings = report.findings().iter().map(|finding| {
        json!({
            "severity": finding.severity().name(),
            "kind": finding.kind().name(),
            "message": finding.to_string(),
            "other": finding.other_key().map(|i| &all[i].name),
        })
    });
    let object = json!({
        "key": place.name,
        "file": place.file.to_string_lossy(),
        "line": place.line,
        "bits": report.bits(),
        "private": report.is_private(),
        "sound": report.is_sound(),
        "findings": findings.collect::<Vec<Value>>(),
    });
    vec![object.to_string()]
}
