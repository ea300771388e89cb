//! The Baillie-PSW test: Miller-Rabin on base 2, then a strong Lucas test. Some composites pass
//! each of the two, but none is known to pass both.

use num_bigint::BigUint;

use super::miller_rabin::MillerRabin;
use super::rounds::on_bases;
use super::{Answer, Method, Verdict, lucas};

/// The test is exact up to this size: every base-2 pseudoprime of up to 64 bits has been listed,
/// and none of them passes the Lucas test.
const EXACT_BITS: u64 = 64;

/// Tests an odd `n` of at least 5.
pub(super) fn test(n: &BigUint, explain: bool) -> Verdict {
    let mut verdict = on_bases::<MillerRabin>(n, &mut [2u8.into()].into_iter(), explain);
    verdict.method = Method::BailliePsw;
    if !verdict.is_prime() {
        return verdict;
    }
    let d = match lucas::discriminant(n) {
        Ok(d) => d,
        Err(factor) => {
            (verdict.answer, verdict.factor) = (Answer::Composite, Some(factor));
            return verdict.noting(explain, || "choosing Lucas parameters exposes a factor".into());
        }
    };
    let passed = lucas::passes(n, d);
    verdict = verdict.noting(explain, || {
        let outcome = if passed { "passes" } else { "fails" };
        format!("strong Lucas test with D = {d}, P = 1, Q = {}: {outcome}", (1 - d) / 4)
    });
    if !passed {
        verdict.answer = Answer::Composite;
    } else if n.bits() <= EXACT_BITS {
        verdict.answer = Answer::Prime;
        return verdict
            .noting(explain, || format!("no composite below 2^{EXACT_BITS} passes both"));
    }
    verdict
}
