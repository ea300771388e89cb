//! Which of a file's keys is meant: by what the file shows, or by a name that the user gives.

use std::collections::HashMap;

use super::names::{Names, names};
use crate::error::Reason;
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

    /// The certificate of the private key at `main`. Beside it, a CA's is from further up its chain.
    fn own_certificate(self, main: usize) -> Option<usize> {
        let key = Some(&self.entries[main]).filter(|key| key.is_private())?;
        let own =
            self.entries.iter().position(|it| it.certificate().is_some() && it.is_same_key(key));
        own.or_else(|| self.stand_in(main))
    }

    /// All but the certificates that issued another.
    fn ends(self) -> Vec<usize> {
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

    /// Every key but those of issuers, once each unless the copies are JWKs with their own members.
    pub(super) fn subjects(self) -> Result<Vec<usize>> {
        let mut ends = self.public_ends()?;
        if let Some(own) = self.main().ok().and_then(|main| self.own_certificate(main)) {
            ends.retain(|&i| !self.is_ca(i) || self.entries[i].is_same_key(&self.entries[own]));
        }
        let has_members =
            |i: &&usize| self.entries[**i].notes.labels.as_ref().is_some_and(|it| it.len() > 0);
        let mut all = self.distinct(&ends);
        all.extend(ends.iter().filter(has_members));
        all.sort_unstable();
        all.dedup();
        Ok(all)
    }

    pub(super) fn main(self) -> Result<usize> {
        let private = self.indices(Entry::is_private);
        let (rivals, kind) =
            if private.is_empty() { (self.public_ends()?, "public") } else { (private, "private") };
        match self.distinct(&rivals)[..] {
            [only] => Ok(only),
            _ => Err(self.undecided(
                format!("the file holds {} {kind} keys, and one is needed", rivals.len()),
                &rivals,
            )),
        }
    }

    /// [`ends`](Self::ends), unless a CA's key would stand in for a leaf that cannot be used.
    fn public_ends(self) -> Result<Vec<usize>> {
        let (ends, everything) = (self.ends(), self.indices(|_| true));
        if self.skipped.is_empty() || !ends.iter().all(|&i| self.is_ca(i)) {
            return Ok(if ends.is_empty() { everything } else { ends });
        }
        let family = self.family();
        let is_leaf = |it: &Certificate| !family.is_issuer(it) && (ends.is_empty() || !it.is_ca());
        let Some(leaf) =
            self.skipped.iter().find(|it| it.certificate.as_deref().is_none_or(is_leaf))
        else {
            return Ok(if ends.is_empty() { everything } else { ends });
        };
        let what =
            if leaf.certificate.is_some() { "leaf certificate's key" } else { "file's own key" };
        let cause =
            format!("the {what} cannot be used, and the rest are a CA's: {}", leaf.placed());
        Err(Error::new(leaf.error.kind(), cause).with_hint(
            "give an RSA key or its certificate; if the CA's key is meant, choose it with KeyFile::select",
).because(Reason::OnlyIssuers))
    }

    /// The certificate that stands for the `main` key while that hides its public half.
    pub(super) fn stand_in(self, main: usize) -> Option<usize> {
        let is_leaf =
            |i: &usize| self.entries[*i].certificate().is_some_and(|it| !it.is_surely_ca());
        let leaves: Vec<usize> = self.ends().into_iter().filter(is_leaf).collect();
        let has_other_leaf =
            self.skipped.iter().any(|it| it.certificate.as_ref().is_none_or(|it| !it.is_ca()));
        let [leaf] = self.distinct(&leaves)[..] else { return None };
        let is_hidden = self.entries[main].stored().is_none() && !self.entries[main].is_container();
        (is_hidden && !has_other_leaf).then_some(leaf)
    }

    /// What stands beside the private key at `main` as if it were its own, and is another key's.
    pub(super) fn strangers(self, main: usize) -> Vec<String> {
        let key = &self.entries[main];
        if !key.is_private() || key.stored().is_none() {
            return Vec::new();
        }
        let has_own = self.own_certificate(main).is_some();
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

    pub(super) fn select(self, which: &str) -> Result<usize> {
        Ok(self.distinct(&self.named(&Names::new(self.entries), which)?)[0])
    }

    /// The entries that `which` names, which are all of one key.
    fn named(self, names: &Names<'_>, which: &str) -> Result<Vec<usize>> {
        let mut fitting = names.find(which);
        // The name of a certificate is that of its private key too.
        if let [only] = self.distinct(&fitting)[..]
            && self.entries[only].certificate().is_some()
        {
            fitting.extend(names.copies(only).filter(|&i| self.entries[i].is_private()));
        }
        fitting.sort_unstable();
        fitting.dedup();
        match self.distinct(&fitting)[..] {
            [_] => Ok(fitting),
            [] => Err(self
                .undecided("the choice fits no key in the file".into(), &self.indices(|_| true))),
            _ => {
                let cause =
                    format!("the choice fits {} keys: {}", fitting.len(), self.describe(&fitting));
                Err(Error::new(ErrorKind::InvalidInput, cause)
                    .with_hint("choose by the key's fingerprint, or by another of its names"))
            }
        }
    }

    fn describe(self, indices: &[usize]) -> String {
        list(indices, |i| describe(&self.entries[i]))
    }

    fn undecided(self, cause: String, rivals: &[usize]) -> Error {
        let cause = format!("{cause}: {}", self.describe(rivals));
        let ways = if Names::new(self.entries).has_positions {
            format!("position ({}), name or fingerprint", list(rivals, |i| (i + 1).to_string()))
        } else {
            "name or fingerprint; a number is no position here, as a key has one for its name"
                .into()
        };
        Error::new(ErrorKind::InvalidInput, cause)
            .with_hint(format!("choose with KeyFile::select, by {ways}"))
            .because(Reason::Undecided(ways))
    }
}

/// For each of `choices`, the indices of the entries to drop from a set in order to remove the key
/// that it names. The named entry comes first, and is followed by any copies of the key that have
/// no JWK members of their own. A copy that has such members is kept. The errors are those of
/// [`KeyFile::select`](crate::format::KeyFile::select).
#[cfg(feature = "cli")]
pub fn retired(entries: &[Entry], choices: &[String]) -> impl Iterator<Item = Result<Vec<usize>>> {
    let (selector, names) = (Selector { entries, skipped: &[] }, Names::new(entries));
    choices.iter().map(move |which| {
        let mut named = selector.named(&names, which)?;
        let is_bare = |&i: &usize| entries[i].notes.labels.as_ref().is_none_or(|it| it.len() == 0);
        named.extend(names.copies(named[0]).filter(is_bare));
        Ok(named)
    })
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
