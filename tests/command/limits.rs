//! Each limit, from both sides, under a cap on memory and on processor time.

#![cfg(target_os = "linux")]

use crate::common::{RSAKIT, Run, Scratch, run};
use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD, Engine};
use num_integer::Integer;
use rsakit::BigUint;

/// Runs a shell script in which `rsakit` has `mib` of memory, and `seconds` of processor time.
fn capped(dir: &Scratch, mib: u32, seconds: u32, script: &str) -> Run {
    let limits = format!("ulimit -d {}; ulimit -t {seconds}", mib * 1024);
    let script = format!("rsakit() ({limits}; exec \"$0\" \"$@\")\n{script}");
    run(dir.command("sh").args(["-c", &script, RSAKIT]), b"")
}

/// Each script must fail at once, with a message that has the words beside it.
fn assert_refused(dir: &Scratch, mib: u32, cases: &[(&str, &str)]) {
    for (script, words) in cases {
        let refusal = capped(dir, mib, 5, script);
        assert_eq!(refusal.status, Some(2), "{script}: {}", refusal.stderr);
        assert!(refusal.stderr.contains(words), "{script}: {}", refusal.stderr);
    }
}

#[test]
#[ignore = "needs sh"]
fn the_caps_bite() {
    let dir = Scratch::with_key("key");
    assert!(capped(&dir, 32, 1, "rsakit sign -k key /dev/zero").status > Some(128));
    assert_refused(&dir, 32, &[("rsakit encrypt -k key --jwe /dev/zero", "no memory")]);
}

#[test]
#[ignore = "needs sh"]
fn sizes_and_numbers_past_a_limit_are_refused() {
    let cases = [
        ("rsakit keygen -b 511 --allow-weak", "512"),
        ("rsakit keygen -b 16385", "16384"),
        ("rsakit keygen -b 2047", "--allow-weak"),
        ("rsakit keygen -e 65535", "--allow-weak"),
        ("rsakit keygen -e 2^256+1", "2^256"),
        ("rsakit keygen --threads 1e9", "1024"),
        ("rsakit prime generate -b 1", "2 to 16384"),
        ("rsakit prime generate -b 16385", "16384"),
        ("rsakit prime generate -b 16385 --safe", "16384"),
        ("rsakit prime test 2^65536", "65536"),
        ("rsakit prime test 9^99999999999", "65536"),
        ("rsakit math gcd 1e99999999999 2", "65536"),
        ("rsakit prime list --to 2^64", "2^64"),
    ];
    assert_refused(&Scratch::new(), 32, &cases);
}

#[test]
#[ignore = "needs sh and a release build"]
fn sizes_and_numbers_at_a_limit_work() {
    let dir = Scratch::new();
    let works = |script| capped(&dir, 32, 900, script).text();
    works("rsakit keygen -b 512 -e 3 --allow-weak && rsakit keygen -b 2048 -e 2^256-1");
    works("rsakit keygen -b 16384 --threads 2 -o key");
    assert_eq!(works("rsakit encrypt -k key.pub -m hello | rsakit decrypt -k key"), "hello");
    assert!(["2\n", "3\n"].contains(&&*works("rsakit prime generate -b 2")));
    assert_eq!(works("rsakit math modpow 2 65536 2^65536-1"), "1\n");
    let last = works("rsakit prime list --from 2^64-60 --to 2^64-1");
    assert_eq!(last, format!("{}\n", u64::MAX - 58));
}

#[test]
#[ignore = "needs sh"]
fn endless_input_is_cut_off() {
    let dir = Scratch::with_key("key");
    let small = [
        ("rsakit encrypt -k key /dev/zero", "--jwe"),
        ("yes AAAA | rsakit decrypt -k key", "ciphertext"),
        ("rsakit decrypt -k key /dev/urandom", "ciphertext"),
        ("rsakit verify -k key -m hello -s /dev/zero", "signature"),
        ("rsakit keygen --seed-file /dev/zero", "seed"),
        ("rsakit keygen --new-passphrase-file /dev/zero", "passphrase"),
        ("yes 1 | tr -d '\\n' | rsakit prime test", "65536"),
        ("rsakit prime factor </dev/zero", "line 1"),
    ];
    assert_refused(&dir, 32, &small);
    let key_files = [
        ("rsakit pubkey /dev/zero", "64 MiB"),
        ("yes -- \"$(cat key.pub)\" | rsakit check -", "64 MiB"),
    ];
    assert_refused(&dir, 160, &key_files);
    let jwe = [
        "rsakit encrypt -k key --jwe /dev/zero",
        "(rsakit encrypt -k key --jwe -m a | cut -d. -f1-4; yes AAAAAAAAAAAA) | rsakit decrypt -k key",
    ];
    for script in jwe {
        assert!(capped(&dir, 3072, 120, script).fails(2).contains("1 GiB"), "{script}");
    }
}

