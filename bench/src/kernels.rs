//! For tuning: the kernels against the multiplier's peak, and keys from fixed candidates.
//!
//! The work is the same each time, so the least time is the one least disturbed.

use std::path::Path;

use rsakit::BigUint;
use rsakit::internals::{self, Backend, Replay};

use crate::measure::{Contender, Effort, figure, race};
use crate::peak;

pub fn run(effort: Effort, sizes: &[usize]) {
    println!(
        "\n| Key | Back end | Limbs | Screen, µs a candidate | Share of peak | Random base, µs a round | Replayed key, ms |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|");
    for &bits in sizes {
        let recorded = recorded_candidates(bits);
        for backend in Backend::available() {
            let lanes = backend.lanes();
            let numbers: Vec<BigUint> =
                recorded[..lanes].iter().map(|n| n | BigUint::from(3u8)).collect();
            let bases: Vec<BigUint> = numbers.iter().map(|n| n / 3u8).collect();
            let (mut replay, e) = (Replay::new(&recorded), BigUint::from(65537u32));
            let mut peak = f64::NAN;
            let contenders = vec![
                Contender::new("screen", || internals::miller_rabin(backend, &numbers, None))
                    .per_round(10),
                Contender::new("round", || {
                    internals::miller_rabin(backend, &numbers, Some(&bases))
                })
                .per_round(10),
                Contender::new("key", || replay.key(backend, &e).expect("a key")),
                Contender::new("peak", || {
                    peak =
                        peak.min(peak::nanoseconds_per_product(backend.name()).unwrap_or(f64::NAN))
                })
                .per_round(10),
            ];
            let least: Vec<f64> = race(effort.scale(30), contenders)
                .iter()
                .map(|times| times.percentile(0))
                .collect();
            // A square takes n(n + 1)/2 products and its reduction n^2, for each bit.
            let n = internals::limbs(backend, bits / 2);
            let products = (bits / 2 * (n * (n + 1) / 2 + n * n)) as f64;
            let share = 100.0 * products * peak / (least[0] * 1e6);
            let [screen, round] = [least[0], least[1]].map(|ms| figure(1e3 * ms / lanes as f64));
            println!(
                "| {bits} | {} | {n} | {screen} | {share:.0}% of {} a ns | {round} | {} |",
                backend.name(),
                figure(1.0 / peak),
                figure(least[2])
            );
        }
    }
}

/// Candidates of average luck, from C2SP's CCTV.
fn recorded_candidates(bits: usize) -> Vec<BigUint> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(format!("../../shared/vectors/keygen-bench/rsa.bench.{bits}.txt"));
    let text = std::fs::read_to_string(&path)
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    text.lines()
        .map(|line| BigUint::parse_bytes(line.as_bytes(), 16).expect("a hex number"))
        .collect()
}
