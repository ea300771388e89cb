//! For tuning: the kernels against the CPU's peak.
//!
//! The work is the same each time, so the least time is the one least disturbed.

use rsakit::BigUint;
use rsakit::internals::{self, Backend};

use crate::measure::{Contender, Effort, figure, race};
use crate::peak;

pub fn run(effort: Effort, sizes: &[usize]) {
    println!(
        "\n| Key | Back end | Limbs | Screen, µs a candidate | Share of peak | Random base, µs a round |"
    );
    println!("|---|---|--:|--:|--:|--:|");
    for &bits in sizes {
        for backend in Backend::available() {
            let lanes = backend.lanes();
            // The time depends only on the length.
            let numbers = vec![(BigUint::from(1u8) << (bits / 2)) - 5u8; lanes];
            let bases: Vec<BigUint> = numbers.iter().map(|n| n / 3u8).collect();
            let mut peak = f64::NAN;
            let contenders = vec![
                Contender::new("screen", || internals::miller_rabin(backend, &numbers, None))
                    .per_round(10),
                Contender::new("round", || {
                    internals::miller_rabin(backend, &numbers, Some(&bases))
                })
                .per_round(10),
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
                "| {bits} | {} | {n} | {screen} | {share:.0}% of {} a ns | {round} |",
                backend.name(),
                figure(1.0 / peak)
            );
        }
    }
}
