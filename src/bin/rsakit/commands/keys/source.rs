//! The files whose keys are to be written again.

use std::path::Path;

use rsakit::format::{Entry, Format, KeyFile};

use super::{encoding, in_place};
use crate::failure::Outcome;
use crate::keys;
use crate::{files, output};

/// A file that was read, and those of its keys that are to be written.
pub struct Source<'a> {
    pub path: &'a Path,
    pub file: KeyFile,
    /// The keys to write, as indices into the file's entries.
    pub chosen: Vec<usize>,
    /// Whether the output takes this file's place.
    pub is_replaced: bool,
    /// Whether the file's text is what rsakit would write for its key, and so holds nothing else.
    pub is_as_written: bool,
    /// Whether this is a JWK set that keys are added to or removed from. The members that stay in
    /// such a set are not changed, since tokens in use rely on them.
    pub is_rotated: bool,
}

/// Reads the files at `paths`, with no key chosen yet. If the output is to replace one of them, its
/// format becomes the default in `encoding`.
pub fn read_all<'a>(
    paths: &[&'a Path],
    keys: &keys::Args,
    encoding: &mut encoding::Args,
    output: &output::Args,
) -> Outcome<Vec<Source<'a>>> {
    let mut sources = Vec::new();
    for &path in paths {
        let is_replaced = output.file().is_some_and(|it| files::is_same_file(it, path));
        let may_be_set = paths.len() > 1 || is_replaced || encoding.format() == Format::JwkSet;
        let bytes = keys::read(path)?;
        let file = if may_be_set { KeyFile::parse_for_set(&bytes) } else { KeyFile::parse(&bytes) };
        let file = keys.try_empty(file.map_err(|error| keys::about(path, error))?);
        let is_as_written = is_replaced && in_place::is_as_written(&file, &bytes);
        if is_replaced {
            in_place::prepare(&file, &bytes, is_as_written, encoding)
                .map_err(|it| in_place::refusal(path, it))?;
            files::allow_replacing(path);
        }
        sources.push(Source {
            path,
            file,
            chosen: Vec::new(),
            is_replaced,
            is_as_written,
            is_rotated: false,
        });
    }
    let only_sets = sources.iter().all(Source::is_set);
    for source in &mut sources {
        source.is_rotated =
            source.is_set() && paths.len() > 1 && (source.is_replaced || !only_sets);
    }
    Ok(sources)
}

impl Source<'_> {
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.chosen.iter().map(|&i| &self.file.entries()[i])
    }

    pub fn is_set(&self) -> bool {
        self.file.format() == Format::JwkSet
    }
}

/// What a message calls one key of a set.
pub fn describe(entry: &Entry) -> String {
    let kid = entry.key_id().map(|kid| format!(" {kid:?}")).unwrap_or_default();
    let fingerprint = entry.public_key().map(|key| format!(" ({})", key.ssh_fingerprint()));
    format!("the key{kid}{}", fingerprint.unwrap_or_default())
}
