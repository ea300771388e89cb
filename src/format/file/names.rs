//! An index of what a file's keys are called, so that looking up many takes linear time.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::hash::Hash;

use crate::format::model::entry::{Entry, Identity};

/// The indices of the entries that have each value.
type Index<T> = HashMap<T, Vec<usize>>;

pub(super) struct Names<'a> {
    entries: &'a [Entry],
    by_name: Index<String>,
    by_key: Index<Identity<'a>>,
    /// Made when it is first needed, as it takes several hashes of every key.
    by_fingerprint: OnceCell<Index<String>>,
    /// False if a key's name is a number. Otherwise, once the key named 1 was gone, the same
    /// command would take whichever key came first.
    pub(super) has_positions: bool,
}

impl<'a> Names<'a> {
    pub(super) fn new(entries: &'a [Entry]) -> Self {
        let by_name = index(entries, names);
        let is_number = |name: &String| name.bytes().all(|byte| byte.is_ascii_digit());
        Self {
            entries,
            has_positions: !by_name.keys().any(is_number),
            by_name,
            by_key: index(entries, |entry| [entry.identity()]),
            by_fingerprint: OnceCell::new(),
        }
    }

    /// The entries with the name or fingerprint `which`, or else the one at that position.
    pub(super) fn find(&self, which: &str) -> Vec<usize> {
        let mut found = self.by_name.get(which).cloned().unwrap_or_default();
        // The shortest fingerprint is MD5's.
        if which.len() >= 32 {
            let all = self.by_fingerprint.get_or_init(|| index(self.entries, fingerprints));
            found.extend(all.get(&plain_fingerprint(which)).into_iter().flatten());
        }
        if found.is_empty() && self.has_positions {
            let index = which.parse::<usize>().ok().and_then(|position| position.checked_sub(1));
            found.extend(index.filter(|&i| i < self.entries.len()));
        }
        found
    }

    /// Every entry with the same key as the one at `index`.
    pub(super) fn copies(&self, index: usize) -> impl Iterator<Item = usize> {
        self.by_key[&self.entries[index].identity()].iter().copied()
    }
}

fn index<'a, T: Eq + Hash, I: IntoIterator<Item = T>>(
    entries: &'a [Entry],
    values: impl Fn(&'a Entry) -> I,
) -> Index<T> {
    let mut index = Index::new();
    for (i, entry) in entries.iter().enumerate() {
        values(entry).into_iter().for_each(|value| index.entry(value).or_default().push(i));
    }
    index
}

pub(super) fn names(entry: &Entry) -> impl Iterator<Item = String> {
    let own = [entry.key_id(), entry.comment()].into_iter().flatten().map(String::from);
    own.chain(entry.subject())
}

fn fingerprints(entry: &Entry) -> impl Iterator<Item = String> {
    let public = entry.stored().and_then(|it| it.public_key().ok()).map(|key| {
        [
            key.ssh_fingerprint(),
            key.github_fingerprint(),
            key.jwk_thumbprint(),
            key.spki_fingerprint(),
            key.ec2_imported_fingerprint(),
        ]
    });
    let private = entry.private_key().ok().map(|key| key.ec2_created_fingerprint());
    public.into_iter().flatten().chain(private).map(|text| plain_fingerprint(&text))
}

/// A fingerprint without what may be left out in typing it: a prefix, padding, colons or capitals.
fn plain_fingerprint(text: &str) -> String {
    let text = text.trim_start_matches("SHA256:").trim_end_matches('=').replace(':', "");
    if text.bytes().all(|byte| byte.is_ascii_hexdigit()) { text.to_lowercase() } else { text }
}
