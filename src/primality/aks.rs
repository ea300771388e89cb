//! The test of Agrawal, Kayal and Saxena, in the steps of "PRIMES is in P".
//!
//! n is prime exactly if (X + a)^n = X^n + a mod n. Comparing the two mod X^r - 1 as well, for
//! enough values of a, keeps the polynomials short and still decides.

use num_integer::{Integer, Roots};
#[cfg(target_os = "none")]
use num_traits::Float;

use super::{Answer, Method, Verdict, trial};
use crate::heap::*;

/// A prime of this size takes seconds, and a product of two coefficients still fits a word.
pub(super) const MAX_BITS: u64 = 32;

/// Decides an `n` from 2 to 2^32 - 1.
pub(super) fn test(n: u64, explain: bool) -> Verdict {
    if let Some(k) = (2..=n.ilog2()).rfind(|&k| n.nth_root(k).pow(k) == n) {
        return Verdict::divisible_by(n.nth_root(k), Method::Aks)
            .noting(explain, || format!("n is the perfect power {}^{k}", n.nth_root(k)));
    }
    // Rounded up, since a larger r and more values of a only add to the proof.
    let log = (n as f64).log2() + 1e-9;
    let least_order = (log * log) as u64;
    let mut r = least_order + 2;
    while !order_exceeds(n, r, least_order) {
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
    let last = ((totient as f64).sqrt() * log) as u64;
    let witness = (1..=last).find(|&a| !congruence_holds(n, r as usize, a % n));
    verdict.rounds = witness.unwrap_or(last) as usize;
    let Some(a) = witness else {
        return verdict.noting(explain, || {
            format!("(X + a)^n = X^n + a (mod X^{r} - 1, n) for every a from 1 to {last}")
        });
    };
    (verdict.answer, verdict.witness) = (Answer::Composite, Some(a.into()));
    verdict.noting(explain, || format!("(X + {a})^n is not X^n + {a} (mod X^{r} - 1, n)"))
}

/// Whether `n` has an order mod `r`, and it is above `bound`.
fn order_exceeds(n: u64, r: u64, bound: u64) -> bool {
    let powers = core::iter::successors(Some(n % r), |power| Some(power * n % r));
    n.gcd(&r) == 1 && powers.take(bound as usize).all(|power| power != 1)
}

/// Whether (X + a)^n = X^n + a. A polynomial is its coefficients from the constant up.
fn congruence_holds(n: u64, r: usize, a: u64) -> bool {
    let mut power = vec![a, 1];
    for bit in (0..n.ilog2()).rev() {
        power = wrap(square(&power, n), r, n);
        if n >> bit & 1 == 1 {
            let shifted = [0].iter().chain(&power);
            let terms = shifted.zip(power.iter().chain(&[0]));
            power = wrap(terms.map(|(lower, same)| (lower + a * same) % n).collect(), r, n);
        }
    }
    let mut expected = vec![0; r];
    expected[0] = a;
    expected[(n % r as u64) as usize] = 1;
    power.resize(r, 0);
    power == expected
}

/// The square, with each product of two different coefficients computed once.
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

/// Reduces a polynomial of degree below 2r by X^r = 1.
fn wrap(mut f: Vec<u64>, r: usize, n: u64) -> Vec<u64> {
    for i in r..f.len() {
        f[i - r] = (f[i - r] + f[i]) % n;
    }
    f.truncate(r);
    f
}
