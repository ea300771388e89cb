//! One key as a file holds it.

use std::fmt;
use std::sync::OnceLock;

use crate::format::Format;
use crate::format::fault::{damaged, passphrase_required};
use crate::format::jwk::Labels;
use crate::format::protection::Lock;
use crate::key::public::Usage;
use crate::key::stored::Stored;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};

/// One RSA key in a [`KeyFile`](crate::format::KeyFile), with what the file says about it.
///
/// Its numbers are validated when a key is first asked for. Text from the file comes as one line
/// with no control codes.
#[derive(Clone)]
pub struct Entry {
    pub(in crate::format) format: Format,
    pub(in crate::format) line: Option<usize>,
    pub(in crate::format) comment: Option<String>,
    pub(in crate::format) labels: Option<Box<Labels>>,
    /// Whether its `authorized_keys` line has options.
    pub(in crate::format) has_options: bool,
    /// Whether that line starts with `#`.
    pub(in crate::format) is_commented_out: bool,
    pub(in crate::format) warnings: Vec<String>,
    stored: Option<Stored>,
    lock: Option<Box<Lock>>,
    protection: Option<String>,
    validated: OnceLock<Box<Result<PrivateKey>>>,
}

impl Entry {
    pub(in crate::format) fn new(format: Format, stored: impl Into<Option<Stored>>) -> Self {
        Self {
            format,
            line: None,
            comment: None,
            labels: None,
            has_options: false,
            is_commented_out: false,
            warnings: Vec::new(),
            stored: stored.into(),
            lock: None,
            protection: None,
            validated: OnceLock::new(),
        }
    }

    /// A protected key, with its public half if the format leaves that in the clear.
    pub(in crate::format) fn locked(format: Format, public: Option<Stored>, lock: Lock) -> Self {
        let protection = Some(lock.to_string());
        Self { protection, lock: Some(Box::new(lock)), ..Self::new(format, public) }
    }

    /// Takes the numbers and the comment of this key's private part.
    pub(in crate::format) fn fill(&mut self, private: Self) -> Result<()> {
        if self.stored.is_some() && !self.is_same_key(&private) {
            return Err(damaged("its public and private parts are of different keys"));
        }
        self.comment = private.comment.or(self.comment.take());
        (self.stored, self.lock) = (private.stored, None);
        Ok(())
    }

    /// The numbers as the file has them, unvalidated. A locked key has no secrets, and maybe no
    /// numbers at all.
    pub(crate) fn stored(&self) -> Option<&Stored> {
        self.stored.as_ref()
    }

    pub(in crate::format) fn has_secrets(&self) -> bool {
        self.stored().is_some_and(|stored| stored.secrets.is_some())
    }

    /// Whether the two are known to be one key.
    pub(in crate::format) fn is_same_key(&self, other: &Self) -> bool {
        match (self.stored(), other.stored()) {
            (Some(one), Some(other)) => one.has_same_public_half(other),
            _ => self.lock == other.lock,
        }
    }

    /// The format that the key is in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The line on which the key starts, from 1, or `None` in a binary file.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// Whether this is a private key, locked or not.
    pub fn is_private(&self) -> bool {
        self.is_locked() || self.has_secrets()
    }

    /// Whether the key is protected and has not been unlocked.
    pub fn is_locked(&self) -> bool {
        self.lock.is_some()
    }

    /// The cipher and the key derivation that protect the key in its file, in words.
    pub fn protection(&self) -> Option<&str> {
        self.protection.as_deref()
    }

    /// The comment of an SSH key. That of a protected OpenSSH key is known once it is unlocked.
    pub fn comment(&self) -> Option<&str> {
        self.comment.as_deref()
    }

    /// The `kid` of a JWK.
    pub fn key_id(&self) -> Option<&str> {
        self.labels.as_ref()?.kid.as_deref()
    }

    /// The `use` of a JWK, such as `sig`.
    pub fn key_use(&self) -> Option<&str> {
        self.labels.as_ref()?.purpose.as_deref()
    }

    /// The `alg` of a JWK, such as `RS256`.
    pub fn algorithm(&self) -> Option<&str> {
        self.labels.as_ref()?.algorithm.as_deref()
    }

    /// The `key_ops` of a JWK.
    pub fn key_operations(&self) -> Option<&[String]> {
        self.labels.as_ref()?.operations.as_deref()
    }

    /// What the file limits the key to, in words: RSA-PSS, a JWK's `use`, `alg` and `key_ops`, or
    /// the options of an `authorized_keys` line. rsakit enforces only the first.
    pub fn restriction(&self) -> Option<String> {
        let options = || self.has_options.then(|| "the options of its authorized_keys line".into());
        let labels = || self.labels.as_ref()?.restriction();
        describe_usage(self.stored()?.usage).or_else(labels).or_else(options)
    }

    /// What was wrong with the key's file and has been made good, such as a label or a CRT value.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.warnings.clone();
        if let Some(secrets) = self.stored().and_then(|stored| stored.secrets.as_ref())
            && self.validated().is_ok_and(|key| !secrets.agrees_with(key))
        {
            warnings.push(
                "the key's CRT values are wrong, and were repaired from d and its primes".into(),
            );
        }
        warnings
    }

    /// Decrypts a locked key, and does nothing to any other.
    ///
    /// # Errors
    ///
    /// If the passphrase is wrong, or what it opens is not an RSA key. The key then stays locked.
    pub fn unlock(&mut self, passphrase: &[u8]) -> Result<()> {
        match &self.lock {
            Some(lock) => wiping_stack(|| lock.open(passphrase)).and_then(|open| self.fill(open)),
            None => Ok(()),
        }
    }

    /// The public key, or the public half of a private one. OpenSSH and PuTTY keys give it even
    /// while they are locked.
    ///
    /// # Errors
    ///
    /// If it takes a passphrase, or the numbers do not make a key.
    pub fn public_key(&self) -> Result<PublicKey> {
        if self.has_secrets() {
            return Ok(self.validated()?.public.clone());
        }
        self.stored().ok_or_else(passphrase_required)?.public_key()
    }

    /// The private key.
    ///
    /// # Errors
    ///
    /// If the key is locked or only public, or the numbers do not make a key.
    pub fn private_key(&self) -> Result<PrivateKey> {
        self.validated().cloned()
    }

    fn validated(&self) -> Result<&PrivateKey> {
        let Some(stored @ Stored { secrets: Some(secrets), .. }) = self.stored() else {
            return Err(if self.is_locked() { passphrase_required() } else { self.only_public() });
        };
        let validate = || Box::new(wiping_stack(|| secrets.private_key(stored.public_key()?)));
        self.validated.get_or_init(validate).as_ref().as_ref().map_err(Error::clone)
    }

    pub(in crate::format) fn only_public(&self) -> Error {
        let cause = format!("this is a public key ({}), and a private one is needed", self.format);
        let hint = match self.format {
            Format::Certificate | Format::Request => {
                "give the file of the key that it was made for"
            }
            _ => "give the private key's file, usually the same name without .pub",
        };
        Error::new(ErrorKind::InvalidInput, cause).with_hint(hint)
    }
}

pub(in crate::format) fn describe_usage(usage: Usage) -> Option<String> {
    match usage {
        Usage::Any => None,
        Usage::Pss(None) => Some("RSA-PSS signatures".into()),
        Usage::Pss(Some(limits)) => Some(format!(
            "RSA-PSS signatures with {}, MGF1 with {} and a salt of at least {} bytes",
            limits.hash, limits.mgf1_hash, limits.salt_length
        )),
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
