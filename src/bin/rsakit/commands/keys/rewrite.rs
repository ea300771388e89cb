//! Writes out keys that were read from files, and reports anything that the output leaves out.

use std::collections::HashMap;
use std::path::Path;

use rsakit::for_command::{
    adding_no_labels, evident_loss, first_loss, format_of, keeping_labels, lost_members,
};
use rsakit::format::{Encoder, Entry, Format, JwkSet};
use rsakit::{ErrorKind, Zeroizing};

use super::encoding;
use super::source::{Source, describe, replaces};
use crate::failure::{Failure, Outcome, warn};
use crate::files::{self, Access};
use crate::input;
use crate::keys::{self, Loader};
use crate::output::{self, Destination};

/// If the output is to replace one of the `inputs`, reads that input and makes its format the
/// default one.
pub fn read_replaced<'a>(
    encoding: &mut encoding::Args,
    output: &output::Args,
    loader: &Loader<'_>,
    inputs: &[&'a Path],
) -> Outcome<Option<Source<'a>>> {
    let Some(path) = inputs.iter().find(|path| replaces(output, path)) else { return Ok(None) };
    if !output.force {
        // Without `--force`, this fails with "already exists", before a passphrase is asked for.
        output.destination()?;
    }
    let file = loader.one_of(path, inputs.len())?;
    encoding.default_to(format_of(&file)).map_err(|it| it.about(input::name(path).display()))?;
    Ok(Some(Source::new(path, file, output)))
}

/// A key, its encoder, and the `kid` that it has or is given.
type Labelled<'a> = (&'a Entry, Encoder<'a>, Option<&'a str>);

/// Where the keys go, and in what form.
pub struct Rewrite<'a> {
    encoding: &'a encoding::Args,
    output: &'a output::Args,
    /// `None` if the output replaces an input. That destination is checked later, once the input
    /// has been unlocked and it is known that nothing in it would be lost.
    destination: Option<Destination>,
}

impl<'a> Rewrite<'a> {
    /// Makes the checks that need no passphrase: on the destination, or on the input that is to be
    /// `replaced`.
    pub fn new(
        encoding: &'a encoding::Args,
        output: &'a output::Args,
        encoder: &Encoder<'_>,
        replaced: Option<&Source<'_>>,
    ) -> Outcome<Self> {
        let mut rewrite = Self { encoding, output, destination: None };
        match replaced {
            None => {
                encoding.check_destination(rewrite.destination.insert(output.destination()?))?
            }
            Some(source) if source.file.entries().iter().any(Entry::is_locked) => {
                rewrite.refuse(evident_loss(&source.file, &source.retired, encoder))?;
            }
            Some(_) => {}
        }
        Ok(rewrite)
    }

    /// A dry run of [`write`](Self::write). It fails if the keys cannot be encoded or something
    /// would be lost, and writes nothing.
    pub fn rehearse(
        &self,
        encoder: &Encoder<'_>,
        sources: &[Source<'_>],
        keep_secrets: bool,
    ) -> Outcome {
        self.check_losses(sources, encoder, &self.encode(encoder, sources, keep_secrets)?.0)
    }

    /// Writes the keys of `sources`, with their secrets if `keep_secrets`.
    pub fn write(
        self,
        encoder: &Encoder<'_>,
        sources: &[Source<'_>],
        keep_secrets: bool,
    ) -> Outcome {
        let (bytes, access, mut warnings) = self.encode(encoder, sources, keep_secrets)?;
        self.check_losses(sources, encoder, &bytes)?;
        for source in sources.iter().filter(|source| source.is_replaced) {
            files::allow_replacing(source.path);
            let is_der =
                matches!(format_of(&source.file), Format::Pkcs8 | Format::Spki | Format::Pkcs1)
                    && source.entries().all(|entry| entry.line().is_none());
            if is_der && self.encoding.lacks_der() {
                warnings.push("the file was DER, and is now PEM; for DER, add --der".into());
            }
        }
        let destination = self.destination.map_or_else(|| self.output.destination(), Ok)?;
        for entry in sources.iter().flat_map(Source::entries) {
            keys::warn_if_weak(entry.public_key()?.bits());
        }
        warnings.iter().for_each(warn);
        destination.write(&bytes, access)
    }

    /// Gives each key an encoder of its own, and returns a warning for each of `--kid`, `--use` and
    /// `--alg` that applies to no key.
    ///
    /// If there is only one key, the flags set its labels. If there are several, the flags only
    /// fill in labels that a key lacks. They never apply to the existing members of a
    /// [rotated](Source::is_rotated) set.
    fn label<'e>(
        &'e self,
        encoder: &Encoder<'e>,
        sources: &'e [Source<'_>],
    ) -> (Vec<Labelled<'e>>, Vec<String>) {
        let is_alone = sources.iter().map(|source| source.chosen.len()).sum::<usize>() == 1;
        let (mut keys, mut unused) = (Vec::new(), self.encoding.labels());
        for source in sources {
            let is_rotated = source.is_rotated(sources);
            for entry in source.entries() {
                let own = encoder.clone().source(entry);
                if is_rotated {
                    keys.push((entry, adding_no_labels(own), entry.key_id()));
                    continue;
                }
                let labels = [entry.key_id(), entry.key_use(), entry.algorithm()];
                for ((_, value), label) in unused.iter_mut().zip(labels) {
                    value.take_if(|value| is_alone || label.is_none_or(|label| label == *value));
                }
                let kid = entry.key_id().or(self.encoding.kid.as_deref());
                keys.push((entry, if is_alone { own } else { keeping_labels(own) }, kid));
            }
        }
        let unused = unused.into_iter().filter(|(_, value)| value.is_some());
        let say = |(flag, _)| {
            format!(
                "{flag} changed no key: it is for keys that are added, and have none of their own"
            )
        };
        (keys, unused.map(say).collect())
    }

    /// Returns the bytes of the output, who may read them, and the warnings to print.
    fn encode(
        &self,
        encoder: &Encoder<'_>,
        sources: &[Source<'_>],
        keep_secrets: bool,
    ) -> Outcome<(Zeroizing<Vec<u8>>, Access, Vec<String>)> {
        let ((keys, mut warnings), mut by_kid) = (self.label(encoder, sources), HashMap::new());
        let format = self.encoding.format();
        let (mut set, mut single, mut access) = (JwkSet::new(), None, Access::Anyone);
        let is_one_of_many = keys.len() > 1;
        for (entry, own, kid) in keys {
            let public = entry.public_key()?;
            if let Some(kid) = kid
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
                Err(error) if is_one_of_many => {
                    return Err(Failure::from(error).about(describe(entry)));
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

    /// An input may be replaced only if nothing in it is lost.
    fn check_losses(&self, sources: &[Source<'_>], encoder: &Encoder<'_>, bytes: &[u8]) -> Outcome {
        sources.iter().filter(|source| source.is_replaced).try_for_each(|source| {
            let lost = first_loss(&source.file, &source.retired, encoder, bytes).map_err(|error| {
                let name = input::name(source.path).display();
                Failure::new(
                    format!("{name} is left as it was, since its new contents cannot be read back: {error}"),
                    "choose another name for the output",
                )
            })?;
            self.refuse(lost.as_deref())
        })
    }

    /// Fails if something in the file that is replaced would be `lost`.
    pub fn refuse(&self, lost: Option<&str>) -> Outcome {
        let Some((name, lost)) = self.output.file().map(Path::display).zip(lost) else {
            return Ok(());
        };
        Err(Failure::new(
            format!("writing to {name} would destroy an input of this command, and lose {lost}"),
            "choose another name for the output",
        ))
    }
}
