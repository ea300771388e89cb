//! Proofs of primality: a chain of steps from a small prime up, which anyone can check quickly.

mod block;
mod text;

use alloc::collections::BTreeSet;
use core::fmt;
use core::str::FromStr;

use num_bigint::BigUint;

use crate::heap::*;
use crate::{Error, ErrorKind, Result};
use block::{Block, Kind, is_small_prime};

/// A primality certificate: a number, and the steps that claim to prove it prime.
///
/// `Display` writes, and `FromStr` reads, the certificate format of Perl's Math::Prime::Util, with
/// blocks of the kinds Small, Pocklington and BLS3. Parsing a proof does not check its steps: call
/// [`verify`](Self::verify) for that.
///
/// ```
/// use rsakit::primality::Proof;
///
/// let text = rsakit::prime::Builder::new(512).generate_proven()?.to_string();
/// let proof: Proof = text.parse()?;
/// assert_eq!(proof.verify()?.bits(), 512);
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    number: BigUint,
    blocks: Vec<Block>,
}

impl Proof {
    /// The size in bytes of the longest text that `FromStr` accepts. It also refuses a proof that
    /// has a number of over 16384 bits.
    pub const MAX_BYTES: usize = text::MAX_BYTES;

    /// The proof for a chain of primes that starts at `small`, which is below 2^64. Each link is
    /// the next larger prime, with the base that proves it by Pocklington's criterion.
    pub(crate) fn from_chain(
        small: BigUint,
        links: impl Iterator<Item = (BigUint, BigUint)>,
    ) -> Self {
        let mut blocks = vec![Block { kind: Kind::Small, numbers: vec![small] }];
        for (n, a) in links {
            let numbers = vec![n, blocks[0].n().clone(), a];
            blocks.insert(0, Block { kind: Kind::Pocklington, numbers });
        }
        Self { number: blocks[0].n().clone(), blocks }
    }

    /// The number that is claimed to be prime.
    pub fn number(&self) -> &BigUint {
        &self.number
    }

    /// Checks the steps. If they hold, returns the number, which is then certainly prime.
    /// Variable-time.
    ///
    /// If several steps are about the same number, only the first is checked, since one is enough.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BadProof`], with a message that names the step that fails. A bad proof does not
    /// show that the number is composite.
    pub fn verify(&self) -> Result<&BigUint> {
        let failure = |cause: String| {
            Error::new(ErrorKind::BadProof, cause)
                .with_hint("the proof is damaged or false; test the number itself to learn whether it is prime")
        };
        // It is enough that each Q is the N of some block, as every such N is checked. The
        // reasoning cannot be circular, because each Q is below its N.
        let mut claimed = BTreeSet::new();
        claimed.extend(self.blocks.iter().map(Block::n));
        let is_covered = |n: &BigUint| claimed.contains(n) || is_small_prime(n);
        let mut checked = BTreeSet::new();
        for (step, block) in (1..).zip(&self.blocks).filter(|(_, block)| checked.insert(block.n()))
        {
            let fault = match block.check() {
                Err(fault) => fault,
                Ok(()) if block.q().is_none_or(is_covered) => continue,
                Ok(()) => "Q has no block of its own, and is not a prime below 2^64",
            };
            let (steps, kind) = (self.blocks.len(), block.kind.name());
            return Err(failure(format!("step {step} of {steps} ({kind}) fails: {fault}")));
        }
        if !is_covered(&self.number) {
            return Err(failure("the proof fails: no block is about the N that it is for".into()));
        }
        Ok(&self.number)
    }
}

impl FromStr for Proof {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text::read(text).map(|(number, blocks)| Self { number, blocks })
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\nVersion 1.0\n\nProof for:\nN {}", text::HEADER, self.number)?;
        for block in &self.blocks {
            writeln!(f, "\nType {}", block.kind.name())?;
            for (name, number) in block.kind.fields().iter().zip(&block.numbers) {
                writeln!(f, "{name} {number}")?;
            }
        }
        Ok(())
    }
}
