//! `rsakit check` and the library's audit, on keys made to have one flaw each.

use std::cell::Cell;
use std::sync::Mutex;

use crate::common::{self, RSAKIT, Scratch};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use rsakit::arith::{gcd, inverse};
use rsakit::format::KeyFile;
use rsakit::key::audit::{Audit, Kind, Report};
use rsakit::primality::is_prime;
use rsakit::{BigUint, PrivateKey, PublicKey};
use serde_json::{Value, json};

const E: u32 = 65537;

const KEY: &str = include_str!("../fixtures/cases/key.pem");

/// The first prime in start, start + step... that suits the exponents used here.
fn prime_from(start: BigUint, step: &BigUint) -> BigUint {
    let suits = |n: &BigUint| [3, E].iter().all(|e| n % e != 1u8.into()) && is_prime(n);
    (0..100_000u32).map(|i| &start + step * i).find(suits).unwrap()
}

fn prime_after(start: BigUint) -> BigUint {
    prime_from((start + 1u8) | BigUint::from(1u8), &2u8.into())
}

/// The next of a fixed series, with its top three bits set, so that up to five make a modulus of
/// the full size.
fn prime(bits: usize) -> BigUint {
    thread_local!(static SEED: Cell<u64> = const { Cell::new(0) });
    let range = BigUint::from(7u8) << (bits - 3)..BigUint::from(1u8) << bits;
    let builder = rsakit::prime::Builder::in_range(range).seed(SEED.replace(SEED.get() + 1));
    // This class suits the exponents used here.
    builder.congruent(2, 3 * E).generate().unwrap()
}

fn text(number: &BigUint) -> Value {
    BASE64_URL_SAFE_NO_PAD.encode(number.to_bytes_be()).into()
}

fn number(text: &Value) -> BigUint {
    BigUint::from_bytes_be(&BASE64_URL_SAFE_NO_PAD.decode(text.as_str().unwrap()).unwrap())
}

fn public(n: &BigUint, e: u32) -> Value {
    json!({"kty": "RSA", "n": text(n), "e": text(&e.into())})
}

fn lcm(primes: &[BigUint]) -> BigUint {
    primes.iter().fold(1u8.into(), |all, p| &all * (p - 1u8) / gcd(all, p - 1u8))
}

fn private(primes: &[BigUint], e: u32) -> Value {
    let mut key = public(&primes.iter().product(), e);
    let d = inverse(e, lcm(primes)).unwrap();
    let (p, q) = (&primes[0], &primes[1]);
    let qi = inverse(q.clone(), p.clone()).unwrap();
    let members = [&d, p, q, &(&d % (p - 1u8)), &(&d % (q - 1u8)), &qi].map(text);
    for (name, value) in ["d", "p", "q", "dp", "dq", "qi"].into_iter().zip(members) {
        key[name] = value;
    }
    if let Some(r) = primes.get(2) {
        let t = inverse(p * q, r.clone()).unwrap();
        key["oth"] = json!([{"r": text(r), "d": text(&(&d % (r - 1u8))), "t": text(&t)}]);
    }
    key
}

fn changed(key: &Value, path: &str, change: impl Fn(BigUint) -> BigUint) -> Value {
    let mut key = key.clone();
    let member = key.pointer_mut(path).unwrap();
    *member = text(&change(number(member)));
    key
}

fn audit(keys: &[Value]) -> Vec<Report> {
    let file = KeyFile::parse(json!({"keys": keys}).to_string().as_bytes()).unwrap();
    let mut audit = Audit::new();
    file.entries().iter().for_each(|entry| audit.add_entry(entry).unwrap());
    audit.run().unwrap()
}

fn findings(key: &Value) -> Vec<String> {
    let report = audit(std::slice::from_ref(key)).remove(0);
    let findings = report.findings().iter();
    findings.map(|f| format!("{} {}: {f}", f.severity().name(), f.kind().name())).collect()
}

/// Checks that the findings are just these, each by its start.
#[track_caller]
fn finds(key: &Value, expected: &[&str]) {
    let found = findings(key);
    let agree = found.iter().zip(expected).all(|(found, start)| found.starts_with(start));
    assert!(agree && found.len() == expected.len(), "{found:?}");
}

