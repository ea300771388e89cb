//! `*` and `?` in a list of files, which the shells of Windows leave to the program.
//!
//! No file name on Windows can contain either character, so expanding them is always safe. Other
//! arguments, such as a message, stay as they are.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use glob::MatchOptions;

/// The command line `words`, with each pattern among the command's `files` expanded. It is `None`
/// if nothing changed.
pub fn expand(words: &[OsString], matches: &ArgMatches) -> Option<Vec<OsString>> {
    let files: Vec<_> = matches.subcommand()?.1.try_get_raw("files").ok()??.collect();
    let expand = |word: &OsString| {
        let found = files.contains(&word.as_os_str()).then(|| matching(word)).flatten();
        found.unwrap_or_else(|| vec![word.clone()])
    };
    Some(words.iter().flat_map(expand).collect()).filter(|expanded| expanded != words)
}

/// The file names that match `word`. It is `None` if `word` is not a pattern, matches nothing, or
/// names a folder that cannot be read. The word then stays as it is, and opening it gives the
/// error.
fn matching(word: &OsStr) -> Option<Vec<OsString>> {
    let pattern = word.to_str().filter(|word| word.contains(['*', '?']))?.replace('[', "[[]");
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    let name = |path: PathBuf| {
        // The parser would take a name that starts with a dash for an option.
        let is_dashed = path.as_os_str().as_encoded_bytes().starts_with(b"-");
        OsString::from(if is_dashed { Path::new(".").join(path) } else { path })
    };
    let found = glob::glob_with(&pattern, options).ok()?.map(|path| path.ok().map(name));
    found.collect::<Option<Vec<_>>>().filter(|names| !names.is_empty())
}
