//! Diffie-Hellman groups: whether p is a safe prime and g fits it. Nothing here is secret.

use num_bigint::BigUint;

use super::finding::{Finding, Kind};
use crate::arith::modulo::STRONG_BITS;
use crate::dh::{Parameters, Verdict};
use crate::primality::is_prime;

/// The least size of a subgroup that goes with a prime of 2048 bits (SP 800-56A).
const SUBGROUP_BITS: u64 = 224;

/// A Diffie-Hellman group as a file gives it, for [`Audit::check_groups`](super::Audit).
///
/// ```
/// use rsakit::dh::Verdict;
/// use rsakit::key::audit::{Audit, Group};
///
/// let groups = Group::parse_all(&std::fs::read("tests/fixtures/cases/dhparam.pem")?)?;
/// let report = &Audit::new().check_groups(&groups)[0];
/// assert!(report.verdict == Verdict::Sound && report.findings.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Group {
    /// The prime p and the generator g.
    pub parameters: Parameters,
    /// The order of g, which X9.42 states. With it, p need not be a safe prime.
    pub q: Option<BigUint>,
    /// The line on which the group starts, counting from 1, or `None` in DER.
    pub line: Option<usize>,
}

/// What was found about one group.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GroupReport {
    /// The verdict on p and g alone.
    pub verdict: Verdict,
    /// What is wrong or unusual, given q and the size of p as well.
    pub findings: Vec<Finding>,
}

impl Group {
    pub(super) fn check(&self) -> GroupReport {
        let (p, g) = (self.parameters.prime(), self.parameters.generator());
        let verdict = self.parameters.check();
        let mut findings = Vec::from_iter(match (verdict, &self.q) {
            (Verdict::NotPrime, _) => Some(Finding::invalid(Kind::Primes, verdict)),
            (Verdict::BadGenerator, _) => Some(Finding::invalid(Kind::Generator, verdict)),
            (Verdict::NotSafe, None) => Some(Finding::weak(Kind::Primes, verdict)),
            (Verdict::Sound, None) => None,
            (_, Some(q)) => subgroup(p, g, q),
        });
        if p.bits() < STRONG_BITS as u64 {
            let text = format!("p has only {} bits; use {STRONG_BITS} or more", p.bits());
            findings.push(Finding::weak(Kind::Size, text));
        }
        GroupReport { verdict, findings }
    }
}

/// Checks that `q` is a large prime, and is the order of `g` mod the prime `p`.
fn subgroup(p: &BigUint, g: &BigUint, q: &BigUint) -> Option<Finding> {
    if q >= p || !is_prime(q) || (p % q).bits() != 1 {
        Some(Finding::invalid(Kind::Primes, "q is not a prime that divides p - 1"))
    } else if g.bits() < 2 || g >= p || g.modpow(q, p).bits() != 1 {
        Some(Finding::invalid(Kind::Generator, "g does not have the order q"))
    } else if q.bits() < SUBGROUP_BITS {
        Some(Finding::weak(Kind::Primes, format!("q has only {} bits", q.bits())))
    } else {
        let text = "p is not safe, so each peer's value must be checked against q";
        (*q != p >> 1u8).then(|| Finding::note(Kind::Primes, text))
    }
}
