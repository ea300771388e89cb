//! The one error type: a kind for programs, and a cause and a remedy for people.

use core::fmt;
use core::ops::RangeInclusive;

use crate::heap::*;

/// The result of any call that can fail.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// What went wrong, for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument cannot be used, such as a zero modulus, an even exponent or a reversed range.
    InvalidInput,
    /// A size is past one of the documented limits.
    LimitExceeded,
    /// A key is weak, by its size, its exponent or a small factor, and weak keys were not allowed.
    WeakKey,
    /// The numbers do not make an RSA key.
    InvalidKey,
    /// The input is damaged, or is not the kind of data that was expected, such as a key, a proof
    /// or a JWE.
    Malformed,
    /// The input gives one member or field twice, with different values, and so has two readings.
    Duplicate,
    /// The file holds no key at all, as opposed to one that cannot be read.
    NoKey,
    /// The key is of another kind than RSA, such as EC or Ed25519.
    NotRsa,
    /// The input is recognised, but rsakit does not handle its kind.
    Unsupported,
    /// The key is protected, and no passphrase was given.
    PassphraseRequired,
    /// The passphrase does not open the key.
    WrongPassphrase,
    /// The key's own restrictions forbid this use.
    Restricted,
    /// The message is too long to encrypt with this key and padding.
    MessageTooLong,
    /// A ciphertext, a signature or a raw block does not have the length that the key requires.
    WrongLength,
    /// The ciphertext did not decrypt. The error never says why, as that would help an attacker.
    Decryption,
    /// The signature does not match.
    BadSignature,
    /// The number has no inverse, or the congruences have no solution.
    NoSolution,
    /// The range holds no prime of the kind wanted.
    NoPrime,
    /// The random generator failed or repeats itself.
    Random,
    /// The caller cancelled the work.
    Cancelled,
    /// A computation gave a result that failed rsakit's own check, so the result was not released.
    Fault,
    /// The system could not provide something that was needed, such as a thread, memory or the
    /// requested back end.
    System,
    /// A step of a proof of primality does not hold.
    BadProof,
}

/// A failure. `Display` gives the cause and [`hint`](Self::hint) a remedy; neither holds a secret.
///
/// A `main` that returns this error prints both. So do crates such as `anyhow`, as the remedy is also
/// the error's `source`.
///
/// ```
/// let error = rsakit::PrivateKey::generate(1024).unwrap_err();
/// assert_eq!(error.kind(), rsakit::ErrorKind::WeakKey);
/// assert!(error.hint().is_some());
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    hint: Option<Hint>,
}

/// A remedy, as the last link of a chain of errors.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Hint(String);

impl Error {
    #[cold]
    #[inline(never)]
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self { kind, cause: cause.into(), hint: None }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(Hint(hint.into()));
        self
    }

    #[cfg(feature = "formats")]
    pub(crate) fn on_line(self, line: usize) -> Self {
        Self { cause: format!("line {line}: {}", self.cause), ..self }
    }

    /// The class of the failure. Match on this and not on the message, whose wording may change
    /// between releases.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What to try next.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_ref().map(|hint| hint.0.as_str())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)
    }
}

/// This is what `main` and `unwrap` print, so it is written for people.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({:?})", self.cause, self.kind)?;
        self.hint.iter().try_for_each(|hint| write!(f, "\n{hint}"))
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(self.hint.as_ref()?)
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "hint: {}", self.0)
    }
}

impl core::error::Error for Hint {}

/// The error for an argument or a setting that cannot be used.
pub(crate) fn invalid(cause: impl Into<String>, hint: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidInput, cause).with_hint(hint)
}

/// Refuses a number of more than `limit` bits. The error calls it `what`.
pub(crate) fn check_bits(what: &str, bits: u64, limit: usize, hint: &str) -> Result<()> {
    if bits <= limit as u64 {
        return Ok(());
    }
    let cause = format!("{what} has {bits} bits, past the limit of {limit}");
    Err(Error::new(ErrorKind::LimitExceeded, cause).with_hint(hint))
}

/// Refuses a `count` of some `unit` that is outside `range`. `what` is the action, such as "make a
/// prime of" in "cannot make a prime of 20000 bits".
pub(crate) fn check_count(
    what: &str,
    count: usize,
    unit: &str,
    range: RangeInclusive<usize>,
) -> Result<()> {
    if range.contains(&count) {
        return Ok(());
    }
    Err(Error::new(ErrorKind::LimitExceeded, format!("cannot {what} {count} {unit}"))
        .with_hint(format!("choose from {} to {} {unit}", range.start(), range.end())))
}

/// The value among `names` that `text` names, whatever its case and punctuation.
///
/// A value's first name is the one that the error offers. `what` is the kind of thing named.
pub(crate) fn by_name<T: Copy>(what: &str, text: &str, names: &[(T, &[&str])]) -> Result<T> {
    let plain = |name: &str| name.replace(['-', '_', '.', '/', ' '], "").to_ascii_lowercase();
    let is_named = |(_, all): &&(T, &[&str])| all.iter().any(|name| plain(name) == plain(text));
    names.iter().find(is_named).map(|&(value, _)| value).ok_or_else(|| {
        let known = Vec::from_iter(names.iter().map(|(_, all)| all[0])).join(", ");
        invalid(format!("{text:?} is not a known {what}"), format!("choose one of: {known}"))
    })
}
