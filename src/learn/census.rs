//! Every base of one number: which are witnesses, and which lie.

use num_bigint::BigUint;

use crate::arith::word::WordModulus;
use crate::heap::*;
use crate::primality::Round;
use crate::primality::fermat::Fermat;
use crate::primality::miller_rabin::MillerRabin;
use crate::primality::rounds::{Criterion, worked};
use crate::primality::solovay_strassen::SolovayStrassen;
use crate::prime::factor::factor_word;
use crate::{Error, ErrorKind, Result};

const MAX: u64 = 10_000_000;

/// The outcome of three tests on every base from 2 to n - 2.
///
/// ```
/// let census = rsakit::learn::Census::of(985u32)?;
/// assert_eq!((census.d(), census.s(), census.units()), (123, 3, 784));
/// assert_eq!(census.witness_count(), 978);
/// assert!(census.round(183).sequence().eq([802u32, 984, 1, 1].map(Into::into)));
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Census {
    n: u32,
    factors: Vec<u32>,
    liars: Vec<u32>,
    fermat_liars: u32,
    euler_liars: u32,
}

impl Census {
    /// Tries every base of `n`.
    ///
    /// # Errors
    ///
    /// Unless `n` is odd and from 5 to 10,000,000.
    pub fn of(n: impl Into<BigUint>) -> Result<Self> {
        let n = n.into();
        let refuse = |kind: ErrorKind, problem: &str| {
            Err(Error::new(kind, format!("{n} {problem}"))
                .with_hint(format!("choose an odd number from 5 to {MAX}")))
        };
        let n = match u64::try_from(&n) {
            Ok(..5) => return refuse(ErrorKind::InvalidInput, "is too small to have bases to try"),
            Ok(n @ ..=MAX) if n % 2 == 1 => n,
            Ok(..=MAX) => {
                return refuse(ErrorKind::InvalidInput, "is even, so it needs no witness");
            }
            _ => return refuse(ErrorKind::LimitExceeded, &format!("is past the limit of {MAX}")),
        };
        let factors = factor_word(n).into_iter().map(|prime| prime as u32).collect();
        let mut census =
            Self { n: n as u32, factors, liars: Vec::new(), fermat_liars: 0, euler_liars: 0 };
        let modulus = &WordModulus::new(n);
        // A base that fails Fermat's test fails the two stronger ones.
        for base in (2..=n - 2).filter(|&base| Fermat::passes_word(modulus, base)) {
            census.fermat_liars += 1;
            census.euler_liars += u32::from(SolovayStrassen::passes_word(modulus, base));
            census.liars.extend(MillerRabin::passes_word(modulus, base).then_some(base as u32));
        }
        Ok(census)
    }

    /// The number.
    pub fn n(&self) -> u32 {
        self.n
    }

    /// Its primes, ascending and with repeats.
    pub fn factors(&self) -> &[u32] {
        &self.factors
    }

    /// The odd d in n - 1 = d * 2^s.
    pub fn d(&self) -> u32 {
        self.n >> self.s()
    }

    /// The s in n - 1 = d * 2^s.
    pub fn s(&self) -> u32 {
        (self.n - 1).trailing_zeros()
    }

    /// How many numbers below n are coprime to it.
    pub fn units(&self) -> u32 {
        self.factors.chunk_by(PartialEq::eq).fold(self.n, |units, run| units - units / run[0])
    }

    /// How many bases there are: n - 3.
    pub fn base_count(&self) -> u32 {
        self.n - 3
    }

    /// The bases that pass Miller-Rabin, ascending. For a prime that is all of them.
    pub fn liars(&self) -> &[u32] {
        &self.liars
    }

    /// The bases that fail Miller-Rabin, ascending.
    pub fn witnesses(&self) -> impl Iterator<Item = u32> + '_ {
        (2..=self.n - 2).filter(|base| self.liars.binary_search(base).is_err())
    }

    /// How many bases fail Miller-Rabin.
    pub fn witness_count(&self) -> u32 {
        self.base_count() - self.liars.len() as u32
    }

    /// How many bases pass Fermat's test.
    pub fn fermat_liar_count(&self) -> u32 {
        self.fermat_liars
    }

    /// How many bases pass Solovay-Strassen.
    pub fn solovay_strassen_liar_count(&self) -> u32 {
        self.euler_liars
    }

    /// Miller-Rabin's working for `base`, which is taken mod n.
    pub fn round(&self, base: u32) -> Round {
        let (n, bases) = (self.n.into(), [(base % self.n).into()]);
        worked::<MillerRabin>(&n, &bases).next().expect("each base has a round")
    }
}
