//! The three randomised tests, timed against their number of rounds.

use core::time::Duration;

use num_bigint::BigUint;

use super::seed::seeded;
use crate::error::{check_bits, invalid};
use crate::heap::*;
use crate::primality::{Method, Test, Verdict};
use crate::run::system::stopwatch;
use crate::{Error, ErrorKind, Result};

const METHODS: [Method; 3] = [Method::Fermat, Method::SolovayStrassen, Method::MillerRabin];
const ROUNDS: [usize; 12] = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000];

/// All the rounds take minutes at this size, and eight times as long at twice the size.
const MAX_BITS: usize = 4096;

/// A run is repeated up to this often, until the runs have taken [`ENOUGH`].
const MAX_RUNS: usize = 15;
const ENOUGH: Duration = Duration::from_millis(10);

/// One test with one number of rounds. Of several short runs, it is the median one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measurement {
    /// The test.
    pub method: Method,
    /// The rounds asked for. The verdict has the number that were run.
    pub rounds: usize,
    /// How long it took.
    pub time: Duration,
    /// What it concluded.
    pub verdict: Verdict,
}

/// Times Fermat, Solovay-Strassen and Miller-Rabin on `n`, in that order, at 1, 2, 5, 10 and so on
/// up to 5000 rounds. Each measurement is made when the iterator reaches it.
///
/// `seed` fixes the bases, so that only the times change from run to run. Every measurement starts
/// from the same bases.
///
/// # Errors
///
/// Unless `n` is odd, at least 5 and of up to 4096 bits, or if the target has no clock.
///
/// ```
/// for measurement in rsakit::learn::compare(&561u32.into(), 1)? {
///     let measurement = measurement?;
///     println!("{}: {:?}", measurement.method, measurement.time);
/// }
/// # Ok::<(), rsakit::Error>(())
/// ```
pub fn compare(
    n: &BigUint,
    seed: u64,
) -> Result<impl Iterator<Item = Result<Measurement>> + use<>> {
    let Some(now) = stopwatch() else {
        return Err(Error::new(ErrorKind::Unsupported, "there is no clock here to time tests by")
            .with_hint("run each `primality::Test` yourself, and time it with the host's clock"));
    };
    check_bits("the number", n.bits(), MAX_BITS, "use a smaller number")?;
    if !n.bit(0) || n.bits() < 3 {
        let cause = format!("{n} is settled without any round");
        return Err(invalid(cause, "choose an odd number of at least 5"));
    }
    let n = n.clone();
    let plan = ROUNDS.into_iter().flat_map(|rounds| METHODS.map(|method| (method, rounds)));
    Ok(plan.map(move |(method, rounds)| measure(&n, method, rounds, seed, &now)))
}

fn measure(
    n: &BigUint,
    method: Method,
    rounds: usize,
    seed: u64,
    now: &dyn Fn() -> Duration,
) -> Result<Measurement> {
    let (mut runs, first_start) = (Vec::new(), now());
    while runs.is_empty() || runs.len() < MAX_RUNS && now() - first_start < ENOUGH {
        // Each run starts from the seed, so the verdict does not depend on which is the median.
        let mut random = seeded(seed);
        let mut test = Test::new(method).rounds(rounds).entropy(|bytes| random.fill(bytes));
        let start = now();
        let verdict = test.run(n)?;
        let time = now() - start;
        let place = runs.partition_point(|run: &Measurement| run.time < time);
        runs.insert(place, Measurement { method, rounds, time, verdict });
    }
    Ok(runs.swap_remove((runs.len() - 1) / 2))
}
