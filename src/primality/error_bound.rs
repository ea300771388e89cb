//! How many rounds of Miller-Rabin keep the chance of an error at or below 2^-128.

const ERROR_BITS: usize = 128;

/// A composite that someone chose passes a round with probability up to 1/4.
pub(crate) const ADVERSARIAL_ROUNDS: usize = ERROR_BITS / 2;

/// For the `nth` number, from 1, that a search puts to the test, however they were chosen.
///
/// The 2^k numbers from the 2^k-th on get k + 1 more rounds, so all their chances together are
/// at most 2^-128 * (1/4 + 1/8 + ...).
pub(crate) fn rounds_for_chosen(nth: u64) -> usize {
    ADVERSARIAL_ROUNDS + 1 + nth.ilog2() as usize
}

/// For a search that draws odd numbers of `bits` bits uniformly until one passes.
///
/// With t rounds on k bits, the result is composite with probability below
/// k^(3/2) * 2^t * t^(-1/2) * 4^(2 - sqrt(tk)) for 3 <= t <= k/9 (Damgård, Landrock and Pomerance,
/// 1993), and at most 4^-t always (Burthe, 1996). Other tests that no prime fails only lower that.
pub(crate) fn rounds_for_uniform(bits: usize) -> usize {
    let enough = |rounds: &usize| {
        let (k, t): (f64, f64) = (bits as f64, *rounds as f64);
        1.5 * k.log2() + t - 0.5 * t.log2() + 4.0 - 2.0 * (t * k).sqrt() <= -(ERROR_BITS as f64)
    };
    (3..=bits / 9).find(enough).unwrap_or(ADVERSARIAL_ROUNDS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::strong::rounds_for_random;

    #[test]
    fn uniform_draws_get_the_published_rounds() {
        // Those from 512 bits are the ones that other libraries derive from the same theorem.
        let sizes = [65, 256, 300, 512, 1024, 2048, 16384];
        assert_eq!(sizes.map(rounds_for_uniform), [64, 64, 23, 12, 6, 3, 3]);
    }

    #[test]
    fn the_chances_of_all_chosen_numbers_sum_to_the_bound() {
        let chance = |nth| 4f64.powi(64 - rounds_for_chosen(nth) as i32);
        assert!((1..1 << 20).map(chance).sum::<f64>() < 1.0);
    }

    #[test]
    fn a_keys_primes_get_the_standards_rounds() {
        let table =
            [(3747, 3), (1345, 4), (476, 5), (400, 6), (347, 7), (308, 8), (55, 27), (0, 34)];
        for bits in 33..=8192 {
            let (_, rounds) = table.into_iter().find(|&(least, _)| bits >= least).unwrap();
            assert_eq!(rounds_for_random(bits), rounds, "{bits}");
        }
    }
}
