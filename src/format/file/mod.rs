//! All the keys of a file: reading them and unlocking them. `selector` chooses among them.

mod names;
mod selector;

use std::sync::Arc;

use crate::error::invalid;
use crate::format::Format;
use crate::format::codec::encoding::decode;
use crate::format::fault::{no_key, past_limit};
use crate::format::model::certificate::{Certificate, Family};
use crate::format::model::entry::Entry;
use crate::format::model::skipped::{OtherJwk, Skipped};
use crate::format::text::search::search;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, Result};

/// The most iterations that `parse` on a key type spends on trying the empty passphrase. It is enough
/// for a PKCS#12 file with Java's default settings.
const QUICK_COST: u64 = 30_000;

/// The most locked keys that one call tries to open, since a file can make each take seconds.
const MAX_LOCKED: usize = 4;

/// The RSA keys and certificates in a file. They may be in any [`Format`], and are found even if
/// the text was quoted, escaped, rewrapped or saved as UTF-16.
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
    pub(in crate::format) skipped: Vec<Skipped>,
    /// The error of each item in `skipped`, with its line number added.
    errors: Vec<Error>,
    /// Whether the file has text or data that belongs to no key.
    has_more: bool,
    format: Format,
}

impl KeyFile {
    /// The size in bytes of the largest file that is read.
    pub const MAX_BYTES: usize = 64 << 20;

