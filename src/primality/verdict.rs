//! What a test concluded, and on what evidence.

use core::fmt;

use num_bigint::BigUint;

use super::{Method, Round};
use crate::heap::*;

/// A test's conclusion. `Display` gives the words that the command prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Answer {
    /// Proven prime.
    Prime,
    /// The number passed, but some composites pass this test too. [`Verdict::error_bits`] says how
    /// unlikely that is, where a bound is known.
    ProbablyPrime,
    /// Proven composite.
    Composite,
    /// Below 2, so neither prime nor composite.
    NotPrime,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Prime => "prime",
            Self::ProbablyPrime => "probably prime",
            Self::Composite => "composite",
            Self::NotPrime => "not prime",
        })
    }
}

/// An [`Answer`] with its evidence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub(super) answer: Answer,
    pub(super) method: Method,
    pub(super) rounds: usize,
    pub(super) error_bits: Option<usize>,
    pub(super) witness: Option<BigUint>,
    pub(super) factor: Option<BigUint>,
    pub(super) working: Vec<Round>,
    pub(super) notes: Vec<String>,
}

impl Verdict {
    pub(super) fn new(answer: Answer, method: Method) -> Self {
        Self {
            answer,
            method,
            rounds: 0,
            error_bits: None,
            witness: None,
            factor: None,
            working: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub(super) fn divisible_by(factor: impl Into<BigUint>, method: Method) -> Self {
        Self { factor: Some(factor.into()), ..Self::new(Answer::Composite, method) }
    }

    /// Adds a line to the notes if `explain` is set. Otherwise `note` is not called.
    pub(super) fn noting(mut self, explain: bool, note: impl FnOnce() -> String) -> Self {
        self.notes.extend(explain.then(note));
        self
    }

    /// The conclusion.
    pub fn answer(&self) -> Answer {
        self.answer
    }

    /// Whether the number is prime or probably prime.
    pub fn is_prime(&self) -> bool {
        matches!(self.answer, Answer::Prime | Answer::ProbablyPrime)
    }

    /// Whether the answer is certain. Every answer is, except [`Answer::ProbablyPrime`].
    pub fn is_proven(&self) -> bool {
        self.answer != Answer::ProbablyPrime
    }

    /// The method that gave the answer. It is never [`Method::Auto`]: the automatic test names the
    /// method that it ended with. A number below 4 or an even number is reported as
    /// [`Method::Trial`], unless [`Method::Aks`] decided it.
    pub fn method(&self) -> Method {
        self.method
    }

    /// How many bases were tried, including the witness if one was found.
    pub fn rounds(&self) -> usize {
        self.rounds
    }

    /// For a probable prime, the bound on the error: `Some(k)` means that any composite passes this
    /// test with probability at most 2^-k.
    ///
    /// It is `None` for a proven answer. It is also `None` where no bound is known: for Fermat, for
    /// Baillie-PSW, and for bases that were not drawn at random.
    pub fn error_bits(&self) -> Option<usize> {
        self.error_bits
    }

    /// The base that proved the number composite.
    pub fn witness(&self) -> Option<&BigUint> {
        self.witness.as_ref()
    }

    /// A proper factor of the number, if the test happened to find one. It need not be prime.
    pub fn factor(&self) -> Option<&BigUint> {
        self.factor.as_ref()
    }

    /// The calculation for each base that was tried. It is empty unless
    /// [`Test::explain`](super::Test::explain) was set.
    pub fn working(&self) -> &[Round] {
        &self.working
    }

    /// The steps other than rounds, in words. It is empty unless
    /// [`Test::explain`](super::Test::explain) was set. The notes are for people, and their wording
    /// may change between releases.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Writes the answer, with the factor, witness or error bound that backs it.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let answer = self.answer;
        match (&self.factor, &self.witness, self.error_bits) {
            (Some(factor), ..) => write!(f, "{answer} (divisible by {factor})"),
            (_, Some(witness), _) => write!(f, "{answer} (witness {witness})"),
            (.., Some(bits)) => write!(f, "{answer} (error at most 2^-{bits})"),
            _ => write!(f, "{answer}"),
        }
    }
}
