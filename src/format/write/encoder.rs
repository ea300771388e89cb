//! Writing keys.

use std::fmt;

use zeroize::Zeroizing;

use crate::format::asn1::{pbes2, pkcs1, pkcs8};
use crate::format::bytes::is_unsafe;
use crate::format::jwk::{self, Labels};
use crate::format::model::entry::describe_usage;
use crate::format::{Entry, Format, pem, ssh};
use crate::key::public::Usage;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};

/// The settings for writing keys in one format.
///
/// ```
/// use rsakit::format::{Encoder, Format};
///
/// let key = rsakit::PrivateKey::generate(2048)?;
/// let line = Encoder::new(Format::OpenSsh).comment("backups").public_key(key.public_key())?;
/// assert!(line.starts_with(b"ssh-rsa AAAA") && line.ends_with(b" backups\n"));
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone)]
pub struct Encoder<'a> {
    format: Format,
    /// SPKI was asked for, which is PKCS#8 for public keys alone.
    only_public: bool,
    der: bool,
    comment: Option<&'a str>,
    passphrase: Option<&'a [u8]>,
    source: Option<&'a Entry>,
    drop_restriction: bool,
}

impl<'a> Encoder<'a> {
    /// Starts the settings for text in `format`, with no protection.
    pub fn new(format: Format) -> Self {
        let only_public = format == Format::Spki;
        Self {
            format: if only_public { Format::Pkcs8 } else { format },
            only_public,
            der: false,
            comment: None,
            passphrase: None,
            source: None,
            drop_restriction: false,
        }
    }

    /// Writes PKCS#8, SPKI or PKCS#1 as binary DER, not as PEM.
    #[must_use]
    pub fn der(mut self, der: bool) -> Self {
        self.der = der;
        self
    }

    /// Sets the comment of an OpenSSH key: one line, with no control codes.
    #[must_use]
    pub fn comment(mut self, comment: &'a str) -> Self {
        self.comment = Some(comment);
        self
    }

    /// Protects a private key: PKCS#8 with AES-256-CBC under 600,000 iterations of
    /// PBKDF2-HMAC-SHA-256, and OpenSSH with AES-256-CTR under 24 rounds of bcrypt.
    #[must_use]
    pub fn passphrase(mut self, passphrase: &'a [u8]) -> Self {
        self.passphrase = Some(passphrase);
        self
    }

    /// Names the entry that the key was read from. Its comment carries over to OpenSSH, and its
    /// `kid`, `use`, `alg` and `key_ops` to JWK.
    #[must_use]
    pub fn source(mut self, entry: &'a Entry) -> Self {
        self.source = Some(entry);
        self
    }

    /// Allows a format that cannot state the key's [restriction](Entry::restriction).
    #[must_use]
    pub fn drop_restriction(mut self, allow: bool) -> Self {
        self.drop_restriction = allow;
        self
    }