    /// Finds the keys in `bytes`. It does not decrypt or validate them.
    ///
    /// # Errors
    ///
    /// If the file has no RSA key that can be read, the error says what it has instead. The kind is
    /// [`NoKey`](crate::ErrorKind::NoKey) if there is none, [`NotRsa`](crate::ErrorKind::NotRsa) for another kind,
    /// [`Unsupported`](crate::ErrorKind::Unsupported) for a container or cipher that rsakit does not read,
    /// and [`Malformed`](crate::ErrorKind::Malformed) for a damaged key.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        Self::read(bytes, false)
    }

    /// As [`parse`](Self::parse), for a file whose keys are to go into a
    /// [`JwkSet`](crate::format::JwkSet). It also takes a set that is empty or has only keys of
    /// other kinds, which then has no [`entries`](Self::entries).
    pub fn parse_for_set(bytes: &[u8]) -> Result<Self> {
        Self::read(bytes, true)
    }

    fn read(bytes: &[u8], is_for_set: bool) -> Result<Self> {
        if bytes.len() > Self::MAX_BYTES {
            let hint = "check that this is the key's file, or split it";
            return Err(past_limit("64 MiB for keys", hint));
        }
        let mut found = wiping_stack(|| search(bytes));
        if let Some(error) = found.refusal {
            return Err(error);
        }
        let is_set = || found.faults.iter().any(|it| it.jwk.is_some()) || is_empty_set(bytes);
        if found.entries.is_empty() && !(is_for_set && is_set()) {
            let first = found.faults.into_iter().next().map(|skipped| skipped.error);
            return Err(first.unwrap_or_else(|| no_key_error(bytes, found.other_label)));
        }
        if !found.entries.iter().all(|entry| entry.notes.is_commented_out) {
            found.entries.retain(|entry| !entry.notes.is_commented_out);
        }
        let errors = found.faults.iter().map(Skipped::placed).collect();
        let (entries, has_more) = (found.entries, found.has_more);
        let format = match entries.iter().find(|it| it.is_private()).or(entries.first()) {
            Some(entry) if entry.format != Format::Jwk || !found.has_set => entry.format,
            _ => Format::JwkSet,
        };
        Ok(Self { entries, skipped: found.faults, errors, has_more, format })
    }

    /// As [`parse`](Self::parse), but opens a key whose passphrase is empty, if that is quick.
    pub(in crate::format) fn parse_unattended(bytes: &[u8]) -> Result<Self> {
        let mut file = Self::parse(bytes)?;
        file.try_empty_passphrase(QUICK_COST);
        Ok(file)
    }

    /// Unlocks the keys whose passphrase is empty, as that of many PKCS#12 files is. It does
    /// nothing if any key would take more work to try than `max_iterations` of a hash.
    pub fn try_empty_passphrase(&mut self, max_iterations: u64) {
        // Leave out SSH keys, the only ones whose public half shows while they are locked. Their
        // tools write a key with an empty passphrase unprotected.
        let may_open = |entry: &Entry| entry.is_locked() && entry.stored().is_none();
        let locked: Vec<usize> =
            (0..self.entries.len()).filter(|&i| may_open(&self.entries[i])).collect();
        if locked.len() <= MAX_LOCKED
            && locked.iter().all(|&i| self.entries[i].cost() <= max_iterations)
        {
            // Go backwards, since opening a PKCS#12 file shifts the entries after it. A failure only
            // means that the passphrase is not empty, so it is ignored.
            locked.into_iter().rev().for_each(|i| drop(self.unlock_entry(i, b"")));
        }
    }

    /// Every certificate, whatever the kind of its key.
    pub fn certificates(&self) -> impl Iterator<Item = &Arc<Certificate>> {
        let others = self.skipped.iter().flat_map(|skipped| &skipped.certificate);
        self.entries.iter().flat_map(|entry| &entry.notes.certificates).chain(others)
    }

    /// The certificates that issued no other one in the file, so that a chain in any order gives
    /// its leaf. A CA's certificate is left out, unless there are no others.
    pub fn leaf_certificates(&self) -> impl Iterator<Item = &Certificate> {
        let all = || self.certificates().map(|it| &**it);
        let (family, only_cas) = (Family::new(all()), all().all(Certificate::is_ca));
        all().filter(move |it| !family.is_issuer(it) && (only_cas || !it.is_ca()))
    }

    /// The JWKs whose keys are not RSA.
    pub(in crate::format) fn other_jwks(&self) -> impl Iterator<Item = &OtherJwk> {
        self.skipped.iter().filter_map(|skipped| skipped.jwk.as_deref())
    }

    /// The `kid` of each JWK that was [skipped](Self::skipped) because its key is not RSA.
    pub fn other_key_ids(&self) -> impl Iterator<Item = &str> {
        self.other_jwks().filter_map(|jwk| jwk.kid.as_deref())
    }

    /// The format of the file as a whole. That is [`Format::JwkSet`] for a set, and otherwise the
    /// format of its private key, or else of its first key.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether the file is known to hold nothing but its keys and what their entries say of them.
    /// If not, writing the keys over the file could lose something, such as text around them or an
    /// attribute in PKCS#12. Ask once the file is unlocked.
    ///
    /// It is never known for SSH lines, XML or named numbers. Those have one usual spelling, so you
    /// can write the key again and compare.
    pub fn is_read_whole(&self) -> bool {
        // The readers of these formats take the key, and keep no account of what else there is.
        use Format::{Numbers, OpenSshCertificate, Request, Xml};
        let is_partial = |it: &Entry| {
            it.notes.is_partial || matches!(it.format, Numbers | Xml | Request | OpenSshCertificate)
        };
        !self.has_more
            && !self.entries.iter().any(is_partial)
            && !self.skipped.iter().any(|it| it.is_partial)
    }

    /// The RSA keys, in the order of the file. After [`parse`](Self::parse) there is at least one.
    ///
    /// A key that is commented out is included only if the file has no other key. A PKCS#12
    /// file is a single entry until it is unlocked.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// An error for each key that was left out of [`entries`](Self::entries), because it is not RSA
    /// or could not be read.
    pub fn skipped(&self) -> &[Error] {
        &self.errors
    }

    /// How many of the [skipped](Self::skipped) keys could not be read, and so may be RSA keys.
    /// Keys that are known not to be RSA are not counted.
    pub fn unreadable(&self) -> usize {
        self.skipped.iter().filter(|skipped| skipped.may_be_rsa()).count()
    }

    /// Unlocks every protected key with one passphrase.
    ///
    /// # Errors
    ///
    /// If the passphrase fails on any key; the keys before that one stay unlocked. Also if more
    /// than 4 keys are locked, since each may take seconds. For such a file, call
    /// [`unlock_entry`](Self::unlock_entry) on the keys that you want.
    pub fn unlock(&mut self, passphrase: &[u8]) -> Result<()> {
        if self.entries.iter().filter(|entry| entry.is_locked()).count() > MAX_LOCKED {
            let hint = "put the key that you mean in a file of its own";
            return Err(past_limit(format_args!("{MAX_LOCKED} protected keys"), hint));
        }
        while let Some(index) = self.entries.iter().position(Entry::is_locked) {
            self.unlock_entry(index, passphrase)?;
        }
        Ok(())
    }

    /// Unlocks the entry at `index`. If it is a PKCS#12 file, it is replaced by everything inside:
    /// first the keys, then the certificates. Later entries may then have higher indices.
    ///
    /// # Errors
    ///
    /// If there is no such entry, the passphrase is wrong, or what it opens holds no RSA key. The
    /// entry then stays locked.
    pub fn unlock_entry(&mut self, index: usize, passphrase: &[u8]) -> Result<()> {
        let missing = || invalid(format!("the file has no entry at index {index}"), "count from 0");
        let entry = self.entries.get(index).ok_or_else(missing)?;
        let all = entry.opened(passphrase)?;
        if let [Err(first), ..] = &all[..]
            && all.iter().all(Result::is_err)
        {
            return Err(first.error.clone());
        }
        let mut entries = Vec::new();
        for found in all {
            match found {
                Ok(entry) => entries.push(entry),
                Err(skipped) => {
                    self.errors.push(skipped.placed());
                    self.skipped.push(skipped);
                }
            }
        }
        self.entries.splice(index..=index, entries);
        Ok(())
    }
}

fn is_empty_set(bytes: &[u8]) -> bool {
    let is_set =
        |text: &str| text.bytes().filter(|byte| !byte.is_ascii_whitespace()).eq(*br#"{"keys":[]}"#);
    bytes.len() <= 1024 && is_set(&decode(bytes))
}

/// The error for a file in which nothing looked like a key. `other_label` is the label of its first
/// PEM block, if it has one.
fn no_key_error(bytes: &[u8], other_label: Option<String>) -> Error {
    if bytes.trim_ascii().is_empty() {
        no_key(": it is empty", "check the file, or the variable or command that it came from")
    } else if is_empty_set(bytes) {
        no_key(": the JWK set is empty", "add a key to the set, or give another file")
    } else if let Some(label) = other_label {
        no_key(format_args!(", only a block of {label}"), "give the key's own file")
    } else {
        let hint = "give a key in PEM, DER, OpenSSH, PuTTY or JWK form, or a certificate";
        no_key(" in a format that rsakit knows", hint)
    }
}