#[test]
fn the_wrong_field_is_named() {
    let key = private(&[683, 683, 682].map(prime), E);
    let note = "note primes: it has 3 primes";
    finds(&key, &[note]);
    let cases = [
        ("/e", "invalid public-exponent: the public exponent e"),
        ("/d", "invalid private-exponent: the private exponent d"),
        ("/dp", "invalid crt: the CRT exponent dP"),
        ("/dq", "invalid crt: the CRT exponent dQ"),
        ("/qi", "invalid crt: the CRT coefficient qInv"),
        ("/oth/0/d", "invalid crt: the CRT exponent d3"),
        ("/oth/0/t", "invalid crt: the CRT coefficient t3"),
    ];
    for (path, fault) in cases {
        finds(&changed(&key, path, |n| n + 2u8), &[fault, note]);
    }
    for (path, name) in [("/p", "p"), ("/q", "q"), ("/oth/0/r", "r3")] {
        finds(
            &changed(&key, path, |n| n + 2u8),
            &[&format!("invalid primes: {name} does not divide")],
        );
    }
    finds(
        &changed(&key, "/q", |_| number(&key["p"])),
        &["invalid primes: the primes p and q are equal"],
    );
    finds(
        &changed(&key, "/n", |_| prime(1024) * prime(1024)),
        &["invalid modulus: the modulus n is not"],
    );
    finds(&changed(&key, "/qi", |n| n + number(&key["p"])), &["invalid crt", note]);
}

#[test]
fn any_value_in_any_field_is_a_finding() {
    let key = private(&[prime(128), prime(128)], E);
    let huge = |bits: usize| (BigUint::from(1u8) << bits) - 1u8;
    for name in ["n", "e", "d", "p", "q", "dp", "dq", "qi"] {
        let largest = huge(if name == "n" { 4000 } else { 65536 });
        for value in [0u8, 1, 2, 3].map(BigUint::from).into_iter().chain([huge(64), largest]) {
            let found = findings(&changed(&key, &format!("/{name}"), |_| value.clone()));
            assert!(found[0].starts_with("invalid"), "{name} {found:?}");
        }
    }
}

#[test]
fn a_composite_that_passes_small_bases_is_not_prime() {
    // A strong pseudoprime to the first 13 prime bases.
    let liar: BigUint = "3317044064679887385961981".parse().unwrap();
    let found = findings(&private(&[prime(1024), liar], E));
    assert_eq!(found[0], "invalid primes: q is not prime");
    assert!(!found[1].starts_with("invalid"));
}

#[test]
fn what_is_unusual_but_sound_is_a_note() {
    let primes = [prime(1024), prime(1024)];
    let key = private(&primes, E);
    finds(&key, &[]);
    finds(&private(&[primes[1].clone(), primes[0].clone()], E), &[]);
    finds(&changed(&key, "/d", |d| d + lcm(&primes)), &["note private-exponent"]);
    finds(&private(&[prime(1025), prime(1024)], E), &["note size"]);
    finds(&private(&[prime(700), prime(1348)], E), &["note primes: its primes are of unequal"]);
    let low = prime_after(BigUint::from(5u8) << 1021);
    finds(&private(&[prime(1024), low], E), &["note primes: a prime is just below"]);

    let bare = json!({"kty": "RSA", "n": key["n"], "e": key["e"], "d": key["d"]});
    finds(&bare, &[]);
    finds(&changed(&bare, "/d", |d| d + 2u8), &["invalid private-exponent"]);
}

#[test]
fn the_private_numbers_show_weaknesses_that_the_modulus_hides() {
    let p = prime(1024);
    let at = |bits: usize| private(&[p.clone(), prime_after(&p + (BigUint::from(1u8) << bits))], E);
    finds(&at(923), &["weak close-primes: the primes p and q"]);
    finds(&at(924), &[]);
    finds(&at(100), &["weak close-primes: its primes are so close"]);
    finds(
        &private(&[prime(1848), prime(200)], E),
        &["weak primes: one prime has only 200", "note"],
    );

    // Only a small key has room for a short d with an e below 2^256.
    let primes = [prime(128), prime(128)];
    let d = prime(100);
    let e = inverse(d.clone(), lcm(&primes)).unwrap();
    for d in [&d + lcm(&primes), d] {
        let [n, e, d, p, q] =
            [&(&primes[0] * &primes[1]), &e, &d, &primes[0], &primes[1]].map(text);
        let key = json!({"kty": "RSA", "n": n, "e": e, "d": d, "p": p, "q": q});
        finds(&key, &["weak size", "weak private-exponent"]);
    }
}

