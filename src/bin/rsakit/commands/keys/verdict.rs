//! The output of `check`: a verdict on each key or group, as text or JSON, and the final summary.

use std::path::PathBuf;

use rsakit::for_command::GroupReport;
use rsakit::key::audit::{Finding, Report, Severity};
use serde_json::{Value, json};

use crate::failure::printable;

/// Where a key or a group was found.
pub struct Place {
    pub file: PathBuf,
    pub line: Option<usize>,
    /// The file's name, with a line or a position if the file holds more than one key or group.
    pub name: String,
    pub is_in_folder: bool,
    pub warnings: Vec<String>,
    /// The file's permissions, if they let others read it.
    pub open_mode: Option<u32>,
    /// If this file and its partner (`F` and `F.pub`) are not the two halves of one key, the
    /// reason.
    pub pair_fault: Option<String>,
}

/// A finding, about the numbers or about their file.
struct Remark<'a> {
    severity: Severity,
    kind: &'static str,
    message: String,
    /// The name of another key that is involved.
    other: Option<&'a str>,
}

impl<'a> Remark<'a> {
    fn new(finding: &Finding, all: &'a [Place]) -> Self {
        let other = finding.other_key().map(|i| all[i].name.as_str());
        Self {
            severity: finding.severity(),
            kind: finding.kind().name(),
            message: finding.to_string(),
            other,
        }
    }
}

pub struct Verdict<'a> {
    place: &'a Place,
    /// A description of the key or group. It is `None` if that is weak or invalid.
    summary: Option<String>,
    remarks: Vec<Remark<'a>>,
    /// The JSON members that differ between a key and a group.
    facts: Value,
}

impl<'a> Verdict<'a> {
    /// The verdict on a key, with only the findings that `wanted` accepts. `all` has the place of
    /// every key, so that a finding can name another.
    pub fn of_key(
        report: &Report,
        wanted: impl Fn(&&Finding) -> bool,
        place: &'a Place,
        all: &'a [Place],
    ) -> Self {
        let kind = if report.is_private() { "private" } else { "public" };
        let exposed = place.open_mode.filter(|_| report.is_private()).map(|mode| Remark {
            severity: Severity::Note,
            kind: "permissions",
            message: format!(
                "other users may read this private key (mode {mode:03o}); use chmod 600"
            ),
            other: None,
        });
        let unpaired = place.pair_fault.clone().map(|message| Remark {
            severity: Severity::Invalid,
            kind: "pair",
            message,
            other: None,
        });
        let is_sound = report.is_sound() && unpaired.is_none();
        let findings = report.findings().iter().filter(wanted);
        Self {
            place,
            summary: is_sound.then(|| format!("{}-bit {kind} key", report.bits())),
            remarks: findings
                .map(|finding| Remark::new(finding, all))
                .chain(unpaired)
                .chain(exposed)
                .collect(),
            facts: json!({"bits": report.bits(), "private": report.is_private()}),
        }
    }

    pub fn of_group(report: &GroupReport, place: &'a Place) -> Self {
        let facts = json!({"bits": report.bits, "private": false, "safe": report.is_safe});
        let remarks = report.findings.iter().map(|finding| Remark::new(finding, &[])).collect();
        Self { place, summary: report.summary.clone(), remarks, facts }
    }

    pub fn worst(&self) -> Option<Severity> {
        self.remarks.iter().map(|remark| remark.severity).max()
    }

    /// A line for each finding. For a sound key or group, an "ok" line comes first, unless
    /// `is_quiet`.
    pub fn lines(&self, is_quiet: bool) -> Vec<String> {
        let findings = self.remarks.iter().map(|Remark { severity, message, other, .. }| {
            let other = other.map(|name| format!(" ({name})")).unwrap_or_default();
            format!("{}: {message}{other}", severity.name())
        });
        let ok = self.summary.iter().filter(|_| !is_quiet).map(|summary| format!("ok: {summary}"));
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
        object["sound"] = self.summary.is_some().into();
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
