//! The `keygen` process: its start-up, its threads, and its growth with the count and the size.

use std::thread;

use crate::measure::{Contender, Effort, figure, print_table, race};
use crate::process::{self, rsakit};

pub fn run(effort: Effort) {
    let one_key = race(
        effort.scale(5000),
        vec![
            Contender::new("rsakit, library call", || {
                rsakit::PrivateKey::generate(2048).expect("a key")
            }),
            Contender::new("rsakit keygen --threads 1", || {
                process::run(&mut rsakit("keygen -b 2048 --threads 1"))
            }),
        ],
    );
    print_table("One 2048-bit key", &one_key);
    println!("\nThe process costs {} ms more.", figure(one_key[1].mean() - one_key[0].mean()));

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
    print_table("400 keys of 2048 bits", &race(effort.scale(20), contenders));

    println!(
        "\n| Bits | Keys, on all cores | Seconds | Each key, ms | Peak memory, MiB |\n|--:|--:|--:|--:|--:|"
    );
    for (bits, count) in [(2048, 100), (2048, 1000), (2048, 10_000), (8192, 40), (16384, 4)] {
        let count = effort.scale(count);
        let cost = process::cost(&rsakit(&format!("keygen -b {bits} --count {count}")));
        let [seconds, each] = [cost.seconds, 1e3 * cost.seconds / count as f64].map(figure);
        println!("| {bits} | {count} | {seconds} | {each} | {:.1} |", cost.peak_mib);
    }
}
