//! Encodes keys that were read from files, for `convert` and `pubkey`.

use std::collections::HashMap;
use std::path::Path;

use rsakit::format::{Encoder, Entry, Format, JwkSet};
use rsakit::{ErrorKind, Zeroizing};

use super::encoding::{self, with_labels};
use super::source::{Source, describe};
use super::{in_place, naming};
use crate::failure::{Failure, Outcome, warn};
use crate::files::Access;
use crate::keys;
use crate::output::Destination;

/// The chosen keys of some files, and the form in which they are to be written.
pub struct Rewrite<'a> {
    pub sources: &'a [Source<'a>],
    pub encoding: &'a encoding::Args,
    /// The file that is to be written, if it has a name.
    pub path: Option<&'a Path>,
    /// Whether private keys are written whole, and not as their public halves.
    pub keeps_secrets: bool,
    /// Whether a set's keys of other kinds are carried over, as they are unless one key is selected.
    pub keeps_others: bool,
}

impl Rewrite<'_> {
    pub fn write(&self, encoder: &Encoder<'_>, destination: &Destination) -> Outcome {
        let (bytes, warnings) = self.encode(encoder)?;
        for entry in self.sources.iter().flat_map(Source::entries) {
            keys::warn_if_weak(entry.public_key()?.bits());
        }
        warnings.iter().for_each(warn);
        destination.write(&bytes, if self.keeps_secrets { Access::Owner } else { Access::Anyone })
    }

    /// Returns the output, and a warning for each restriction that its format has no place for. It
    /// fails if the output would replace an input and lose anything of it.
    pub fn encode(&self, encoder: &Encoder<'_>) -> Outcome<(Zeroizing<Vec<u8>>, Vec<String>)> {
        // A file that is replaced keeps the name that it has, whatever that suggests.
        let path = self.path.filter(|_| !self.sources.iter().any(|source| source.is_replaced));
        naming::check(path, self.encoding, self.keeps_secrets)?;
        let count: usize = self.sources.iter().map(|source| source.chosen.len()).sum();
        self.check_labels(count == 1)?;
        let (mut set, mut single, mut warnings) = (JwkSet::new(), None, Vec::new());
        let is_set = self.encoding.format() == Format::JwkSet;
        for source in self.sources {
            if is_set && self.keeps_others {
                set.add_others(&source.file).map_err(|error| keys::about(source.path, error))?;
            }
            for entry in source.entries() {
                let own = match count {
                    _ if source.is_rotated => Encoder::new(Format::Jwk),
                    1 => encoder.clone(),
                    _ => with_labels(Encoder::new(Format::JwkSet), self.missing_labels(entry)),
                };
                let own = own.source(entry).keep_protection(source.is_replaced);
                let (public, is_secret) =
                    (entry.public_key()?, self.keeps_secrets && entry.is_private());
                let mut add = |encoder: &Encoder<'_>| match (is_secret, is_set) {
                    (true, true) => set.add_private(encoder, &entry.private_key()?),
                    (false, true) => set.add_public(encoder, &public),
                    (true, false) => {
                        encoder.private_key(&entry.private_key()?).map(|it| single = Some(it))
                    }
                    (false, false) => {
                        encoder.public_key(&public).map(|it| single = Some(it.into()))
                    }
                };
                match add(&own) {
                    Err(loss) if loss.kind() == ErrorKind::Restricted => {
                        self.refuse_unrestricted_line(entry)?;
                        add(&own.drop_restriction(true))?;
                        warnings.push(loss.to_string());
                    }
                    Err(error) if count > 1 => {
                        return Err(Failure::from(error).about(describe(entry)));
                    }
                    added => added?,
                }
            }
        }
        if count == 0 && self.sources.iter().all(|source| source.file.skipped().is_empty()) {
            return Err(Failure::new(
                "there would be no key in the set",
                "add the next key before you retire the last",
            ));
        }
        let bytes = single.unwrap_or_else(|| set.to_json());
        for source in self.sources.iter().filter(|source| source.is_replaced) {
            in_place::check_whole(&source.file, source.is_as_written)
                .and_then(|()| Ok(encoder.check_replacement(&source.file, &bytes)?))
                .map_err(|failure| in_place::refusal(source.path, failure))?;
        }
        Ok((bytes, warnings))
    }

    /// Of `--kid`, `--use` and `--alg`, those for which `entry` has no other value of its own.
    fn missing_labels(&self, entry: &Entry) -> encoding::Labels<'_> {
        let (flags, own) =
            (self.encoding.labels(), [entry.key_id(), entry.key_use(), entry.algorithm()]);
        std::array::from_fn(|i| flags[i].filter(|&flag| own[i].is_none_or(|own| own == flag)))
    }

    /// Fails if `--kid`, `--use` or `--alg` would apply to no key, or if a key would get a `kid`
    /// that another key has in another file. A key that `is_alone` takes all three flags.
    fn check_labels(&self, is_alone: bool) -> Outcome {
        let (mut unused, mut owners) = (self.encoding.labels(), HashMap::new());
        for (index, source) in self.sources.iter().enumerate() {
            let mut kids = Vec::from_iter(source.file.other_key_ids().map(|kid| (kid, None)));
            for entry in source.entries() {
                let taken = match is_alone {
                    _ if source.is_rotated => [None; 3],
                    true => self.encoding.labels(),
                    false => self.missing_labels(entry),
                };
                unused = std::array::from_fn(|i| unused[i].filter(|_| taken[i].is_none()));
                kids.extend(taken[0].or(entry.key_id()).map(|kid| (kid, entry.public_key().ok())));
            }
            for (kid, key) in kids {
                let (first_index, first_key) = owners.entry(kid).or_insert((index, key.clone()));
                if *first_index != index && (key.is_none() || *first_key != key) {
                    return Err(Failure::new(
                        format!(
                            "two keys of the set would have the kid {kid:?}, so a token could not say which it means"
                        ),
                        "give each key a kid of its own, or take the old one out with --without",
                    ));
                }
            }
        }
        let Some((flag, _)) =
            ["--kid", "--use", "--alg"].iter().zip(unused).find(|it| it.1.is_some())
        else {
            return Ok(());
        };
        Err(Failure::new(
            format!(
                "{flag} would change no key: it is for keys that are added, and have none of their own"
            ),
            format!("leave out {flag}, or first label that key on its own with `rsakit convert`"),
        ))
    }

    /// Fails if an SSH line would be written again without its options.
    fn refuse_unrestricted_line(&self, entry: &Entry) -> Outcome {
        let is_ssh =
            |format| matches!(format, Format::OpenSsh | Format::OpenSshCertificate | Format::Ppk);
        if is_ssh(entry.format()) && is_ssh(self.encoding.format()) {
            return Err(Failure::new(
                "the key's line seems to have options, which cannot be told from the text around them",
                "put the line in a file of its own, as it stands in authorized_keys",
            ));
        }
        Ok(())
    }
}
