//! The output of `check`: a verdict on each key or group, as text or JSON, and the final summary.

use std::path::PathBuf;
use std::time::UNIX_EPOCH;

use rsakit::arith::jacobi;
use rsakit::dh::Verdict::{BadGenerator, Sound};
use rsakit::format::{Certificate, Date};
use rsakit::key::audit::{Finding, Group, GroupReport, Kind, Report, Severity};
use serde_json::{Value, json};

use crate::failure::printable;

/// Where a key or a group was found.
pub struct Place {
    pub file: PathBuf,
    pub line: Option<usize>,
    /// The file's name, with a line or a position if the file holds more than one key or group.
    pub name: String,
    pub is_in_folder: bool,
    /// What the key's file shows, as opposed to its numbers.
    pub remarks: Vec<Remark>,
}

/// A finding, about the numbers or about their file.
#[derive(Clone)]
pub struct Remark {
    severity: Severity,
    kind: &'static str,
    message: String,
    /// The name of another key that is involved.
    other: Option<String>,
}

impl Remark {
    pub fn new(severity: Severity, kind: &'static str, message: String) -> Self {
        Self { severity, kind, message, other: None }
    }

    /// What is to be said if `certificate` is not valid from now until so many `days` ahead. Without
    /// `days`, it is only a note.
    pub fn on_validity(certificate: &Certificate, days: Option<u64>) -> Option<Self> {
        let severity = if days.is_some() { Severity::Invalid } else { Severity::Note };
        let fault = match (certificate.not_before(), certificate.not_after(), days.unwrap_or(0)) {
            (_, Some(end), _) if seconds_until(end) < 0 => format!("expired on {end}"),
            (Some(start), ..) if seconds_until(start) > 0 => format!("is not valid until {start}"),
            (None, ..) | (_, None, _) => "has a date that cannot be read".into(),
            (_, Some(end), days) if seconds_until(end) as u64 / 86_400 < days => {
                format!("expires on {end}")
            }
            _ => return None,
        };
        let whose = certificate.subject().map(|it| format!(" of {it}")).unwrap_or_default();
        Some(Self::new(severity, "validity", format!("the certificate{whose} {fault}")))
    }

    /// `all` has the place of every key, so that the finding can name another.
    fn of(finding: &Finding, all: &[Place]) -> Self {
        let other = finding.other_key().map(|i| all[i].name.clone());
        Self { other, ..Self::new(finding.severity(), finding.kind().name(), finding.to_string()) }
    }
}

/// How far off `date` is. That is negative if it has passed.
pub fn seconds_until(date: Date) -> i64 {
    date.unix_time() - UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as i64
}

pub struct Verdict<'a> {
    place: &'a Place,
    /// What the key or group is, for its "ok" line.
    description: String,
    remarks: Vec<Remark>,
    /// The JSON members that differ between a key and a group.
    facts: Value,
}

impl<'a> Verdict<'a> {
    /// The verdict on a key. `all` has the place of every key. A finding that the key is a duplicate
    /// is left out if that `is_expected`.
    pub fn of_key(report: &Report, is_expected: bool, place: &'a Place, all: &[Place]) -> Self {
        let has = |kind| report.findings().iter().any(|it| it.kind() == kind);
        let found =
            report.findings().iter().filter(|it| !is_expected || it.kind() != Kind::Duplicate);
        // The reader's notes would repeat a finding of these kinds, or say that it had been mended.
        let is_told = has(Kind::Crt) || has(Kind::Certificate);
        let of_file = place.remarks.iter().filter(|it| !is_told || it.kind != "file").cloned();
        let kind = if report.is_private() { "private" } else { "public" };
        Self {
            place,
            description: format!("{}-bit {kind} key", report.bits()),
            remarks: found.map(|it| Remark::of(it, all)).chain(of_file).collect(),
            facts: json!({"bits": report.bits(), "private": report.is_private()}),
        }
    }

    pub fn of_group(group: &Group, report: &GroupReport, place: &'a Place) -> Self {
        let (p, g) = (group.parameters.prime(), group.parameters.generator());
        let (bits, is_safe) = (p.bits(), matches!(report.verdict, Sound | BadGenerator));
        let generated = match &group.q {
            Some(q) if !is_safe => &format!("a subgroup whose prime order has {} bits", q.bits()),
            _ if jacobi(g.clone(), p.clone()) == Ok(1) => "the subgroup of prime order (p - 1)/2",
            _ => "the whole group",
        };
        let prime = format!("{bits}-bit {}prime", if is_safe { "safe " } else { "" });
        let g = if g.bits() <= 32 { &format!("g = {g}") } else { "g" };
        Self {
            place,
            description: format!("DH parameters: p is a {prime}, and {g} generates {generated}"),
            remarks: report.findings.iter().map(|it| Remark::of(it, &[])).collect(),
            facts: json!({"bits": bits, "private": false, "safe": is_safe}),
        }
    }

    pub fn worst(&self) -> Option<Severity> {
        self.remarks.iter().map(|remark| remark.severity).max()
    }

    /// A line for each finding. For a sound key or group, an "ok" line comes first, unless
    /// `is_quiet`.
    pub fn lines(&self, is_quiet: bool) -> Vec<String> {
        let findings = self.remarks.iter().map(|Remark { severity, message, other, .. }| {
            let other = other.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
            format!("{}: {message}{other}", severity.name())
        });
        let is_ok = !is_quiet && self.worst() <= Some(Severity::Note);
        let ok = is_ok.then(|| format!("ok: {}", self.description)).into_iter();
        ok.chain(findings).map(|text| printable(&format!("{}: {text}", self.place.name))).collect()
    }

    pub fn object(&self) -> Value {
        let findings = self.remarks.iter().map(|Remark { severity, kind, message, other }| {
            json!({"severity": severity.name(), "kind": kind, "message": message, "other": other})
        });
        let mut object = self.facts.clone();
        object["key"] = self.place.name.as_str().into();
        object["file"] = self.place.file.to_string_lossy().into();
        object["line"] = self.place.line.into();
        object["sound"] = (self.worst() <= Some(Severity::Note)).into();
        object["findings"] = findings.collect();
        object
    }
}

/// The summary line. `worst` has the worst finding for each thing checked, and `groups` of those
/// things are Diffie-Hellman groups.
pub fn summary(worst: &[Option<Severity>], groups: usize) -> String {
    let what = match groups {
        0 => "keys",
        _ if groups == worst.len() => "groups",
        _ => "keys and groups",
    };
    let [ok, noted, weak, invalid] =
        [None, Some(Severity::Note), Some(Severity::Weak), Some(Severity::Invalid)]
            .map(|severity| worst.iter().filter(|&&it| it == severity).count());
    format!(
        "checked {} {what}: {} ok ({noted} with notes), {weak} weak, {invalid} invalid",
        worst.len(),
        ok + noted
    )
}
