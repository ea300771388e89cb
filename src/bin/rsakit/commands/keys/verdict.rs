//! The output of `check`: a verdict on each key or group, as text or JSON, and the final summary.

use std::path::PathBuf;
use std::time::UNIX_EPOCH;

use rsakit::arith::jacobi;
use rsakit::dh::Verdict::{BadGenerator, Sound};
use rsakit::format::{Certificate, Date};
use rsakit::key::audit::{Finding, Group, GroupReport, Kind, Report, Severity};
use serde_json::{Value, json};

use crate::failure::printable;

/// A finding, about the numbers or about their file.
pub struct Remark {
    severity: Severity,
    kind: &'static str,
    message: String,
    /// The index of another key that is involved.
    other: Option<usize>,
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

    fn of(finding: &Finding) -> Self {
        let (severity, kind, other) = (finding.severity(), finding.kind(), finding.other_key());
        Self { severity, kind: kind.name(), message: finding.to_string(), other }
    }
}

/// How far off `date` is. That is negative if it has passed.
pub fn seconds_until(date: Date) -> i64 {
    date.unix_time() - UNIX_EPOCH.elapsed().unwrap_or_default().as_secs() as i64
}

/// A key or a group: where it is, and what has been found about it.
#[derive(Default)]
pub struct Verdict {
    pub file: PathBuf,
    pub line: Option<usize>,
    /// The file's name, with a line or a position if the file holds more than one key or group.
    pub name: String,
    /// Whether to leave out the note that the key duplicates its own other half.
    pub skips_half: bool,
    pub remarks: Vec<Remark>,
    /// What the key or group is, for its "ok" line.
    pub description: String,
    /// The JSON members that differ between a key and a group.
    pub facts: Value,
}

impl Verdict {
    /// Adds the audit's `report` to the remarks on the key's file. `is_other_half` says that the key
    /// is a duplicate only as the public half of a private key, or the reverse.
    pub fn add_key(&mut self, report: &Report, is_other_half: bool) {
        // The reader's notes would repeat a finding of these kinds, or say that it had been mended.
        if report.findings().iter().any(|it| matches!(it.kind(), Kind::Crt | Kind::Certificate)) {
            self.remarks.retain(|it| it.kind != "file");
        }
        let is_expected = is_other_half && self.skips_half;
        let is_news = |it: &&Finding| !is_expected || it.kind() != Kind::Duplicate;
        self.remarks.splice(..0, report.findings().iter().filter(is_news).map(Remark::of));
        let kind = if report.is_private() { "private" } else { "public" };
        self.description = format!("{}-bit {kind} key", report.bits());
        self.facts = json!({"bits": report.bits(), "private": report.is_private()});
    }

    pub fn add_group(&mut self, group: &Group, report: &GroupReport) {
        let (p, g) = (group.parameters.prime(), group.parameters.generator());
        let (bits, is_safe) = (p.bits(), matches!(report.verdict, Sound | BadGenerator));
        let generated = match &group.q {
            Some(q) if !is_safe => &format!("a subgroup whose prime order has {} bits", q.bits()),
            _ if jacobi(g.clone(), p.clone()) == Ok(1) => "the subgroup of prime order (p - 1)/2",
            _ => "the whole group",
        };
        let prime = format!("{bits}-bit {}prime", if is_safe { "safe " } else { "" });
        let g = if g.bits() <= 32 { &format!("g = {g}") } else { "g" };
        self.description = format!("DH parameters: p is a {prime}, and {g} generates {generated}");
        self.facts = json!({"bits": bits, "private": false, "safe": is_safe});
        self.remarks.extend(report.findings.iter().map(Remark::of));
    }

    pub fn worst(&self) -> Option<Severity> {
        self.remarks.iter().map(|remark| remark.severity).max()
    }

    /// A line for each finding. For a sound key or group, an "ok" line comes first, unless
    /// `is_quiet`. `all` has the verdict on every key, so that a finding can name another.
    pub fn lines(&self, all: &[Self], is_quiet: bool) -> Vec<String> {
        let findings = self.remarks.iter().map(|Remark { severity, message, other, .. }| {
            let other = other.map(|i| format!(" ({})", all[i].name)).unwrap_or_default();
            format!("{}: {message}{other}", severity.name())
        });
        let is_ok = !is_quiet && self.worst() <= Some(Severity::Note);
        let ok = is_ok.then(|| format!("ok: {}", self.description)).into_iter();
        ok.chain(findings).map(|text| printable(&format!("{}: {text}", self.name))).collect()
    }

    pub fn object(&self, all: &[Self]) -> Value {
        let findings = self.remarks.iter().map(|Remark { severity, kind, message, other }| {
            let other = other.map(|i| &all[i].name);
            json!({"severity": severity.name(), "kind": kind, "message": message, "other": other})
        });
        let mut object = self.facts.clone();
        object["key"] = self.name.as_str().into();
        object["file"] = self.file.to_string_lossy().into();
        object["line"] = self.line.into();
        object["sound"] = (self.worst() <= Some(Severity::Note)).into();
        object["findings"] = findings.collect();
        object
    }
}

/// The summary line for `all` the verdicts, of which so many are on Diffie-Hellman `groups`.
pub fn summary(all: &[Verdict], groups: usize) -> String {
    let what = match groups {
        0 => "keys",
        _ if groups == all.len() => "groups",
        _ => "keys and groups",
    };
    let [ok, noted, weak, invalid] =
        [None, Some(Severity::Note), Some(Severity::Weak), Some(Severity::Invalid)]
            .map(|severity| all.iter().filter(|it| it.worst() == severity).count());
    let (count, sound) = (all.len(), ok + noted);
    format!(
        "checked {count} {what}: {sound} ok ({noted} with notes), {weak} weak, {invalid} invalid"
    )
}
