//! Writing keys that were read from files, and telling what does not come along.

use std::path::Path;

use rsakit::for_command::{first_loss, lost_members};
use rsakit::format::{Encoder, Entry, Format, JwkSet, KeyFile};
use rsakit::{ErrorKind, Zeroizing};

use super::encoding;
use crate::failure::{Failure, Outcome, warn};
use crate::files::{self, Access};
use crate::output::{self, Destination};
use crate::{input, keys};

/// A file that was read, and those of its keys that are to be written.
pub struct Source<'a> {
    pub path: &'a Path,
    pub file: KeyFile,
    pub entries: Vec<Entry>,
}

/// Where the keys go, and in what form.
pub struct Rewrite<'a> {
    encoding: &'a encoding::Args,
    output: &'a output::Args,
    /// Unless it is one of the inputs, which must be opened before it is known what they would lose.
    destination: Option<Destination>,
}

impl<'a> Rewrite<'a> {
    /// Checks the destination as far as can be done before the `inputs` are read.
    pub fn new(
        encoding: &'a encoding::Args,
        output: &'a output::Args,
        inputs: &[&Path],
    ) -> Outcome<Self> {
        let mut rewrite = Self { encoding, output, destination: None };
        if !inputs.iter().any(|path| rewrite.replaces(path)) {
            let destination = output.destination()?;
            encoding.check_destination(&destination)?;
            rewrite.destination = Some(destination);
        }
        Ok(rewrite)
    }

    fn replaces(&self, input: &Path) -> bool {
        self.output.file().is_some_and(|path| files::is_same_file(path, input))
    }

    /// Writes the keys of `sources`, with their secrets if `keep_secrets`.
    pub fn write(
        self,
        encoder: &Encoder<'_>,
        sources: &[Source<'_>],
        keep_secrets: bool,
    ) -> Outcome {
        for source in sources.iter().filter(|source| self.replaces(source.path)) {
            self.allow_replacing(encoder, source, keep_secrets)?;
        }
        let destination = self.destination.map_or_else(|| self.output.destination(), Ok)?;
        let format = self.encoding.format();
        let (mut set, mut single, mut access) = (JwkSet::new(), None, Access::Anyone);
        let entries: Vec<&Entry> = sources.iter().flat_map(|source| &source.entries).collect();
        for &entry in &entries {
            let public = entry.public_key()?;
            keys::warn_if_weak(public.bits());
            let private =
                (keep_secrets && entry.is_private()).then(|| entry.private_key()).transpose()?;
            if private.is_some() {
                access = Access::Owner;
            }
            let own: Encoder<'_> = encoder.clone().source(entry);
            let own: Encoder<'_> = if entries.len() > 1 { keeping_labels(own, entry) } else { own };
            allowing_loss(own, |encoder| {
                match (&private, format == Format::JwkSet) {
                    (Some(key), true) => set.add_private(encoder, key)?,
                    (None, true) => set.add_public(encoder, &public)?,
                    (Some(key), false) => single = Some(encoder.private_key(key)?),
                    (None, false) => single = Some(Zeroizing::new(encoder.public_key(&public)?)),
                }
                Ok(())
            })?;
            if matches!(format, Format::Jwk | Format::JwkSet)
                && let Some(lost) = lost_members(encoder, entry, private.is_some())
            {
                warn(format_args!("this leaves out {lost}"));
            }
        }
        destination.write(&single.unwrap_or_else(|| set.to_json()), access)
    }

    /// An input may be replaced if nothing in it is lost, nor its format changed unasked.
    fn allow_replacing(
        &self,
        encoder: &Encoder<'_>,
        source: &Source<'_>,
        keep_secrets: bool,
    ) -> Outcome {
        if let Some(lost) = first_loss(encoder, &source.file, &source.entries, keep_secrets) {
            let name = self.output.file().unwrap_or(input::name(source.path)).display();
            return Err(Failure::new(
                format!(
                    "writing to {name} would destroy an input of this command, and lose {lost}"
                ),
                "choose another name for the output",
            ));
        }
        let mut formats = source.entries.iter().map(Entry::format);
        if let Some(format) = formats.find(|format| ![Format::Pkcs8, Format::Spki].contains(format))
            && !self.encoding.is_named()
        {
            return Err(Failure::new(
                format!("this would replace a key in the {format} format with one in PKCS#8"),
                "name the format that you want with --format",
            ));
        }
        files::allow_replacing(source.path);
        Ok(())
    }
}

/// Among several keys the flags fill in only what a key lacks: tokens already name the old ones.
fn keeping_labels<'a>(mut encoder: Encoder<'a>, entry: &'a Entry) -> Encoder<'a> {
    encoder = entry.key_id().into_iter().fold(encoder, Encoder::key_id);
    encoder = entry.key_use().into_iter().fold(encoder, Encoder::key_use);
    entry.algorithm().into_iter().fold(encoder, Encoder::algorithm)
}

/// Has `write` encode a key, with a warning if its restriction is lost on the way.
fn allowing_loss(
    encoder: Encoder<'_>,
    mut write: impl FnMut(&Encoder<'_>) -> rsakit::Result<()>,
) -> Outcome {
    match write(&encoder) {
        Err(loss) if loss.kind() == ErrorKind::Restricted => {
            write(&encoder.drop_restriction(true))?;
            warn(loss);
            Ok(())
        }
        written => Ok(written?),
    }
}
