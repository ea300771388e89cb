//! The segmented sieve of Eratosthenes, with one bit for each odd number.

use super::segments::Segments;
use crate::heap::*;
use crate::primality::deterministic::is_prime_word;
use crate::run::system::LazyLock;
use crate::run::tables::odd_primes_below;

/// The words in a segment: 32 KiB, to stay in the first-level cache.
const WORDS: usize = 4096;
const BITS: usize = 64 * WORDS;
pub(super) const SPAN: u64 = 2 * BITS as u64;

/// The sieve uses primes up to here. All the primes up to 2^32 would take gigabytes. So above the
/// square of this bound, the survivors are tested with deterministic Miller-Rabin.
pub(super) const MAX_DIVISOR: u64 = 1 << 24;

/// The multiples of these primes are not struck out one by one. Each segment starts as a copy of
/// [`PATTERN`], which already lacks them.
const PATTERN_PRIMES: [u64; 5] = [3, 5, 7, 11, 13];

/// One period of the odd numbers that none of [`PATTERN_PRIMES`] divides.
static PATTERN: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let mut words = vec![u64::MAX; PATTERN_PRIMES.iter().product::<u64>() as usize];
    for prime in PATTERN_PRIMES {
        strike(&mut words, prime as usize / 2, prime as usize);
    }
    words
});

pub(super) struct Eratosthenes {
    divisors: Vec<u32>,
    /// For each divisor in use so far, the bit of its next multiple from the segment's start.
    offsets: Vec<u32>,
    /// Up to here, whatever no divisor strikes out is prime.
    exact_to: u64,
    words: Vec<u64>,
}

impl Eratosthenes {
    pub(super) fn new(from: u64, to: u64) -> Self {
        // In a short range, testing the survivors costs less than finding more divisors.
        let worthwhile = (to - from).saturating_mul(16);
        let bound = to.isqrt().min(worthwhile).clamp(16, MAX_DIVISOR);
        let divisors = odd_primes_below(bound as u32 + 1).split_off(PATTERN_PRIMES.len());
        let exact_to = (bound + 1).pow(2) - 1;
        Self { divisors, offsets: Vec::new(), exact_to, words: Vec::new() }
    }
}

impl Segments for Eratosthenes {
    fn sift(&mut self, first: u64, last: u64, found: &mut Vec<u64>) {
        // Bit i stands for origin + 2i + 1.
        let origin = first - first % SPAN;
        let (earlier, later) = PATTERN.split_at((origin / 128 % PATTERN.len() as u64) as usize);
        self.words.clear();
        self.words.extend(later.iter().chain(earlier).take(((last - origin) / 128) as usize + 1));

        // A divisor comes into use at its square.
        let waiting = self.divisors[self.offsets.len()..].iter().map(|&divisor| u64::from(divisor));
        self.offsets.extend(waiting.take_while(|divisor| divisor * divisor <= last).map(
            |divisor| {
                let to_odd_multiple = (3 * divisor - origin % (2 * divisor)) % (2 * divisor);
                ((divisor * divisor).checked_sub(origin).unwrap_or(to_odd_multiple) / 2) as u32
            },
        ));
        for (offset, &divisor) in self.offsets.iter_mut().zip(&self.divisors) {
            *offset = strike(&mut self.words, *offset as usize, divisor as usize) as u32;
        }

        let wanted = first.max(2)..=last;
        found.extend([2].iter().chain(&PATTERN_PRIMES).filter(|&prime| wanted.contains(prime)));
        for (i, mut word) in self.words.iter().copied().enumerate() {
            while word != 0 {
                let n = origin + 128 * i as u64 + 2 * u64::from(word.trailing_zeros()) + 1;
                if wanted.contains(&n) && (n <= self.exact_to || is_prime_word(n)) {
                    found.push(n);
                }
                word &= word - 1;
            }
        }
    }
}

/// Clears every `step`th bit from `bit` on, and returns how far past the end the next one lies.
#[inline]
fn strike(words: &mut [u64], mut bit: usize, step: usize) -> usize {
    while let Some(word) = words.get_mut(bit / 64) {
        *word &= !(1 << (bit % 64));
        bit += step;
    }
    bit - 64 * words.len()
}
