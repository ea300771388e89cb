//! How long a search for safe primes typically takes, at the rate that it has shown so far.

use std::sync::OnceLock;
use std::time::Instant;

use rsakit::Progress;

/// No estimate is shown until the rate has been measured for this many seconds.
const LEAST_SECONDS: f64 = 1.0;

pub struct Pace {
    /// How many primes the whole of the work needs.
    primes: u64,
    /// The time and the count of candidates at the first report. The rate is measured from there,
    /// so that it leaves out the time spent building tables.
    first: OnceLock<(Instant, u64)>,
}

impl Pace {
    pub fn of(primes: u64) -> Self {
        Self { primes, first: OnceLock::new() }
    }

    /// The progress line of a search for primes.
    pub fn describe(&self, so_far: Progress) -> String {
        let (found, tried) = (so_far.primes(), so_far.candidates());
        format!(
            "{found} of {} primes found, {tried} candidates tried{}",
            self.primes,
            self.note(so_far)
        )
    }

    /// The text to add to a progress line. It is empty if there is no estimate yet.
    pub fn note(&self, so_far: Progress) -> String {
        let &(start, before) = self.first.get_or_init(|| (Instant::now(), so_far.candidates()));
        let (tried, seconds) =
            (so_far.candidates().saturating_sub(before), start.elapsed().as_secs_f64());
        let mean = so_far.candidates_per_prime().map(|each| each as f64 * self.primes as f64);
        mean.and_then(|mean| typical_total(mean, tried, seconds)).unwrap_or_default()
    }
}

/// The time for `mean` candidates, at a rate of `tried` in `seconds`. It is the typical total time
/// and not the time left, because a random search is no closer to success for having run.
fn typical_total(mean: f64, tried: u64, seconds: f64) -> Option<String> {
    let total = (tried > 0 && seconds >= LEAST_SECONDS).then(|| mean * seconds / tried as f64)?;
    let units = [(86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
    let (size, unit) = units.into_iter().find(|unit| total >= 2.0 * unit.0).unwrap_or((1.0, "s"));
    Some(format!("; typical total {:.0} {unit}", (total / size).max(1.0)))
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use rand_core::SeedableRng;
    use rsakit::{PrivateKey, prime};

    use super::*;

    #[test]
    fn the_note_gives_the_mean_time_in_a_unit_that_suits_it() {
        for (tried, seconds, time) in [
            (1_000_000, 1.0, "1 s"),
            (200, 2.0, "60 s"),
            (20, 2.0, "10 min"),
            (1, 3.0, "5 h"),
            (1, 100.0, "7 days"),
        ] {
            assert_eq!(
                typical_total(6000.0, tried, seconds),
                Some(format!("; typical total {time}"))
            );
        }
        assert_eq!([typical_total(6000.0, 0, 5.0), typical_total(6000.0, 100, 0.5)], [None, None]);
    }

    #[test]
    #[ignore = "slow"]
    fn real_searches_try_about_as_many_candidates_as_is_expected() {
        let (last, mut rng) = (Mutex::new(None), chacha20::ChaCha20Rng::seed_from_u64(1));
        let report = |so_far: Progress| *last.lock().unwrap() = Some(so_far);
        let check = |primes: u64| {
            let so_far: Progress = last.lock().unwrap().unwrap();
            let expected = primes * so_far.candidates_per_prime().unwrap();
            let ratio = so_far.candidates() as f64 / expected as f64;
            assert!((0.7..1.4).contains(&ratio), "{ratio}");
        };
        let keys = PrivateKey::builder(512).allow_weak(true).safe_primes(true);
        assert_eq!(keys.rng(&mut rng).progress(report).iter().take(50).flatten().count(), 50);
        check(100);
        let primes = prime::Builder::safe(256).rng(&mut rng).progress(report);
        assert_eq!(primes.iter().take(100).flatten().count(), 100);
        check(100);
        prime::Builder::new(256).progress(report).generate().unwrap();
        assert_eq!(last.lock().unwrap().unwrap().candidates_per_prime(), None);
    }
}
