//! Writing keys.

use std::fmt;
use std::sync::Arc;

use zeroize::Zeroizing;

use crate::format::asn1::{pbe, pkcs1, pkcs8, pkcs12};
use crate::format::bytes::{Secret, concat, is_unsafe, join};
use crate::format::model::certificate::{self, Certificate};
use crate::format::model::labels::Labels;
use crate::format::model::numbers::describe_usage;
use crate::format::named::{jwk, lines, xml};
use crate::format::{Entry, Format, KeyFile, pem, ssh};
use crate::key::public::Usage;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};

/// The longest comment that is written where PuTTY's and Java's readers have limits of their own.
const MAX_NAME_BYTES: usize = 1024;

/// The members of a JWK that have a setting.
pub(super) const LABELS: [&str; 3] = ["kid", "use", "alg"];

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
    pub(super) format: Format,
    /// SPKI was asked for, which is PKCS#8 for public keys alone.
    only_public: bool,
    der: bool,
    pub(super) comment: Option<&'a str>,
    pub(super) passphrase: Option<&'a [u8]>,
    scheme: pbe::Scheme,
    pub(super) source: Option<&'a Entry>,
    /// The values of [`LABELS`].
    pub(super) labels: [Option<&'a str>; 3],
    /// Whether a key with no `kid` gets its thumbprint for one.
    pub(super) adds_kid: bool,
    pub(super) certificates: Option<&'a KeyFile>,
    drop_restriction: bool,
}

impl<'a> Encoder<'a> {
    /// Starts the settings for `format`. By default there is no passphrase, and a format that may
    /// be PEM or DER is written as PEM.
    pub fn new(format: Format) -> Self {
        let only_public = format == Format::Spki;
        Self {
            format: if only_public { Format::Pkcs8 } else { format },
            only_public,
            der: false,
            comment: None,
            passphrase: None,
            scheme: pbe::Scheme::Aes,
            source: None,
            labels: [None; 3],
            adds_kid: format == Format::JwkSet,
            certificates: None,
            drop_restriction: false,
        }
    }

    /// Writes PKCS#8, SPKI or PKCS#1 as binary DER, not as PEM.
    #[must_use]
    pub fn der(mut self, der: bool) -> Self {
        self.der = der;
        self
    }

    /// Sets the comment of an OpenSSH or PuTTY key, or the friendly name in PKCS#12. It must be one
    /// line, with no control codes.
    #[must_use]
    pub fn comment(mut self, comment: &'a str) -> Self {
        self.comment = Some(comment);
        self
    }

    /// Protects a private key with a passphrase.
    ///
    /// PKCS#8 uses AES-256-CBC, with a key from 600,000 iterations of PBKDF2-HMAC-SHA-256. PKCS#12
    /// uses the same with 300,000 iterations. OpenSSH uses AES-256-CTR with 24 rounds of bcrypt,
    /// and PuTTY's format uses AES-256-CBC with Argon2id.
    ///
    /// PKCS#12 is always encrypted: if you set no passphrase, it uses the empty one.
    #[must_use]
    pub fn passphrase(mut self, passphrase: &'a [u8]) -> Self {
        self.passphrase = Some(passphrase);
        self
    }

    /// Gives the entry that the key was read from, so that what its file said about it can be kept.
    ///
    /// The comment is kept if the new format has a place for one. From JWK to JWK, the other
    /// members are kept too. When only the public half of a private JWK is written, it keeps just
    /// the registered members, such as `kid`, since any other might be secret.
    #[must_use]
    pub fn source(mut self, entry: &'a Entry) -> Self {
        self.source = Some(entry);
        self
    }

    /// Sets a JWK's `kid`. Without this, the key keeps the `kid` of its [source](Self::source). A
    /// key in a set that still has none gets its thumbprint.
    #[must_use]
    pub fn key_id(mut self, kid: &'a str) -> Self {
        self.labels[0] = Some(kid);
        self
    }

