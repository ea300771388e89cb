//! What `convert` and `pubkey` share: reading keys from files, and writing them again.

use std::collections::HashMap;
use std::path::Path;

use rsakit::format::{Encoder, Entry, Format, JwkSet};
use rsakit::{ErrorKind, Zeroizing};

use super::encoding::{self, with_labels};
use super::source::{self, Source, describe};
use super::{in_place, naming, without};
use crate::failure::{Failure, Outcome, tell, warn};
use crate::files::{Access, Target};
use crate::keys::{self, Need};
use crate::output;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    pub encoding: encoding::Args,

    #[command(flatten)]
    output: output::Args,

    #[command(flatten)]
    pub keys: keys::Args,

    #[command(flatten)]
    without: without::Args,
}

/// The files whose keys are to be written, and where they go.
pub struct Job<'a> {
    pub sources: Vec<Source<'a>>,
    /// Whether private keys are written whole, and not as their public halves.
    pub keeps_secrets: bool,
    destination: Target,
    /// A message for each key that `--without` removed.
    removed: Vec<String>,
}

impl Args {
    /// Reads the files at `paths`, and checks the output. No passphrase is asked for yet.
    pub fn open<'a>(&mut self, paths: &[&'a Path]) -> Outcome<Job<'a>> {
        let sources = source::read_all(paths, &self.keys, &mut self.encoding, &self.output)?;
        self.without.check(self.encoding.format())?;
        let destination = self.output.destination_for(self.encoding.is_binary())?;
        Ok(Job { sources, keeps_secrets: false, destination, removed: Vec::new() })
    }

    /// Unlocks and chooses the keys to write.
    pub fn choose(&self, job: &mut Job<'_>, need: Need) -> Outcome {
        job.removed = self.without.apply(&mut job.sources, &self.keys, need)?;
        let count = job.sources.len();
        for Source { path, file, chosen, .. } in &mut job.sources {
            *chosen = match self.encoding.format() {
                Format::JwkSet => self.keys.subjects(file, path, need, count)?,
                _ => vec![self.keys.choose(file, path, need, count)?],
            };
        }
        job.keeps_secrets = need != Need::Public
            && job.sources.iter().flat_map(Source::entries).any(Entry::is_private);
        Ok(())
    }

    pub fn write(&self, job: &Job<'_>, encoder: &Encoder<'_>) -> Outcome {
        let (bytes, warnings) = self.encode(job, encoder)?;
        for entry in job.sources.iter().flat_map(Source::entries) {
            keys::warn_if_weak(entry.public_key()?.bits());
        }
        warnings.iter().for_each(warn);
        let access = if job.keeps_secrets { Access::Owner } else { Access::Anyone };
        job.destination.write(&bytes, access).map(|()| job.removed.iter().for_each(tell))
    }

    /// Returns the output, and a warning for each restriction that its format has no place for. It
    /// fails if the output would replace an input and lose anything of it.
    pub fn encode(
        &self,
        job: &Job<'_>,
        encoder: &Encoder<'_>,
    ) -> Outcome<(Zeroizing<Vec<u8>>, Vec<String>)> {
        // A file that is replaced keeps the name that it has, whatever that suggests.
        let path = self
            .output
            .file()
            .or(Some(naming::STDOUT.as_ref()))
            .filter(|_| !job.sources.iter().any(|source| source.is_replaced));
        naming::check(path, &self.encoding, job.keeps_secrets)?;
        let count: usize = job.sources.iter().map(|source| source.chosen.len()).sum();
        self.check_labels(job, count == 1)?;
        let (mut set, mut single, mut warnings) = (JwkSet::new(), None, Vec::new());
        let is_set = self.encoding.format() == Format::JwkSet;
        for source in &job.sources {
            if is_set && self.keys.select.is_none() {
                set.add_others(&source.file).map_err(|error| keys::about(source.path, error))?;
            }
            for entry in source.entries() {
                let own = match (is_set, source.is_rotated) {
                    (true, true) => Encoder::new(Format::Jwk),
                    (true, false) => Encoder::new(Format::JwkSet),
                    (false, _) => encoder.clone(),
                };
                let own = with_labels(own, self.labels(source, entry, count == 1));
                let own = own.source(entry).keep_protection(source.is_replaced);
                let (public, is_secret) =
                    (entry.public_key()?, job.keeps_secrets && entry.is_private());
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
        if count == 0 && job.sources.iter().all(|source| source.file.skipped().is_empty()) {
            return Err(Failure::new(
                "there would be no key in the set",
                "add the next key before you retire the last",
            ));
        }
        let bytes = single.unwrap_or_else(|| set.to_json());
        for source in job.sources.iter().filter(|source| source.is_replaced) {
            in_place::check_whole(&source.file, source.is_as_written)
                .and_then(|()| Ok(encoder.check_replacement(&source.file, &bytes)?))
                .map_err(|failure| in_place::refusal(source.path, failure))?;
        }
        Ok((bytes, warnings))
    }

    /// Those of `--kid`, `--use` and `--alg` that apply to `entry`. A key that `is_alone` takes all
    /// three, one of several takes those that it has no other value for, and a member of a rotated
    /// set takes none.
    fn labels(&self, source: &Source<'_>, entry: &Entry, is_alone: bool) -> encoding::Labels<'_> {
        let own = [entry.key_id(), entry.key_use(), entry.algorithm()];
        let flags = self.encoding.labels().map(|flag| flag.filter(|_| !source.is_rotated));
        std::array::from_fn(|i| {
            flags[i].filter(|_| is_alone || own[i].is_none() || own[i] == flags[i])
        })
    }

    /// Fails if `--kid`, `--use` or `--alg` would apply to no key, or if a key would get a `kid`
    /// that another key has in another file.
    fn check_labels(&self, job: &Job<'_>, is_alone: bool) -> Outcome {
        let (mut unused, mut owners) = (self.encoding.labels(), HashMap::new());
        for (index, source) in job.sources.iter().enumerate() {
            let mut kids = Vec::from_iter(source.file.other_key_ids().map(|kid| (kid, None)));
            for entry in source.entries() {
                let taken = self.labels(source, entry, is_alone);
                unused = std::array::from_fn(|i| unused[i].filter(|_| taken[i].is_none()));
                kids.extend(taken[0].or(entry.key_id()).map(|kid| (kid, entry.public_key().ok())));
            }
            for (kid, key) in kids {
                let (first_index, first_key) = owners.entry(kid).or_insert((index, key.clone()));
                if *first_index != index && (key.is_none() || *first_key != key) {
                    return Err(Failure::new(
                        format!("two keys of the set would have the kid {kid:?}"),
                        "give each key a kid of its own, so that a token can say which it means",
                    ));
                }
            }
        }
        let Some(index) = unused.iter().position(Option::is_some) else { return Ok(()) };
        Err(Failure::new(
            format!("{} would change no key", ["--kid", "--use", "--alg"][index]),
            "leave it out: it is for keys that are added to a set, and have none of their own",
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
