//! Ciphertexts and signatures, in both directions, against `openssl` and Node's `crypto`.

use crate::common::{self, RSAKIT, Scratch};

const HASHES: [&str; 5] = ["sha1", "sha224", "sha256", "sha384", "sha512"];
const MESSAGE: &[u8] = b"\0\x01 any bytes \xff\r\n";

/// A folder for each shape of key, which is in the file `key`.
fn keys() -> [Scratch; 3] {
    let makers = [
        (RSAKIT, "keygen -b 2048 -o key"),
        (RSAKIT, "keygen -b 2049 -o key"),
        ("openssl", "genrsa -primes 3 -out key 2050"),
    ];
    makers.map(|(program, arguments)| {
        let scratch = Scratch::new();
        scratch.run(program, arguments, b"").bytes();
        scratch.write("peer.mjs", include_str!("../peers/messages.mjs"));
        scratch
    })
}

#[track_caller]
fn run(scratch: &Scratch, line: &str, stdin: &[u8]) -> Vec<u8> {
    let (program, arguments) = line.split_once(' ').unwrap();
    scratch.run(if program == "rsakit" { RSAKIT } else { program }, arguments, stdin).bytes()
}

#[track_caller]
fn opens(scratch: &Scratch, sender: &str, recipient: &str) {
    let opened = run(scratch, recipient, &run(scratch, sender, MESSAGE));
    assert_eq!(opened, MESSAGE, "{sender} | {recipient}");
}

/// The verifier reads the file `sig`.
#[track_caller]
fn verifies(scratch: &Scratch, signer: &str, verifier: &str) -> Vec<u8> {
    scratch.write("sig", run(scratch, signer, MESSAGE));
    run(scratch, verifier, MESSAGE)
}

#[test]
#[ignore = "needs openssl"]
fn ciphertexts_pass_to_and_from_openssl() {
    let mut settings = vec![("--padding pkcs1".to_string(), String::new())];
    for (hash, mgf1) in HASHES.into_iter().flat_map(|hash| HASHES.map(|mgf1| (hash, mgf1))) {
        let theirs = format!(
            "-pkeyopt rsa_padding_mode:oaep -pkeyopt rsa_oaep_md:{hash} \
            -pkeyopt rsa_mgf1_md:{mgf1} -pkeyopt rsa_oaep_label:00ff80"
        );
        settings.push((format!("--hash {hash} --mgf1-hash {mgf1} --label 00ff80"), theirs));
    }
    for scratch in keys() {
        for (ours, theirs) in &settings {
            let ours = |action| format!("rsakit {action} -k key {ours}");
            let theirs = |action| format!("openssl pkeyutl -{action} -inkey key {theirs}");
            opens(&scratch, &ours("encrypt --binary"), &theirs("decrypt"));
            opens(&scratch, &theirs("encrypt"), &ours("decrypt"));
        }
    }
}

#[test]
#[ignore = "needs openssl"]
fn signatures_pass_to_and_from_openssl() {
    for scratch in keys() {
        for hash in HASHES {
            for (padding, salt) in [("pkcs1", ""), ("pss", "-sigopt rsa_pss_saltlen:digest")] {
                let ours =
                    |action| format!("rsakit {action} -k key --padding {padding} --hash {hash}");
                let theirs = |action| {
                    format!("openssl dgst -{hash} {action} -sigopt rsa_padding_mode:{padding}")
                };
                let verify = format!("{} {salt}", theirs("-prverify key -signature sig"));
                verifies(&scratch, &ours("sign --binary"), &verify);
                verifies(&scratch, &theirs("-sign key -hex"), &ours("verify -s sig"));
            }
        }
    }
}

#[test]
#[ignore = "needs openssl"]
fn a_pss_key_works_as_in_openssl_and_keeps_to_its_restrictions() {
    let scratch = Scratch::new();
    let make = "openssl genpkey -algorithm RSA-PSS -out key -pkeyopt rsa_pss_keygen_md:sha384 \
        -pkeyopt rsa_pss_keygen_mgf1_md:sha1 -pkeyopt rsa_pss_keygen_saltlen:20";
    run(&scratch, make, b"");
    run(&scratch, "openssl pkey -in key -pubout -out pub", b"");
    verifies(
        &scratch,
        "rsakit sign -k key --binary",
        "openssl dgst -sha384 -verify pub -signature sig",
    );
    verifies(&scratch, "openssl dgst -sha384 -sign key", "rsakit verify -k pub -s sig");
    for command in ["sign --hash sha256", "sign --padding pkcs1", "encrypt", "encrypt --jwe"] {
        assert!(scratch.rsakit(&format!("{command} -k key -m m")).fails(2).contains("RSA-PSS key"));
    }
}

#[test]
#[ignore = "needs node and openssl"]
fn ciphertexts_and_signatures_pass_to_and_from_node() {
    for scratch in keys() {
        // Node refuses to decrypt v1.5 unless its OpenSSL has implicit rejection.
        opens(&scratch, "node peer.mjs encrypt-pkcs1 key", "rsakit decrypt -k key --padding pkcs1");
        for hash in HASHES {
            let ours = |action| format!("rsakit {action} -k key --hash {hash} --label 00ff");
            let theirs = |action| format!("node peer.mjs {action} key {hash} 00ff");
            opens(&scratch, &ours("encrypt --binary"), &theirs("decrypt"));
            opens(&scratch, &theirs("encrypt"), &ours("decrypt"));
            for padding in ["pss", "pkcs1"] {
                let ours =
                    |action| format!("rsakit {action} -k key --padding {padding} --hash {hash}");
                let theirs = |action| format!("node peer.mjs {action} key {padding} {hash} sig");
                assert_eq!(verifies(&scratch, &ours("sign --binary"), &theirs("verify")), b"true");
                verifies(&scratch, &theirs("sign"), &ours("verify -s sig"));
            }
        }
    }
}

#[test]
#[ignore = "needs node and openssl"]
fn jwe_passes_to_and_from_node() {
    for scratch in keys() {
        opens(&scratch, "rsakit encrypt -k key --jwe", "node peer.mjs decrypt-jwe key");
        for alg in ["RSA-OAEP", "RSA-OAEP-256"] {
            for bits in [128, 192, 256] {
                for action in ["encrypt-jwe", "encrypt-jwe-cbc"] {
                    let sender = format!("node peer.mjs {action} key {alg} {bits}");
                    opens(&scratch, &sender, "rsakit decrypt -k key");
                }
            }
        }
    }
}

#[test]
#[ignore = "needs util-linux's script, for a terminal"]
fn binary_is_not_sent_to_a_terminal() {
    let scratch = Scratch::new();
    run(&scratch, "rsakit keygen -b 2048 -o key", b"");
    run(&scratch, "rsakit encrypt -k key -o text", b"two\r\nlines");
    run(&scratch, "rsakit encrypt -k key -o escape", b"\x1b[2J");
    let on_terminal = |arguments: &str| {
        let line = format!("'{RSAKIT}' {arguments}");
        let run = common::run(scratch.command("script").args(["-qec", &line, "/dev/null"]), b"");
        (run.status, String::from_utf8(run.stdout).unwrap().replace('\r', ""))
    };
    assert_eq!(on_terminal("decrypt -k key text"), (Some(0), "two\nlines\n".into()));
    for command in ["decrypt escape", "encrypt -m m --binary", "sign -m m --binary"] {
        let (status, shown) = on_terminal(&format!("{command} -k key"));
        assert!(status == Some(2) && shown.contains("not sent to a terminal"), "{shown}");
    }
}
