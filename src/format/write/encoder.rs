//! `Encoder`: the settings for writing a key, and the choice of writer for each format.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use argon2::Algorithm::Argon2id;
use zeroize::Zeroizing;

use crate::error::invalid;
use crate::format::asn1::{pbe, pkcs1, pkcs8, pkcs12};
use crate::format::bytes::{Secret, concat, is_control, join};
use crate::format::fault::past_limit;
use crate::format::model::certificate::{self, Certificate};
use crate::format::model::labels::Labels;
use crate::format::model::numbers::describe_usage;
use crate::format::named::{jwk, lines, xml};
use crate::format::protection::hashing::Prf;
use crate::format::protection::kdf::Kdf;
use crate::format::{Entry, Format, KeyFile, pem, ssh};
use crate::key::public::Usage;
use crate::secret::secrecy::wiping_stack;
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};

/// The longest comment that is written in PPK or PKCS#12, whose readers in PuTTY and Java have
/// limits of their own.
const MAX_NAME_BYTES: usize = 1024;

/// The members of a JWK that an encoder can set.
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
#[derive(Clone, Default)]
#[must_use]
pub struct Encoder<'a> {
    pub(super) format: Format,
    der: bool,
    pub(super) comment: Option<&'a str>,
    pub(super) passphrase: Option<&'a [u8]>,
    is_legacy: bool,
    keeps_protection: bool,
    pub(super) source: Option<&'a Entry>,
    /// The value to set for each of [`LABELS`].
    pub(super) labels: [Option<&'a str>; 3],
    certificates: Option<&'a KeyFile>,
    pub(super) issuers: Option<&'a KeyFile>,
    drop_restriction: bool,
}

impl<'a> Encoder<'a> {
    /// Starts the settings for `format`. By default there is no passphrase, and a format that may
    /// be PEM or DER is written as PEM.
    pub fn new(format: Format) -> Self {
        Self { format, ..Self::default() }
    }

    /// Writes PKCS#8, SPKI, PKCS#1 or certificates as binary DER, not as PEM.
    pub fn der(mut self, der: bool) -> Self {
        self.der = der;
        self
    }

    /// Sets the comment of an OpenSSH or PuTTY key, or the friendly name in PKCS#12. It must be one
    /// line, with no control codes.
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
    pub fn passphrase(mut self, passphrase: &'a [u8]) -> Self {
        self.passphrase = Some(passphrase);
        self
    }

    /// Protects PKCS#8 and PKCS#12 with three-key 3DES and SHA-1, at the usual iterations. That is
    /// weaker than the default, and is for programs that refuse AES, such as Apple's keychain.
    pub fn legacy_protection(mut self, legacy: bool) -> Self {
        self.is_legacy = legacy;
        self
    }

    /// Protects the key as its [source](Self::source) was, if the format is the same. A passphrase
    /// then costs at least as much to guess as before, and
    /// [legacy protection](Self::legacy_protection) stays, for the programs that need it.
    pub fn keep_protection(mut self, keep: bool) -> Self {
        self.keeps_protection = keep;
        self
    }

    /// Gives the entry that the key was read from, so that what its file said about it can be kept.
    ///
    /// The comment is kept if the new format has a place for one, and an SSH line keeps its
    /// options. From JWK to JWK, every member is kept. But the public half of a private JWK keeps
    /// only the registered members, such as `kid`, since any other might be secret.
    pub fn source(mut self, entry: &'a Entry) -> Self {
        self.source = Some(entry);
        self
    }

    /// Sets a JWK's `kid`. Without this, the key keeps the `kid` of its [source](Self::source). A
    /// key in a set that still has none gets its thumbprint.
    pub fn key_id(mut self, kid: &'a str) -> Self {
        self.labels[0] = Some(kid);
        self
    }

    /// Sets a JWK's `use`: `sig` or `enc`.
    pub fn key_use(mut self, purpose: &'a str) -> Self {
        self.labels[1] = Some(purpose);
        self
    }

