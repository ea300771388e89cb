//! What an audit says about a key.

use std::cmp::Reverse;
use std::fmt;

use crate::key::stored::Stored;

/// How much a finding matters, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Unusual, but sound.
    Note,
    /// The key can be broken, or falls short of current standards.
    Weak,
    /// The numbers do not make an RSA key.
    Invalid,
}

impl Severity {
    /// `note`, `weak` or `invalid`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Weak => "weak",
            Self::Invalid => "invalid",
        }
    }
}

/// What a finding is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The modulus has under 2048 bits, or its size is not a whole number of bytes.
    Size,
    /// The modulus is even, prime, a perfect power, or not the product of the key's primes.
    Modulus,
    /// The public exponent is small, is out of range, or is not the inverse of the private
    /// exponent.
    PublicExponent,
    /// The private exponent is wrong, small, or larger than it need be.
    PrivateExponent,
    /// The primes are wrong, composite, equal, short, of unequal sizes, or more than two.
    Primes,
    /// One of the values stored for the Chinese remainder theorem, such as dP, dQ or qInv, is
    /// wrong.
    Crt,
    /// The modulus has a small factor.
    SmallFactor,
    /// Two primes are close together.
    ClosePrimes,
    /// The modulus has the pattern of Infineon's flawed generator, CVE-2017-15361.
    Roca,
    /// Another key shares a prime with this one, or has the same modulus with a different exponent.
    SharedPrime,
    /// The same key was added before.
    Duplicate,
    /// The certificate in a JWK's `x5c` is for another key.
    Certificate,
    /// The generator of a Diffie-Hellman group does not fit its prime.
    Generator,
}

impl Kind {
    /// A name for programs, such as `shared-prime`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Size => "size",
            Self::Modulus => "modulus",
            Self::PublicExponent => "public-exponent",
            Self::PrivateExponent => "private-exponent",
            Self::Primes => "primes",
            Self::Crt => "crt",
            Self::SmallFactor => "small-factor",
            Self::ClosePrimes => "close-primes",
            Self::Roca => "roca",
            Self::SharedPrime => "shared-prime",
            Self::Duplicate => "duplicate",
            Self::Certificate => "certificate",
            Self::Generator => "generator",
        }
    }
}

/// One thing found about a key. `Display` says it in one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    severity: Severity,
    kind: Kind,
    text: String,
    other_key: Option<usize>,
}

impl Finding {
    pub(super) fn note(kind: Kind, text: impl ToString) -> Self {
        Self { severity: Severity::Note, kind, text: text.to_string(), other_key: None }
    }

    pub(super) fn weak(kind: Kind, text: impl ToString) -> Self {
        Self { severity: Severity::Weak, ..Self::note(kind, text) }
    }

    pub(crate) fn invalid(kind: Kind, text: impl ToString) -> Self {
        Self { severity: Severity::Invalid, ..Self::note(kind, text) }
    }

    pub(super) fn involving(self, other_key: Option<usize>) -> Self {
        Self { other_key, ..self }
    }

    /// How much the finding matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What the finding is about.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// For a duplicate or a shared prime, the index of one other key that is involved. Keys are
    /// numbered from 0, in the order in which they were added to the audit.
    ///
    /// The search for that key has a limit, so if very many keys share primes, some of their
    /// findings may have `None`.
    pub fn other_key(&self) -> Option<usize> {
        self.other_key
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// All that was found about one key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    bits: usize,
    private: bool,
    findings: Vec<Finding>,
}

impl Report {
    pub(super) fn new(key: &Stored, mut findings: Vec<Finding>) -> Self {
        findings.sort_by_key(|finding| Reverse(finding.severity));
        Self { bits: key.n.bits() as usize, private: key.secrets.is_some(), findings }
    }

    /// The size of the modulus in bits.
    pub fn bits(&self) -> usize {
        self.bits
    }

    /// Whether the key's private numbers were checked too.
    pub fn is_private(&self) -> bool {
        self.private
    }

    /// Whether the key has no finding worse than a [`Severity::Note`].
    pub fn is_sound(&self) -> bool {
        self.findings.iter().all(|finding| finding.severity == Severity::Note)
    }

    /// The findings, worst first.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}
