//! Two commits on the same seeds: both try the same candidates, so luck drops out.

use std::path::PathBuf;

use crate::driver::{Build, Driver};
use crate::machine;
use crate::measure::{Effort, figure};

/// Builds both commits, and prints the head of their table.
fn start(before: &str, after: Option<&str>) -> [PathBuf; 2] {
    let builds = [("before", Some(before)), ("after", after)];
    let builds = builds.map(|(name, commit)| {
        Build { features: "formats", ..Build::of_commit(name, commit) }.run()
    });
    let after = after.unwrap_or("This tree");
    println!("\n| Job | Back end | Seeds | {before}, ms | {after}, ms | Speed | Standard error |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    builds
}

pub fn long_primes(effort: Effort, before: &str, after: Option<&str>) {
    let (job, backend) = ("a public 4096-bit safe prime", machine::backends()[0].name());
    compare(&start(before, after), job, "safe 4096", backend, effort.scale(20));
}

pub fn run(effort: Effort, sizes: &[usize], before: &str, after: Option<&str>) {
    let (builds, backends) = (start(before, after), machine::backends());
    for &bits in sizes {
        for backend in &backends {
            let seeds = effort.scale(100 * 2048 * 2048 / (bits * bits) * backend.lanes().min(4));
            compare(
                &builds,
                &format!("a {bits}-bit key"),
                &format!("rsakit {bits}"),
                backend.name(),
                seeds,
            );
        }
    }
    for (job, request, seeds) in [
        ("a 2048-bit key on two cores", "shared 2048", 400),
        ("the next four of many 2048-bit keys", "many 2048", 400),
        ("a 128-bit prime", "prime 128", 10_000),
        ("a 256-bit prime", "prime 256", 4000),
        ("a public 1024-bit safe prime", "safe 1024", 60),
        ("a 1024-bit `modpow`", "modpow 1024", 2000),
        ("a 2048-bit `modpow`", "modpow 2048", 500),
        ("`is_prime` on a 2048-bit composite", "composite 2048", 500),
        ("signing at 1025 bits", "sign 1025", 2000),
        ("signing at 2048 bits", "sign 2048", 2000),
        ("signing at 2560 bits", "sign 2560", 1000),
        ("signing at 6144 bits", "sign 6144", 100),
        ("signing at 3072 bits, with three primes", "sign-3 3072", 1000),
        ("verifying at 2048 bits", "verify 2048", 20_000),
        ("reading a 2048-bit key and verifying once", "read-and-verify 2048", 20_000),
    ] {
        for backend in machine::vector_backends() {
            compare(&builds, job, request, backend.name(), effort.scale(seeds));
        }
    }
}

/// How many pairs of processes share a row's seeds. One process can be several per cent slower than
/// another of the same program for as long as it runs, so one pair would not be a fair sample.
const PAIRS: usize = 20;

/// Prints a row.
fn compare(builds: &[PathBuf; 2], job: &str, request: &str, backend: &str, seeds: usize) {
    let run_pair = |pair: usize| {
        // The two take turns to go first.
        let order = [pair % 2, 1 - pair % 2];
        let mut drivers = order.map(|i| Driver::start(&builds[i], backend));
        let mut ask = |seed: usize| {
            let answers = drivers.each_mut().map(|one| one.ask(&format!("{request} {seed:032}")));
            assert_eq!(answers[0].1, answers[1].1, "seed {seed} gives two results");
            order.map(|i| answers[i].0)
        };
        // The first also makes the table of primes, which matters only to a job that is done often.
        if seeds > PAIRS {
            ask(0);
        }
        let times = (1 + pair..=seeds).step_by(PAIRS).map(ask);
        times.fold([0.0; 2], |[a, b], [old, new]| [a + old, b + new])
    };
    let times: Vec<_> = (0..PAIRS.min(seeds)).map(run_pair).collect();
    let [old, new] = [0, 1].map(|i| times.iter().map(|pair| pair[i]).sum::<f64>());
    let spread: f64 = times.iter().map(|[a, b]| (a - b * old / new).powi(2)).sum();
    println!(
        "| {job} | {backend} | {seeds} | {} | {} | {:.2}x | {:.1}% |",
        figure(old / seeds as f64),
        figure(new / seeds as f64),
        old / new,
        100.0 * spread.sqrt() / old,
    );
}