    /// Sets a JWK's `alg`, such as `RS256`.
    pub fn algorithm(mut self, algorithm: &'a str) -> Self {
        self.labels[2] = Some(algorithm);
        self
    }

    /// Takes the key's certificate and its issuers from `file`, which may have them in any order.
    /// PKCS#12 stores them with the key, and [`Format::Certificate`] writes them alone.
    pub fn certificates(mut self, file: &'a KeyFile) -> Self {
        self.certificates = Some(file);
        self
    }

    /// Completes the chain of [`certificates`](Self::certificates) with any of its issuers that
    /// are in `file`. To renew the certificate in a PKCS#12 file, give the old file here.
    pub fn issuers(mut self, file: &'a KeyFile) -> Self {
        self.issuers = Some(file);
        self
    }

    /// Allows writing a key in a format that cannot record its [restriction](Entry::restriction),
    /// which is then lost. By default that is an error.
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
        use Format::*;
        let (format, has_label) = (self.format, self.labels.iter().any(Option::is_some));
        for (is_set, setting, formats) in [
            (self.der, "DER", &[Pkcs8, Pkcs1, Spki, Pkcs12, Certificate][..]),
            (self.passphrase.is_some(), "a passphrase", &[Pkcs8, OpenSsh, Ppk, Pkcs12]),
            (self.is_legacy, "legacy protection", &[Pkcs8, Pkcs12]),
            (self.comment.is_some(), "a comment", &[OpenSsh, Ppk, Pkcs12]),
            (has_label, "a kid, use or alg", &[Jwk, JwkSet]),
            (self.certificates.is_some(), "certificates", &[Pkcs12, Certificate]),
        ] {
            if is_set && !formats.contains(&format) {
                let names = Vec::from_iter(formats.iter().map(|it| it.name()));
                let (last, others) = (names[names.len() - 1], names[..names.len() - 1].join(", "));
                let hint = format!("leave that out, or choose the format {others} or {last}");
                return Err(invalid(format!("{format} is not written with {setting}"), hint));
            }
        }
        let comment = self.comment.unwrap_or_default();
        Err(if matches!(format, Rfc4716 | Request | OpenSshCertificate) {
            let hint = "to write only the key that is inside, choose the format spki or openssh";
            invalid(format!("the {format} format is read but not written"), hint)
        } else if self.passphrase.is_some_and(<[u8]>::is_empty) {
            invalid("the new passphrase is empty", "choose one, or write the key without one")
        } else if comment.contains(is_control) {
            invalid("the comment has a line break or a control code", "give one line of plain text")
        } else if comment.len() > MAX_NAME_BYTES && format != OpenSsh {
            invalid(
                format!("the comment is past the limit of {MAX_NAME_BYTES} bytes"),
                "shorten it",
            )
        } else if self.labels.contains(&Some("")) {
            invalid("a kid, use or alg is empty", "give it some text, or leave it out")
        } else {
            return check_purpose(&self.with_settings(Labels::default()));
        })
    }

    pub(super) fn is_jwk(&self) -> bool {
        matches!(self.format, Format::Jwk | Format::JwkSet)
    }

    /// Checks that the format can hold a private key of `count` primes, without writing anything.
    ///
    /// # Errors
    ///
    /// If `count` is over two, and the format holds only two primes.
    pub fn validate_primes(&self, count: usize) -> Result<()> {
        let format = self.format;
        if count > 2
            && matches!(format, Format::OpenSsh | Format::Ppk | Format::Numbers | Format::Xml)
        {
            let cause = format!("the key has {count} primes, and the {format} format holds two");
            let hint = "choose the format pkcs8, pkcs1 or jwk";
            return Err(Error::new(ErrorKind::Unsupported, cause).with_hint(hint));
        }
        Ok(())
    }

    /// Encodes a private key, and returns the contents of its file.
    ///
    /// # Errors
    ///
    /// As [`validate`](Self::validate), or if the format cannot hold this key or its restriction.
    pub fn private_key(&self, key: &PrivateKey) -> Result<Zeroizing<Vec<u8>>> {
        if matches!(self.format, Format::Spki | Format::Certificate) {
            let cause = format!("the {} format holds only a public key", self.format);
            return Err(invalid(cause, "write the key's public half, or choose the format pkcs8"));
        }
        self.check(&key.public, true)?;
        self.validate_primes(key.factors.len())?;
        wiping_stack(|| {
            let (comment, passphrase, kdf) = (self.comment_to_write(), self.passphrase, self.kdf());
            let bytes = match (self.format, passphrase) {
                (Format::Jwk | Format::JwkSet, _) => return Ok(self.jwk(&key.public, Some(key))),
                (Format::Numbers, _) => return Ok(lines::write(&key.public, Some(key))),
                (Format::Xml, _) => return xml::write(&key.public, Some(key)),
                (Format::Ppk, _) => return ssh::ppk::write(key, comment, passphrase, kdf),
                (Format::Pkcs12, _) => return self.pkcs12(key),
                (Format::OpenSsh, _) => ssh::private::write(key, comment, passphrase, kdf)?,
                (Format::Pkcs1, _) => pkcs1::write_private(key),
                (_, Some(passphrase)) => {
                    pbe::write_key(&pkcs8::write_private(key), passphrase, kdf)?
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
            Format::Jwk | Format::JwkSet => self.jwk(key, None),
            Format::OpenSsh | Format::Ppk => ssh::public::write_line(
                self.options().unwrap_or_default(),
                key,
                self.comment_to_write(),
            ),
            Format::Numbers => lines::write(key, None),
            Format::Xml => xml::write(key, None)?,
            Format::Pkcs1 => armoured(pkcs1::write_public(key)),
            Format::Certificate => {
                let chain = self.chain(key)?.into_iter().map(|it| armoured(concat(&[&it.der])));
                if self.der && chain.len() > 1 {
                    let cause = "DER holds one certificate, and this is a chain";
                    return Err(invalid(
                        cause,
                        "write it as PEM, or give the one certificate alone",
                    ));
                }
                join(&chain.collect::<Vec<Secret>>())
            }
            Format::Pkcs12 => {
                let cause = "PKCS#12 is written for a private key, and this is a public one";
                return Err(invalid(cause, "give the private key, and its certificates beside it"));
            }
            _ => armoured(pkcs8::write_public(key)),
        };
        Ok(bytes.to_vec())
    }

    /// Checks the settings against `key`: the labels that its JWK would have, and whether the format
    /// can record its restriction.
    pub(super) fn check(&self, key: &PublicKey, is_private: bool) -> Result<()> {
        self.validate()?;
        if self.is_jwk() {
            let labels = self.labels(key, is_private);
            if labels.len() > Labels::MAX_MEMBERS {
                let limit = format!("{} further members in a JWK", Labels::MAX_MEMBERS);
                return Err(past_limit(limit, "take a member out of it first"));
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

    /// The key's restriction in words, if the format has no place for it.
    fn lost_restriction(&self, key: &PublicKey) -> Option<String> {
        use Format::{Certificate, Pkcs8, Pkcs12, Spki};
        let can_say_pss = matches!(self.format, Pkcs8 | Spki | Pkcs12 | Certificate);
        match (key.usage, self.source) {
            (Usage::Pss(_), _) => describe_usage(key.usage).filter(|_| !can_say_pss),
            _ if self.options().is_some() => None,
            (_, Some(entry)) if entry.format() != Format::Jwk || !self.is_jwk() => {
                entry.restriction()
            }
            _ => None,
        }
    }

    /// The options of the source's SSH line, if the format has a place for them.
    fn options(&self) -> Option<&str> {
        let options = self.source?.notes.options.as_deref();
        options.filter(|_| matches!(self.format, Format::OpenSsh | Format::Ppk))
    }

    /// The function that derives a key from the passphrase.
    fn kdf(&self) -> Kdf {
        let source = self.source.filter(|it| self.keeps_protection && it.format() == self.format);
        let old = source.and_then(|entry| entry.kdf);
        let iterations = match (self.format, self.passphrase) {
            // With the empty passphrase, more iterations would protect nothing.
            (Format::Pkcs12, None) => 2048,
            // The most that .NET's loader allows by default.
            (Format::Pkcs12, _) => 300_000,
            // OWASP's figure. scrypt would be harder to attack, but many tools do not open it.
            _ => 600_000,
        };
        let usual = match self.format {
            // As many rounds as ssh-keygen uses. More would slow down every use of the key.
            Format::OpenSsh => Kdf::Bcrypt { rounds: 24 },
            // RFC 9106's second choice, on one lane as PuTTY has it.
            Format::Ppk => Kdf::Argon2 { variant: Argon2id, kib: 64 << 10, passes: 3, lanes: 1 },
            _ if self.is_legacy || old.is_some_and(Kdf::is_legacy) => {
                Kdf::Pkcs12 { prf: Prf::Sha1, iterations }
            }
            _ => Kdf::Pbkdf2 { prf: Prf::Sha256, iterations },
        };
        old.filter(|_| self.passphrase.is_some()).map_or(usual, |old| usual.at_least(old))
    }

    /// Writes PKCS#12, in which each issuer keeps the friendly name that it had.
    fn pkcs12(&self, key: &PrivateKey) -> Result<Secret> {
        let entries = self.issuers.into_iter().chain(self.certificates).flat_map(KeyFile::entries);
        let names: HashMap<&[u8], &str> =
            entries.filter_map(|it| Some((&it.certificate()?.der[..], it.comment()?))).collect();
        let chain = self.chain(&key.public)?;
        let named = chain.iter().map(|it| (&it.der[..], *names.get(&it.der[..]).unwrap_or(&"")));
        let passphrase = self.passphrase.unwrap_or_default();
        pkcs12::write::write(
            key,
            &Vec::from_iter(named),
            self.comment_to_write(),
            passphrase,
            self.kdf(),
        )
    }

    /// The comment that was set, or else the source's.
    fn comment_to_write(&self) -> &str {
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
        if self.format == Format::JwkSet && labels.get("kid").is_none() {
            labels.set("kid", key.jwk_thumbprint());
        }
        labels
    }

    /// Gives `labels` the `kid`, `use` and `alg` that were set.
    fn with_settings(&self, mut labels: Labels) -> Labels {
        for (name, text) in LABELS.into_iter().zip(self.labels) {
            text.into_iter().for_each(|text| labels.set(name, text));
        }
        labels
    }

    /// The file of one JWK, alone or in a set.
    fn jwk(&self, key: &PublicKey, private: Option<&PrivateKey>) -> Secret {
        let object = jwk::write(key, private, &self.labels(key, private.is_some()));
        if self.format == Format::JwkSet {
            jwk::write_set(&[&object])
        } else {
            concat(&[&object, b"\n"])
        }
    }

    /// The key's certificate and its issuers. Finding none is an error, unless the format is PKCS#12
    /// and no certificates were given.
    fn chain(&self, key: &PublicKey) -> Result<Vec<Arc<Certificate>>> {
        let [all, spare] = [self.certificates, self.issuers]
            .map(|file| Vec::from_iter(file.into_iter().flat_map(KeyFile::certificates)));
        let chain = certificate::chain(&all, &spare, key.modulus(), key.exponent());
        if !chain.is_empty() || (self.certificates.is_none() && self.format == Format::Pkcs12) {
            return Ok(chain);
        }
        let cause = if all.is_empty() {
            "there is no certificate to write"
        } else {
            "none of the certificates is for this key"
        };
        Err(invalid(cause, "give the certificate that was issued for the key, with any issuers"))
    }
}

fn check_purpose(labels: &Labels) -> Result<()> {
    labels.conflict().map_or(Ok(()), |cause| Err(invalid(cause, "change one of the two")))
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
