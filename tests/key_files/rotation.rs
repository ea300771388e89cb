//! Whole rotations of a JWK set, held against a plain model of what each command means.

use serde_json::json;

use super::*;

const KIDS: [&str; 6] = ["1", "2", "3", "a", "b", "c"];

/// One run of `pubkey set [NEW] [--without OLD] [flags] --format jwks -o set --force`.
struct Step {
    new: Option<usize>,
    old: Option<&'static str>,
    labels: Vec<(&'static str, &'static str)>,
}

impl Step {
    fn draw(dice: &mut Dice, new: usize) -> Self {
        let (kind, kid) = (dice.below(4), ("kid", KIDS[dice.below(KIDS.len())]));
        let labels = match dice.below(3) {
            0 => vec![kid],
            1 => vec![kid, ("use", "sig"), ("alg", "RS256")],
            _ => vec![kid, ("use", "enc")],
        };
        let old = (kind > 1).then(|| KIDS[dice.below(KIDS.len())]);
        Self {
            new: (kind < 3).then_some(new),
            old,
            labels: if kind < 3 { labels } else { Vec::new() },
        }
    }

    fn command(&self) -> String {
        let new = self.new.iter().map(|new| format!(" key{new}"));
        let old = self.old.iter().map(|old| format!(" --without {old}"));
        let labels = self.labels.iter().map(|(name, value)| format!(" --{name} {value}"));
        let words: String = new.chain(old).chain(labels).collect();
        format!("pubkey set{words} --format jwks -o set --force")
    }

    /// The set after this step, or `None` if the step is to be refused.
    fn model(&self, set: &[Value], moduli: &[BigUint]) -> Option<Vec<Value>> {
        let mut set = set.to_vec();
        let new = self.new.map(|new| member(&moduli[new], &self.labels));
        if let Some(old) = self.old {
            let gone = set.remove(set.iter().position(|it| it["kid"] == old)?);
            if new.as_ref().is_some_and(|new| new["n"] == gone["n"]) {
                return None;
            }
        }
        if let Some(new) = new.filter(|new| !set.contains(new)) {
            if set.iter().any(|it| it["kid"] == new["kid"]) {
                return None;
            }
            set.push(new);
        }
        (!set.is_empty()).then_some(set)
    }
}

fn member(n: &BigUint, labels: &[(&str, &str)]) -> Value {
    let mut member = json!({"kty": "RSA", "n": jwk_number(n), "e": "AQAB"});
    labels.iter().for_each(|&(name, value)| member[name] = value.into());
    member
}

/// Odd numbers of 2048 bits, which serve as public keys.
fn moduli(count: usize) -> Vec<BigUint> {
    let first = key().public_key().modulus().clone();
    (0..count).map(|i| &first + 2 * i).collect()
}

fn write_set(scratch: &Scratch, members: &[Value]) {
    scratch.write("set", format!("{:#}", json!({ "keys": members })));
}

fn read_set(scratch: &Scratch) -> Vec<Value> {
    let set: Value = serde_json::from_slice(&scratch.read("set")).unwrap();
    set["keys"].as_array().unwrap().clone()
}

#[test]
fn any_sequence_of_adding_retiring_and_retrying_gives_what_the_model_says() {
    const STEPS: usize = 16;
    let (scratch, moduli) = (Scratch::new(), moduli(STEPS + 3));
    for (i, n) in moduli.iter().enumerate() {
        scratch.write(&format!("key{i}"), format!("n = {n}\ne = 65537\n"));
    }
    let first = [
        member(&moduli[STEPS], &[("kid", "a"), ("alg", "PS256"), ("owner", "billing")]),
        member(&moduli[STEPS + 1], &[("use", "enc")]),
        member(&moduli[STEPS + 2], &[("use", "enc")]),
    ];
    // How many first runs, and how many retries, were refused and done.
    let mut outcomes = [[0; 2]; 2];
    for seed in 0..common::sweep(12, 40) {
        let (mut dice, mut set) = (Dice::new(seed), first[..seed as usize % 4].to_vec());
        write_set(&scratch, &set);
        for new in 0..STEPS {
            let step = Step::draw(&mut dice, new);
            for counts in &mut outcomes[..=dice.below(2)] {
                let (run, expected) = (scratch.rsakit(&step.command()), step.model(&set, &moduli));
                let case = format!("seed {seed}, {}: {}", step.command(), run.stderr);
                assert_eq!(run.status, Some(if expected.is_some() { 0 } else { 2 }), "{case}");
                counts[usize::from(expected.is_some())] += 1;
                set = expected.unwrap_or(set);
                assert_eq!(read_set(&scratch), set, "{case}");
            }
        }
    }
    assert!(outcomes.as_flattened().iter().all(|&count| count > 10), "{outcomes:?}");
}