#[test]
#[ignore = "needs sh"]
fn streams_need_no_memory() {
    let dir = Scratch::with_key("key");
    let works = |script| capped(&dir, 32, 60, script).text();
    works("head -c 300000000 /dev/zero | rsakit sign -k key -o signature");
    works("head -c 300000000 /dev/zero | rsakit verify -k key -s signature");
    assert_eq!(works("yes 7 | rsakit prime test | sed -n '500000{p;q}'"), "7: prime\n");
    assert_eq!(works("rsakit prime list --to 1e18 | sed -n '1000000{p;q}'"), "15485863\n");
}

#[test]
#[ignore = "needs sh"]
fn files_past_a_limit_are_refused_unread() {
    let dir = Scratch::with_key("key");
    let n = (BigUint::from(1u8) << 16384u32) + 1u8;
    let n = BASE64_URL_SAFE_NO_PAD.encode(n.to_bytes_be());
    dir.write("wide", format!(r#"{{"kty":"RSA","n":"{n}","e":"AQAB"}}"#));
    let cases = [
        ("truncate -s 67108865 long; rsakit inspect long", "64 MiB"),
        ("truncate -s 1073741825 long; rsakit encrypt -k key --jwe long", "1 GiB"),
        ("rsakit encrypt -k wide -m hello", "16384"),
    ];
    assert_refused(&dir, 32, &cases);
}

#[test]
#[ignore = "needs sh"]
fn ten_megabytes_of_tiny_items_take_little_memory() {
    let dir = Scratch::new();
    for (start, item, end, words) in [
        (r#"{"kty":"RSA","n":"DKE","e":"EQ","x5c":["#, r#""","#, r#"""]}"#, "1 MiB"),
        (r#"{"keys":["#, r#"{"kty":"RSA","n":"DKE","e":"EQ"},"#, "{}]}", "too small"),
        ("", "ssh-rsa AAAAB3NzaC1yc2EAAAABBQAAAAEj\n", "", "too small"),
        ("<RSAKeyValue><Modulus>A", "\n", "A</Modulus></RSAKeyValue>", "not a number"),
        ("308230823082\n", "30\n", "", "no key"),
    ] {
        dir.write("list", [start, &item.repeat(10_000_000 / item.len()), end].concat());
        assert_refused(&dir, 100, &[("rsakit inspect list", words)]);
    }
}

/// PKCS#8 under AES-256-CBC, with the derivation `oid` and these numbers after the salt.
fn pbes2(oid: &[u8], numbers: &[u32]) -> Vec<u8> {
    let der = |tag: u8, parts: &[&[u8]]| {
        let body = parts.concat();
        let length = if body.len() < 128 { vec![] } else { vec![0x81] };
        [vec![tag], length, vec![body.len() as u8], body].concat()
    };
    let integer = |&n: &u32| der(2, &[&rsakit::BigInt::from(n).to_signed_bytes_be()]);
    let numbers: Vec<u8> = numbers.iter().flat_map(integer).collect();
    let bytes = der(4, &[&[7; 16]]);
    let kdf = der(0x30, &[&der(6, &[oid]), &der(0x30, &[&bytes, &numbers])]);
    let cipher = der(0x30, &[&der(6, &[b"\x60\x86\x48\x01\x65\x03\x04\x01\x2a"]), &bytes]);
    let scheme = der(6, &[b"\x2a\x86\x48\x86\xf7\x0d\x01\x05\x0d"]);
    der(0x30, &[&der(0x30, &[&scheme, &der(0x30, &[&kdf, &cipher])]), &der(4, &[&[7; 64]])])
}

#[test]
#[ignore = "needs sh"]
fn costly_key_derivations_are_refused_untried() {
    const PBKDF2: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x05\x0c";
    const SCRYPT: &[u8] = b"\x2b\x06\x01\x04\x01\xda\x47\x04\x0b";
    let dir = Scratch::with_key("key");
    dir.write("pass", "pass");

    let ssh = dir.rsakit("convert key --format openssh --new-passphrase-file pass").text();
    let body: String = ssh.lines().filter(|line| !line.starts_with('-')).collect();
    let mut bcrypt = BASE64_STANDARD.decode(body).unwrap();
    let rounds = bcrypt.windows(6).position(|word| word == b"bcrypt").unwrap() + 30;
    bcrypt[rounds..][..4].copy_from_slice(&4097u32.to_be_bytes());

    let line = dir.rsakit("pubkey key --format openssh").text();
    let argon2 = |kib: u32, passes: u32| {
        let (public, salt) = (line.split_whitespace().nth(1).unwrap(), "07".repeat(16));
        format!(
            "PuTTY-User-Key-File-3: ssh-rsa\nEncryption: aes256-cbc\nComment: a\n\
             Public-Lines: 1\n{public}\nKey-Derivation: Argon2id\nArgon2-Memory: {kib}\n\
             Argon2-Passes: {passes}\nArgon2-Parallelism: 1\nArgon2-Salt: {salt}\n\
             Private-Lines: 1\n{}\nPrivate-MAC: {salt}{salt}\n",
            "A".repeat(64)
        )
    };

    for (file, words) in [
        (pbes2(PBKDF2, &[10_000_001]), "10 million"),
        (bcrypt, "4096"),
        (pbes2(SCRYPT, &[1 << 21, 8, 1]), "1 GiB"),
        (pbes2(SCRYPT, &[1 << 20, 8, 17]), "16 GiB"),
        (argon2((1 << 20) + 1, 1).into(), "1 GiB"),
        (argon2(1 << 20, 17).into(), "16 GiB"),
        // Within the limits, but not within the cap.
        (pbes2(SCRYPT, &[1 << 20, 8, 1]), "memory"),
        (argon2(1 << 20, 1).into(), "memory"),
    ] {
        dir.write("costly", file);
        assert_refused(&dir, 32, &[("rsakit sign -k costly --passphrase-file pass -m a", words)]);
    }
}

#[test]
#[ignore = "needs sh and a release build"]
fn the_dearest_key_to_recover_is_refused_at_the_limit_on_work() {
    // One huge prime with a long run of squares, from which five others must be peeled.
    let mut primes = vec![(BigUint::from(5u8) << 13165u32) + 1u8];
    let start = BigUint::from(1u8) << 643u32;
    primes.extend((0..5u8).map(|i| rsakit::prime::next(&(&start + (&start >> 9) * i)).unwrap()));
    let lcm = primes.iter().fold(BigUint::from(1u8), |lcm, p| lcm.lcm(&(p - 1u8)));
    let e = BigUint::from(65537u32);
    let [n, d] = [primes.iter().product(), e.modinv(&lcm).unwrap()]
        .map(|number| BASE64_URL_SAFE_NO_PAD.encode(number.to_bytes_be()));
    let dir = Scratch::new();
    dir.write("key", format!(r#"{{"kty":"RSA","n":"{n}","e":"AQAB","d":"{d}"}}"#));
    assert!(capped(&dir, 32, 30, "rsakit sign -k key -m m").fails(2).contains("limit"));
}

#[test]
#[ignore = "needs sh"]
fn a_jwe_takes_three_times_its_message_and_less_memory_is_an_error() {
    let dir = Scratch::with_key("key");
    let message = vec![7; 100 << 20];
    dir.write("message", &message);
    let within = |mib: u32, script: &str| {
        let script = format!("rsakit() (ulimit -v {}; exec \"$0\" \"$@\")\n{script}", mib * 1024);
        run(dir.command("sh").args(["-c", &script, RSAKIT]), b"")
    };
    for script in [
        "cat message | rsakit encrypt -k key --jwe -o token",
        "rsakit encrypt -k key --jwe message -o token --force",
        "rsakit decrypt -k key token -o opened",
        "cat token | rsakit decrypt -k key -o opened --force",
    ] {
        for mib in [50, 150, 200, 230] {
            assert!(within(mib, script).fails(2).contains("no memory"), "{mib}: {script}");
        }
        // The program itself takes the last 20.
        within(320, script).bytes();
    }
    assert!(dir.read("opened") == message);
}

#[test]
#[ignore = "needs sh"]
fn more_threads_than_fit_in_memory_still_give_the_results() {
    let dir = Scratch::new();
    for limit in ["-v 50000", "-v 200000", "-v 400000", "-v 1000000", "-d 20000"] {
        for (arguments, mark) in [("keygen -b 2048", "BEGIN"), ("prime generate -b 1024", "\n")] {
            let script = format!("ulimit {limit}; exec \"$0\" {arguments} --threads 64 --count 4");
            let text = run(dir.command("sh").args(["-c", &script, RSAKIT]), b"").text();
            assert_eq!(text.matches(mark).count(), 4, "{script}");
        }
    }
}
