//! The standard's other methods, keys of three primes and Diffie-Hellman parameters, beside the peers.

use std::process::Command;

use openssl::dh::Dh;
use rsakit::key::Method;
use rsakit::{PrivateKey, dh};

use crate::measure::{Contender, Effort, Times, print_table, race};
use crate::process::{self, rsakit};

const METHODS: [Method; 5] = [
    Method::ProbableAuxiliary,
    Method::Probable,
    Method::MixedAuxiliary,
    Method::Provable,
    Method::ProvableAuxiliary,
];

pub fn run(effort: Effort, sizes: &[usize]) {
    for &bits in sizes {
        every_method(effort, bits);
    }
    for &bits in sizes.iter().filter(|&&bits: &&usize| bits < 4096) {
        provable(effort, bits);
    }
    three_primes(effort);
    parameters(effort);
}

/// At these sizes OpenSSL follows A.1.6, so the first of ours does the same work.
fn every_method(effort: Effort, bits: usize) {
    let mut all = vec![Contender::new("OpenSSL", move || {
        openssl::rsa::Rsa::generate(bits as u32).expect("a key")
    })];
    all.extend(METHODS.map(|method| {
        let generate = move || PrivateKey::builder(bits).method(method).generate().expect("a key");
        let turns = if method == Method::ProbableAuxiliary { 1 } else { 3 };
        Contender::new(format!("rsakit {method}"), generate).every(turns)
    }));
    let rounds = if bits < 4096 { 240 } else { 120 };
    report(&format!("RSA-{bits} by each method, one thread"), &race(effort.scale(rounds), all));
}

/// Whole processes. Both go through the same seeds, and so through the same candidates.
fn provable(effort: Effort, bits: usize) {
    let seeds = move || {
        let digits = if bits < 3072 { 56 } else { 64 };
        // A seed is a counter, so seeds that differ only at the end would share their work.
        (1u32..).map(move |i| format!("{i:08x}{}", "5".repeat(digits - 8)))
    };
    let (mut theirs, mut ours) = (seeds(), seeds());
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    let mut keygen =
        rsakit(&format!("keygen -b {bits} --method provable --hash sha384 --threads 1"));
    keygen.arg("--seed-file").arg(file.path());
    let all = vec![
        Contender::new("certtool", move || {
            let mut certtool = Command::new("certtool");
            certtool.args(["--generate-privkey", "--provable", "--bits", &bits.to_string()]);
            process::run(certtool.args(["--seed", &theirs.next().expect("a seed")]));
        }),
        Contender::new("rsakit", move || {
            std::fs::write(file.path(), ours.next().expect("a seed")).expect("the seed is written");
            process::run(&mut keygen);
        }),
    ];
    report(&format!("Provable RSA-{bits} from a seed, one thread"), &race(effort.scale(30), all));
}

/// The `openssl` crate has no call for more primes, so the peer is the system's command.
fn three_primes(effort: Effort) {
    let ours = |count: usize| {
        let generate = move || PrivateKey::builder(4096).primes(count).generate().expect("a key");
        Contender::new(format!("rsakit, {count} primes"), generate).per_round(2)
    };
    let theirs = |count: usize| {
        let mut genrsa = Command::new("openssl");
        genrsa.args(["genrsa", "-primes", &count.to_string(), "4096"]);
        Contender::new(format!("the openssl command, {count} primes"), move || {
            process::run(&mut genrsa)
        })
    };
    let all = race(effort.scale(100), vec![ours(2), ours(3), theirs(2).every(2), theirs(3)]);
    report("RSA-4096 of two primes and of three, one thread", &all);
}

/// A search's time is as uncertain as it is long, and OpenSSL's takes half a minute.
fn parameters(effort: Effort) {
    let all = vec![
        Contender::new("OpenSSL", || Dh::generate_params(2048, 2).expect("parameters")),
        Contender::new("rsakit", || dh::Builder::new(2048).generate().expect("parameters"))
            .per_round(4),
    ];
    report("2048-bit Diffie-Hellman parameters, one thread", &race(effort.scale(20), all));
}

/// The table, and the ratio of its first two rows with that ratio's standard error.
fn report(title: &str, all: &[Times]) {
    print_table(title, all);
    let [first, second, ..] = all else { return };
    let ratio = first.mean() / second.mean();
    let [a, b]: [f64; 2] = [first, second].map(|times| times.standard_error() / times.mean());
    println!("\n{} over {}: {ratio:.2} ± {:.2}", first.name, second.name, ratio * a.hypot(b));
}
