//! The other methods, proofs and Diffie-Hellman parameters, as a user makes them and other tools take them.

use std::path::PathBuf;

use rsakit::dh::Parameters;
use rsakit::key::audit::Group;
use rsakit::{BigUint, PrivateKey};

use crate::common::{Scratch, run};

const METHODS: [(&str, &str); 5] = [
    ("probable", "A.1.3"),
    ("probable-auxiliary", "A.1.6"),
    ("mixed-auxiliary", "A.1.5"),
    ("provable", "A.1.2"),
    ("provable-auxiliary", "A.1.4"),
];

/// Add to these samples, and never remake them.
fn stored(name: &str) -> Vec<u8> {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/stored/methods");
    std::fs::read(folder.join(name)).unwrap()
}

fn assert_the_stored_seed_gives_the_stored_keys(bits: usize) {
    let dir = Scratch::new();
    dir.write("seed", stored("seed.hex"));
    for (method, section) in &METHODS[3..] {
        let name = if bits == 2048 { section } else { method };
        let made = dir.rsakit(&format!("keygen -b {bits} --method {name} --seed-file seed"));
        assert_eq!(made.bytes(), stored(&format!("{method}-{bits}.pem")));
    }
}

#[test]
fn the_stored_seed_gives_the_stored_provable_keys() {
    assert_the_stored_seed_gives_the_stored_keys(2048);
}

#[test]
#[ignore = "slow"]
fn the_stored_seed_gives_the_larger_stored_provable_keys() {
    [3072, 4096].into_iter().for_each(assert_the_stored_seed_gives_the_stored_keys);
}

#[test]
fn the_other_stored_samples_open() {
    assert_eq!(PrivateKey::parse(&stored("three-primes.pem")).unwrap().primes().len(), 3);
    let line = String::from_utf8(stored("moduli")).unwrap();
    assert_eq!(Parameters::from_moduli_line(&line).unwrap().bits(), 2048);
    let group = Group::parse_all(&stored("dh.pem")).unwrap().remove(0);
    assert_eq!(group.parameters.to_pem().unwrap().as_bytes(), stored("dh.pem"));
    let dir = Scratch::new();
    dir.write("proof", stored("proof.txt"));
    assert!(dir.rsakit("prime verify proof").text().ends_with(": prime\n"));
}

#[test]
fn keygen_names_its_format() {
    for (arguments, format) in [
        ("key.pem", "PKCS#8 (PEM)"),
        ("id_rsa --format openssh", "OpenSSH"),
        ("id_rsa --format pkcs1", "PKCS#1 (PEM)"),
        ("key.der --der", "PKCS#8 (DER)"),
    ] {
        let said =
            Scratch::new().rsakit(&format!("keygen -b 512 --allow-weak -o {arguments}")).stderr;
        assert!(said.contains(&format!("format:      {format}\n")), "{said}");
    }
}

#[test]
fn a_proof_is_written_verified_and_found_out_when_changed() {
    let dir = Scratch::new();
    let prime = dir.rsakit("prime generate -b 300 --provable --proof proof").text();
    assert_eq!(dir.rsakit("prime verify proof").text(), prime.replace('\n', ": prime\n"));
    assert!(
        dir.rsakit("prime generate -b 300 --provable --proof proof").fails(2).contains("--force")
    );
    let proof = String::from_utf8(dir.read("proof")).unwrap();
    dir.write("false", proof.replacen("\nQ ", "\nQ 1", 1));
    assert!(dir.rsakit("prime verify false").fails(1).contains("step 1 of"));
    dir.write("unknown", proof.replace("Small", "BLS5"));
    assert!(dir.rsakit("prime verify unknown").fails(2).contains("BLS5"));
    dir.write("both", dir.rsakit("prime generate -b 300 --provable --proof -").bytes());
    dir.rsakit("prime verify both").text();
}

#[test]
fn a_seed_and_a_class_reach_the_primes() {
    let dir = Scratch::new();
    let primes = |more| {
        dir.rsakit(&format!("prime generate -b 90 --count 5 --residue -1 --modulus 2^20 {more}"))
            .text()
    };
    let first = primes("--seed 1 --threads 1");
    assert_eq!(
        first.lines().map(|p| p.parse::<u128>().unwrap().trailing_ones().min(20)).sum::<u32>(),
        100
    );
    assert!(first == primes("--seed 1 --threads 4") && first != primes("--seed 2"));
}

#[test]
fn dhparam_writes_whole_files() {
    let dir = Scratch::new();
    let arguments = "dhparam -b 512 --allow-weak -g 5 --format moduli --count 3 -o moduli";
    assert_eq!(dir.rsakit(arguments).text(), "");
    let lines = String::from_utf8(dir.read("moduli")).unwrap();
    let all: Vec<_> =
        lines.lines().map(|line| Parameters::from_moduli_line(line).unwrap()).collect();
    assert!(
        all.len() == 3
            && all
                .iter()
                .all(|one| one.check().is_sound() && *one.generator() == BigUint::from(5u8))
    );
    assert!(dir.rsakit(arguments).fails(2).contains("--force"));
}

