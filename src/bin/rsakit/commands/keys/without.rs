//! `--without`, which leaves keys out of a JWK set.

use std::ffi::OsString;

use rsakit::for_command::retired;
use rsakit::format::Format;

use super::source::{Source, describe};
use crate::failure::{Failure, Outcome};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// Leave these keys out of the set (jwks), each named as for --select; give the files first
    ///
    /// The other members stay as they are. In a script, name a key by its kid or fingerprint: if
    /// the command is run again, a position means another key.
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

    /// Marks each key that `--without` names as retired. Returns a message for each, to be printed
    /// once the set has been written.
    ///
    /// Positions count on from one file to the next. `kid` is the value of `--kid`, which labels a
    /// key that is being added.
    pub fn apply(&self, sources: &mut [Source<'_>], kid: Option<&str>) -> Outcome<Vec<String>> {
        let mut lines = Vec::new();
        if self.without.is_empty() {
            return Ok(lines);
        }
        let all: Vec<_> = sources.iter().flat_map(|it| it.file.entries()).cloned().collect();
        let places = |(at, source): (usize, &Source<'_>)| {
            (0..source.file.entries().len()).map(move |i| (at, i))
        };
        let places: Vec<_> = sources.iter().enumerate().flat_map(places).collect();
        for (named, number) in retired(&all, &self.without).zip(1..) {
            let named = named.map_err(|error| {
                Failure::from(error)
                    .about(format_args!("value {number} of --without"))
                    .with_hint("name each key by its kid or fingerprint, as `rsakit inspect` shows them; a position serves only where no key's name is a number")
            })?;
            for i in named {
                let (at, index) = places[i];
                if sources[at].retired.insert(index) {
                    lines.push(format!("removed {}", describe(&all[i])));
                }
            }
        }
        if sources.iter().all(|source| source.entries().next().is_none()) {
            return Err(Failure::new(
                "--without leaves no key in the set",
                "add the next key before you retire the last",
            ));
        }
        // If `NEW --without B --kid B` is run twice, the second run would remove the very key that
        // the first one added.
        let mut added = sources.iter().filter(|source| !source.is_rotated(sources)).peekable();
        if kid.is_some() && added.peek().is_some() && added.all(|it| it.entries().next().is_none())
        {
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