#[test]
fn a_public_key_shows_what_anyone_could_find() {
    let (p, q) = (prime(1024), prime(1024));
    let n = &p * &q;
    finds(&public(&n, E), &[]);
    finds(&public(&n, 65535), &["weak public-exponent"]);
    finds(&public(&n, 65538), &["invalid public-exponent"]);
    finds(&public(&(&p * prime(1023)), E), &["weak size"]);
    finds(&public(&(&n + 1u8), E), &["invalid modulus: the modulus n is even"]);
    finds(&public(&(&n * 65521u32), E), &["weak small-factor"]);
    finds(&public(&prime(2048), E), &["invalid modulus: the modulus n is prime"]);
    for power in [&p * &p, p.pow(3), BigUint::from(65537u32).pow(131)] {
        assert!(findings(&public(&power, E))[0].contains("perfect power"));
    }
    let near = prime_after(&p + (BigUint::from(1u8) << 516));
    finds(&public(&(&p * near), E), &["weak close-primes"]);
}

#[test]
fn the_roca_pattern_needs_one_exponent_for_all_its_primes() {
    let m: BigUint = (2..168u32).map(BigUint::from).filter(is_prime).product();
    let in_class = |residue: BigUint| {
        let start = prime(1024) / &m * &m + residue;
        (0..100_000u32).map(|i| &start + &m * i).find(is_prime).unwrap()
    };
    let power = |exponent: u64| BigUint::from(E).modpow(&exponent.into(), &m);
    let p = in_class(power(0x1234_5678_9abc));
    finds(&public(&(&p * in_class(power(987_654_321))), E), &["weak roca"]);

    // A power of 65537 mod each prime, but an odd one mod 167 and an even one mod the others.
    let mixed = (0..167u32).map(|k| &m / 167u8 * k + 1u8).find(|x| x % 167u8 == (E % 167).into());
    finds(&public(&(&p * in_class(mixed.unwrap())), E), &[]);
}

#[test]
fn keys_that_share_a_prime_name_each_other() {
    let primes: Vec<_> = (0..11).map(|_| prime(256)).collect();
    let key = |i: usize, j: usize, e| public(&(&primes[i] * &primes[j]), e);
    let keys = [
        key(0, 1, E),
        key(2, 3, E),
        key(4, 5, E),
        key(1, 2, E),
        key(4, 5, E),
        key(6, 7, E),
        key(6, 7, E + 2),
        key(8, 9, E),
        key(10, 8, E),
    ];
    let found: Vec<Vec<_>> = audit(&keys)
        .iter()
        .map(|report| report.findings().iter().filter(|f| f.kind() != Kind::Size))
        .map(|findings| findings.map(|f| (f.kind(), f.other_key())).collect())
        .collect();
    let shares = |other| vec![(Kind::SharedPrime, Some(other))];
    let again = vec![(Kind::Duplicate, Some(2))];
    let expected = [
        shares(3),
        shares(3),
        vec![],
        shares(0),
        again,
        shares(6),
        shares(5),
        shares(8),
        shares(7),
    ];
    assert_eq!(found, expected);
}

#[test]
fn the_library_takes_its_own_keys_and_reports_progress() {
    assert!(Audit::new().run().unwrap().is_empty());
    let seen = Mutex::new(Vec::new());
    let mut audit = Audit::new().threads(2).progress(|done| seen.lock().unwrap().push(done));
    let key = KEY.parse::<PrivateKey>().unwrap();
    audit.add_private(&key);
    audit.add_public(key.public_key());
    audit.add_public(&PublicKey::new(15u8.into(), 3u8.into()).unwrap());
    let reports = audit.run().unwrap();
    let facts =
        reports.iter().map(|report| (report.bits(), report.is_private(), report.is_sound()));
    assert!(facts.eq([(2048, true, true), (2048, false, true), (4, false, false)]));
    let seen = seen.lock().unwrap();
    assert!(seen.is_sorted() && (0.999..=1.0).contains(seen.last().unwrap()));
}

