//! How many rounds of Miller-Rabin a number needs, which depends on how it was come by.

#[cfg(target_os = "none")]
use num_traits::Float;

const ERROR_BITS: usize = 128;

/// A composite that someone chose passes a round with probability up to 1/4.
pub(crate) const ADVERSARIAL_ROUNDS: usize = ERROR_BITS / 2;

/// A search gives up if this many numbers pass the screen and then fail the rounds.
pub(super) const MOST_CONFIRMED: usize = 16;

/// For 2^-128 over all the numbers that one search confirms, however they were chosen.
pub(super) const FOR_ANY_SEARCH: usize = ADVERSARIAL_ROUNDS + MOST_CONFIRMED.ilog2() as usize / 2;

/// For 2^-128 on the `nth` number, from 1, of a search that has no such limit.
///
/// The 2^k numbers from the 2^k-th on get k + 1 more rounds, so all their chances together are
/// at most 2^-128 * (1/4 + 1/8 + ...).
pub(crate) fn for_chosen(nth: u64) -> usize {
    ADVERSARIAL_ROUNDS + 1 + nth.ilog2() as usize
}

/// For 2^-128 in a search that draws numbers of `bits` bits uniformly until one passes, from a set
/// that holds at least 2^-narrowed of the primes of that size.
///
/// With t rounds on all odd numbers of k bits, the result is composite with probability below
/// k^(3/2) * 2^t * t^(-1/2) * 4^(2 - sqrt(tk)) for 3 <= t <= k/9 (Damgård, Landrock and Pomerance,
/// 1993), and at most 4^-t always (Burthe, 1996). Other tests that no prime fails only lower that,
/// and a narrower set raises it by no more than the primes that it leaves out.
pub(super) fn for_uniform(bits: usize, narrowed: usize) -> usize {
    let enough = |rounds: &usize| {
        let (k, t) = (bits as f64, *rounds as f64);
        let log_error = 1.5 * k.log2() + t - 0.5 * t.log2() + 4.0 - 2.0 * (t * k).sqrt();
        log_error <= -((ERROR_BITS + narrowed) as f64)
    };
    (3..=bits / 9).find(enough).unwrap_or(ADVERSARIAL_ROUNDS + narrowed.div_ceil(2))
}

/// For a random prime of a key that has two: an error of at most 2^-s, where s is the key's strength.
///
/// These are the rounds of `BN_prime_checks_for_size` in OpenSSL 1.1.1, which come from the bound in
/// FIPS 186-5, C.1, but 3 start later than its 3747 bits, to allow for our narrower candidates. They
/// are far too few for a number that someone chose.
pub(super) fn for_two_primes(bits: usize) -> usize {
    match bits {
        4096.. => 3,
        1345.. => 4,
        476.. => 5,
        400.. => 6,
        347.. => 7,
        308.. => 8,
        _ => 27,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The logarithm of the bound in FIPS 186-5, C.1, on the error of t rounds on k bits.
    fn log_error(k: usize, t: usize) -> f64 {
        let (k, t) = (k as f64, t as f64);
        let weight = 8.0 * (std::f64::consts::PI.powi(2) - 6.0) / 3.0;
        let (mut sum, mut inner, mut least) = (0.0, (-2.0 - (k - 1.0) / 2.0).exp2(), f64::MAX);
        for m in (3..=(2.0 * (k - 1.0).sqrt() - 1.0) as u32).map(f64::from) {
            inner += (-m - (k - 1.0) / m).exp2();
            sum += (m - (m - 1.0) * t).exp2() * inner;
            least = least.min((-m * t).exp2() + weight * sum);
        }
        (2.00743 * 2f64.ln() * k / 4.0 * least).log2()
    }

    #[test]
    fn the_bound_gives_the_standards_own_table() {
        // Table B.1: a length, an error, and the least rounds for it.
        for (k, s, t) in [(1024, 112.0, 5), (1536, 128.0, 4), (2048, 144.0, 4), (1024, 100.0, 4)] {
            assert!(log_error(k, t) <= -s && log_error(k, t - 1) > -s, "{k}");
        }
    }

    #[test]
    fn a_key_of_two_primes_errs_no_more_than_its_strength() {
        let strengths = [(15360, 256.0), (7680, 192.0), (3072, 128.0), (2048, 112.0), (0, 80.0)];
        for k in 256..=8192 {
            let (_, s) = strengths.into_iter().find(|&(least, _)| 2 * k >= least).unwrap();
            // The bound is for all odd numbers. The set bits and the worst e leave 2^-6 of the primes.
            let narrowed = if k < 1024 { 0.0 } else { 6.0 };
            assert!(log_error(k, for_two_primes(k)) + narrowed <= -s, "{k}");
        }
    }

    #[test]
    fn uniform_draws_get_the_published_rounds() {
        // Those from 512 bits are the ones that other libraries derive from the same theorem.
        let sizes = [65, 256, 300, 512, 1024, 2048, 16384];
        assert_eq!(sizes.map(|bits| for_uniform(bits, 0)), [64, 64, 23, 12, 6, 3, 3]);
        assert!((256..=8192).all(|k| log_error(k, for_uniform(k, 4)) <= -132.0));
    }

    #[test]
    fn the_chances_of_all_chosen_numbers_sum_to_the_bound() {
        let chance = |nth| 4f64.powi(64 - for_chosen(nth) as i32);
        assert!((1..1 << 20).map(chance).sum::<f64>() < 1.0);
    }
}
