//! The same keys and signatures from a program that is built in each of the profiles that people use.

use crate::driver::{Build, Driver};
use crate::machine;
use crate::measure::{Effort, figure};

/// What each program adds to its `[profile.release]`.
const SETTINGS: [&str; 6] = [
    "",
    r#"lto = "off""#,
    "incremental = true",
    "opt-level = 1",
    r#"opt-level = "s""#,
    r#"opt-level = "z""#,
];

pub fn run(effort: Effort, sizes: &[usize]) {
    let build = |(i, setting)| {
        let (name, profile) = (format!("profile-{i}"), format!("[profile.release]\n{setting}"));
        Build { profile: &profile, ..Build::of_commit(&name, None) }.run()
    };
    let programs: Vec<_> = SETTINGS.iter().enumerate().map(build).collect();
    let backends = machine::backends();
    for (job, bits) in sizes.iter().flat_map(|&bits| [("drawn", bits), ("sign", bits)]) {
        let start = |program| backends.iter().map(move |one| Driver::start(program, one.name()));
        let mut drivers: Vec<_> = programs.iter().flat_map(|program| start(program)).collect();
        let mut totals = vec![0.0; drivers.len()];
        let seeds = effort.scale(60 * 2048 * 2048 / (bits * bits));
        for seed in 0..=seeds {
            for (driver, total) in drivers.iter_mut().zip(&mut totals) {
                let (time, _) = driver.ask(&format!("{job} {bits} {seed}"));
                // The first key also makes the table of primes.
                *total += if seed > 0 { time } else { 0.0 };
            }
        }

        println!(
            "\n| Profile: {job}, {bits} bits | Back end | Mean, ms | Speed over the default profile | Over `portable` |"
        );
        println!("|---|---|--:|--:|--:|");
        for (setting, row) in SETTINGS.iter().zip(totals.chunks(backends.len())) {
            for (i, backend) in backends.iter().enumerate() {
                println!(
                    "| {} | {} | {} | {:.2}x | {:.2}x |",
                    if setting.is_empty() { "the default" } else { setting },
                    backend.name(),
                    figure(row[i] / seeds as f64),
                    totals[i] / row[i],
                    row[backends.len() - 1] / row[i],
                );
            }
        }
    }
}