#[test]
fn the_command_prints_a_line_for_each_finding_and_no_factor() {
    let scratch = Scratch::new();
    scratch.run(RSAKIT, "convert -o key", KEY.as_bytes()).bytes();
    scratch.rsakit("pubkey key -o key.pub").bytes();
    assert_eq!(
        scratch.rsakit("check key key.pub").text(),
        "key: ok: 2048-bit private key\n\
        key.pub: ok: 2048-bit public key\n\
        key.pub: note: the same key was given before (key)\n"
    );

    let p = prime(1024);
    let [a, b] = [(); 2].map(|()| public(&(&p * prime(1024)), E));
    scratch.write("set", format!("{a}\n\n{b}\n"));
    let run = scratch.rsakit("check set key");
    let shares = "weak: it shares a prime with another key, so anyone can break both";
    let expected = format!(
        "set:1: {shares} (set:3)\nset:3: {shares} (set:1)\nkey: ok: 2048-bit private key\n"
    );
    assert_eq!((run.status, String::from_utf8(run.stdout).unwrap()), (Some(1), expected));

    let run =
        scratch.run(RSAKIT, "check --json - key", json!({"keys": [a, b]}).to_string().as_bytes());
    let lines = String::from_utf8(run.stdout).unwrap();
    let objects: Vec<Value> = lines.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!((run.status, objects.len()), (Some(1), 3));
    assert_eq!(objects[0]["findings"][0]["kind"], "shared-prime");
    assert_eq!(objects[0]["findings"][0]["other"], objects[1]["key"]);
    assert_ne!(objects[0]["key"], objects[1]["key"]);
    assert_eq!((&objects[1]["sound"], &objects[2]["sound"]), (&json!(false), &json!(true)));
}

#[test]
fn what_is_wrong_with_a_file_is_a_finding_and_no_warning() {
    let scratch = Scratch::new();
    scratch.write("mixed", include_str!("../fixtures/cases/key-and-wrong-cert.pem"));
    scratch.write("des", include_str!("../fixtures/foreign/weak/legacy-des.pem"));
    scratch.write("pass", "open sesame");
    for (name, status, kind, severity) in
        [("mixed", 1, "pair", "invalid"), ("des", 0, "file", "note")]
    {
        let run = scratch.rsakit(&format!("check {name} --json --passphrase-file pass"));
        assert!(run.status == Some(status) && !run.stderr.contains("warning"), "{}", run.stderr);
        let first = run.stdout.split(|&byte| byte == b'\n').next().unwrap();
        let object: Value = serde_json::from_slice(first).unwrap();
        let finding = &object["findings"][0];
        assert_eq!([&finding["kind"], &finding["severity"]], [kind, severity]);
        assert_eq!(object["sound"], status == 0);
    }
}

#[test]
fn the_command_reads_what_others_refuse_and_passes_nothing_unread() {
    let scratch = Scratch::new();
    let key = private(&[prime(1024), prime(1024)], E);
    scratch.write("good", key.to_string());
    scratch.write("bad", changed(&key, "/d", |d| d + 2u8).to_string());
    scratch.rsakit("sign -k bad -m m").fails(2);
    let run = scratch.rsakit("check bad");
    assert!(
        run.status == Some(1) && run.stdout.starts_with(b"bad: invalid: the private exponent d")
    );

    let run = scratch.rsakit("check missing good");
    assert!(run.status == Some(2) && run.stderr.contains("missing"));
    assert!(run.stdout.starts_with(b"good: ok"));

    scratch.write(
        "mixed",
        json!({"keys": [{"kty": "OKP", "crv": "Ed25519", "x": "AA"}, key]}).to_string(),
    );
    scratch.rsakit("check mixed").bytes();

    let pem = scratch.rsakit("pubkey good").text();
    let lines: Vec<_> = pem.lines().collect();
    scratch.write("cut", format!("{pem}{}\n{}\n", lines[..3].join("\n"), lines.last().unwrap()));
    assert_eq!(scratch.rsakit("check cut").status, Some(2));
}

#[test]
#[ignore = "needs the published vectors"]
fn the_published_keys_are_weak_only_by_size() {
    let folder = common::vectors("keys");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut audit = Audit::new().threads(0);
    for row in table.lines().skip(1).filter(|row| !row.ends_with("not RSA")) {
        let fields: Vec<_> = row.split('\t').collect();
        let mut file = KeyFile::parse(&std::fs::read(folder.join(fields[0])).unwrap()).unwrap();
        file.unlock(fields[1].as_bytes()).unwrap();
        audit.add_entry(file.main_entry().unwrap()).unwrap();
    }
    let reports = audit.run().unwrap();
    assert_eq!(reports.len(), 36);
    for report in reports {
        assert_eq!(report.is_sound(), report.bits() >= 2048, "{report:?}");
    }
}