    /// Checks that the settings suit the format, as writing would.
    ///
    /// # Errors
    ///
    /// If the format is only read, or has no place for a setting.
    pub fn validate(&self) -> Result<()> {
        use Format::{Jwk, OpenSsh, Pkcs1, Pkcs8};
        let format = self.format;
        let (cause, hint) = if !matches!(format, Pkcs8 | Pkcs1 | OpenSsh | Jwk) {
            (
                format!("the {format} format is read but not written"),
                "choose PKCS#8, PKCS#1, OpenSSH or JWK",
            )
        } else if self.der && !matches!(format, Pkcs8 | Pkcs1) {
            (format!("{format} has no DER form"), "choose PKCS#8 or PKCS#1, or write text")
        } else if self.passphrase.is_some() && !matches!(format, Pkcs8 | OpenSsh) {
            (format!("a {format} key is not written with a passphrase"), "choose PKCS#8 or OpenSSH")
        } else if self.passphrase.is_some_and(<[u8]>::is_empty) {
            (
                "the new passphrase is empty".into(),
                "choose a passphrase, or write the key without one",
            )
        } else if self.comment.is_some() && format != OpenSsh {
            (
                format!("{format} has no place for a comment"),
                "choose OpenSSH, or leave the comment out",
            )
        } else if self.comment.is_some_and(|comment| comment.contains(is_unsafe)) {
            ("the comment has a line break or a control code".into(), "give one line of plain text")
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::InvalidInput, cause).with_hint(hint))
    }

    /// Checks that the format can hold a private key of `count` primes, as writing would.
    ///
    /// # Errors
    ///
    /// If there are over two, and the format has room for no more.
    pub fn validate_primes(&self, count: usize) -> Result<()> {
        if count > 2 && self.format == Format::OpenSsh {
            let cause =
                format!("the key has {count} primes, and the {} format holds two", self.format);
            return Err(Error::new(ErrorKind::Unsupported, cause)
                .with_hint("write it as PKCS#8, PKCS#1 or JWK"));
        }
        Ok(())
    }

    /// The file of a private key.
    ///
    /// # Errors
    ///
    /// As [`validate`](Self::validate), or if the format cannot hold this key or its restriction.
    pub fn private_key(&self, key: &PrivateKey) -> Result<Zeroizing<Vec<u8>>> {
        if self.only_public {
            return Err(Error::new(ErrorKind::InvalidInput, "SPKI holds only a public key")
                .with_hint("write the key's public half, or choose PKCS#8"));
        }
        self.check(&key.public)?;
        wiping_stack(|| {
            let bytes = match (self.format, self.passphrase) {
                (Format::Jwk, _) => return Ok(jwk::write_private(key, &self.labels())),
                (Format::OpenSsh, _) => ssh::private::write(key, self.text(), self.passphrase)?,
                (Format::Pkcs1, _) => pkcs1::write_private(key),
                (_, Some(passphrase)) => pbes2::write(&pkcs8::write_private(key), passphrase)?,
                (_, None) => pkcs8::write_private(key),
            };
            let is_protected = self.passphrase.is_some();
            Ok(if self.der { bytes } else { pem::write(&bytes, self.format, true, is_protected) })
        })
    }

    /// The file of a public key, which no passphrase protects.
    ///
    /// # Errors
    ///
    /// As [`validate`](Self::validate), or if the format cannot hold the key's restriction.
    pub fn public_key(&self, key: &PublicKey) -> Result<Vec<u8>> {
        self.check(key)?;
        let bytes = match self.format {
            Format::Jwk => return Ok(jwk::write_public(key, &self.labels()).to_vec()),
            Format::OpenSsh => return Ok(ssh::public::write_line(key, self.text()).to_vec()),
            Format::Pkcs1 => pkcs1::write_public(key),
            _ => pkcs8::write_public(key),
        };
        Ok(if self.der { bytes } else { pem::write(&bytes, self.format, false, false) }.to_vec())
    }

    fn check(&self, key: &PublicKey) -> Result<()> {
        self.validate()?;
        let lost = match (key.usage, self.source) {
            (Usage::Pss(_), _) => {
                describe_usage(key.usage).filter(|_| self.format != Format::Pkcs8)
            }
            (_, Some(entry)) if (entry.format(), self.format) != (Format::Jwk, Format::Jwk) => {
                entry.restriction()
            }
            _ => None,
        };
        let Some(lost) = lost.filter(|_| !self.drop_restriction) else { return Ok(()) };
        let cause =
            format!("the key's restriction ({lost}) is lost in writing it as {}", self.format);
        Err(Error::new(ErrorKind::Restricted, cause)
            .with_hint("keep the key in its format, or allow this with Encoder::drop_restriction"))
    }

    fn text(&self) -> &str {
        self.comment.or_else(|| self.source?.comment()).unwrap_or_default()
    }

    fn labels(&self) -> Labels {
        self.source.and_then(|entry| entry.labels.as_deref()).cloned().unwrap_or_default()
    }
}

impl fmt::Debug for Encoder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder")
            .field("format", &self.format)
            .field("der", &self.der)
            .field("protected", &self.passphrase.is_some())
            .finish_non_exhaustive()
    }
}
