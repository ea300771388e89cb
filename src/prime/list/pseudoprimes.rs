//! Fermat and strong pseudoprimes to one base: test the composites that a sieve cannot rule out.
//!
//! If p divides a pseudoprime n, the order of the base mod p divides both n - 1 and p - 1, and so
//! n / p - 1. That rules out most multiples of each small prime.

use core::iter;

use super::eratosthenes::Eratosthenes;
use super::segments::Segments;
use crate::arith::power;
use crate::arith::word::WordModulus;
use crate::heap::*;
use crate::primality::fermat::Fermat;
use crate::primality::miller_rabin::MillerRabin;
use crate::primality::rounds::Criterion;
use crate::run::tables::odd_primes_below;

const DIVISORS_BELOW: u32 = 1000;

pub(super) struct Pseudoprimes {
    base: u64,
    strong: bool,
    primes: Eratosthenes,
    /// Small odd primes p, each with the order of the base mod p, or `None` if p divides the base.
    orders: Vec<(u64, Option<u64>)>,
    possible: Vec<bool>,
}

impl Pseudoprimes {
    pub(super) fn new(from: u64, to: u64, base: u64, strong: bool) -> Self {
        let order = |p: u64| {
            let powers = iter::successors(Some(base % p), |power| Some(power * (base % p) % p));
            (1..p).zip(powers).find(|&(_, power)| power == 1).map(|(order, _)| order)
        };
        let divisors = odd_primes_below(DIVISORS_BELOW).into_iter().map(u64::from);
        let orders = divisors.map(|p| (p, order(p))).collect();
        Self { base, strong, primes: Eratosthenes::new(from, to), orders, possible: Vec::new() }
    }

    fn passes(&self, n: u64) -> bool {
        match (n % 2 == 1, self.strong) {
            (true, true) => MillerRabin::passes_word(&WordModulus::new(n), self.base),
            (true, false) => Fermat::passes_word(&WordModulus::new(n), self.base),
            (false, true) => false,
            // For an even n, the exponent n - 1 is odd. Mod a power of two, an odd power is 1 only
            // if the base is 1. So the power of two in n must divide base - 1.
            (false, false) => {
                (self.base - 1).trailing_zeros() >= n.trailing_zeros()
                    && power(&(self.base % n).into(), &(n - 1).into(), &n.into()) == 1u8.into()
            }
        }
    }
}

impl Segments for Pseudoprimes {
    fn sift(&mut self, first: u64, last: u64, found: &mut Vec<u64>) {
        self.possible.clear();
        self.possible.resize((last - first) as usize + 1, true);
        let mut primes = Vec::new();
        self.primes.sift(first, last, &mut primes);
        for prime in primes {
            self.possible[(prime - first) as usize] = false;
        }
        for &(p, order) in &self.orders {
            let (quotient, offset) = (first.div_ceil(p), (p - first % p) % p);
            // How many multiples of p to rule out before the next one for which n / p is 1 mod the
            // order.
            let mut wait = order.map_or(u64::MAX, |order| (order + 1 - quotient % order) % order);
            for entry in self.possible.iter_mut().skip(offset as usize).step_by(p as usize) {
                *entry &= wait == 0;
                wait = if wait == 0 { order.unwrap_or(u64::MAX) } else { wait } - 1;
            }
        }
        let left = (first..=last).zip(&self.possible).filter(|&(n, &possible)| possible && n > 1);
        found.extend(left.map(|(n, _)| n).filter(|&n| self.passes(n)));
    }
}
