//! `rsakit check`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rsakit::ErrorKind;
use rsakit::for_command::{Group, GroupReport, is_no_key, read_groups};
use rsakit::format::KeyFile;
use rsakit::key::audit::{Audit, Finding, Kind, Report};
use serde_json::{Value, json};

use super::folder::files_under;
use crate::failure::{Failure, Outcome, printable, tell, warn};
use crate::keys::{self, Need};
use crate::progress::Meter;
use crate::{input, output};

/// Audit keys: whether each is valid and strong, and whether any share a prime
///
/// Each line gives a key, then ok, note, weak or invalid, then what was found. The exit status is
/// 1 if a key is weak or invalid. Give all your keys at once, since shared primes are found only
/// among those given. No factor or other secret is printed.
///
/// Of Diffie-Hellman parameters and OpenSSH's moduli file, it says whether p is safe and g fits.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit check key.pem
  rsakit check certificates/*.pem ~/.ssh/authorized_keys --json
  rsakit check /etc/ssl/private dhparam.pem")]
pub struct Args {
    /// Files, folders to search, or - for standard input; every key in each is checked
    #[arg(required = true, value_name = "KEY")]
    files: Vec<PathBuf>,

    /// Print one JSON object a line for each key
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    keys: keys::Args,
}

/// Where a key or a group was found.
struct Place {
    file: PathBuf,
    line: Option<usize>,
    /// The file's name, and what tells this from others in it.
    name: String,
    warnings: Vec<String>,
}

/// All that is to be checked.
#[derive(Default)]
struct Gathered<'a> {
    audit: Audit<'a>,
    key_places: Vec<Place>,
    groups: Vec<Group>,
    group_places: Vec<Place>,
    unread: usize,
    /// The files in folders that hold no RSA key.
    passed_over: usize,
}

impl Args {
    pub fn run(self) -> Outcome {
        let meter = Meter::new();
        let progress = |done: f64| meter.show(|| format!("checking: {:.0}%", 100.0 * done));
        let audit = Audit::new().threads(0).progress(progress);
        let Gathered { audit, key_places, groups, group_places, unread, .. } =
            self.gather(audit)?;
        let (reports, group_reports) = (audit.run()?, Group::check_all(&groups, progress));
        drop(audit);
        drop(meter);

        let keys = reports.iter().zip(&key_places).map(|(report, place)| {
            // A finding says what a warning would call repaired, or would say again.
            let is_told = |it: &Finding| matches!(it.kind(), Kind::Crt | Kind::Certificate);
            if !report.findings().iter().any(is_told) {
                place.warnings.iter().for_each(|text| warn(format_args!("{}: {text}", place.name)));
            }
            self.describe(&Verdict::of_key(report), place, &key_places)
        });
        let groups = group_reports.iter().zip(&group_places);
        let groups =
            groups.map(|(report, place)| self.describe(&Verdict::of_group(report), place, &[]));
        let printed = keys.chain(groups).flatten().try_for_each(output::print_line);
        let verdict = if unread > 0 {
            Err(Failure::new(
                format!("the check is incomplete: {unread} of the files or keys could not be read"),
                "mend or leave out those named above",
            ))
        } else if reports.iter().all(Report::is_sound)
            && group_reports.iter().all(|it| it.summary.is_some())
        {
            Ok(())
        } else {
            Err(Failure::no())
        };
        // A closed pipe must not turn a failed check into a pass.
        verdict.and(printed)
    }

    fn gather<'a>(&self, audit: Audit<'a>) -> Outcome<Gathered<'a>> {
        let mut all = Gathered { audit, ..Gathered::default() };
        for named in &self.files {
            let is_folder = !input::is_standard(named) && named.is_dir();
            let paths = if is_folder { files_under(named) } else { vec![Ok(named.clone())] };
            for path in paths {
                match path.and_then(|path| self.add(&mut all, &path, is_folder)) {
                    Ok(()) => {}
                    Err(failure) if self.files.len() == 1 && !is_folder => return Err(failure),
                    Err(failure) => {
                        failure.report();
                        all.unread += 1;
                    }
                }
            }
        }
        if all.key_places.is_empty() && all.groups.is_empty() && all.unread == 0 {
            return Err(Failure::new(
                "there is no RSA key in any of those files",
                "check the folder's name",
            ));
        } else if all.passed_over > 0 {
            tell(format_args!("files passed over, as they hold no RSA key: {}", all.passed_over));
        }
        Ok(all)
    }

    /// Adds what is in a file. One that was only `found` in a folder may hold anything else.
    fn add(&self, all: &mut Gathered<'_>, path: &Path, found: bool) -> Outcome {
        if found && path.metadata().is_ok_and(|about| about.len() > KeyFile::MAX_BYTES as u64) {
            all.passed_over += 1;
            return Ok(());
        }
        let bytes = keys::read(path)?;
        let groups = read_groups(&bytes).map_err(|error| keys::about(path, error))?;
        // Parameters in DER have the shape of a key, and no line.
        let parsed =
            groups.first().is_none_or(|(line, _)| line.is_some()).then(|| self.keys.parse(&bytes));
        let (has_groups, mut lines) =
            (!groups.is_empty(), Vec::from_iter(groups.iter().map(|it| it.0)));
        let mut file = match parsed {
            Some(Ok(file)) => Some(file),
            Some(Err(error)) if is_no_key(&error) || error.kind() == ErrorKind::InvalidInput => {
                if !found && !has_groups {
                    return Err(keys::about(path, error));
                }
                all.passed_over += usize::from(!has_groups);
                None
            }
            Some(Err(error)) => return Err(keys::about(path, error)),
            None => None,
        };
        let mut indices: Vec<usize> = Vec::new();
        if let Some(file) = &mut file {
            indices = self.keys.all(file, path, Need::Whole)?;
            keys::warn_of_mismatches(file, path);
            all.unread += if self.keys.is_selecting() { 0 } else { file.unreadable() };
        }
        let entries = file.as_ref().map_or(&[][..], KeyFile::entries);
        lines.splice(..0, entries.iter().map(|entry| entry.line()));
        let place = places(path, &lines);
        for i in indices {
            all.audit.add_entry(&entries[i])?;
            all.key_places.push(Place { warnings: entries[i].warnings(), ..place(i) });
        }
        all.group_places.extend((entries.len()..lines.len()).map(&place));
        all.groups.extend(groups.into_iter().map(|(_, group)| group));
        Ok(())
    }

    fn describe(&self, verdict: &Verdict<'_>, place: &Place, all: &[Place]) -> Vec<String> {
        if self.json {
            vec![verdict.object(place, all).to_string()]
        } else {
            verdict.lines(place, all)
        }
    }
}

/// Gives the place of each thing in a file, from the `lines` of all.
fn places(path: &Path, lines: &[Option<usize>]) -> impl Fn(usize) -> Place {
    let file = input::name(path);
    let by_line = lines.iter().flatten().collect::<HashSet<&usize>>().len() == lines.len();
    move |i: usize| {
        let name = match lines[i] {
            _ if lines.len() == 1 => file.display().to_string(),
            Some(line) if by_line => format!("{}:{line}", file.display()),
            _ => format!("{}#{}", file.display(), i + 1),
        };
        Place { file: file.into(), line: lines[i], name, warnings: Vec::new() }
    }
}

/// What is said of a key or a group.
struct Verdict<'a> {
    /// What it is, if it is sound.
    summary: Option<String>,
    findings: &'a [Finding],
    /// The members of its JSON that depend on its kind.
    facts: Value,
}

impl<'a> Verdict<'a> {
    fn of_key(report: &'a Report) -> Self {
        let kind = if report.is_private() { "private" } else { "public" };
        Self {
            summary: report.is_sound().then(|| format!("{}-bit {kind} key", report.bits())),
            findings: report.findings(),
            facts: json!({"bits": report.bits(), "private": report.is_private()}),
        }
    }

    fn of_group(report: &'a GroupReport) -> Self {
        let facts = json!({"bits": report.bits, "private": false, "safe": report.is_safe});
        Self { summary: report.summary.clone(), findings: &report.findings, facts }
    }

    fn lines(&self, place: &Place, all: &[Place]) -> Vec<String> {
        let findings = self.findings.iter().map(|finding| {
            let other = finding.other_key().map(|i| format!(" ({})", all[i].name));
            format!("{}: {finding}{}", finding.severity().name(), other.unwrap_or_default())
        });
        let ok = self.summary.iter().map(|summary| format!("ok: {summary}"));
        ok.chain(findings).map(|text| printable(&format!("{}: {text}", place.name))).collect()
    }

    fn object(&self, place: &Place, all: &[Place]) -> Value {
        let findings = self.findings.iter().map(|finding| {
            json!({
                "severity": finding.severity().name(),
                "kind": finding.kind().name(),
                "message": finding.to_string(),
                "other": finding.other_key().map(|i| &all[i].name),
            })
        });
        let mut object = self.facts.clone();
        object["key"] = place.name.as_str().into();
        object["file"] = place.file.to_string_lossy().into();
        object["line"] = place.line.into();
        object["sound"] = self.summary.is_some().into();
        object["findings"] = findings.collect();
        object
    }
}
