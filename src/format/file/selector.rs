//! Which of a file's keys is meant: by what the file shows, or by a name that the user gives.

use std::collections::{BTreeSet, HashMap};

use super::KeyFile;
use super::names::{self, names};
use crate::error::invalid;
use crate::format::model::certificate::{Certificate, Family};
use crate::format::model::entry::Entry;
use crate::format::model::skipped::Skipped;
use crate::{Error, ErrorKind, Result};

/// How many of a file's keys a message lists.
const LISTED: usize = 10;

impl KeyFile {
    fn family(&self) -> Family<'_> {
        let others = self.skipped.iter().filter_map(|it| it.certificate.as_deref());
        Family::new(self.entries.iter().filter_map(Entry::certificate).chain(others))
    }

    fn indices(&self, wanted: impl Fn(&Entry) -> bool) -> Vec<usize> {
        (0..self.entries.len()).filter(|&i| wanted(&self.entries[i])).collect()
    }

    fn is_ca(&self, index: usize) -> bool {
        self.entries[index].certificate().is_some_and(Certificate::is_ca)
    }

    /// Whether the file has both the private `key` and a certificate for it.
    fn has_own_certificate(&self, key: &Entry) -> bool {
        let is_own = |it: &Entry| it.certificate().is_some() && it.is_same_key(key);
        key.is_private() && self.entries.iter().any(is_own)
    }

    /// The indices of the entries that may be the file's own key: all of them, except a certificate
    /// that issued another one in the file.
    fn non_issuers(&self) -> Vec<usize> {
        if self.entries.len() == 1 && self.skipped.is_empty() {
            return vec![0];
        }
        let family = self.family();
        self.indices(|entry| !entry.certificate().is_some_and(|it| family.is_issuer(it)))
    }

    /// Reduces `indices` to one entry for each key, in the file's order. Among copies of a key, that
    /// is the first private one, or else the first.
    fn distinct(&self, indices: &[usize]) -> Vec<usize> {
        let mut chosen = HashMap::new();
        for &i in indices {
            let earlier = chosen.entry(self.entries[i].identity()).or_insert(i);
            if self.entries[i].is_private() && !self.entries[*earlier].is_private() {
                *earlier = i;
            }
        }
        Vec::from_iter(BTreeSet::from_iter(chosen.into_values()))
    }

    /// Each distinct key in the file, except those of certificates that issued another certificate
    /// in it. Copies of a key are returned once, unless they are JWKs with members of their own,
    /// such as a `kid` or a `use`.
    ///
    /// # Errors
    ///
    /// If a key is revoked or commented out, or if a [skipped](Self::skipped) key would be left
    /// out. A JWK that is not RSA is no error, as
    /// [`JwkSet::add_others`](crate::format::JwkSet::add_others) carries it over.
    pub fn subject_entries(&self) -> Result<Vec<&Entry>> {
        let family = self.family();
        let is_issuer =
            |it: &Skipped| it.certificate.as_ref().is_some_and(|it| family.is_issuer(it));
        if let Some(left_out) = self.skipped.iter().find(|it| it.jwk.is_none() && !is_issuer(it)) {
            return Err(skipped_error(left_out));
        }
        self.entries.iter().try_for_each(refuse_withdrawn)?;
        let mut subjects = self.non_issuers();
        // If the file has a private key and its certificate, any other CA's certificate is taken to
        // be from further up that chain, even if a link between them is missing.
        if let Some(main) = self.main_entry().ok().filter(|main| self.has_own_certificate(main)) {
            subjects.retain(|&i| !self.is_ca(i) || self.entries[i].is_same_key(main));
        }
        let mut all = self.distinct(&subjects);
        all.extend(subjects.iter().filter(|&&i| self.entries[i].notes.has_members()));
        Ok(BTreeSet::from_iter(all).into_iter().map(|i| &self.entries[i]).collect())
    }

    /// The one key that this file can mean.
    ///
    /// That is its only private key. If it has no private key, it is its only public key, not
    /// counting certificates that issued another certificate in the file. So a chain, in any order,
    /// gives its leaf. Copies of the same key count as one.
    ///
    /// # Errors
    ///
    /// If there are several keys to choose from, in which case the error lists them. If a key that
    /// was [skipped](Self::skipped) may be the one that is meant, such as a damaged key or a leaf
    /// that is not RSA. If the key is commented out or marked `@revoked`.
    pub fn main_entry(&self) -> Result<&Entry> {
        let private = self.indices(Entry::is_private);
        let (mut rivals, kind) =
            if private.is_empty() { (self.non_issuers(), "public") } else { (private, "private") };
        if let Some(skipped) = self.skipped_rival(&rivals) {
            return Err(skipped_error(skipped));
        } else if rivals.is_empty() {
            rivals = self.indices(|_| true);
        }
        let [only] = self.distinct(&rivals)[..] else {
            let cause = format!("the file holds {} {kind} keys, and one is needed", rivals.len());
            return Err(self.undecided(cause, &rivals));
        };
        self.usable(only)
    }

    /// The file's only private key.
    ///
    /// # Errors
    ///
    /// If the file has several private keys, or none. If it has none but a key was
    /// [skipped](Self::skipped), the error is that key's, since it may be the one that was meant.
    pub fn private_entry(&self) -> Result<&Entry> {
        if self.entries.is_empty() || self.entries.iter().any(Entry::is_private) {
            return self.main_entry();
        }
        Err(self.errors.first().cloned().unwrap_or_else(|| self.entries[0].only_public()))
    }

    /// A skipped key that the user may have meant as much as the `rivals`, which are the entries
    /// that `main_entry` would choose among.
    fn skipped_rival(&self, rivals: &[usize]) -> Option<&Skipped> {
        if self.skipped.is_empty() {
            return None;
        }
        let has_private = rivals.iter().any(|&i| self.entries[i].is_private());
        let only_certificates = rivals.iter().all(|&i| self.entries[i].certificate().is_some());
        let (only_cas, family) = (rivals.iter().all(|&i| self.is_ca(i)), self.family());
        self.skipped.iter().find(|skipped| match skipped.certificate.as_deref() {
            // Any unreadable key counts, except that a public one cannot rival a private one.
            _ if skipped.may_be_rsa() => !has_private || skipped.may_be_private(),
            // A certificate does not stand in for a private key of another kind.
            None => only_certificates && skipped.may_be_private(),
            // A CA's certificate does not stand in for a leaf of another kind.
            Some(it) => only_cas && !family.is_issuer(it) && (rivals.is_empty() || !it.is_ca()),
        })
    }

    /// The entry at `index`, unless some line of the file revokes its key or comments it out.
    fn usable(&self, index: usize) -> Result<&Entry> {
        let mut copies = self.entries.iter().filter(|it| it.is_same_key(&self.entries[index]));
        copies.try_for_each(refuse_withdrawn).map(|()| &self.entries[index])
    }

    /// Describes in words each part of the file that should match the [main key](Self::main_entry)
    /// and does not. That is a certificate or public key that is stored with a private key but
    /// belongs to a different key, or a certificate for a different key in a JWK's `x5c`.
    pub fn mismatches(&self) -> Vec<String> {
        let Ok(key) = self.main_entry() else { return Vec::new() };
        let in_jwk = key.contradiction().map(String::from).into_iter();
        if !key.is_private() || key.stored().is_none() {
            return in_jwk.collect();
        }
        let has_own = self.has_own_certificate(key);
        let family = self.family();
        // An issuer's certificate is expected to be for another key.
        let should_match = |it: &Certificate| !(family.is_issuer(it) || has_own && it.is_ca());
        let is_mismatched = |it: &&Entry| {
            !it.is_private() && !it.is_same_key(key) && it.certificate().is_none_or(should_match)
        };
        let rsa = self.entries.iter().filter(is_mismatched).map(|it| (it.certificate(), it.line()));
        let others = self.skipped.iter().map(|it| (it.certificate.as_deref(), it.line));
        let others =
            others.filter(|(certificate, _)| !has_own && certificate.is_some_and(should_match));
        let in_words = |(certificate, line): (Option<&Certificate>, Option<usize>)| {
            let what = if certificate.is_some() { "certificate" } else { "public key" };
            let subject =
                certificate.and_then(Certificate::subject).map(|name| format!(" ({name})"));
            let (place, subject) = (on_line(line), subject.unwrap_or_default());
            format!("the {what}{place} is for another key than the private one{subject}")
        };
        in_jwk.chain(rsa.chain(others).take(LISTED).map(in_words)).collect()
    }

    /// The key that `which` names. That may be its `kid`, its comment, its friendly name, its
    /// certificate's subject, any of its fingerprints, or its position in
    /// [`entries`](Self::entries), counting from 1.
    ///
    /// If any key in the file has a `kid`, or a number for its name, or cannot be read, then a
    /// number is only a name, and never a position.
    ///
    /// # Errors
    ///
    /// If `which` fits several keys or none, in which case the error lists the keys to choose from.
    /// If the key is commented out or marked `@revoked`.
    ///
    /// ```
    /// use rsakit::format::KeyFile;
    ///
    /// let set = r#"{"keys": [{"kty": "RSA", "kid": "old", "n": "DKE", "e": "EQ"},
    ///                        {"kty": "RSA", "kid": "new", "n": "Dfs", "e": "EQ"}]}"#;
    /// let file = KeyFile::parse(set.as_bytes())?;
    /// assert!(file.main_entry().is_err());
    /// assert_eq!(file.select("old")?.public_key()?.modulus(), &3233u32.into());
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn select(&self, which: &str) -> Result<&Entry> {
        self.usable(self.index_of(which)?)
    }

    /// The index in [`entries`](Self::entries) of the key that `which` names. Unlike
    /// [`select`](Self::select), it also finds a key that is revoked or commented out.
    pub fn index_of(&self, which: &str) -> Result<usize> {
        let position = which.parse::<usize>().ok().filter(|_| self.has_positions());
        let index = position.and_then(|it| it.checked_sub(1)).filter(|&i| i < self.entries.len());
        let named = self.named(which, index)?;
        self.distinct(&named).first().copied().ok_or_else(|| {
            self.undecided("the choice fits no key in the file".into(), &self.indices(|_| true))
        })
    }

    /// Removes the key that has `which` for a name or a fingerprint, and returns its entries, which
    /// are none if no RSA key fits. A position is not taken, so doing it twice removes no other key.
    ///
    /// A JWK of another kind is removed by its `kid` too. A copy of the key stays if it is a JWK
    /// with members of its own.
    ///
    /// # Errors
    ///
    /// If `which` fits several RSA keys, or a certificate whose issuer is in the file too, since
    /// the issuer would then pass for a subject.
    pub fn remove(&mut self, which: &str) -> Result<Vec<Entry>> {
        let mut removed = Vec::new();
        for index in self.removed_with(which)?.into_iter().rev() {
            removed.push(self.entries.remove(index));
            let others = self.skipped.iter_mut().flat_map(|skipped| &mut skipped.jwk);
            others.filter(|jwk| jwk.place > index).for_each(|jwk| jwk.place -= 1);
        }
        let is_named =
            |it: &Skipped| it.jwk.as_ref().is_some_and(|it| it.kid.as_deref() == Some(which));
        self.skipped.retain(|skipped| !is_named(skipped));
        self.errors = self.skipped.iter().map(Skipped::placed).collect();
        Ok(removed)
    }

    /// The indices of the entries that `which` names, and of any copies of their key that have no
    /// JWK members of their own.
    fn removed_with(&self, which: &str) -> Result<BTreeSet<usize>> {
        let mut all = BTreeSet::from_iter(self.named(which, None)?);
        if let Some(key) = all.first().map(|&i| &self.entries[i]) {
            all.extend(self.indices(|it| it.is_same_key(key) && !it.notes.has_members()));
        }
        let family = Family::new(all.iter().filter_map(|&i| self.entries[i].certificate()));
        if self.entries.iter().filter_map(Entry::certificate).any(|it| family.is_issuer(it)) {
            let cause = "that certificate's issuer would take its place";
            return Err(invalid(cause, "leave out the file that has that chain"));
        }
        Ok(all)
    }

    /// Whether a number may stand for a position. It may not if it could be a name: otherwise, once
    /// the key named 1 was gone, the same command would take whichever key came first. Nor may
    /// it if a key cannot be read, as those after it have moved up.
    fn has_positions(&self) -> bool {
        let is_number = |name: &str| name.bytes().all(|byte| byte.is_ascii_digit());
        let is_named = |it: &Entry| it.key_id().is_some() || names(it).any(|it| is_number(&it));
        self.unreadable() == 0
            && !self.entries.iter().any(is_named)
            && self.other_key_ids().next().is_none()
    }

    /// The entries that `which` names, or else the `fallback`. It is an error if they are not all
    /// of one key.
    fn named(&self, which: &str, fallback: Option<usize>) -> Result<Vec<usize>> {
        let mut fitting = names::find(&self.entries, which);
        fitting.extend(fallback.filter(|_| fitting.is_empty()));
        if self.distinct(&fitting).len() > 1 {
            let cause =
                format!("the choice fits {} keys: {}", fitting.len(), self.describe(&fitting));
            return Err(invalid(
                cause,
                "choose by the key's fingerprint, or by another of its names",
            ));
        }
        // The name of a certificate is that of its private key too.
        let first = fitting.first().map(|&i| &self.entries[i]);
        if let Some(named) = first.filter(|it| it.certificate().is_some()) {
            fitting.extend(self.indices(|it| it.is_private() && it.is_same_key(named)));
        }
        Ok(fitting)
    }

    fn describe(&self, indices: &[usize]) -> String {
        list(indices, |i| describe(&self.entries[i]))
    }

    /// The error for a choice that has to be made among `rivals`, which it lists after the `cause`.
    fn undecided(&self, cause: String, rivals: &[usize]) -> Error {
        let ways = if self.has_positions() {
            format!("position ({}), name or fingerprint", list(rivals, |i| (i + 1).to_string()))
        } else {
            let why = if self.unreadable() > 0 {
                "a key cannot be read"
            } else {
                "it could be a key's name"
            };
            format!("name or fingerprint; a number is no position here, as {why}")
        };
        let hint = format!("choose with KeyFile::select, by {ways}");
        invalid(format!("{cause}: {}", self.describe(rivals)), hint)
    }
}

/// The error for a key that was skipped, where the file's other keys must not be used without it.
fn skipped_error(skipped: &Skipped) -> Error {
    let hint = skipped.error.hint().unwrap_or_default();
    let hint = format!("{hint}; or take another of the file's keys with KeyFile::select");
    skipped.placed().with_hint(hint)
}

fn refuse_withdrawn(entry: &Entry) -> Result<()> {
    let Some(why) = entry.notes.withdrawal() else { return Ok(()) };
    let cause = format!("the key{} is not to be used: {why}", on_line(entry.line()));
    let hint = "give a key that is in use; if this one is, copy it without that mark";
    Err(Error::new(ErrorKind::Restricted, cause).with_hint(hint))
}

/// The text of `each` index, separated by commas, for at most [`LISTED`] of them.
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
