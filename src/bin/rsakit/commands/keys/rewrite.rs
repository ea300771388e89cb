//! Writing keys that were read from files, and telling what does not come along.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use rsakit::for_command::{first_loss, keeping_labels, lost_members};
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
    /// Indices into the file's entries.
    chosen: Vec<usize>,
    /// Those that the user wants gone.
    pub retired: HashSet<usize>,
}

impl<'a> Source<'a> {
    pub fn new(path: &'a Path, file: KeyFile, chosen: Vec<usize>) -> Self {
        Self { path, file, chosen, retired: HashSet::new() }
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.chosen.iter().filter(|i| !self.retired.contains(i)).map(|&i| &self.file.entries()[i])
    }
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
        let (bytes, access, warnings) = self.encode(encoder, sources, keep_secrets)?;
        for source in sources.iter().filter(|source| self.replaces(source.path)) {
            self.allow_replacing(source, encoder, &bytes)?;
        }
        let destination = self.destination.map_or_else(|| self.output.destination(), Ok)?;
        warnings.iter().for_each(warn);
        destination.write(&bytes, access)
    }

    /// The file, who may read it, and what it leaves out.
    fn encode(
        &self,
        encoder: &Encoder<'_>,
        sources: &[Source<'_>],
        keep_secrets: bool,
    ) -> Outcome<(Zeroizing<Vec<u8>>, Access, Vec<String>)> {
        let (mut warnings, mut by_kid) = (Vec::new(), HashMap::new());
        let format = self.encoding.format();
        let (mut set, mut single, mut access) = (JwkSet::new(), None, Access::Anyone);
        let entries: Vec<&Entry> = sources.iter().flat_map(Source::entries).collect();
        for &entry in &entries {
            let public = entry.public_key()?;
            keys::warn_if_weak(public.bits());
            if let Some(kid) = entry.key_id().or(self.encoding.kid.as_deref())
                && by_kid.insert(kid, public.clone()).is_some_and(|other| other != public)
            {
                warnings.push(format!(
                    "two different keys have the kid {kid:?}, so a token cannot say which it means; give each its own"
                ));
            }
            let private =
                (keep_secrets && entry.is_private()).then(|| entry.private_key()).transpose()?;
            if private.is_some() {
                access = Access::Owner;
            }
            let own = encoder.clone().source(entry);
            // Among several keys the flags fill in only what a key lacks: tokens name the old ones.
            let own = if entries.len() > 1 { keeping_labels(own) } else { own };
            let mut write = |encoder: &Encoder<'_>| -> rsakit::Result<()> {
                match (&private, format == Format::JwkSet) {
                    (Some(key), true) => set.add_private(encoder, key)?,
                    (None, true) => set.add_public(encoder, &public)?,
                    (Some(key), false) => single = Some(encoder.private_key(key)?),
                    (None, false) => single = Some(Zeroizing::new(encoder.public_key(&public)?)),
                }
                Ok(())
            };
            match write(&own) {
                Err(loss) if loss.kind() == ErrorKind::Restricted => {
                    write(&own.drop_restriction(true))?;
                    warnings.push(loss.to_string());
                }
                written => written?,
            }
            if matches!(format, Format::Jwk | Format::JwkSet)
                && let Some(lost) = lost_members(encoder, entry, private.is_some())
            {
                warnings.push(format!("this leaves out {lost}"));
            }
        }
        Ok((single.unwrap_or_else(|| set.to_json()), access, warnings))
    }

    /// An input may be replaced if nothing in it is lost, nor its format changed unasked.
    fn allow_replacing(&self, source: &Source<'_>, encoder: &Encoder<'_>, bytes: &[u8]) -> Outcome {
        let name = self.output.file().unwrap_or(input::name(source.path)).display();
        let lost = first_loss(&source.file, &source.retired, encoder, bytes).map_err(|error| {
            Failure::new(
                format!(
                    "{name} is left as it was, since its new contents cannot be read back: {error}"
                ),
                "choose another name for the output",
            )
        })?;
        if let Some(lost) = lost {
            return Err(Failure::new(
                format!(
                    "writing to {name} would destroy an input of this command, and lose {lost}"
                ),
                "choose another name for the output",
            ));
        }
        let mut formats = source.entries().map(Entry::format);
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
