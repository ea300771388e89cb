//! How long a search for safe primes typically takes, at the rate that it has shown so far.

use std::num::NonZero;
use std::sync::OnceLock;
use std::thread::available_parallelism;
use std::time::Instant;

use rsakit::for_command::{candidates_for_public_safe_prime, candidates_for_secret_safe_prime};

/// No estimate is shown until the rate has been measured for this many seconds.
const LEAST_SECONDS: f64 = 1.0;

pub struct Pace {
    /// How many candidates the whole of the work takes on average, if that is known.
    mean: Option<f64>,
    /// The time and the count of candidates at the first report. The rate is measured from there,
    /// so that it leaves out the time spent building tables.
    first: OnceLock<(Instant, u64)>,
}

impl Pace {
    /// The pace for `count` keys of `bits` bits. There is an estimate only if they use `safe`
    /// primes, as other keys are too quick to need one.
    pub fn of_keys(safe: bool, bits: usize, count: u64) -> Self {
        let mean = safe.then(|| 2.0 * count as f64 * candidates_for_secret_safe_prime(bits / 2));
        Self { mean, first: OnceLock::new() }
    }

    /// The pace for `count` public primes. There is an estimate only for safe primes, whose size is
    /// given as `safe_bits`.
    pub fn of_primes(safe_bits: Option<usize>, count: u64, threads: Option<usize>) -> Self {
        let threads = threads.unwrap_or_else(|| available_parallelism().map_or(1, NonZero::get));
        // If there are at least as many primes as threads, each thread searches alone. Otherwise
        // all the threads share each search.
        let sharing = if count < threads as u64 { threads } else { 1 };
        let each = safe_bits
            .filter(|bits| (65..=16384).contains(bits))
            .and_then(|bits| candidates_for_public_safe_prime(bits, sharing).ok());
        Self { mean: each.map(|each| each * count as f64), first: OnceLock::new() }
    }

    /// The text to add to the progress line, given how many candidates have been `tried`. It is
    /// empty if there is no estimate yet.
    pub fn note(&self, tried: u64) -> String {
        let &(start, before) = self.first.get_or_init(|| (Instant::now(), tried));
        self.note_after(tried.saturating_sub(before), start.elapsed().as_secs_f64())
    }

    /// The note for a rate of `tried` candidates in `seconds`. It gives the typical total time and
    /// not the time left, because a random search is no closer to success for having run.
    fn note_after(&self, tried: u64, seconds: f64) -> String {
        let Some(mean) = self.mean.filter(|_| tried > 0 && seconds >= LEAST_SECONDS) else {
            return String::new();
        };
        let total = mean * seconds / tried as f64;
        let units = [(86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
        let (size, unit) =
            units.into_iter().find(|unit| total >= 2.0 * unit.0).unwrap_or((1.0, "s"));
        format!("; typical total {:.0} {unit}", (total / size).max(1.0))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

    use rand_core::SeedableRng;
    use rsakit::{PrivateKey, Progress, prime};

    use super::*;

    #[test]
    fn the_note_gives_the_mean_time_in_a_unit_that_suits_it() {
        let pace = Pace { mean: Some(6000.0), first: OnceLock::new() };
        for (tried, seconds, time) in [
            (1_000_000, 1.0, "1 s"),
            (200, 2.0, "60 s"),
            (20, 2.0, "10 min"),
            (1, 3.0, "5 h"),
            (1, 100.0, "7 days"),
        ] {
            assert_eq!(pace.note_after(tried, seconds), format!("; typical total {time}"));
        }
        assert_eq!([pace.note_after(0, 5.0), pace.note_after(100, 0.5)], ["", ""]);
        assert_eq!(Pace::of_keys(false, 4096, 1).note_after(100, 5.0), "");
        assert_eq!(Pace::of_primes(Some(1), 1, None).note_after(100, 5.0), "");
    }

    #[test]
    #[ignore = "slow"]
    fn real_searches_try_about_as_many_candidates_as_is_expected() {
        let (tried, mut rng) = (AtomicU64::new(0), chacha20::ChaCha20Rng::seed_from_u64(1));
        let report = |so_far: Progress| tried.store(so_far.candidates(), Relaxed);
        let check = |pace: Pace| {
            let ratio = tried.load(Relaxed) as f64 / pace.mean.unwrap();
            assert!((0.7..1.4).contains(&ratio), "{ratio}");
        };
        let keys = PrivateKey::builder(512).allow_weak(true).safe_primes(true);
        assert_eq!(keys.rng(&mut rng).progress(report).iter().take(50).flatten().count(), 50);
        check(Pace::of_keys(true, 512, 50));
        let primes = prime::Builder::safe(256).rng(&mut rng).progress(report);
        assert_eq!(primes.iter().take(100).flatten().count(), 100);
        check(Pace::of_primes(Some(256), 100, Some(1)));
    }
}
