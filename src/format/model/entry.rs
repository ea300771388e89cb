//! One key as a file holds it.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use super::certificate::{Certificate, Request};
use super::notes::Notes;
use super::numbers::{Numbers, describe_usage};
use super::skipped::Skipped;
use crate::error::invalid;
use crate::format::Format;
use crate::format::fault::{mistaken, passphrase_required};
use crate::format::protection::kdf::Kdf;
use crate::key::stored::Stored;
use crate::{BigUint, Error, PrivateKey, PublicKey, Result};

/// One key that a reader found: an entry, or the reason why it was skipped.
pub(in crate::format) type Found = Result<Entry, Skipped>;

/// If `is_partial`, notes on everything found in a structure that its reader skipped a part of it.
pub(in crate::format) fn mark_all(all: &mut [Found], is_partial: bool) {
    for found in all {
        match found {
            Ok(entry) => entry.notes.is_partial |= is_partial,
            Err(skipped) => skipped.is_partial |= is_partial,
        }
    }
}

/// A function that takes a passphrase, and returns the keys that it decrypts.
type Opener = dyn Fn(&[u8]) -> Result<Vec<Found>> + Send + Sync + RefUnwindSafe;

/// The encrypted part of a locked entry.
#[derive(Clone)]
pub(super) struct Seal {
    pub(super) open: Arc<Opener>,
    /// A hash of the ciphertext, so that two copies of a locked key can be recognised as one.
    pub(super) identity: [u8; 32],
    /// The work of trying one passphrase, in iterations of a hash.
    pub(super) cost: u64,
}

/// A value that is equal for copies of one key: its n and e, or the hash of its ciphertext while
/// those are encrypted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::format) enum Identity<'a> {
    Numbers(&'a BigUint, &'a BigUint),
    Hidden(Option<&'a [u8; 32]>),
}

/// One RSA key in a [`KeyFile`](crate::format::KeyFile), with what the file says about it.
///
/// The key's numbers are validated when you first ask for the public or private key. Any text from
/// the file, such as a comment, is returned as one line with no control codes.
#[derive(Clone)]
pub struct Entry {
    pub(in crate::format) format: Format,
    pub(in crate::format) line: Option<usize>,
    pub(in crate::format) notes: Notes,
    pub(in crate::format) numbers: Option<Numbers>,
    pub(super) seal: Option<Box<Seal>>,
    pub(super) protection: Option<String>,
    /// The key derivation that protects the key in its file.
    pub(in crate::format) kdf: Option<Kdf>,
    /// The key's fingerprints, once a search by fingerprint has needed them.
    pub(in crate::format) fingerprints: OnceLock<Vec<String>>,
}

impl Entry {
    pub(in crate::format) fn new(format: Format, stored: impl Into<Option<Stored>>) -> Self {
        let numbers = stored.into().map(Numbers::new);
        let (line, notes, seal, protection, kdf, fingerprints) = Default::default();
        Self { format, line, notes, numbers, seal, protection, kdf, fingerprints }
    }

    /// The numbers as the file has them, unvalidated. A locked key has no secrets, and maybe no
    /// numbers at all.
    pub(crate) fn stored(&self) -> Option<&Stored> {
        self.numbers.as_ref().map(|numbers| &numbers.stored)
    }

    pub(in crate::format) fn has_secrets(&self) -> bool {
        self.stored().is_some_and(|stored| stored.secrets.is_some())
    }

    /// Whether the two are known to be one key.
    pub(in crate::format) fn is_same_key(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }

