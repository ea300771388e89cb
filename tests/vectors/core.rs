//! Published answers for the arithmetic, Miller-Rabin and the choice of a key's primes.

use crate::common;
use std::collections::HashMap;

use rsakit::internals::{self, Backend, Replay};
use rsakit::{BigInt, BigUint, arith};

struct Case(HashMap<String, String>);

impl Case {
    fn int(&self, name: &str) -> BigInt {
        BigInt::parse_bytes(self.0[name].as_bytes(), 16).unwrap()
    }

    fn uint(&self, name: &str) -> BigUint {
        self.int(name).try_into().unwrap()
    }
}

/// The groups of `name = value` lines in a file. Each starts at the name `first`.
fn cases(file: &str, first: &str) -> Vec<Case> {
    let text = std::fs::read_to_string(common::vectors(file)).unwrap();
    let mut cases = Vec::new();
    let lines = text.lines().filter(|line| !line.starts_with(['#', '[']));
    for (name, value) in lines.filter_map(|line| line.split_once(" = ")) {
        if name == first {
            cases.push(Case(HashMap::new()));
        }
        cases.last_mut().unwrap().0.insert(name.into(), value.trim().into());
    }
    cases
}

#[test]
#[ignore = "needs ../shared/vectors"]
fn modpow() {
    let cases = cases("bn/mod_exp_tests.txt", "ModExp");
    for case in &cases {
        assert_eq!(
            arith::modpow(case.int("A"), case.int("E"), case.int("M")),
            Ok(case.uint("ModExp"))
        );
    }
    assert_eq!(cases.len(), 140);
}

#[test]
#[ignore = "needs ../shared/vectors"]
fn inverse() {
    let cases = cases("bn/mod_inv_tests.txt", "ModInv");
    for case in &cases {
        assert_eq!(arith::inverse(case.int("A"), case.int("M")), Ok(case.uint("ModInv")));
    }
    assert_eq!(cases.len(), 28);
}

#[test]
#[ignore = "needs ../shared/vectors"]
fn gcd() {
    let cases = cases("bn/gcd_tests.txt", "GCD");
    for case in &cases {
        assert_eq!(arith::gcd(case.int("A"), case.int("B")), case.uint("GCD"));
        let (g, x, y) = arith::egcd(case.int("A"), case.int("B"));
        assert_eq!((g, case.int("A") * x + case.int("B") * y), (case.uint("GCD"), case.int("GCD")));
    }
    assert_eq!(cases.len(), 55);
}

#[test]
#[ignore = "needs ../shared/vectors"]
fn miller_rabin() {
    let cases = cases("bn/miller_rabin_tests.txt", "Result");
    for backend in Backend::available() {
        for batch in cases.chunks(backend.lanes()) {
            let [numbers, bases] =
                ["W", "B"].map(|name| batch.iter().map(|case| case.uint(name)).collect::<Vec<_>>());
            let expected: Vec<_> =
                batch.iter().map(|case| case.0["Result"] == "PossiblyPrime").collect();
            assert_eq!(internals::miller_rabin(backend, &numbers, Some(&bases)), expected);
        }
    }
    assert_eq!(cases.len(), 72);
}

#[test]
#[ignore = "needs ../shared/vectors"]
fn nist_pairs_of_candidates() {
    let (mut accepted, mut rejected) = (0, 0);
    for (bits, table) in [(2048, 2), (2048, 3), (3072, 2), (3072, 3)] {
        for case in cases(&format!("nist/B33_Random{bits}_C{table}_.fax"), "e") {
            let expected = case.0["Result"].starts_with('P');
            for backend in Backend::available() {
                let kept = internals::accepts_primes(
                    backend,
                    bits,
                    &case.uint("e"),
                    &case.uint("prandom"),
                    &case.uint("qrandom"),
                );
                assert_eq!(kept, Ok(expected), "{}", case.0["Result"]);
            }
            *(if expected { &mut accepted } else { &mut rejected }) += 1;
        }
    }
    assert_eq!((accepted, rejected), (33, 153));
}

#[test]
#[ignore = "needs ../shared/vectors"]
fn recorded_candidates_give_the_recorded_prime() {
    for bits in [2048, 3072, 4096] {
        let text =
            std::fs::read_to_string(common::vectors(&format!("keygen-bench/rsa.bench.{bits}.txt")))
                .unwrap();
        let numbers: Vec<_> =
            text.lines().map(|line| BigUint::parse_bytes(line.as_bytes(), 16).unwrap()).collect();
        for backend in Backend::available() {
            let key = Replay::new(&numbers).key(backend, &65537u32.into()).unwrap();
            assert_eq!(key.bits(), bits);
            assert_eq!(key.public_key().modulus() % numbers.last().unwrap(), BigUint::ZERO);
        }
    }
}

#[test]
#[ignore = "needs ../shared/vectors"]
fn seeded_keys_on_every_back_end_and_thread_count() {
    use base64::prelude::*;

    let text = std::fs::read_to_string(common::vectors("det-keygen/rsa.json")).unwrap();
    let cases: Vec<serde_json::Value> = serde_json::from_str(&text).unwrap();
    for case in &cases {
        let seed = BASE64_STANDARD.decode(case["seed"].as_str().unwrap()).unwrap();
        for backend in Backend::available() {
            for threads in [1, 3] {
                let builder = rsakit::PrivateKey::builder(case["bits"].as_u64().unwrap() as usize);
                let pem = builder
                    .seed(&seed)
                    .backend(backend)
                    .threads(threads)
                    .generate()
                    .unwrap()
                    .to_pem()
                    .unwrap();
                let body: String = pem.lines().filter(|line| !line.starts_with('-')).collect();
                assert_eq!(body, case["private_key_pkcs8"].as_str().unwrap());
            }
        }
    }
    assert_eq!(cases.len(), 21);
}
