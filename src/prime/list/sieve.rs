//! Lists of primes, pseudoprimes and Carmichael numbers, made one segment at a time in bounded
//! memory.

use core::fmt;
use core::ops::RangeInclusive;

use super::carmichael::{self, Carmichael};
use super::eratosthenes::{self, Eratosthenes};
use super::pseudoprimes::Pseudoprimes;
use super::segments::Segments;
use crate::Result;
use crate::error::invalid;
use crate::heap::*;
use crate::prime::range::check_order;

/// Which numbers a [`Sieve`] yields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The primes.
    Primes,
    /// The composites that pass Fermat's test on every coprime base.
    Carmichael,
    /// The composites n, even ones too, with a^(n-1) = 1 (mod n) for this base a.
    Pseudoprimes(u64),
    /// The odd composites that pass Miller-Rabin on this base.
    StrongPseudoprimes(u64),
}

/// An iterator over the numbers of one [`Kind`] in a range, in ascending order. Variable-time.
///
/// Its time grows in step with the range's length, and its memory stays below 64 MiB.
///
/// ```
/// use rsakit::prime::{Kind, Sieve};
///
/// assert!(Sieve::new(Kind::Primes, 10..=20)?.eq([11, 13, 17, 19]));
/// assert!(Sieve::new(Kind::Carmichael, 1..=2000)?.eq([561, 1105, 1729]));
/// assert_eq!(Sieve::new(Kind::StrongPseudoprimes(2), 1..=u64::MAX)?.next(), Some(2047));
/// # Ok::<(), rsakit::Error>(())
/// ```
pub struct Sieve {
    segments: Box<dyn Segments>,
    /// The length of a segment, which is a power of two. Every segment except the first starts at a
    /// multiple of it.
    span: u64,
    /// Where the next segment starts, unless the range is done.
    next: Option<u64>,
    to: u64,
    found: Vec<u64>,
    taken: usize,
}

impl Sieve {
    /// Prepares the list.
    ///
    /// # Errors
    ///
    /// If the range is reversed, or a base is below 2.
    pub fn new(kind: Kind, range: RangeInclusive<u64>) -> Result<Self> {
        let (from, to) = range.into_inner();
        check_order(&from, &to)?;
        let segments: Box<dyn Segments> = match kind {
            Kind::Pseudoprimes(base @ ..2) | Kind::StrongPseudoprimes(base @ ..2) => {
                let cause = format!("the base {base} is out of range");
                return Err(invalid(cause, "choose 2 or more"));
            }
            Kind::Primes => Box::new(Eratosthenes::new(from, to)),
            Kind::Carmichael => Box::new(Carmichael::new(from, to)),
            Kind::Pseudoprimes(base) => Box::new(Pseudoprimes::new(from, to, base, false)),
            Kind::StrongPseudoprimes(base) => Box::new(Pseudoprimes::new(from, to, base, true)),
        };
        let span = if kind == Kind::Carmichael { carmichael::SPAN } else { eratosthenes::SPAN };
        Ok(Self { segments, span, next: Some(from), to, found: Vec::new(), taken: 0 })
    }

    /// Returns the numbers found in the next segment of the range, which may be none, and the last
    /// number that the segment covers. Returns `None` at the end of the range.
    ///
    /// A segment takes a fraction of a second, however far apart the numbers are. So use this
    /// method, and not `next`, to show progress or to stop on request.
    pub fn next_segment(&mut self) -> Option<(&[u64], u64)> {
        if self.taken == self.found.len() {
            self.advance()?;
        }
        let start = core::mem::replace(&mut self.taken, self.found.len());
        Some((&self.found[start..], self.next.map_or(self.to, |next| next - 1)))
    }

    fn advance(&mut self) -> Option<()> {
        let first = self.next?;
        let last = (first | (self.span - 1)).min(self.to);
        self.next = (last < self.to).then(|| last + 1);
        self.found.clear();
        self.taken = 0;
        self.segments.sift(first, last, &mut self.found);
        Some(())
    }
}

impl Iterator for Sieve {
    type Item = u64;

    #[inline]
    fn next(&mut self) -> Option<u64> {
        while self.taken == self.found.len() {
            self.advance()?;
        }
        self.taken += 1;
        Some(self.found[self.taken - 1])
    }
}

impl core::iter::FusedIterator for Sieve {}

impl fmt::Debug for Sieve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sieve").field("to", &self.to).finish_non_exhaustive()
    }
}