#[test]
#[ignore = "needs openssl"]
fn openssl_accepts_every_kind_of_key_and_the_parameters() {
    let dir = Scratch::new();
    let methods = METHODS.map(|(method, _)| format!("-b 2048 --method {method}"));
    let more = ["-b 2049 --primes 3", "-b 4096 --primes 4 --format pkcs1", "-b 8192 --primes 5"];
    for arguments in methods.iter().map(String::as_str).chain(more) {
        let key = dir.rsakit(&format!("keygen {arguments}")).bytes();
        assert!(
            dir.run("openssl", "pkey -check -noout", &key).text().contains("valid"),
            "{arguments}"
        );
    }
    for arguments in ["", "-b 1024 --allow-weak -g 5"] {
        let pem = dir.rsakit(&format!("dhparam {arguments}")).bytes();
        assert_eq!(dir.run("openssl", "dhparam -check", &pem).bytes(), pem);
    }
}

#[test]
#[ignore = "needs ssh-keygen"]
fn ssh_keygen_keeps_our_moduli() {
    let dir = Scratch::new();
    let lines = [2, 5].map(|g| {
        dir.rsakit(&format!("dhparam -b 1024 --allow-weak -g {g} --format moduli --count 2"))
            .bytes()
    });
    dir.write("ours", [&lines.concat()[..], &stored("moduli")].concat());
    dir.run("ssh-keygen", "-M screen -O prime-tests=4 -f ours kept", b"").text();
    let [ours, kept] = ["ours", "kept"].map(|name| {
        let text = String::from_utf8(dir.read(name)).unwrap();
        text.lines().map(|line| Parameters::from_moduli_line(line).unwrap()).collect::<Vec<_>>()
    });
    assert_eq!((ours.len(), &ours), (5, &kept));
}

#[test]
#[ignore = "needs certtool"]
fn a_seed_gives_the_primes_that_certtool_gives() {
    let dir = Scratch::new();
    for (bits, digits) in [(2048, 56), (3072, 64)] {
        for start in 1..=3 {
            let seed = format!("{start:02x}{}", "5a".repeat(digits / 2 - 1));
            dir.write("seed", &seed);
            let theirs = dir.run(
                "certtool",
                &format!("--generate-privkey --provable --bits {bits} --seed {seed}"),
                b"",
            );
            let ours = dir.rsakit(&format!(
                "keygen -b {bits} --method provable --hash sha384 --seed-file seed"
            ));
            let [theirs, ours] = [theirs, ours].map(|run| PrivateKey::parse(&run.bytes()).unwrap());
            assert_eq!(ours.primes(), theirs.primes());
        }
    }
}

#[test]
#[ignore = "needs Perl's Math::Prime::Util"]
fn proofs_pass_to_and_from_math_prime_util() {
    let dir = Scratch::new();
    let perl = |program: &str, stdin: &[u8]| {
        run(dir.command("perl").args(["-MMath::Prime::Util=:all", "-0777", "-e", program]), stdin)
    };
    for bits in [2, 64, 65, 512] {
        dir.rsakit(&format!("prime generate -b {bits} --provable --proof proof --force")).text();
        perl("exit !verify_prime(<STDIN>)", &dir.read("proof")).text();
    }
    for maker in ["maurer", "shawe_taylor"] {
        let both =
            perl(&format!("print join ':', random_{maker}_prime_with_cert(200)"), b"").text();
        let (prime, proof) = both.split_once(':').unwrap();
        dir.write("theirs", proof);
        assert_eq!(dir.rsakit("prime verify theirs").text(), format!("{prime}: prime\n"));
    }
}

fn is_on_safe_primes(pem: &[u8]) -> bool {
    let is_safe = |p: &[u8]| rsakit::primality::is_prime(&(BigUint::from_bytes_be(p) >> 1));
    PrivateKey::parse(pem).unwrap().primes().iter().all(|p| is_safe(p))
}

#[test]
fn keys_on_safe_primes_come_in_any_format_and_number() {
    let dir = Scratch::new();
    let safe = "keygen --safe -b 512 --allow-weak";
    assert!(is_on_safe_primes(&dir.rsakit(&format!("{safe} --format jwk")).bytes()));
    dir.rsakit(&format!("{safe} --format openssh --count 2 --out-dir keys")).bytes();
    let private = dir.list("keys").into_iter().filter(|name| !name.ends_with(".pub"));
    assert_eq!(
        private.filter(|name| is_on_safe_primes(&dir.read(&format!("keys/{name}")))).count(),
        2
    );
    assert!(dir.rsakit("keygen --safe --primes 3").fails(2).contains("do not go with 3 primes"));
    assert!(is_on_safe_primes(&stored("safe-primes.pem")));
}
