//! The primes themselves: many secret safe ones, and many keys from one run of the command. Any fault ends the run.

use std::collections::HashSet;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use openssl::bn::{BigNum, BigNumRef};
use openssl::rsa::Rsa;

use rsakit::prime::Builder;

use crate::measure::Effort;
use crate::process::rsakit;

/// OpenSSL's full key check takes as long as many keys, so it sees one in this many.
const CHECKED: usize = 50;

/// The primes counted by one feature, whose values should all be equally likely.
struct Tally {
    name: String,
    feature: Box<dyn Fn(&BigNumRef) -> usize>,
    counts: Vec<u64>,
}

impl Tally {
    /// `count` bits from bit `start` up.
    fn bits(start: i32, count: i32) -> Self {
        let feature = move |p: &BigNumRef| {
            (0..count).map(|i| usize::from(p.is_bit_set(start + i)) << i).sum()
        };
        Self {
            name: format!("bits {start} to {}", start + count - 1),
            feature: Box::new(feature),
            counts: vec![0; 1 << count],
        }
    }

    /// The residue mod a small prime, which is never below `least`.
    fn residue(modulus: u32, least: usize) -> Self {
        let feature = move |p: &BigNumRef| p.mod_word(modulus).expect("a residue") as usize - least;
        Self {
            name: format!("residue mod {modulus}"),
            feature: Box::new(feature),
            counts: vec![0; modulus as usize - least],
        }
    }

    /// Chi-squared, and its distance from chance in standard deviations (Wilson and Hilferty).
    fn evenness(&self) -> (f64, f64) {
        let expected = self.counts.iter().sum::<u64>() as f64 / self.counts.len() as f64;
        let chi_squared: f64 =
            self.counts.iter().map(|&count| (count as f64 - expected).powi(2) / expected).sum();
        let freedom = (self.counts.len() - 1) as f64;
        let variance = 2.0 / (9.0 * freedom);
        (chi_squared, ((chi_squared / freedom).cbrt() - 1.0 + variance) / variance.sqrt())
    }
}

pub fn run(effort: Effort) {
    safe_primes(effort);
    keys(effort);
}

/// At the least size, where a fault in the making of candidates would weigh the most.
fn safe_primes(effort: Effort) {
    let total = effort.scale(20_000);
    let mut tallies = vec![Tally::bits(246, 8), Tally::bits(190, 8), Tally::bits(2, 8)];
    tallies.extend([5, 7, 11, 13, 151, 157, 257].map(|l| Tally::residue(l, 2)));
    let mut primes = HashSet::new();
    for prime in Builder::safe(256).iter_secret().take(total) {
        let prime = BigNum::from_slice(&prime.expect("a prime")).expect("a number");
        assert!(primes.insert(prime.to_vec()), "a prime came twice");
        tallies.iter_mut().for_each(|tally| tally.counts[(tally.feature)(&prime)] += 1);
    }
    println!("\n{total} distinct secret safe primes of 256 bits.");
    report(tallies);
}

fn keys(effort: Effort) {
    let total = effort.scale(20_000);
    let mut child = rsakit(&format!("keygen -b 2048 --count {total}"))
        .stdout(Stdio::piped())
        .spawn()
        .expect("rsakit starts");
    // The top two and bottom two bits of a prime are fixed.
    let mut tallies = vec![Tally::bits(1014, 8), Tally::bits(508, 8), Tally::bits(2, 8)];
    tallies.extend([3, 5, 7, 11, 13, 257].map(|l| Tally::residue(l, 1)));
    let (mut primes, mut peaks, mut pem, mut keys) =
        (HashSet::new(), Vec::new(), String::new(), 0usize);
    for line in BufReader::new(child.stdout.take().expect("a pipe"))
        .lines()
        .map(|line| line.expect("a line"))
    {
        pem.extend([&line, "\n"]);
        if !line.starts_with("-----END") {
            continue;
        }
        let key = Rsa::private_key_from_pem(std::mem::take(&mut pem).as_bytes())
            .expect("OpenSSL reads the key");
        assert!(!keys.is_multiple_of(CHECKED) || key.check_key().expect("OpenSSL passes the key"));
        for prime in [key.p(), key.q()].map(|prime| prime.expect("a prime")) {
            assert!(primes.insert(prime.to_vec()), "a prime came twice");
            tallies.iter_mut().for_each(|tally| tally.counts[(tally.feature)(prime)] += 1);
        }
        keys += 1;
        if [total / 100, total / 10, total * 9 / 10].contains(&keys) {
            peaks.push(format!("{} after {keys}", peak_memory(child.id())));
        }
    }
    assert!(child.wait().expect("rsakit ends").success() && keys == total);

    println!(
        "\n{keys} keys: {} distinct primes, and {} passed by OpenSSL's key check.",
        primes.len(),
        keys.div_ceil(CHECKED)
    );
    println!("Peak memory: {}.", peaks.join(", "));
    report(tallies);
}

fn report(tallies: Vec<Tally>) {
    println!(
        "\n| The primes by | Classes | Chi-squared | Deviations from chance |\n|---|--:|--:|--:|"
    );
    for tally in tallies {
        let (chi_squared, deviations) = tally.evenness();
        println!(
            "| {} | {} | {chi_squared:.1} | {deviations:+.1} |",
            tally.name,
            tally.counts.len()
        );
        assert!(deviations.abs() < 5.0, "{} is not as even as chance", tally.name);
    }
}

fn peak_memory(process: u32) -> String {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim().into()
}
