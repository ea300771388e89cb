//! Measures rsakit beside its peers, and prints Markdown tables.

mod audit;
mod census;
mod chart;
mod command;
mod commits;
mod compile;
mod cores;
mod debug;
mod driver;
mod kernels;
mod key_files;
mod keys;
mod machine;
mod measure;
mod messages;
mod methods;
mod operation;
mod peak;
mod primes;
mod process;
mod profiles;
mod safe_primes;
mod small;
mod timing;

use std::path::PathBuf;

use clap::{Parser, ValueEnum};

use measure::Effort;

#[derive(Parser)]
struct Cli {
    /// What to measure [default: all of it]
    suites: Vec<Suite>,

    /// Take a tenth of the samples: a check that it runs, not a measurement
    #[arg(long)]
    quick: bool,

    /// The key sizes to measure
    #[arg(long, value_delimiter = ',', default_value = "2048,3072,4096", value_parser = key_size)]
    bits: Vec<usize>,

    /// For `commits`, `long-primes`, `compile` and `safe-primes`: the commit to compare with, by default the last release
    #[arg(long, value_name = "COMMIT", default_value = "bd0a228")]
    before: String,

    /// For `commits` and `long-primes`: the commit to measure [default: the working tree]
    #[arg(long, value_name = "COMMIT")]
    after: Option<String>,

    /// Draw the chart of key generation into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    /// Key generation beside every peer
    Keys,
    /// Two commits on the same seeds
    Commits,
    /// The same for public safe primes of 4096 bits, which take a minute each
    LongPrimes,
    /// Clean builds, beside `rsa` and an earlier commit
    Compile,
    /// Keys from a program that is built in each usual profile
    Profiles,
    /// Key generation in a debug build, beside `rsa`
    Debug,
    /// Each kernel's share of the CPU's peak
    Kernels,
    /// The other methods, three primes and Diffie-Hellman parameters; it needs certtool and openssl
    Methods,
    /// Random primes beside the peers, and counts
    Primes,
    /// Secret and public safe primes beside the peers
    SafePrimes,
    /// One key on one core and on two
    Cores,
    /// Tests and primes of 128 to 1024 bits, and powers of up to 4096, beside GMP
    Small,
    /// Signing, decrypting, verifying and encrypting, beside OpenSSL
    Operation,
    /// The keygen process: start-up, threads, memory
    Command,
    /// 20,000 keys, and as many secret safe primes: repeats, evenness and OpenSSL's check
    Census,
    /// A statistical search for timing leaks
    Timing,
    /// Signing a large file, and JWE's memory
    Messages,
    /// Loading a key
    KeyFiles,
    /// Checking thousands of keys
    Audit,
}

fn key_size(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|bits| [2048, 3072, 4096].contains(bits))
        .ok_or("the peers all make only 2048, 3072 and 4096")
}

fn main() {
    let cli = Cli::parse();
    let effort = Effort { quick: cli.quick };
    machine::describe();
    for suite in if cli.suites.is_empty() { Suite::value_variants() } else { &cli.suites } {
        match suite {
            Suite::Keys => keys::run(effort, &cli.bits, cli.svg.as_deref()),
            Suite::Commits => commits::run(effort, &cli.bits, &cli.before, cli.after.as_deref()),
            Suite::LongPrimes => commits::long_primes(effort, &cli.before, cli.after.as_deref()),
            Suite::Profiles => profiles::run(effort, &cli.bits),
            Suite::Compile => compile::run(effort, &cli.before),
            Suite::SafePrimes => safe_primes::run(effort, &cli.bits, &cli.before),
            Suite::Cores => cores::run(effort),
            Suite::Debug => debug::run(effort),
            Suite::Kernels => kernels::run(effort, &cli.bits),
            Suite::Methods => methods::run(effort, &cli.bits),
            Suite::Primes => primes::run(effort),
            Suite::Small => small::run(effort),
            Suite::Operation => operation::run(effort, &cli.bits),
            Suite::Command => command::run(effort),
            Suite::Census => census::run(effort),
            Suite::Timing => timing::run(effort),
            Suite::Messages => messages::run(effort),
            Suite::KeyFiles => key_files::run(effort),
            Suite::Audit => audit::run(effort),
        }
    }
}