    /// Sets a JWK's `use`: `sig` or `enc`.
    #[must_use]
    pub fn key_use(mut self, purpose: &'a str) -> Self {
        self.labels[1] = Some(purpose);
        self
    }

    /// Sets a JWK's `alg`, such as `RS256`.
    #[must_use]
    pub fn algorithm(mut self, algorithm: &'a str) -> Self {
        self.labels[2] = Some(algorithm);
        self
    }

    /// Takes the key's certificate and its issuers from `file`, which may have them in any order.
    /// PKCS#12 stores them with the key, and [`Format::Certificate`] writes them alone.
    #[must_use]
    pub fn certificates(mut self, file: &'a KeyFile) -> Self {
        self.certificates = Some(file);
        self
    }

    /// Allows writing a key in a format that cannot record its [restriction](Entry::restriction),
    /// which is then lost. By default that is an error.
    #[must_use]
    pub fn drop_restriction(mut self, allow: bool) -> Self {
        self.drop_restriction = allow;
        self
    }

    /// Checks that the settings suit the format, without writing anything.
    ///
    /// # Errors
    ///
    /// If rsakit cannot write this format, if the format has no place for one of the settings, or
    /// if a setting's value is not allowed, such as an empty passphrase.
    pub fn validate(&self) -> Result<()> {
        use Format::{OpenSsh, OpenSshCertificate, Pkcs1, Pkcs8, Pkcs12, Ppk, Request, Rfc4716};
        let format = self.format;
        let is_long = self.comment.is_some_and(|comment| comment.len() > MAX_NAME_BYTES);
        let (cause, hint) = if matches!(format, Rfc4716 | Request | OpenSshCertificate) {
            (
                format!("the {format} format is read but not written"),
                "choose PKCS#8, PKCS#1, OpenSSH or JWK",
            )
        } else if self.der && !matches!(format, Pkcs8 | Pkcs1 | Pkcs12) {
            (format!("{format} has no DER form"), "choose PKCS#8 or PKCS#1, or write text")
        } else if self.passphrase.is_some() && !matches!(format, Pkcs8 | OpenSsh | Ppk | Pkcs12) {
            (
                format!("a {format} key is not written with a passphrase"),
                "choose PKCS#8, OpenSSH, PuTTY's format or PKCS#12",
            )
        } else if self.passphrase.is_some_and(<[u8]>::is_empty) {
            (
                "the new passphrase is empty".into(),
                "choose a passphrase, or write the key without one",
            )
        } else if self.comment.is_some() && !self.has_comment() {
            (
                format!("{format} has no place for a comment"),
                "choose OpenSSH, or leave the comment out",
            )
        } else if self.comment.is_some_and(|comment| comment.contains(is_unsafe)) {
            ("the comment has a line break or a control code".into(), "give one line of plain text")
        } else if is_long && format != OpenSsh {
            (format!("the comment is past the limit of {MAX_NAME_BYTES} bytes"), "shorten it")
        } else if self.labels.iter().any(Option::is_some) && !self.is_jwk() {
            (format!("{format} has no place for a kid, use or alg"), "choose JWK or a JWK set")
        } else if self.labels.contains(&Some("")) {
            ("a kid, use or alg is empty".into(), "give it some text, or leave it out")
        } else if self.certificates.is_some() && !self.has_certificates() {
            (format!("{format} has no place for certificates"), "choose PKCS#12")
        } else {
            return check_purpose(&self.with_settings(Labels::default()));
        };
        Err(Error::new(ErrorKind::InvalidInput, cause).with_hint(hint))
    }

    fn has_comment(&self) -> bool {
        matches!(self.format, Format::OpenSsh | Format::Ppk | Format::Pkcs12)
    }

    pub(super) fn is_jwk(&self) -> bool {
        matches!(self.format, Format::Jwk | Format::JwkSet)
    }

    pub(super) fn has_certificates(&self) -> bool {
        matches!(self.format, Format::Pkcs12 | Format::Certificate)
    }

