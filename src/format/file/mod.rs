//! All the keys of a file, and the choice of one among them.

mod names;
mod selector;

use std::fmt;
use std::sync::Arc;

use self::selector::Selector;
use crate::format::Format;
use crate::format::codec::encoding::decode;
use crate::format::fault::{no_key, past_limit};
use crate::format::model::certificate::{Certificate, Family};
use crate::format::model::entry::Entry;
use crate::format::model::skipped::{OtherJwk, Skipped};
use crate::format::text::search::search;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, Result};

/// The most work that is spent unasked on trying the empty passphrase: what Java's defaults take.
const QUICK_COST: u64 = 30_000;

/// How many key derivations one call may be made to run.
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
#[derive(Clone)]
pub struct KeyFile {
    entries: Vec<Entry>,
    pub(in crate::format) skipped: Vec<Skipped>,
    /// The errors of `skipped`, with their lines.
    errors: Vec<Error>,
    /// Whether there is text or data beside the keys.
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
    /// [`NoKey`](ErrorKind::NoKey) if there is none, [`NotRsa`](ErrorKind::NotRsa) for another kind,
    /// [`Unsupported`](ErrorKind::Unsupported) for a container or cipher that rsakit does not read,
    /// and [`Malformed`](ErrorKind::Malformed) for a damaged key or no key at all.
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
            return Err(past_limit(
                "64 MiB for keys",
                "check that this is the key's file, or split it",
            ));
        }
        let mut found = wiping_stack(|| search(bytes));
        if let Some(error) = found.refusal {
            return Err(error);
        }
        let is_set = || found.faults.iter().any(|it| it.jwk.is_some()) || is_empty_set(bytes);
        if found.entries.is_empty() && !(is_for_set && is_set()) {
            let first = found.faults.into_iter().next().map(|skipped| skipped.error);
            return Err(first.unwrap_or_else(|| why_none(bytes, found.other_label)));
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
    /// nothing if any key would take more work to try than `most` iterations of a hash.
    pub fn try_empty_passphrase(&mut self, most: u64) {
        // An SSH key shows its public half while it is locked, and never has that passphrase.
        let may_open = |entry: &Entry| entry.is_locked() && entry.stored().is_none();
        let locked: Vec<usize> =
            (0..self.entries.len()).filter(|&i| may_open(&self.entries[i])).collect();
        if locked.len() <= MAX_LOCKED && locked.iter().all(|&i| self.entries[i].cost() <= most) {
            // From the end, as opening one moves those after it. One that stays locked says so later.
            locked.into_iter().rev().for_each(|i| drop(self.unlock_entry(i, b"")));
        }
    }

    fn selector(&self) -> Selector<'_> {
        Selector { entries: &self.entries, skipped: &self.skipped }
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
    /// An SSH line that is commented out is included only if the file has no other key. A PKCS#12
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
        let entry = self.entries.get(index).ok_or_else(|| {
            Error::new(ErrorKind::InvalidInput, format!("the file has no entry at index {index}"))
                .with_hint("count the entries from 0")
        })?;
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

    /// The one key that this file can mean.
    ///
    /// That is its only private key. If it has no private key, it is its only public key, not
    /// counting certificates that issued another certificate in the file. So a chain, in any order,
    /// gives its leaf. Copies of the same key count as one.
    ///
    /// # Errors
    ///
    /// If there are several keys to choose from, in which case the error lists them. If a key that
    /// was [skipped](Self::skipped) may be the one that is meant, such as a damaged key or a leaf
    /// that is not RSA. If the key's SSH line is commented out or marked `@revoked`.
    pub fn main_entry(&self) -> Result<&Entry> {
        self.selector().main().map(|i| &self.entries[i])
    }

    /// The file's only private key.
    ///
    /// # Errors
    ///
    /// If the file has several private keys, or none. If it has none but a key was
    /// [skipped](Self::skipped), the error is that key's, since it may be the one that was meant.
    pub fn private_entry(&self) -> Result<&Entry> {
        if self.entries.is_empty() || self.entries.iter().any(Entry::is_private) {
            return self.main_entry();
        }
        Err(self.errors.first().cloned().unwrap_or_else(|| self.entries[0].only_public()))
    }

    /// Each distinct key in the file, except those of certificates that issued another certificate
    /// in it. Copies of a key are returned once, unless they are JWKs with members of their own,
    /// such as a `kid` or a `use`.
    ///
    /// # Errors
    ///
    /// If a key is revoked or commented out, or if a [skipped](Self::skipped) key would be left
    /// out. A JWK that is not RSA is no error, as
    /// [`JwkSet::add_others`](crate::format::JwkSet::add_others) carries it over.
    pub fn subject_entries(&self) -> Result<Vec<&Entry>> {
        Ok(self.selector().subjects()?.into_iter().map(|i| &self.entries[i]).collect())
    }

    /// The key that `which` names. That may be its `kid`, its comment, its friendly name, its
    /// certificate's subject, any of its fingerprints, or its position in
    /// [`entries`](Self::entries), counting from 1.
    ///
    /// If any key in the file has a `kid`, or a number for its name, then a number is only a name,
    /// and never a position.
    ///
    /// # Errors
    ///
    /// If `which` fits several keys or none, in which case the error lists the keys to choose from.
    /// If the key's SSH line is commented out or marked `@revoked`.
    ///
    /// ```
    /// use rsakit::format::KeyFile;
    ///
    /// let set = r#"{"keys": [{"kty": "RSA", "kid": "old", "n": "DKE", "e": "EQ"},
    ///                        {"kty": "RSA", "kid": "new", "n": "Dfs", "e": "EQ"}]}"#;
    /// let file = KeyFile::parse(set.as_bytes())?;
    /// assert!(file.main_entry().is_err());
    /// assert_eq!(file.select("old")?.public_key()?.modulus(), &3233u32.into());
    /// # Ok::<(), rsakit::Error>(())
    /// ```
    pub fn select(&self, which: &str) -> Result<&Entry> {
        self.selector().usable(self.index_of(which)?).map(|i| &self.entries[i])
    }

    /// The index in [`entries`](Self::entries) of the key that `which` names. Unlike
    /// [`select`](Self::select), it also finds a key that is revoked or commented out.
    pub fn index_of(&self, which: &str) -> Result<usize> {
        self.selector().select(which)
    }

    /// Removes the key that has `which` for a name or a fingerprint, and returns its entries, which
    /// are none if no RSA key fits. A position is not taken, so doing it twice removes no other key.
    ///
    /// A JWK of another kind is removed by its `kid` too. A copy of the key stays if it is a JWK
    /// with members of its own.
    ///
    /// # Errors
    ///
    /// If `which` fits several RSA keys, or a certificate whose issuer is in the file too, since
    /// the issuer would then pass for a subject.
    pub fn remove(&mut self, which: &str) -> Result<Vec<Entry>> {
        let mut removed = Vec::new();
        for index in self.selector().removed_with(which)?.into_iter().rev() {
            removed.push(self.entries.remove(index));
            let others = self.skipped.iter_mut().flat_map(|skipped| &mut skipped.jwk);
            others.filter(|jwk| jwk.place > index).for_each(|jwk| jwk.place -= 1);
        }
        let is_named =
            |it: &Skipped| it.jwk.as_ref().is_some_and(|it| it.kid.as_deref() == Some(which));
        self.skipped.retain(|skipped| !is_named(skipped));
        self.errors = self.skipped.iter().map(Skipped::placed).collect();
        Ok(removed)
    }

    /// Describes in words each part of the file that should match the [main key](Self::main_entry)
    /// and does not. That is a certificate or public key that is stored with a private key but
    /// belongs to a different key, or a certificate for a different key in a JWK's `x5c`.
    pub fn mismatches(&self) -> Vec<String> {
        let Ok(main) = self.selector().main() else { return Vec::new() };
        let own = self.entries[main].contradiction().map(String::from);
        own.into_iter().chain(self.selector().strangers(main)).collect()
    }
}

impl fmt::Debug for KeyFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyFile")
            .field("entries", &self.entries)
            .field("skipped", &self.errors)
            .finish()
    }
}

fn is_empty_set(bytes: &[u8]) -> bool {
    let is_set =
        |text: &str| text.bytes().filter(|byte| !byte.is_ascii_whitespace()).eq(*br#"{"keys":[]}"#);
    bytes.len() <= 1024 && is_set(&decode(bytes))
}

fn why_none(bytes: &[u8], other_label: Option<String>) -> Error {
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
