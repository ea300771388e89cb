//! The `keygen` process: its start-up, its threads, and its growth with the count and the size.

use std::thread;

use crate::measure::{Contender, Effort, figure, print_table, race};
use crate::process::{self, rsakit};

pub fn run(effort: Effort) {
    start_up(effort);
    threads(effort);
    growth(effort);
}

/// Both sides make the same seeded key, so that luck does not hide the difference.
fn start_up(effort: Effort) {
    let seed = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&seed, "07".repeat(16)).expect("room for the seed");
    let mut command = rsakit("keygen -b 2048 --threads 1 --seed-file");
    command.arg(seed.path());
    let call = || rsakit::PrivateKey::builder(2048).seed(&[7; 16]).generate().expect("a key");
    let contenders = vec![
        Contender::new("rsakit, library call", call),
        Contender::new("rsakit keygen --threads 1", || process::run(&mut command)),
    ];
    let times = race(effort.scale(1000), contenders);
    print_table("One seeded 2048-bit key", &times);
    println!("\nThe process costs {} ms more.", figure(times[1].mean() - times[0].mean()));
}

fn threads(effort: Effort) {
    let keygen = |count: usize, threads: usize| {
        rsakit(&format!("keygen -b 2048 --count {count} --threads {threads}"))
    };
    let half = || process::run(&mut keygen(200, 1));
    let contenders = vec![
        Contender::new("rsakit, one thread", || process::run(&mut keygen(400, 1))),
        Contender::new("rsakit, two threads", || process::run(&mut keygen(400, 2))),
        Contender::new("rsakit, two processes", || {
            thread::scope(|scope| [(); 2].map(|()| drop(scope.spawn(half))))
        }),
    ];
    print_table("400 keys of 2048 bits", &race(effort.scale(4), contenders));
}

fn growth(effort: Effort) {
    println!(
        "\n| Bits | Keys, on all cores | Seconds | Each key, ms | Peak memory, MiB |\n|--:|--:|--:|--:|--:|"
    );
    for (bits, count) in [(2048, 100), (2048, 2000), (8192, 20), (16384, 2)] {
        let count = effort.scale(count);
        let cost = process::cost(&rsakit(&format!("keygen -b {bits} --count {count}")));
        let [seconds, each] = [cost.seconds, 1e3 * cost.seconds / count as f64].map(figure);
        println!("| {bits} | {count} | {seconds} | {each} | {:.1} |", cost.peak_mib);
    }
}