    /// Checks that the format can hold a private key of `count` primes, without writing anything.
    ///
    /// # Errors
    ///
    /// If `count` is over two, and the format holds only two primes.
    pub fn validate_primes(&self, count: usize) -> Result<()> {
        if count > 2
            && matches!(self.format, Format::OpenSsh | Format::Ppk | Format::Numbers | Format::Xml)
        {
            let cause =
                format!("the key has {count} primes, and the {} format holds two", self.format);
            return Err(Error::new(ErrorKind::Unsupported, cause)
                .with_hint("write it as PKCS#8, PKCS#1 or JWK"));
        }
        Ok(())
    }

    /// Encodes a private key, and returns the contents of its file.
    ///
    /// # Errors
    ///
    /// As [`validate`](Self::validate), or if the format cannot hold this key or its restriction.
    pub fn private_key(&self, key: &PrivateKey) -> Result<Zeroizing<Vec<u8>>> {
        if self.only_public || self.format == Format::Certificate {
            let what = if self.only_public { "SPKI" } else { "a certificate" };
            return Err(Error::new(
                ErrorKind::InvalidInput,
                format!("{what} holds only a public key"),
            )
            .with_hint("write the key's public half, or choose PKCS#8"));
        }
        self.check(&key.public, true)?;
        self.validate_primes(key.factors.len())?;
        wiping_stack(|| {
            let (text, passphrase) = (self.text(), self.passphrase);
            let bytes = match (self.format, passphrase) {
                (Format::Jwk | Format::JwkSet, _) => {
                    return Ok(
                        self.finish_jwk(jwk::write_private(key, &self.labels(&key.public, true)))
                    );
                }
                (Format::Numbers, _) => return Ok(lines::write(&key.public, Some(key))),
                (Format::Xml, _) => return xml::write_private(key),
                (Format::Ppk, _) => return ssh::ppk::write(key, text, passphrase),
                (Format::Pkcs12, _) => {
                    let chain = self.chain(&key.public)?;
                    return pkcs12::write::write(
                        key,
                        &chain,
                        text,
                        passphrase.unwrap_or_default(),
                        self.scheme,
                    );
                }
                (Format::OpenSsh, _) => ssh::private::write(key, text, passphrase)?,
                (Format::Pkcs1, _) => pkcs1::write_private(key),
                (_, Some(passphrase)) => {
                    pbe::write_key(&pkcs8::write_private(key), passphrase, self.scheme)?
                }
                (_, None) => pkcs8::write_private(key),
            };
            let is_protected = passphrase.is_some();
            Ok(if self.der { bytes } else { pem::write(&bytes, self.format, true, is_protected) })
        })
    }

    /// Encodes a public key, and returns the contents of its file. It is never encrypted, even if a
    /// passphrase is set.
    ///
    /// # Errors
    ///
    /// As [`validate`](Self::validate), or if the format cannot hold the key's restriction.
    pub fn public_key(&self, key: &PublicKey) -> Result<Vec<u8>> {
        self.check(key, false)?;
        let armoured =
            |der: Secret| if self.der { der } else { pem::write(&der, self.format, false, false) };
        let bytes = match self.format {
            Format::Jwk | Format::JwkSet => {
                self.finish_jwk(jwk::write_public(key, &self.labels(key, false)))
            }
            Format::OpenSsh | Format::Ppk => ssh::public::write_line(key, self.text()),
            Format::Numbers => lines::write(key, None),
            Format::Xml => xml::write_public(key),
            Format::Pkcs1 => armoured(pkcs1::write_public(key)),
            Format::Certificate => {
                let chain = self.chain(key)?.into_iter().map(|it| armoured(concat(&[&it.der])));
                join(&chain.collect::<Vec<Secret>>())
            }
            Format::Pkcs12 => {
                let cause = "PKCS#12 is written for a private key, and this is a public one";
                return Err(Error::new(ErrorKind::InvalidInput, cause)
                    .with_hint("give the private key, and its certificates beside it"));
            }
            _ => armoured(pkcs8::write_public(key)),
        };
        Ok(bytes.to_vec())
    }

