//! Which of a file's keys is meant: by what the file shows, or by a name that the user gives.

use std::collections::HashMap;

use super::names::{self, names};
use crate::format::model::certificate::{Certificate, Family};
use crate::format::model::entry::Entry;
use crate::format::model::skipped::Skipped;
use crate::{Error, ErrorKind, Result};

/// How many of a file's keys a message lists.
const LISTED: usize = 10;

/// A file's keys, which are known here by their indices, and what was passed over beside them.
#[derive(Clone, Copy)]
pub(super) struct Selector<'a> {
    pub(super) entries: &'a [Entry],
    pub(super) skipped: &'a [Skipped],
}

impl<'a> Selector<'a> {
    fn family(self) -> Family<'a> {
        let others = self.skipped.iter().filter_map(|it| it.certificate.as_deref());
        Family::new(self.entries.iter().filter_map(Entry::certificate).chain(others))
    }

    fn indices(self, wanted: impl Fn(&Entry) -> bool) -> Vec<usize> {
        (0..self.entries.len()).filter(|&i| wanted(&self.entries[i])).collect()
    }

    fn is_ca(self, index: usize) -> bool {
        self.entries[index].certificate().is_some_and(Certificate::is_ca)
    }

    /// Whether the file has both the private key at `index` and a certificate for it.
    fn has_own_certificate(self, index: usize) -> bool {
        let key = &self.entries[index];
        let is_own = |it: &Entry| it.certificate().is_some() && it.is_same_key(key);
        key.is_private() && self.entries.iter().any(is_own)
    }

    /// The indices of the entries that may be the file's own key: all of them, except a certificate
    /// that issued another one in the file.
    fn non_issuers(self) -> Vec<usize> {
        if self.entries.len() == 1 && self.skipped.is_empty() {
            return vec![0];
        }
        let family = self.family();
        self.indices(|entry| !entry.certificate().is_some_and(|it| family.is_issuer(it)))
    }

    /// One of each key among `indices`: a private one if there is any, or else the first.
    fn distinct(self, indices: &[usize]) -> Vec<usize> {
        let mut chosen = HashMap::new();
        for &i in indices {
            let earlier = chosen.entry(self.entries[i].identity()).or_insert(i);
            if self.entries[i].is_private() && !self.entries[*earlier].is_private() {
                *earlier = i;
            }
        }
        let mut chosen: Vec<usize> = chosen.into_values().collect();
        chosen.sort_unstable();
        chosen
    }

    /// The keys that belong in a JWK set: see [`KeyFile::subject_entries`](super::KeyFile).
    pub(super) fn subjects(self) -> Result<Vec<usize>> {
        let family = self.family();
        let is_issuer =
            |it: &Skipped| it.certificate.as_ref().is_some_and(|it| family.is_issuer(it));
        if let Some(left_out) = self.skipped.iter().find(|it| it.jwk.is_none() && !is_issuer(it)) {
            return Err(not_replaced(left_out));
        }
        self.entries.iter().try_for_each(refuse_withdrawn)?;
        let mut subjects = self.non_issuers();
        // Beside a private key and its certificate, a CA's is from further up that chain.
        if let Some(main) = self.main().ok().filter(|&main| self.has_own_certificate(main)) {
            subjects
                .retain(|&i| !self.is_ca(i) || self.entries[i].is_same_key(&self.entries[main]));
        }
        let mut all = self.distinct(&subjects);
        all.extend(subjects.iter().filter(|&&i| self.entries[i].notes.has_members()));
        all.sort_unstable();
        all.dedup();
        Ok(all)
    }

    /// The one key that the file can mean: see [`KeyFile::main_entry`](super::KeyFile).
    pub(super) fn main(self) -> Result<usize> {
        let private = self.indices(Entry::is_private);
        let (mut rivals, kind) =
            if private.is_empty() { (self.non_issuers(), "public") } else { (private, "private") };
        if let Some(skipped) = self.skipped_rival(&rivals) {
            return Err(not_replaced(skipped));
        } else if rivals.is_empty() {
            rivals = self.indices(|_| true);
        }
        let [only] = self.distinct(&rivals)[..] else {
            let cause = format!("the file holds {} {kind} keys, and one is needed", rivals.len());
            return Err(self.undecided(cause, &rivals));
        };
        self.usable(only)
    }

    /// A skipped key that has as good a claim to be the file's own as the `rivals` have.
    fn skipped_rival(self, rivals: &[usize]) -> Option<&'a Skipped> {
        if self.skipped.is_empty() {
            return None;
        }
        let has_private = rivals.iter().any(|&i| self.entries[i].is_private());
        let only_certificates = rivals.iter().all(|&i| self.entries[i].certificate().is_some());
        let (only_cas, family) = (rivals.iter().all(|&i| self.is_ca(i)), self.family());
        self.skipped.iter().find(|skipped| match skipped.certificate.as_deref() {
            _ if skipped.may_be_rsa() => !has_private || skipped.may_be_private(),
            // A certificate does not stand in for a private key of another kind.
            None => only_certificates && skipped.may_be_private(),
            // Nor does a CA's certificate for a leaf of another kind.
            Some(it) => only_cas && !family.is_issuer(it) && (rivals.is_empty() || !it.is_ca()),
        })
    }

    /// Gives back `index`, unless some line of the file revokes that key or comments it out.
    pub(super) fn usable(self, index: usize) -> Result<usize> {
        let mut copies = self.entries.iter().filter(|it| it.is_same_key(&self.entries[index]));
        copies.try_for_each(refuse_withdrawn).map(|()| index)
    }

    /// What stands beside the private key at `main` as if it were its own, and is another key's.
    pub(super) fn strangers(self, main: usize) -> Vec<String> {
        let key = &self.entries[main];
        if !key.is_private() || key.stored().is_none() {
            return Vec::new();
        }
        let has_own = self.has_own_certificate(main);
        let family = self.family();
        let counts = |it: &Certificate| !(family.is_issuer(it) || has_own && it.is_ca());
        let is_stranger = |it: &&Entry| {
            !it.is_private() && !it.is_same_key(key) && it.certificate().is_none_or(counts)
        };
        let rsa = self.entries.iter().filter(is_stranger).map(|it| (it.certificate(), it.line()));
        let others = self.skipped.iter().map(|it| (it.certificate.as_deref(), it.line));
        let others = others.filter(|(certificate, _)| !has_own && certificate.is_some_and(counts));
        let say = |(certificate, line): (Option<&Certificate>, Option<usize>)| {
            let what = if certificate.is_some() { "certificate" } else { "public key" };
            let subject =
                certificate.and_then(Certificate::subject).map(|name| format!(" ({name})"));
            let (place, subject) = (on_line(line), subject.unwrap_or_default());
            format!("the {what}{place} is for another key than the private one{subject}")
        };
        rsa.chain(others).take(LISTED).map(say).collect()
    }

    /// The entry with the name or fingerprint `which`, or else the one at that position.
    pub(super) fn select(self, which: &str) -> Result<usize> {
        let position = which.parse::<usize>().ok().filter(|_| self.has_positions());
        let index = position.and_then(|it| it.checked_sub(1)).filter(|&i| i < self.entries.len());
        let named = self.named(which, index)?;
        self.distinct(&named).first().copied().ok_or_else(|| {
            self.undecided("the choice fits no key in the file".into(), &self.indices(|_| true))
        })
    }

    /// The indices, in order, of the entries that `which` names and of their key's bare copies.
    pub(super) fn removed_with(self, which: &str) -> Result<Vec<usize>> {
        let named = self.named(which, None)?;
        let Some(key) = named.first().map(|&i| &self.entries[i]) else { return Ok(named) };
        let mut all = self.indices(|it| it.is_same_key(key) && !it.notes.has_members());
        let family = Family::new(all.iter().filter_map(|&i| self.entries[i].certificate()));
        if self.entries.iter().filter_map(Entry::certificate).any(|it| family.is_issuer(it)) {
            return Err(Error::new(
                ErrorKind::InvalidInput,
                "that certificate's issuer would take its place",
            )
            .with_hint("leave out the file that has that chain"));
        }
        all.extend(named);
        all.sort_unstable();
        all.dedup();
        Ok(all)
    }

    /// Whether a number may be a position. It may not if it could be a name: once the key named 1
    /// was gone, the same command would take whichever key came first.
    fn has_positions(self) -> bool {
        let is_number = |name: &str| name.bytes().all(|byte| byte.is_ascii_digit());
        let is_named = |it: &Entry| it.key_id().is_some() || names(it).any(|it| is_number(&it));
        let has_kid = |it: &Skipped| it.jwk.as_ref().is_some_and(|jwk| jwk.kid.is_some());
        !self.entries.iter().any(is_named) && !self.skipped.iter().any(has_kid)
    }

    /// The entries that `which` names, or else the `fallback`. It is an error if they are not all
    /// of one key.
    fn named(self, which: &str, fallback: Option<usize>) -> Result<Vec<usize>> {
        let mut fitting = names::find(self.entries, which);
        fitting.extend(fallback.filter(|_| fitting.is_empty()));
        match self.distinct(&fitting)[..] {
            // The name of a certificate is that of its private key too.
            [only] if self.entries[only].certificate().is_some() => {
                fitting.extend(
                    self.indices(|it| it.is_private() && it.is_same_key(&self.entries[only])),
                );
            }
            [] | [_] => {}
            _ => {
                let cause =
                    format!("the choice fits {} keys: {}", fitting.len(), self.describe(&fitting));
                return Err(Error::new(ErrorKind::InvalidInput, cause)
                    .with_hint("choose by the key's fingerprint, or by another of its names"));
            }
        }
        Ok(fitting)
    }

    fn describe(self, indices: &[usize]) -> String {
        list(indices, |i| describe(&self.entries[i]))
    }

    fn undecided(self, cause: String, rivals: &[usize]) -> Error {
        let ways = if self.has_positions() {
            format!("position ({}), name or fingerprint", list(rivals, |i| (i + 1).to_string()))
        } else {
            "name or fingerprint; a number is no position here, as it could be a key's name".into()
        };
        Error::new(ErrorKind::InvalidInput, format!("{cause}: {}", self.describe(rivals)))
            .with_hint(format!("choose with KeyFile::select, by {ways}"))
    }
}

