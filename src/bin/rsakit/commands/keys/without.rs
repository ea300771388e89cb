//! `--without`, which leaves keys out of a JWK set.

use std::collections::HashSet;
use std::ffi::OsString;

use rsakit::format::{Entry, Format};

use super::source::{Source, describe};
use crate::failure::{Failure, Outcome};
use crate::keys::{self, Need};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Leave these keys out of the set (jwks), by kid, name or fingerprint; give the files first
    ///
    /// The other members stay as they are. A number is only a kid, and never a position, so running
    /// the command again takes out no other key.
    #[arg(long, value_name = "WHICH", num_args = 1..)]
    without: Vec<String>,
}

impl Args {
    pub fn check(&self, format: Format) -> Outcome {
        if format != Format::JwkSet && !self.without.is_empty() {
            return Err(Failure::new(
                "--without leaves keys out of a set, and the output holds one key",
                "add --format jwks, or choose the one key with --select",
            ));
        }
        Ok(())
    }

    /// Removes each key that `--without` names: from the sets among `sources`, or from all of them
    /// if none is a set. Returns a message for each, to be printed once the set has been written.
    pub fn apply(
        &self,
        sources: &mut [Source<'_>],
        keys: &keys::Args,
        need: Need,
    ) -> Outcome<Vec<String>> {
        if self.without.is_empty() {
            return Ok(Vec::new());
        }
        for source in sources.iter_mut() {
            keys.open_each(&mut source.file, source.path, need, |_| true)?;
            source.is_rotated |= source.is_set();
        }
        let first_set = sources.iter().position(Source::is_set);
        let own = sources.iter().position(|it| it.is_replaced).or(first_set).unwrap_or(0);
        let fingerprint = |entry: &Entry| entry.public_key().ok().map(|key| key.ssh_fingerprint());
        let (mut lines, mut gone, mut empties_added_file) = (Vec::new(), HashSet::new(), false);
        for (which, number) in self.without.iter().zip(1..) {
            let refuse =
                |failure: Failure| failure.about(format_args!("value {number} of --without"));
            let mut fitting = HashSet::new();
            for (index, source) in
                sources.iter_mut().enumerate().filter(|(_, it)| it.is_set() || first_set.is_none())
            {
                if source.file.other_key_ids().any(|kid| kid == which) {
                    fitting.insert(None);
                    lines.push(format!("removed the key {which:?}"));
                }
                for entry in source.file.remove(which).map_err(|error| refuse(error.into()))? {
                    fitting.insert(fingerprint(&entry));
                    lines.push(format!("removed {}", describe(&entry)));
                    empties_added_file |= index != own && source.file.entries().is_empty();
                }
            }
            if fitting.len() != 1 {
                let keys = if fitting.is_empty() { "no key" } else { "several keys" };
                let hint = "name each key by its kid or fingerprint, as `rsakit inspect` shows them, and not by its position";
                return Err(refuse(Failure::new(format!("it fits {keys} in the set"), hint)));
            }
            gone.extend(fitting.into_iter().flatten());
        }
        // If `NEW --without B --kid B` is run twice, the second run would remove the very key that
        // the first one added.
        let added = sources.iter().filter(|source| first_set.is_some() && !source.is_set());
        let mut added = added.flat_map(|source| source.file.entries()).filter_map(fingerprint);
        if empties_added_file || added.any(|key| gone.contains(&key)) {
            return Err(Failure::new(
                "--without names the very key that is being added",
                "if this command has run before, the set has that key already; if not, check the new key's file",
            ));
        }
        Ok(lines)
    }
}

/// Rewrites `--without A B` as `--without=A --without=B`. One thumbprint in 64 starts with a dash,
/// and clap would otherwise take it for an option. A word that starts with a dash counts as a value
/// only if it could be a thumbprint, which has 43 characters.
pub fn attach_values(words: Vec<OsString>) -> Vec<OsString> {
    if words.get(1).is_none_or(|command| command != "pubkey" && command != "convert") {
        return words;
    }
    let is_value = |word: &OsString| match word.as_encoded_bytes() {
        all @ [b'-', ..] => all.len() == 43 && !all.iter().any(|byte| b"=/.".contains(byte)),
        _ => true,
    };
    let (mut words, mut attached) = (words.into_iter().peekable(), Vec::new());
    while let Some(word) = words.next() {
        let mut value = words.next_if(|_| word == "--without");
        attached.extend(value.is_none().then_some(word));
        while let Some(which) = value {
            attached.push([OsString::from("--without="), which].into_iter().collect());
            value = words.next_if(is_value);
        }
    }
    attached
}