    pub(super) fn check(&self, key: &PublicKey, is_private: bool) -> Result<()> {
        self.validate()?;
        if self.is_jwk() {
            let labels = self.labels(key, is_private);
            if labels.len() > Labels::MAX_MEMBERS {
                let cause = format!(
                    "the JWK would be past the limit of {} further members",
                    Labels::MAX_MEMBERS
                );
                return Err(Error::new(ErrorKind::LimitExceeded, cause)
                    .with_hint("take a member out of it first"));
            } else if self.labels[1..].iter().any(Option::is_some) {
                check_purpose(&labels)?;
            }
        }
        let Some(lost) = self.lost_restriction(key).filter(|_| !self.drop_restriction) else {
            return Ok(());
        };
        let cause =
            format!("the key's restriction ({lost}) is lost in writing it as {}", self.format);
        Err(Error::new(ErrorKind::Restricted, cause)
            .with_hint("keep the key in its format, or allow this with Encoder::drop_restriction"))
    }

    fn lost_restriction(&self, key: &PublicKey) -> Option<String> {
        match (key.usage, self.source) {
            (Usage::Pss(_), _) => describe_usage(key.usage)
                .filter(|_| self.format != Format::Pkcs8 && !self.has_certificates()),
            (_, Some(entry)) if entry.format() != Format::Jwk || !self.is_jwk() => {
                entry.restriction()
            }
            _ => None,
        }
    }

    fn text(&self) -> &str {
        self.comment.or_else(|| self.source?.comment()).unwrap_or_default()
    }

    /// The members of a JWK beside its numbers, for the private key or the public one.
    pub(super) fn labels(&self, key: &PublicKey, is_private: bool) -> Labels {
        let own = match self.source.and_then(|entry| Some((entry, entry.notes.labels.as_deref()?)))
        {
            Some((entry, own)) if entry.is_private() && !is_private => own.for_public_half(),
            Some((_, own)) => own.clone(),
            None => Labels::default(),
        };
        let mut labels = self.with_settings(own);
        if self.adds_kid && labels.get("kid").is_none() {
            labels.set("kid", key.jwk_thumbprint());
        }
        labels
    }

    fn with_settings(&self, mut labels: Labels) -> Labels {
        for (name, text) in LABELS.into_iter().zip(self.labels) {
            text.into_iter().for_each(|text| labels.set(name, text));
        }
        labels
    }

    fn finish_jwk(&self, object: Secret) -> Secret {
        if self.format == Format::JwkSet {
            jwk::write_set(&[object])
        } else {
            concat(&[&object, b"\n"])
        }
    }

    /// The certificates to write. Only PKCS#12 that was given no file can do without.
    fn chain(&self, key: &PublicKey) -> Result<Vec<Arc<Certificate>>> {
        let all: Vec<&Arc<Certificate>> =
            self.certificates.iter().flat_map(|it| it.certificates()).collect();
        let chain = certificate::chain(&all, key.modulus(), key.exponent());
        if !chain.is_empty() || (self.certificates.is_none() && self.format == Format::Pkcs12) {
            return Ok(chain);
        }
        let cause = if all.is_empty() {
            "there is no certificate to write"
        } else {
            "none of the certificates is for this key"
        };
        Err(Error::new(ErrorKind::InvalidInput, cause)
            .with_hint("give the certificate that was issued for the key, with any of its issuers"))
    }
}

/// Makes `encoder` protect PKCS#8 and PKCS#12 with 3DES and SHA-1, for programs that refuse AES.
#[cfg(feature = "cli")]
pub fn with_legacy_protection(encoder: Encoder<'_>) -> Encoder<'_> {
    Encoder { scheme: pbe::Scheme::Legacy, ..encoder }
}

fn check_purpose(labels: &Labels) -> Result<()> {
    let refusal =
        |cause| Error::new(ErrorKind::InvalidInput, cause).with_hint("change one of the two");
    labels.conflict().map(refusal).map_or(Ok(()), Err)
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
