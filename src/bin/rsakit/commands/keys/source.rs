//! A file whose keys are to be written again, and which of them the flags may label.

use std::collections::HashSet;
use std::path::Path;

use rsakit::for_command::format_of;
use rsakit::format::{Entry, Format, KeyFile};

use crate::{files, output};

/// A file that was read, and those of its keys that are to be written.
pub struct Source<'a> {
    pub path: &'a Path,
    pub file: KeyFile,
    /// The keys to write, as indices into the file's entries.
    pub chosen: Vec<usize>,
    /// The indices of the entries that `--without` removes.
    pub retired: HashSet<usize>,
    /// Whether the output takes this file's place.
    pub is_replaced: bool,
}

impl<'a> Source<'a> {
    /// A source with no key chosen yet.
    pub fn new(path: &'a Path, file: KeyFile, output: &output::Args) -> Self {
        let is_replaced = replaces(output, path);
        Self { path, file, chosen: Vec::new(), retired: HashSet::new(), is_replaced }
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.chosen.iter().filter(|i| !self.retired.contains(i)).map(|&i| &self.file.entries()[i])
    }

    /// Whether this is a JWK set that is being rotated: keys are removed from it, or keys from the
    /// other sources in `all` are added to it. The members that stay in such a set are not changed,
    /// since tokens in use rely on them.
    pub fn is_rotated(&self, all: &[Self]) -> bool {
        let is_set = |it: &Self| format_of(&it.file) == Format::JwkSet;
        let is_joined = || all.len() > 1 && (self.is_replaced || !all.iter().all(is_set));
        is_set(self) && (!self.retired.is_empty() || is_joined())
    }
}

/// What a message calls one key of a set.
pub fn describe(entry: &Entry) -> String {
    let kid = entry.key_id().map(|kid| format!(" {kid:?}")).unwrap_or_default();
    let fingerprint = entry.public_key().map(|key| format!(" ({})", key.ssh_fingerprint()));
    format!("the key{kid}{}", fingerprint.unwrap_or_default())
}

/// Whether `output` names the file `input`.
pub fn replaces(output: &output::Args, input: &Path) -> bool {
    output.file().is_some_and(|path| files::is_same_file(path, input))
}
