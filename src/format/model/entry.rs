//! One key as a file holds it.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use sha2::{Digest, Sha256};

use super::certificate::Certificate;
use super::labels::Labels;
use super::skipped::Skipped;
use crate::format::Format;
use crate::format::fault::{damaged, mistaken, passphrase_required};
use crate::format::protection::lock::Lock;
use crate::key::public::Usage;
use crate::key::stored::Stored;
use crate::secret::secrecy::wiping_stack;
use crate::{BigUint, Error, ErrorKind, PrivateKey, PublicKey, Result};

/// What a reader makes of one thing in a file.
pub(in crate::format) type Found = Result<Entry, Skipped>;

/// Gives what a passphrase opens.
type Opener = dyn Fn(&[u8]) -> Result<Vec<Found>> + Send + Sync + RefUnwindSafe;

/// What stands between an entry and its private key.
#[derive(Clone)]
struct Seal {
    open: Arc<Opener>,
    /// A hash of the ciphertext, by which copies are known.
    identity: [u8; 32],
    cost: u64,
}

/// What tells one key from another.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Identity<'a> {
    Numbers(&'a BigUint, &'a BigUint),
    Hidden(Option<&'a [u8; 32]>),
}

/// One RSA key in a [`KeyFile`](crate::format::KeyFile), with what the file says about it.
///
/// Its numbers are validated when a key is first asked for. Text from the file comes as one line
/// with no control codes.
#[derive(Clone)]
pub struct Entry {
    pub(in crate::format) format: Format,
    pub(in crate::format) line: Option<usize>,
    pub(in crate::format) comment: Option<String>,
    pub(in crate::format) labels: Option<Arc<Labels>>,
    /// The certificate that it is, or those in its `x5c`.
    pub(in crate::format) certificates: Vec<Arc<Certificate>>,
    /// Whether the file has more on the key than is kept here, such as attributes.
    pub(in crate::format) has_unread_parts: bool,
    /// Whether the file lacks e, which is taken to be the usual one.
    pub(in crate::format) is_exponent_guessed: bool,
    /// Whether its `authorized_keys` line has options.
    pub(in crate::format) has_options: bool,
    /// Whether that line starts with `#`.
    pub(in crate::format) is_commented_out: bool,
    pub(in crate::format) warnings: Vec<String>,
    stored: Option<Stored>,
    seal: Option<Box<Seal>>,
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
            certificates: Vec::new(),
            has_unread_parts: false,
            is_exponent_guessed: false,
            has_options: false,
            is_commented_out: false,
            warnings: Vec::new(),
            stored: stored.into(),
            seal: None,
            protection: None,
            validated: OnceLock::new(),
        }
    }

    /// A protected key, with its public half if the format leaves that in the clear. `read` is as
    /// for [`Lock::open`].
    pub(in crate::format) fn locked(
        format: Format,
        public: Option<Stored>,
        lock: Lock,
        read: impl Fn(&[u8], &[u8]) -> Result<Option<Self>> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        let mut entry = Self::new(format, public);
        entry.note_protection(&lock);
        let (identity, cost) = (Sha256::digest(&lock.sealed).into(), lock.kdf.cost());
        let open = move |passphrase: &[u8]| Ok(vec![Ok(lock.open(passphrase, &read)?)]);
        Self { seal: Some(Box::new(Seal { open: Arc::new(open), identity, cost })), ..entry }
    }

    /// Stands for all that is in the protected container `bytes`.
    pub(in crate::format) fn sealed(
        format: Format,
        protection: String,
        bytes: &[u8],
        cost: u64,
        open: impl Fn(&[u8]) -> Result<Vec<Found>> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        let seal = Seal { open: Arc::new(open), identity: Sha256::digest(bytes).into(), cost };
        Self { protection: Some(protection), seal: Some(Box::new(seal)), ..Self::new(format, None) }
    }

    pub(in crate::format) fn note_protection(&mut self, lock: &Lock) {
        self.protection = Some(lock.to_string());
        self.warnings.extend(lock.weakness());
    }

    /// The work of trying a passphrase, in iterations of a hash or roughly so.
    pub(super) fn cost(&self) -> u64 {
        self.seal.as_ref().map_or(0, |seal| seal.cost)
    }

    /// What takes this entry's place once it is unlocked.
    pub(super) fn opened(&self, passphrase: &[u8]) -> Result<Vec<Found>> {
        let Some(seal) = &self.seal else { return Ok(vec![Ok(self.clone())]) };
        let mut all: Vec<Found> = wiping_stack(|| (seal.open)(passphrase))?;
        for found in &mut all {
            match found {
                Ok(entry) if self.format == Format::Pkcs12 => {
                    entry.line = self.line;
                    entry.has_unread_parts |= self.has_unread_parts;
                }
                Ok(entry) => {
                    let private = std::mem::replace(entry, self.clone());
                    entry.fill(private)?;
                }
                Err(skipped) => skipped.line = self.line,
            }
        }
        for key in all.iter_mut().flatten().filter(|it| it.is_private() && passphrase.is_empty()) {
            key.warnings.push("the key's passphrase is empty, and protects nothing".into());
        }
        Ok(all)
    }

    /// Takes the numbers and the comment of this key's private part.
    pub(in crate::format) fn fill(&mut self, private: Self) -> Result<()> {
        if self.stored.is_some() && !self.is_same_key(&private) {
            return Err(damaged("its public and private parts are of different keys"));
        }
        self.comment = private.comment.or(self.comment.take());
        self.has_unread_parts |= private.has_unread_parts;
        self.is_exponent_guessed = private.is_exponent_guessed;
        (self.stored, self.seal) = (private.stored, None);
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
        self.identity() == other.identity()
    }

    pub(super) fn identity(&self) -> Identity<'_> {
        match self.stored() {
            Some(key) => Identity::Numbers(&key.n, &key.e),
            None => Identity::Hidden(self.seal.as_ref().map(|seal| &seal.identity)),
        }
    }

    /// Whether it is locked, and stands for however many keys are inside.
    pub(crate) fn is_container(&self) -> bool {
        self.is_locked() && self.format == Format::Pkcs12
    }

    /// The certificate that this entry is.
    pub(super) fn certificate(&self) -> Option<&Certificate> {
        self.certificates.first().filter(|_| self.format == Format::Certificate).map(|it| &**it)
    }

    /// Says so if a JWK's own certificate is for another key.
    pub(in crate::format) fn contradiction(&self) -> Option<&'static str> {
        let (key, certificate) = (self.stored()?, self.certificates.first()?);
        (!certificate.is_for(&key.n, &key.e))
            .then_some("the certificate in its \"x5c\" is for another key than its \"n\"")
    }

    /// The subject of the key's certificate, such as `CN=example.com`.
    pub fn subject(&self) -> Option<String> {
        self.certificates.first()?.subject()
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
        self.seal.is_some()
    }

    /// The cipher and the key derivation that protect the key in its file, in words.
    pub fn protection(&self) -> Option<&str> {
        self.protection.as_deref()
    }

    /// The comment of an SSH key, or the friendly name in PKCS#12. That of a protected OpenSSH key
    /// is known once it is unlocked.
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

    /// What is wrong with the key's file and does not stop its use, such as a label, a CRT value
    /// or weak protection.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.warnings.clone();
        warnings.extend(self.contradiction().map(String::from));
        if self.is_exponent_guessed {
            warnings.push("the key has only n and d, so e is taken to be 65537".into());
        }
        // Without primes there are no CRT values to doubt, and validation would take long.
        if let Some(secrets) = self.stored().and_then(|stored| stored.secrets.as_ref())
            && !secrets.factors.is_empty()
            && self.validated().is_ok_and(|key| !secrets.agrees_with(key))
        {
            warnings.push(
                "the key's CRT values are wrong, and were repaired from d and its primes".into(),
            );
        }
        warnings
    }

    /// Decrypts a locked key, and does nothing to any other. Of a PKCS#12 file this keeps only the
    /// key; [`KeyFile::unlock_entry`](crate::format::KeyFile::unlock_entry) keeps all.
    ///
    /// # Errors
    ///
    /// If the passphrase is wrong, or what it opens is not an RSA key. The key then stays locked.
    pub fn unlock(&mut self, passphrase: &[u8]) -> Result<()> {
        let all = self.opened(passphrase)?;
        let (count, has_private) = (all.len(), all.iter().flatten().any(Self::is_private));
        let mut meant =
            all.into_iter().filter(|it| !has_private || it.as_ref().is_ok_and(Self::is_private));
        *self = match (meant.next(), meant.next()) {
            (Some(found), None) => found.map_err(|skipped| skipped.error)?,
            _ => {
                let cause = "the PKCS#12 file holds several keys, or none that is private and RSA";
                return Err(Error::new(ErrorKind::InvalidInput, cause)
                    .with_hint("open it with KeyFile::unlock, and choose among its entries"));
            }
        };
        self.has_unread_parts |= count > 1;
        Ok(())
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
    /// If the key is locked or only public, or the numbers do not make a key.
    pub fn private_key(&self) -> Result<PrivateKey> {
        self.validated().cloned()
    }

    fn validated(&self) -> Result<&PrivateKey> {
        let Some(stored @ Stored { secrets: Some(secrets), .. }) = self.stored() else {
            return Err(if self.is_locked() { passphrase_required() } else { self.only_public() });
        };
        let explain = |error: Error| match error.kind() {
            ErrorKind::InvalidKey if self.is_exponent_guessed => mistaken(
                "it has only n and d, and the usual exponent 65537 does not fit them",
                "export the key again with all its numbers, as Java's RSAPrivateCrtKey has them",
            ),
            _ => error,
        };
        let validate = || {
            Box::new(wiping_stack(|| secrets.private_key(stored.public_key()?)).map_err(explain))
        };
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