/// The error for a key that was skipped, where the file's other keys must not be used without it.
fn not_replaced(skipped: &Skipped) -> Error {
    let hint = skipped.error.hint().unwrap_or_default();
    skipped
        .placed()
        .with_hint(format!("{hint}; or take another of the file's keys with KeyFile::select"))
}

fn refuse_withdrawn(entry: &Entry) -> Result<()> {
    let Some(why) = entry.notes.withdrawal() else { return Ok(()) };
    let cause = format!("the key{} is not to be used: {why}", on_line(entry.line()));
    Err(Error::new(ErrorKind::Restricted, cause).with_hint(
        "give a key that is in use; if this one is, copy it without what stands before ssh-rsa",
    ))
}

fn list(indices: &[usize], each: impl Fn(usize) -> String) -> String {
    let more = (indices.len() > LISTED).then(|| "and more".into());
    indices.iter().take(LISTED).map(|&i| each(i)).chain(more).collect::<Vec<_>>().join(", ")
}

fn describe(entry: &Entry) -> String {
    let size = entry.stored().map_or("protected".into(), |key| format!("{}-bit", key.n.bits()));
    let names: String = names(entry).map(|name| format!(" \"{name}\"")).collect();
    format!("{size} {}{}{names}", entry.format(), on_line(entry.line()))
}

fn on_line(line: Option<usize>) -> String {
    line.map(|line| format!(" on line {line}")).unwrap_or_default()
}
