//! Diffie-Hellman groups: whether p is a safe prime and g fits it. Nothing here is secret.

use num_bigint::BigUint;

use super::finding::{Finding, Kind, Severity};
use super::work::Work;
use crate::arith::jacobi;
use crate::dh::{Parameters, Verdict};
use crate::key::public::STRONG_BITS;
use crate::primality::is_prime;

/// The least size of a subgroup that goes with a prime of 2048 bits (SP 800-56A).
const SUBGROUP_BITS: u64 = 224;

/// The numbers of a group as its file has them.
#[derive(Clone, Debug)]
pub struct Group {
    pub(crate) parameters: Parameters,
    /// The order of g, which X9.42 states.
    pub(crate) q: Option<BigUint>,
}

/// What was found about one group.
#[derive(Clone, Debug)]
pub struct GroupReport {
    /// The size of p.
    pub bits: u64,
    /// Whether p and (p - 1) / 2 are both prime.
    pub is_safe: bool,
    /// What the group is, in words, if it is sound.
    pub summary: Option<String>,
    /// What is wrong or unusual.
    pub findings: Vec<Finding>,
}

impl Group {
    /// A report for each group, from every core. `progress` is told the share that is done.
    pub fn check_all(groups: &[Self], progress: impl Fn(f64) + Send + Sync) -> Vec<GroupReport> {
        Work::new(0, Some(&progress)).map(groups.len(), 1.0, |i| groups[i].check())
    }

    fn check(&self) -> GroupReport {
        let (p, g) = (self.parameters.prime(), self.parameters.generator());
        let (bits, verdict) = (p.bits(), self.parameters.check());
        let is_safe = matches!(verdict, Verdict::Sound | Verdict::BadGenerator);
        let mut findings = Vec::new();
        match (verdict, &self.q) {
            (Verdict::NotPrime, _) => {
                findings.push(Finding::invalid(Kind::Primes, verdict.to_string()))
            }
            (Verdict::BadGenerator, _) => {
                findings.push(Finding::invalid(Kind::Generator, verdict.to_string()))
            }
            (Verdict::NotSafe, None) => {
                findings.push(Finding::weak(Kind::Primes, verdict.to_string()))
            }
            (Verdict::Sound, None) => {}
            (_, Some(q)) => findings.extend(subgroup(p, g, q)),
        }
        if bits < STRONG_BITS as u64 {
            let text = format!("p has only {bits} bits; use {STRONG_BITS} or more");
            findings.push(Finding::weak(Kind::Size, text));
        }
        let is_sound = findings.iter().all(|finding| finding.severity() == Severity::Note);
        GroupReport { bits, is_safe, summary: is_sound.then(|| self.summary(is_safe)), findings }
    }

    fn summary(&self, is_safe: bool) -> String {
        let (p, g) = (self.parameters.prime(), self.parameters.generator());
        let named = if g.bits() <= 32 { format!("g = {g}") } else { "g".into() };
        let group = match &self.q {
            Some(q) if !is_safe => format!("a subgroup whose prime order has {} bits", q.bits()),
            _ if jacobi(g.clone(), p.clone()) == Ok(1) => {
                "the subgroup of prime order (p - 1)/2".into()
            }
            _ => "the whole group".into(),
        };
        let safe = if is_safe { "safe " } else { "" };
        format!("DH parameters: p is a {}-bit {safe}prime, and {named} generates {group}", p.bits())
    }
}

/// What is to be said of a stated order `q` of `g`, for a prime `p`.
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
