//! The test of Agrawal, Kayal and Saxena, in the steps of "PRIMES is in P".
//!
//! For an a that is coprime to n, n is prime if and only if (X + a)^n = X^n + a mod n. The left
//! side has too many terms to work out, so the test also reduces both sides mod X^r - 1, for a
//! small r. The paper proves that this still tells primes from composites, if enough values of a
//! are tried.

use num_integer::{Integer, Roots};
#[cfg(target_os = "none")]
use num_traits::Float;

use super::{Answer, Method, Verdict, trial};
use crate::heap::*;

/// The size of the largest number that is tested. A prime of this size takes seconds, and the
/// product of two coefficients still fits in a word.
pub(super) const MAX_BITS: u64 = 32;

/// Decides an `n` from 2 to 2^32 - 1.
pub(super) fn test(n: u64, explain: bool) -> Verdict {
    if let Some(k) = (2..=n.ilog2()).rfind(|&k| n.nth_root(k).pow(k) == n) {
        return Verdict::divisible_by(n.nth_root(k), Method::Aks)
            .noting(explain, || format!("n is the perfect power {}^{k}", n.nth_root(k)));
    }
    // The logarithm is nudged up so that rounding cannot leave it too small. A larger r, or more
    // values of a, does the proof no harm.
    let log = (n as f64).log2() + 1e-9;
    let order_bound = (log * log) as u64;
    let mut r = order_bound + 2;
    while !order_exceeds(n, r, order_bound) {
        r += 1;
    }
    let mut verdict = Verdict::new(Answer::Prime, Method::Aks).noting(explain, || {
        format!("n is no perfect power, and its order mod r = {r} is above log2(n)^2")
    });
    if let Some(factor) = trial::divisors(r.min(n - 1)).find(|&a| n.is_multiple_of(a)) {
        (verdict.answer, verdict.factor) = (Answer::Composite, Some(factor.into()));
        return verdict;
    }
    if n <= r {
        return verdict.noting(explain, || "n is at most r, and has no smaller factor".into());
    }
    let totient = (1..r).filter(|k| k.gcd(&r) == 1).count();
    let last_a = ((totient as f64).sqrt() * log) as u64;
    let witness = (1..=last_a).find(|&a| !congruence_holds(n, r as usize, a % n));
    verdict.rounds = witness.unwrap_or(last_a) as usize;
    let Some(a) = witness else {
        return verdict.noting(explain, || {
            format!("(X + a)^n = X^n + a (mod X^{r} - 1, n) for every a from 1 to {last_a}")
        });
    };
    (verdict.answer, verdict.witness) = (Answer::Composite, Some(a.into()));
    verdict.noting(explain, || format!("(X + {a})^n is not X^n + {a} (mod X^{r} - 1, n)"))
}

/// Whether `n` is coprime to `r`, and its multiplicative order mod `r` is above `bound`.
fn order_exceeds(n: u64, r: u64, bound: u64) -> bool {
    let powers = core::iter::successors(Some(n % r), |power| Some(power * n % r));
    n.gcd(&r) == 1 && powers.take(bound as usize).all(|power| power != 1)
}

/// Whether (X + a)^n = X^n + a, mod X^r - 1 and mod n. A polynomial is stored as its coefficients,
/// starting with the constant term.
fn congruence_holds(n: u64, r: usize, a: u64) -> bool {
    let mut power = vec![a, 1];
    for bit in (0..n.ilog2()).rev() {
        power = reduce(square(&power, n), r, n);
        if n >> bit & 1 == 1 {
            // Multiply by X + a.
            let shifted = [0].iter().chain(&power);
            let terms = shifted.zip(power.iter().chain(&[0]));
            power = reduce(terms.map(|(lower, same)| (lower + a * same) % n).collect(), r, n);
        }
    }
    let mut expected = vec![0; r];
    expected[0] = a;
    expected[(n % r as u64) as usize] = 1;
    power.resize(r, 0);
    power == expected
}

/// The square of the polynomial `f`, mod n. The product of two different coefficients occurs twice
/// in it, so that is computed once and doubled.
fn square(f: &[u64], n: u64) -> Vec<u64> {
    let coefficient = |k: usize| {
        let terms = &f[k.saturating_sub(f.len() - 1)..=k.min(f.len() - 1)];
        let (low, high) = terms.split_at(terms.len() / 2);
        let cross: u128 = low.iter().zip(high.iter().rev()).map(|(x, y)| u128::from(x * y)).sum();
        let middle = if k.is_multiple_of(2) { f[k / 2] * f[k / 2] } else { 0 };
        ((2 * cross + u128::from(middle)) % u128::from(n)) as u64
    };
    (0..2 * f.len() - 1).map(coefficient).collect()
}

/// Reduces a polynomial of degree below 2r mod X^r - 1, by adding each term X^i to X^(i - r).
fn reduce(mut f: Vec<u64>, r: usize, n: u64) -> Vec<u64> {
    for i in r..f.len() {
        f[i - r] = (f[i - r] + f[i]) % n;
    }
    f.truncate(r);
    f
}
