//! `rsakit check`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use rsakit::ErrorKind;
use rsakit::format::{Entry, KeyFile};
use rsakit::key::audit::{Audit, Finding, Group, Kind, Report, Severity};

use super::folder::{check_complete, holds_no_rsa_key, visit};
use super::halves::Halves;
use super::verdict::{Remark, Verdict, summary};
use crate::failure::{Failure, Outcome, tell};
use crate::keys::{self, Need};
use crate::progress::Meter;
use crate::{input, number, output};

/// Audit keys: whether each is valid and strong, and whether any share a prime
///
/// Each line gives a key, then ok, note, weak or invalid, then what was found. The exit status is
/// 1 if a key is weak or invalid. Give all your keys at once, since shared primes are found only
/// among those given. No factor or other secret is printed.
///
/// A certificate that has expired, or is not valid yet, gets a note.
///
/// Where both FILE and FILE.pub are checked, they must be the two halves of one key.
///
/// For Diffie-Hellman parameters and OpenSSH's moduli file, it says whether p is a safe prime and g
/// is a suitable generator.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit check key.pem
  rsakit check site.crt --valid-for 30
  rsakit check certificates/*.pem ~/.ssh/authorized_keys --json
  rsakit check --quiet /etc/ssl/private dhparam.pem")]
pub struct Args {
    /// Files, folders to search, or - for standard input; every key in each is checked
    #[arg(required = true, value_name = "KEY")]
    files: Vec<PathBuf>,

    /// Exit with 1 unless every certificate is valid from now until this many days ahead
    #[arg(long, value_name = "DAYS", value_parser = number::small::<u64>, allow_hyphen_values = true)]
    valid_for: Option<u64>,

    /// Print one JSON object a line for each key
    #[arg(long)]
    json: bool,

    /// Print only findings, and nothing for a key that has none
    #[arg(short, long)]
    quiet: bool,

    #[command(flatten)]
    keys: keys::Args,
}

/// All that is to be checked.
#[derive(Default)]
struct Gathered<'a> {
    audit: Audit<'a>,
    /// What is known of each key in the audit, and of each group, before they are checked.
    of_keys: Vec<Verdict>,
    of_groups: Vec<Verdict>,
    groups: Vec<Group>,
    halves: Halves,
    unread: usize,
    has_certificate: bool,
}

impl Args {
    pub fn run(self) -> Outcome {
        let meter = Meter::new();
        let progress = |done: f64| meter.show(|| format!("checking: {:.0}%", 100.0 * done));
        let audit = Audit::new().threads(0).progress(progress);
        let Gathered { audit, of_keys: mut all, mut of_groups, groups, unread, .. } =
            self.gather(audit)?;
        let (reports, group_reports) = (audit.run()?, audit.check_groups(&groups));
        drop(audit);
        drop(meter);

        for (i, is_other_half) in other_halves(&reports).enumerate() {
            all[i].add_key(&reports[i], is_other_half);
        }
        (0..groups.len()).for_each(|i| of_groups[i].add_group(&groups[i], &group_reports[i]));
        all.append(&mut of_groups);
        let printed = all.iter().try_for_each(|verdict| match self.json {
            true if self.quiet && verdict.worst().is_none() => Ok(()),
            true => output::print_line(verdict.object(&all)),
            false => verdict.lines(&all, self.quiet).iter().try_for_each(output::print_line),
        });
        if all.len() > 1 {
            tell(summary(&all, groups.len()));
        }
        check_complete(unread)?;
        // A closed pipe must not turn a failed check into a pass.
        let has_failed = all.iter().any(|it| it.worst() > Some(Severity::Note));
        if has_failed { Err(Failure::no()) } else { printed }
    }

    fn gather<'a>(&self, audit: Audit<'a>) -> Outcome<Gathered<'a>> {
        let mut all = Gathered { audit, ..Gathered::default() };
        all.unread += visit(&self.files, |path, is_found| all.add(self, path, is_found))?;
        if self.valid_for.is_some() && !all.has_certificate && all.unread == 0 {
            let cause = "--valid-for has no X.509 certificate to check, and a key has no dates";
            return Err(Failure::new(cause, "give the certificate's file"));
        }
        let mut faults = all.halves.faults();
        for key in &mut all.of_keys {
            let fault = faults.remove(&key.file);
            key.remarks.extend(fault.map(|text| Remark::new(Severity::Invalid, "pair", text)));
        }
        Ok(all)
    }
}

impl Gathered<'_> {
    /// Adds the keys and groups in a file, and returns whether there were any. `is_found` says that
    /// the file was found in a folder, in which case it is no error if it holds neither.
    fn add(&mut self, args: &Args, path: &Path, is_found: bool) -> Outcome<bool> {
        let bytes = keys::read(path)?;
        let groups = Group::parse_all(&bytes).map_err(|error| keys::about(path, error))?;
        // A group with no line number came from DER. Such a file looks like a PKCS#1 public key,
        // and must not be read as one too.
        let may_have_keys = groups.first().is_none_or(|it| it.line.is_some());
        let mut file = match may_have_keys.then(|| args.keys.parse(&bytes)).transpose() {
            Err(error) if error.kind() == ErrorKind::NotRsa && args.valid_for.is_some() => {
                let hint = "--valid-for cannot answer for this file, so name only the others";
                return Err(keys::about(path, error).with_hint(hint));
            }
            Err(error) if holds_no_rsa_key(&error) && (is_found || !groups.is_empty()) => None,
            file => file.map_err(|error| keys::about(path, error))?,
        };
        let mut indices = Vec::new();
        if let Some(file) = &mut file {
            indices = args.keys.all(file, path, Need::Whole)?;
            self.unread += if args.keys.select.is_some() { 0 } else { file.unreadable() };
        }
        let entries = file.as_ref().map_or(&[][..], KeyFile::entries);
        if args.keys.select.is_none() {
            self.halves.add(path, entries);
        }
        let lines = entries.iter().map(|entry| entry.line()).chain(groups.iter().map(|it| it.line));
        let lines: Vec<_> = lines.collect();
        let place = places(path, &lines, is_found || args.quiet);
        let mut mismatches = file.as_ref().map(KeyFile::mismatches).unwrap_or_default();
        // A certificate for another kind of key has no entry, so it is reported with the first one.
        let own: HashSet<_> =
            entries.iter().flat_map(Entry::certificates).map(|it| it.der()).collect();
        let all =
            file.iter().filter(|_| args.keys.select.is_none()).flat_map(KeyFile::certificates);
        let mut others = all.map(|it| &**it).filter(|it| !own.contains(it.der()));
        for (i, entry) in indices.into_iter().map(|i| (i, &entries[i])) {
            self.audit.add_entry(entry)?;
            let warnings = entry.warnings();
            mismatches.retain(|text| !warnings.contains(text));
            let notes = warnings.into_iter().map(|text| Remark::new(Severity::Note, "file", text));
            let mut remarks = Vec::from_iter(notes);
            if entry.is_private() {
                let unpaired = |text| Remark::new(Severity::Invalid, "pair", text);
                remarks.extend(mismatches.drain(..).map(unpaired).chain(exposure(path)));
            }
            for certificate in entry.certificates().chain(&mut others) {
                self.has_certificate = true;
                remarks.extend(Remark::on_validity(certificate, args.valid_for));
            }
            self.of_keys.push(Verdict { remarks, ..place(i) });
        }
        self.of_groups.extend((entries.len()..lines.len()).map(&place));
        self.groups.extend(groups);
        Ok(!lines.is_empty())
    }
}

/// For each key, whether it is a duplicate only because it is the other half of an earlier key: the
/// first public copy of a private key, or the first private copy of a public one.
fn other_halves(reports: &[Report]) -> impl Iterator<Item = bool> {
    let mut seen = HashSet::new();
    reports.iter().enumerate().map(move |(i, report)| {
        let duplicate = report.findings().iter().find(|it| it.kind() == Kind::Duplicate);
        let first = duplicate.and_then(Finding::other_key).unwrap_or(i);
        seen.insert((first, report.is_private())) && first != i
    })
}

/// Returns a function that starts the verdict on the key or group at an index, where `lines` has
/// the line number of each. It is named `FILE` if it is alone, `FILE:LINE` if each has a line of
/// its own, and otherwise `FILE#POSITION`.
fn places(path: &Path, lines: &[Option<usize>], skips_half: bool) -> impl Fn(usize) -> Verdict {
    let file = input::name(path);
    let by_line = lines.iter().flatten().collect::<HashSet<_>>().len() == lines.len();
    move |i: usize| {
        let name = match lines[i] {
            _ if lines.len() == 1 => file.display().to_string(),
            Some(line) if by_line => format!("{}:{line}", file.display()),
            _ => format!("{}#{}", file.display(), i + 1),
        };
        Verdict { file: file.into(), line: lines[i], name, skips_half, ..Verdict::default() }
    }
}

/// A note on the private key at `path`, if its group or others may read that file.
fn exposure(path: &Path) -> Option<Remark> {
    let about = path.metadata().ok().filter(|it| it.is_file() && !input::is_standard(path))?;
    #[cfg(unix)]
    let mode = std::os::unix::fs::MetadataExt::mode(&about) & 0o777;
    #[cfg(not(unix))]
    let (mode, _) = (0u32, about);
    let text = format!("other users may read this private key (mode {mode:03o}); use chmod 600");
    (mode & 0o044 != 0).then(|| Remark::new(Severity::Note, "permissions", text))
}
