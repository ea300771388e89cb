//! Random primes beside the peers, and the cost of counting.

use crypto_bigint::{U1024, U1536};
use crypto_primes::{Flavor, random_prime};
use openssl::bn::BigNum;
use rand::RngExt;
use rsakit::prime::Builder;
use rug::Integer;
use rug::integer::Order;

use crate::measure::{Contender, Effort, figure, print_table, race};
use crate::process::{cost, rsakit};

const BITS: usize = 1024;

pub fn run(effort: Effort) {
    print_table("A 1024-bit prime, one thread", &race(effort.scale(1000), contenders()));
    counts(effort);
}

/// OpenSSL and crypto-primes, for primes of 1024 or 1536 bits.
pub fn peers(flavor: Flavor, bits: usize) -> [Contender<'static>; 2] {
    let openssl = move || {
        let mut prime = BigNum::new().expect("a number");
        prime.generate_prime(bits as i32, flavor == Flavor::Safe, None, None).expect("a prime");
    };
    let crypto_primes = move || match bits {
        1024 => random_prime::<U1024, _>(&mut rand::rng(), flavor, 1024).bit_width(),
        _ => random_prime::<U1536, _>(&mut rand::rng(), flavor, 1536).bit_width(),
    };
    [Contender::new("OpenSSL", openssl), Contender::new("crypto-primes", crypto_primes)]
}

fn contenders() -> Vec<Contender<'static>> {
    let mut all = vec![Contender::new("GMP", gmp_prime)];
    all.extend(peers(Flavor::Any, BITS).map(|peer| peer.every(4)));
    all.extend(crate::machine::backends().into_iter().map(|backend| {
        let generate = move || Builder::new(BITS).backend(backend).generate().expect("a prime");
        Contender::new(format!("rsakit {}", backend.name()), generate)
            .per_round(backend.lanes().div_ceil(2))
    }));
    all
}

/// GMP has no random prime, so its users take the next one after a random number.
fn gmp_prime() -> Integer {
    let mut start = Integer::from_digits(&rand::rng().random::<[u64; BITS / 64]>(), Order::Lsf);
    start.set_bit(BITS as u32 - 1, true);
    start.next_prime()
}

fn counts(effort: Effort) {
    println!("\n| Counting | Up to | Seconds | Peak memory, MiB |\n|---|--:|--:|--:|");
    for kind in ["primes", "carmichael"] {
        for power in if effort.quick { [7, 8] } else { [9, 10] } {
            let command = rsakit(&format!("prime count --kind {kind} --to 1e{power}"));
            let runs = (0..3).map(|_| cost(&command));
            let best = runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("a run");
            let [seconds, peak] = [best.seconds, best.peak_mib].map(figure);
            println!("| {kind} | 10^{power} | {seconds} | {peak} |");
        }
    }
}