#[test]
fn a_retry_takes_out_no_other_key() {
    let (scratch, moduli) = (scratch(), moduli(4));
    let set = Vec::from_iter((0..3).map(|i| member(&moduli[i + 1], &[("kid", KIDS[i])])));
    write_set(&scratch, &set);
    let rotate = |words: &str| scratch.rsakit(&format!("pubkey set {words} -o set --force"));
    says(&rotate("--without 1").stderr, "removed the key \"1\" (SHA256:");
    says(&rotate("--without 1").fails(2), "fits no key");
    assert_eq!(read_set(&scratch), set[1..]);

    let renewed = [set[2].clone(), member(&moduli[0], &[("kid", "2")])];
    rotate("spki.pem --without 2 --kid 2").bytes();
    says(&rotate("spki.pem --without 2 --kid 2").fails(2), "being added");
    assert_eq!(read_set(&scratch), renewed);

    says(&rotate("--without 3 --kid C").fails(2), "--kid would change no key");
    scratch.rsakit("pubkey other --format jwk --kid own -o named").bytes();
    says(&rotate("named --kid C").fails(2), "--kid would change no key");
    assert_eq!(read_set(&scratch), renewed);
}

#[test]
fn the_flags_are_for_the_added_keys_wherever_the_set_goes() {
    let (scratch, moduli) = (scratch(), moduli(2));
    let expected = [member(&moduli[1], &[]), member(&moduli[0], &[("kid", "b"), ("use", "sig")])];
    write_set(&scratch, &expected[..1]);
    let printed = scratch.rsakit("pubkey set spki.pem --format jwks --kid b --use sig").text();
    assert_eq!(printed.parse::<Value>().unwrap()["keys"], json!(expected));
    scratch.rsakit("pubkey spki.pem --format jwks --kid b -o new").bytes();
    scratch.rsakit("pubkey set new --use sig -o set --force").bytes();
    assert_eq!(read_set(&scratch), expected);
    says(&scratch.rsakit("pubkey set --format jwks --alg RSA-OAEP").fails(2), "the key \"b\"");
}

#[test]
fn only_a_whole_empty_set_is_one_to_add_to() {
    let scratch = scratch();
    let utf16 = "\u{feff}{ \"keys\": [\r\n] }".encode_utf16().flat_map(u16::to_le_bytes);
    scratch.write("set", Vec::from_iter(utf16));
    says(&scratch.rsakit("pubkey set --format jwks").fails(2), "no key in the set");
    scratch.rsakit("pubkey set other --format jwks -o set --force").bytes();
    assert_eq!(read_set(&scratch).len(), 1);
    for text in ["", r#"{"keys":["#, r#"{"keys":[],"owner":"me"}"#] {
        scratch.write("set", text);
        scratch.rsakit("pubkey set other --format jwks -o set --force").fails(2);
    }
}

/// To hash every key for each fingerprint would take 200 million hashes.
#[test]
#[ignore = "slow"]
fn a_tenth_of_20_000_keys_is_retired() {
    let (scratch, moduli) = (Scratch::new(), moduli(20_000));
    let set = Vec::from_iter(moduli.iter().map(|n| member(n, &[])));
    write_set(&scratch, &set);
    let thumbprint =
        |it: &Value| open(it.to_string()).unwrap().public_key().unwrap().jwk_thumbprint();
    let gone = Vec::from_iter(set[..2000].iter().map(thumbprint)).join(" ");
    scratch.rsakit(&format!("pubkey set --without {gone} -o set --force")).bytes();
    assert!(read_set(&scratch) == set[2000..]);
}
