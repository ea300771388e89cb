//! NIST's answers for the four other methods of making a key.

use std::collections::HashMap;

use rsakit::BigUint;
use rsakit::internals::{Backend, KeyInputs};

use crate::common;

/// Names are those of the `.fax` files, with the method as its last digit.
type Case = HashMap<String, String>;

fn fax(file: &str) -> Vec<Case> {
    let text =
        std::fs::read_to_string(common::vectors(&format!("nist-keygen/{file}.fax"))).unwrap();
    let (mut section, mut cases) = (Case::new(), Vec::<Case>::new());
    for line in text.lines().map(str::trim) {
        let Some((name, value)) = line.trim_matches(['[', ']']).split_once(" = ") else { continue };
        if name == "e" {
            cases.push(section.clone());
        }
        let target = if line.starts_with('[') { &mut section } else { cases.last_mut().unwrap() };
        target.insert(name.into(), value.trim_start_matches("b.3.").into());
    }
    cases
}

fn json(file: &str) -> Vec<Case> {
    let text =
        std::fs::read_to_string(common::vectors(&format!("nist-keygen/{file}.json"))).unwrap();
    let all: serde_json::Value = serde_json::from_str(&text).unwrap();
    let mut cases = Vec::new();
    for group in all["testGroups"].as_array().unwrap() {
        let method = match group["randPQ"].as_str().unwrap() {
            "provable" => "2",
            "provableWithProvableAux" => "4",
            "probableWithProvableAux" => "5",
            "probableWithProbableAux" => "6",
            _ => continue,
        };
        for test in group["tests"].as_array().unwrap() {
            let mut case = Case::from([("PrimeMethod".into(), method.into())]);
            let mut add = |name: &str, value: &serde_json::Value| {
                let name = name.replace("xP", "Xp").replace("xQ", "Xq");
                case.insert(name, value.to_string().replace('"', ""));
            };
            add("mod", &group["modulo"]);
            add("hash", &group["hashAlg"]);
            (0..4).for_each(|i| add(&format!("bitlen{}", i + 1), &test["bitlens"][i]));
            test.as_object().unwrap().iter().for_each(|(name, value)| add(name, value));
            cases.push(case);
        }
    }
    cases
}

/// Each case on the fastest back end and every fifth on all, with one thread and two in turn.
fn reproduce(cases: &[Case]) {
    for (index, case) in cases.iter().enumerate() {
        let number = |name: &str| BigUint::parse_bytes(case[name].as_bytes(), 16).unwrap();
        let seed = || base16ct::mixed::decode(&case["seed"], &mut [0; 64]).unwrap().to_vec();
        let hash = || case["hash"].parse().unwrap();
        let lengths = || [1, 2, 3, 4].map(|i| case[&format!("bitlen{i}")].parse().unwrap());
        let starts = || ["Xp", "Xq"].map(number);
        let inputs = match case["PrimeMethod"].as_str() {
            "2" => KeyInputs::Provable(seed(), hash(), [1; 4]),
            "4" => KeyInputs::Provable(seed(), hash(), lengths()),
            "5" => KeyInputs::Mixed(seed(), hash(), lengths(), starts()),
            _ => KeyInputs::Probable(["Xp1", "Xp2", "Xq1", "Xq2"].map(number), starts()),
        };
        let backends = Backend::available().into_iter().take(if index % 5 == 0 { 3 } else { 1 });
        for (turn, backend) in backends.enumerate() {
            let threads = 1 + (index + turn) % 2;
            let key = inputs.key(backend, threads, case["mod"].parse().unwrap(), &number("e"));
            let key = key.unwrap().unwrap_or_else(|| panic!("no key for {inputs:?}"));
            let primes: Vec<_> = key.primes().iter().map(|p| BigUint::from_bytes_be(p)).collect();
            assert_eq!(primes, ["p", "q"].map(number), "{inputs:?}");
            if case.get("d").is_some_and(|d| !d.is_empty()) {
                assert_eq!(BigUint::from_bytes_be(&key.private_exponent()), number("d"));
            }
        }
    }
}

#[test]
#[ignore = "needs ../shared/vectors"]
fn provable_primes() {
    let cases = [fax("a12"), fax("a14")];
    assert_eq!(cases.each_ref().map(Vec::len), [73, 74]);
    reproduce(&cases.concat());
}

#[test]
#[ignore = "needs ../shared/vectors"]
fn probable_primes_on_auxiliary_primes() {
    let cases = [fax("a15"), fax("a16")];
    assert_eq!(cases.each_ref().map(Vec::len), [7, 24]);
    reproduce(&cases.concat());
}

#[test]
#[ignore = "needs ../shared/vectors"]
fn the_validation_servers_samples() {
    let cases = [json("acvp-2022"), json("acvp-2023")].concat();
    assert_eq!(cases.len(), 24);
    reproduce(&cases);
}
