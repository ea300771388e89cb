//! The prime library at everyday sizes, beside GMP, crypto-primes and num-prime on the same numbers.

use std::hint::black_box;

use crypto_bigint::modular::{FixedMontyForm, FixedMontyParams};
use crypto_bigint::{Odd, Uint};
use crypto_primes::{Flavor, random_prime};
use num_bigint_for_num_prime::BigUint as PeerUint;
use num_prime::{PrimalityTestConfig, nt_funcs};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rsakit::BigUint;
use rsakit::primality::{Method, Test, is_prime};
use rug::Integer;
use rug::integer::{IsPrime, Order};

use crate::measure::{Contender, Effort, figure, race};

/// With no more rounds than this, GMP's test is trial division and Baillie-PSW.
const GMP_ROUNDS: u32 = 24;

/// One number of `W` words, as each library takes it.
struct Number<const W: usize> {
    gmp: Integer,
    crypto: Uint<W>,
    num: PeerUint,
    ours: BigUint,
}

impl<const W: usize> Number<W> {
    fn new(gmp: Integer) -> Self {
        let mut bytes = vec![0u8; 8 * W];
        gmp.write_digits(&mut bytes, Order::Lsf);
        let (num, ours) = (PeerUint::from_bytes_le(&bytes), BigUint::from_bytes_le(&bytes));
        Self { gmp, crypto: Uint::from_le_slice(&bytes), num, ours }
    }
}

pub fn run(effort: Effort) {
    println!("\n| Speed over GMP | Bits | GMP, µs | crypto-primes | num-prime | rsakit |");
    println!("|---|--:|--:|--:|--:|--:|");
    let sizes = [rows::<2>, rows::<4>, rows::<8>, rows::<16>].map(|rows| rows(effort));
    for call in 0..sizes[0].len() {
        sizes.iter().for_each(|rows| println!("{}", rows[call]));
    }
    println!(
        "\nThe peers' powers are those of crypto-bigint and num-bigint. GMP and num-prime make a \
         prime by stepping from a random number, and no peer runs as many rounds as rsakit."
    );
    println!("\n| Speed over GMP | Bits | GMP, µs | rsakit |\n|---|--:|--:|--:|");
    for long_powers in [long_powers::<24>, long_powers::<32>, long_powers::<48>, long_powers::<64>]
    {
        println!("{}", long_powers(effort.scale(30)));
    }
}

/// An odd number that fills its words.
fn odd<const W: usize>(rng: &mut StdRng) -> Integer {
    let mut n = Integer::from_digits(&rng.random::<[u64; W]>(), Order::Lsf);
    n.set_bit(0, true).set_bit(64 * W as u32 - 1, true);
    n
}

fn rows<const W: usize>(effort: Effort) -> [String; 4] {
    let mut rng = StdRng::seed_from_u64(0);
    let mut odd = || odd::<W>(&mut rng);
    let numbers: Vec<_> = (0..4000 / W).map(|_| Number::<W>::new(odd())).collect();
    let primes: Vec<_> = (0..8).map(|_| Number::<W>::new(odd().next_prime())).collect();
    let rounds = effort.scale(80 / W);
    [
        tests("`is_prime`, on odd composites", rounds, false, &numbers, is_prime),
        tests("Baillie-PSW, on primes", rounds, true, &primes, |n| {
            Test::new(Method::BailliePsw).run(n).expect("a verdict").is_prime()
        }),
        powers(rounds, &numbers[..30]),
        generation(effort.scale(numbers.len().min(40_000 / (W * W))), &numbers),
    ]
}