    pub(in crate::format) fn identity(&self) -> Identity<'_> {
        match self.stored() {
            Some(key) => Identity::Numbers(&key.n, &key.e),
            None => Identity::Hidden(self.seal.as_ref().map(|seal| &seal.identity)),
        }
    }

    /// The entry's certificate, if its format is [`Format::Certificate`].
    pub(in crate::format) fn certificate(&self) -> Option<&Certificate> {
        self.certificates().next().filter(|_| self.format == Format::Certificate)
    }

    /// A message, if the first certificate in a JWK's `x5c` is for another key than the JWK's.
    pub(in crate::format) fn contradiction(&self) -> Option<&'static str> {
        let (key, certificate) = (self.stored()?, self.notes.certificates.first()?);
        (!certificate.is_for(&key.n, &key.e))
            .then_some("the certificate in its \"x5c\" is for another key than its \"n\"")
    }

    /// The certificate that this entry is, or else those in its JWK's `x5c`.
    pub fn certificates(&self) -> impl Iterator<Item = &Certificate> {
        self.notes.certificates.iter().map(|it| &**it)
    }

    /// The certificate request, if the entry's format is [`Format::Request`].
    pub fn request(&self) -> Option<&Request> {
        self.notes.request.as_deref()
    }

    /// The subject of the key's certificate, such as `CN=example.com`.
    pub fn subject(&self) -> Option<String> {
        self.notes.certificates.first()?.subject()
    }

    /// The format that the key is in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The number of the line on which the key starts, counting from 1, or `None` in a binary file.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// Whether this is a private key, locked or not.
    pub fn is_private(&self) -> bool {
        self.is_locked() || self.has_secrets()
    }

    /// Whether the key is protected and has not been unlocked.
    pub fn is_locked(&self) -> bool {
        self.seal.is_some()
    }

    /// The cipher and the key derivation that protect the key in its file, in words.
    pub fn protection(&self) -> Option<&str> {
        self.protection.as_deref()
    }

    /// The comment of an SSH key, or the friendly name in PKCS#12. A protected OpenSSH key encrypts
    /// its comment, so that is known only after unlocking.
    pub fn comment(&self) -> Option<&str> {
        self.notes.comment.as_deref()
    }

    /// The `kid` of a JWK.
    pub fn key_id(&self) -> Option<&str> {
        self.notes.labels.as_ref()?.kid.as_deref()
    }

    /// The `use` of a JWK, such as `sig`.
    pub fn key_use(&self) -> Option<&str> {
        self.notes.labels.as_ref()?.purpose.as_deref()
    }

    /// The `alg` of a JWK, such as `RS256`.
    pub fn algorithm(&self) -> Option<&str> {
        self.notes.labels.as_ref()?.algorithm.as_deref()
    }

    /// The `key_ops` of a JWK.
    pub fn key_operations(&self) -> Option<&[String]> {
        self.notes.labels.as_ref()?.operations.as_deref()
    }

    /// Describes in words any limit that the file puts on the key's use. That may be a restriction
    /// to RSA-PSS, a JWK's `use`, `alg` and `key_ops`, the options of an `authorized_keys` line,
    /// or that such a line is commented out or revoked.
    ///
    /// A key keeps only its restriction to RSA-PSS, so it is for you to obey a JWK's labels.
    pub fn restriction(&self) -> Option<String> {
        let options =
            || self.notes.has_options.then(|| "the options of its authorized_keys line".into());
        let labels = || self.notes.labels.as_ref()?.restriction();
        let withdrawn = self.notes.withdrawal().map(|why| format!("not to be used: {why}"));
        withdrawn.or(describe_usage(self.stored()?.usage)).or_else(labels).or_else(options)
    }

    /// The faults in the key's file that do not prevent reading it, such as a wrong PEM label, a
    /// wrong CRT value or weak protection.
    pub fn warnings(&self) -> Vec<String> {
        let found = [
            self.notes.withdrawal(),
            self.contradiction(),
            self.numbers.as_ref().and_then(Numbers::warning),
        ];
        let found = found.into_iter().flatten().map(String::from);
        self.notes.warnings.iter().cloned().chain(found).collect()
    }

    /// The public key, or the public half of a private one. OpenSSH and PuTTY keys give it even
    /// while they are locked.
    ///
    /// # Errors
    ///
    /// If the public key cannot be read without the passphrase, or if the numbers do not make a
    /// valid key.
    pub fn public_key(&self) -> Result<PublicKey> {
        if self.has_secrets() {
            return Ok(self.validated()?.public.clone());
        }
        let stored = self.stored().ok_or_else(passphrase_required)?;
        if self.format == Format::Pkcs1 && stored.is_dh_group_vartime() {
            return Err(mistaken(
                "these are DH parameters: a prime modulus and a generator",
                "give an RSA key; rsakit check examines Diffie-Hellman parameters",
            ));
        }
        stored.public_key()
    }

    /// The private key.
    ///
    /// # Errors
    ///
    /// If the entry is locked or has only a public key, or if the numbers do not make a valid key.
    pub fn private_key(&self) -> Result<PrivateKey> {
        self.validated().cloned()
    }

    fn validated(&self) -> Result<&PrivateKey> {
        self.numbers.as_ref().and_then(Numbers::private_key).unwrap_or_else(|| {
            Err(if self.is_locked() { passphrase_required() } else { self.only_public() })
        })
    }

    /// The error for this entry where a private key is needed.
    pub(in crate::format) fn only_public(&self) -> Error {
        let cause = format!("this is a public key ({}), and a private one is needed", self.format);
        let hint = match self.format {
            Format::Certificate | Format::Request => {
                "give the file of the key that it was made for"
            }
            _ => "give the private key's file, usually the same name without .pub",
        };
        invalid(cause, hint)
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry")
            .field("format", &self.format)
            .field("line", &self.line)
            .field("private", &self.is_private())
            .field("locked", &self.is_locked())
            .finish_non_exhaustive()
    }
}
