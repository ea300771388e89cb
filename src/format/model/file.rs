//! All the keys of a file, and the choice of one among them.

use crate::format::Entry;
use crate::format::fault::OTHER_KIND;
use crate::format::text::search::{MAX_KEYS, search};
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, Result};

/// How many of a file's keys a message lists.
const LISTED: usize = 4;

/// How many key derivations one call may be made to run.
const MAX_LOCKED: usize = 4;

/// The RSA keys in a file, whatever their formats and however the file was kept.
///
/// ```
/// use rsakit::format::{Format, KeyFile};
///
/// let key = rsakit::PrivateKey::generate(2048)?;
/// let setting = format!("KEY=\"{}\"", key.public_key().to_pem()?.replace('\n', "\\n"));
///
/// let file = KeyFile::parse(setting.as_bytes())?;
/// assert_eq!(file.entries()[0].format(), Format::Spki);
/// assert_eq!(file.main_entry()?.public_key()?, *key.public_key());
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KeyFile {
    entries: Vec<Entry>,
    skipped: Vec<Error>,
}

impl KeyFile {
    /// The size in bytes of the largest file that is read.
    pub const MAX_BYTES: usize = 64 << 20;

    /// Finds the keys. None is decrypted or validated yet.
    ///
    /// # Errors
    ///
    /// If there is no RSA key that can be read; the error then names what there is. Its kind is
    /// [`InvalidInput`](ErrorKind::InvalidInput) for a key that is not RSA,
    /// [`Unsupported`](ErrorKind::Unsupported) for a container or cipher that is not read, and
    /// [`Malformed`](ErrorKind::Malformed) for a damaged key or none.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let past_limit = |limit: String| {
            Error::new(ErrorKind::LimitExceeded, format!("the file is past the limit of {limit}"))
                .with_hint("check that this is the key's file, or split it")
        };
        if bytes.len() > Self::MAX_BYTES {
            return Err(past_limit("64 MiB for keys".into()));
        }
        let mut found = wiping_stack(|| search(bytes));
        if found.is_past_limit() {
            return Err(past_limit(format!("{MAX_KEYS} keys")));
        }
        if found.entries.is_empty() {
            let first = found.faults.into_iter().next().map(|(_, error)| error);
            return Err(first.unwrap_or_else(|| no_key(bytes, found.other_label)));
        }
        if !found.entries.iter().all(|entry| entry.is_commented_out) {
            found.entries.retain(|entry| !entry.is_commented_out);
        }
        let skipped = found.faults.into_iter().map(|(line, error)| on_line(line, error)).collect();
        Ok(Self { entries: found.entries, skipped })
    }

    /// The RSA keys, at least one, in the order of the file. An SSH line that is commented out
    /// counts only if there is no other key.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The keys, to [`unlock`](Entry::unlock) them one by one.
    pub fn entries_mut(&mut self) -> &mut [Entry] {
        &mut self.entries
    }

    /// Why each other key in the file was passed over: it is of another kind, or damaged.
    pub fn skipped(&self) -> &[Error] {
        &self.skipped
    }

    /// How many of the [skipped](Self::skipped) keys may be RSA keys: all but those of other kinds.
    pub fn unreadable(&self) -> usize {
        self.skipped.iter().filter(|why| why.kind() != OTHER_KIND).count()
    }

    /// Unlocks every protected key with one passphrase.
    ///
    /// # Errors
    ///
    /// At the first key that it does not open, or if over 4 are locked: each may take seconds, so
    /// for more call [`Entry::unlock`] on those you want.
    pub fn unlock(&mut self, passphrase: &[u8]) -> Result<()> {
        if self.entries.iter().filter(|entry| entry.is_locked()).count() > MAX_LOCKED {
            let cause = format!("the file is past the limit of {MAX_LOCKED} protected keys");
            return Err(Error::new(ErrorKind::LimitExceeded, cause)
                .with_hint("put the key that you mean in a file of its own"));
        }
        self.entries.iter_mut().try_for_each(|entry| entry.unlock(passphrase))
    }

    /// The key that the file stands for: its only private key, or else its only key. Copies of a
    /// key count as one.
    ///
    /// # Errors
    ///
    /// If there are several to choose from; the error lists them.
    pub fn main_entry(&self) -> Result<&Entry> {
        let private = self.entries.iter().any(Entry::is_private);
        let rivals: Vec<&Entry> =
            self.entries.iter().filter(|entry| entry.is_private() == private).collect();
        if rivals.iter().all(|entry| entry.is_same_key(rivals[0])) {
            return Ok(rivals[0]);
        }
        let describe = |entry: &&Entry| {
            let size =
                entry.stored().map_or("protected".into(), |key| format!("{}-bit", key.n.bits()));
            let place = entry.line().map(|line| format!(" on line {line}")).unwrap_or_default();
            format!("{size} {}{place}", entry.format())
        };
        let mut list: Vec<String> = rivals.iter().take(LISTED).map(describe).collect();
        list.extend((rivals.len() > LISTED).then(|| "and more".into()));
        let cause = format!(
            "the file holds {} {} keys, and one is needed: {}",
            rivals.len(),
            if private { "private" } else { "public" },
            list.join(", ")
        );
        Err(Error::new(ErrorKind::InvalidInput, cause)
            .with_hint("put the key that you mean in a file of its own"))
    }

    /// The file's only private key.
    ///
    /// # Errors
    ///
    /// If it has several or none. A key that was skipped may be the one meant, and is then named.
    pub fn private_entry(&self) -> Result<&Entry> {
        if self.entries.iter().any(Entry::is_private) {
            return self.main_entry();
        }
        Err(self.skipped.first().cloned().unwrap_or_else(|| self.entries[0].only_public()))
    }
}

fn on_line(line: Option<usize>, error: Error) -> Error {
    let Some(line) = line else { return error };
    Error::new(error.kind(), format!("line {line}: {error}"))
        .with_hint(error.hint().unwrap_or_default())
}

fn no_key(bytes: &[u8], other_label: Option<String>) -> Error {
    let has_end_line = || crate::format::bytes::find(bytes, "--END ").is_some();
    let (cause, hint) = match other_label {
        _ if bytes.trim_ascii().is_empty() => (
            "there is no key: it is empty".into(),
            "check the file, or the variable or command that it came from",
        ),
        Some(label) => {
            (format!("there is no key, only a block of {label}"), "give the key's own file")
        }
        None if has_end_line() => (
            "the key is cut short: its start is missing".into(),
            "copy it again, from its BEGIN line on",
        ),
        None => (
            "there is no key in a format that rsakit knows".into(),
            "give a key in PEM, DER, OpenSSH, PuTTY or JWK form, or a certificate",
        ),
    };
    Error::new(ErrorKind::Malformed, cause).with_hint(hint)
}