/// Tests those of `numbers` that are `prime`, or those that are not.
fn tests<const W: usize>(
    call: &str,
    rounds: usize,
    prime: bool,
    numbers: &[Number<W>],
    ours: fn(&BigUint) -> bool,
) -> String {
    let gmp = |n: &Number<W>| n.gmp.is_probably_prime(GMP_ROUNDS) != IsPrime::No;
    let numbers: Vec<_> = numbers.iter().filter(|n| gmp(n) == prime).collect();
    let config = prime.then(PrimalityTestConfig::bpsw);
    let all = |test: &dyn Fn(&Number<W>) -> bool| assert!(numbers.iter().all(|n| test(n) == prime));
    let contenders = vec![
        Contender::new("GMP", || all(&gmp)),
        Contender::new("crypto-primes", || {
            all(&|n| crypto_primes::is_prime(Flavor::Any, &n.crypto))
        })
        .every(4),
        Contender::new("num-prime", || all(&|n| nt_funcs::is_prime(&n.num, config).probably()))
            .every(4),
        Contender::new("rsakit", || all(&|n| ours(&n.ours))),
    ];
    row::<W>(call, rounds, numbers.len(), contenders)
}

/// Takes each three of `numbers` as a base, an exponent and a modulus.
fn powers<const W: usize>(rounds: usize, numbers: &[Number<W>]) -> String {
    let triples = numbers.as_chunks::<3>().0;
    let crypto = |[b, e, m]: &[Number<W>; 3]| {
        let modulus = FixedMontyParams::new_vartime(Odd::new(m.crypto).expect("an odd number"));
        FixedMontyForm::new(&b.crypto, &modulus).pow_vartime(&e.crypto).retrieve()
    };
    let contenders = vec![
        each("GMP", triples, |[b, e, m]| b.gmp.pow_mod_ref(&e.gmp, &m.gmp).map(Integer::from)),
        each("crypto-primes", triples, crypto),
        each("num-prime", triples, |[b, e, m]| b.num.modpow(&e.num, &m.num)),
        each("rsakit", triples, |[b, e, m]| rsakit::arith::modpow(&b.ours, &e.ours, &m.ours)),
    ];
    row::<W>("`modpow`", rounds, triples.len(), contenders)
}

/// The same beside GMP alone, which is far ahead of the other peers at these sizes.
fn long_powers<const W: usize>(rounds: usize) -> String {
    let mut rng = StdRng::seed_from_u64(0);
    let triples = &[(); 4].map(|()| [(); 3].map(|()| Number::<W>::new(odd::<W>(&mut rng))));
    let contenders = vec![
        each("GMP", triples, |[b, e, m]| b.gmp.pow_mod_ref(&e.gmp, &m.gmp).map(Integer::from)),
        each("rsakit", triples, |[b, e, m]| rsakit::arith::modpow(&b.ours, &e.ours, &m.ours)),
    ];
    row::<W>("`modpow`", rounds, triples.len(), contenders)
}

fn each<'a, T, U>(name: &str, inputs: &'a [T], work: impl Fn(&T) -> U + 'a) -> Contender<'a> {
    Contender::new(name, move || inputs.iter().for_each(|input| drop(black_box(work(input)))))
}

fn generation<const W: usize>(rounds: usize, starts: &[Number<W>]) -> String {
    let [mut gmp, mut num] = [starts.iter(), starts.iter()];
    let contenders = vec![
        Contender::new("GMP", || gmp.next().map(|n| n.gmp.clone().next_prime())),
        Contender::new("crypto-primes", || {
            random_prime::<Uint<W>, _>(&mut rand::rng(), Flavor::Any, 64 * W as u32)
        })
        .every(4),
        Contender::new("num-prime", || num.next().map(|n| nt_funcs::next_prime(&n.num, None)))
            .every(4),
        Contender::new("rsakit", || rsakit::prime::generate(64 * W).expect("a prime")),
    ];
    row::<W>("`prime::generate`", rounds, 1, contenders)
}

/// Races GMP and the others, each of which makes `calls` calls in a round.
fn row<const W: usize>(call: &str, rounds: usize, calls: usize, all: Vec<Contender<'_>>) -> String {
    // Where every round is the same work, the quickest is the one that was least disturbed.
    let times = race(rounds, all);
    let times: Vec<_> =
        times.iter().map(|t| if calls > 1 { t.percentile(0) } else { t.mean() }).collect();
    let speeds: String =
        times[1..].iter().map(|time| format!(" {:.2}x |", times[0] / time)).collect();
    format!("| {call} | {} | {} |{speeds}", 64 * W, figure(1e3 * times[0] / calls as f64))
}
