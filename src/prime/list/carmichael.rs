//! Carmichael numbers, by sieving with Korselt's criterion.
//!
//! A composite n is a Carmichael number exactly if it is square-free and p - 1 divides n - 1 for
//! each of its prime factors p. It follows that n = p mod p(p - 1), and that n is at least p^2. So
//! each prime p marks just those numbers, and n is a Carmichael number if the primes that marked it
//! multiply to n.

use alloc::collections::BinaryHeap;
use core::cmp::Reverse;

use super::eratosthenes::MAX_DIVISOR;
use super::segments::Segments;
use crate::arith::word::WordModulus;
use crate::heap::*;
use crate::primality::fermat::Fermat;
use crate::primality::rounds::Criterion;
use crate::prime::factor::factor_word;
use crate::run::tables::odd_primes_below;

pub(super) const SPAN: u64 = 1 << 15;

pub(super) struct Carmichael {
    /// Each prime with the next number that it marks, soonest first.
    marks: BinaryHeap<Reverse<(u64, u32)>>,
    /// For each odd number of the segment, the product of the primes that marked it.
    products: Vec<u64>,
}

impl Carmichael {
    pub(super) fn new(from: u64, to: u64) -> Self {
        let first_mark = |prime: u32| {
            let p = u64::from(prime);
            let n = from.max(p * p) - p;
            let n = n.checked_next_multiple_of(p * (p - 1))?.checked_add(p)?;
            (n <= to).then_some(Reverse((n, prime)))
        };
        let primes = odd_primes_below(to.isqrt().clamp(4, MAX_DIVISOR) as u32 + 1);
        Self { marks: primes.into_iter().filter_map(first_mark).collect(), products: Vec::new() }
    }
}

impl Segments for Carmichael {
    fn sift(&mut self, first: u64, last: u64, found: &mut Vec<u64>) {
        // Entry i stands for start + 2i.
        let start = first | 1;
        let Some(width) = last.checked_sub(start) else { return };
        self.products.clear();
        self.products.resize(width as usize / 2 + 1, 1);
        while let Some(&Reverse((n, prime))) = self.marks.peek().filter(|mark| mark.0.0 <= last) {
            self.marks.pop();
            let p = u64::from(prime);
            let mut i = (n - start) / 2;
            while i <= width / 2 {
                self.products[i as usize] *= p;
                i += p * (p - 1) / 2;
            }
            self.marks.extend(start.checked_add(2 * i).map(|next| Reverse((next, prime))));
        }
        // Above the square of `MAX_DIVISOR`, n may have a prime factor that is too large to have
        // marked it. Its least prime factor always marks it, because that is at most the cube root
        // of n.
        let incomplete = last > MAX_DIVISOR * MAX_DIVISOR;
        for (i, &product) in self.products.iter().enumerate() {
            let n = start + 2 * i as u64;
            if (product == n || incomplete && meets_korselt(n, product)) && n > 1 {
                found.push(n);
            }
        }
    }
}

/// Checks Korselt's criterion by factoring the odd `n`. `product` is the product of the primes that
/// marked it.
#[cold]
fn meets_korselt(n: u64, product: u64) -> bool {
    product > 1 && Fermat::passes_word(&WordModulus::new(n), 2) && {
        let primes = factor_word(n);
        primes.is_sorted_by(|p, q| p < q) && primes.iter().all(|p| (n - 1).is_multiple_of(p - 1))
    }
}
