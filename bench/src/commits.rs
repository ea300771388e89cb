//! Two commits on the same seeds: both try the same candidates, so luck drops out.

use std::path::PathBuf;

use crate::driver::{Build, Driver};
use crate::machine;
use crate::measure::{Effort, figure};

pub fn run(effort: Effort, sizes: &[usize], before: &str, after: Option<&str>) {
    let builds: [PathBuf; 2] =
        [("before", Some(before)), ("after", after)].map(|(name, commit)| {
            Build { name, commit, release: true, features: "", profile: "" }.run()
        });
    let after: &str = after.unwrap_or("This tree");
    println!("\n| Key | Back end | Seeds | {before}, ms | {after}, ms | Speed | Standard error |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    for &bits in sizes {
        for backend in machine::backends() {
            let mut drivers: [Driver; 2] =
                builds.each_ref().map(|path: &PathBuf| Driver::start(path, backend.name()));
            let mut pair = |seed: usize| {
                let [(old, first), (new, second)] = drivers
                    .each_mut()
                    .map(|driver: &mut Driver| driver.ask(&format!("rsakit {bits} {seed:032}")));
                assert_eq!(first, second, "seed {seed} gives two keys");
                [old, new]
            };
            // The first key also makes the table of primes.
            pair(0);
            let seeds: usize =
                effort.scale(100 * 2048 * 2048 / (bits * bits) * backend.lanes().min(4)).max(2);
            let times: Vec<[f64; 2]> = (1..=seeds).map(pair).collect();
            let [old, new] = [0, 1].map(|i: usize| times.iter().map(|pair| pair[i]).sum::<f64>());
            let spread: f64 = times.iter().map(|[a, b]| (a - b * old / new).powi(2)).sum();
            println!(
                "| {bits} | {} | {seeds} | {} | {} | {:.2}x | {:.1}% |",
                backend.name(),
                figure(old / seeds as f64),
                figure(new / seeds as f64),
                old / new,
                100.0 * spread.sqrt() / old,
            );
        }
    }
}
