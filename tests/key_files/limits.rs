//! Files past the limits are refused as they are parsed, before any work that they ask for.

use rsakit::ErrorKind;

use super::*;

fn tlv(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [&[tag, content.len() as u8], &content[..]].concat()
}

/// Protected PKCS#8 under AES-256, with the derivation of this identifier and these settings.
fn pbes2(kdf: &[u8], settings: &[u64]) -> Vec<u8> {
    let integers: Vec<_> = settings.iter().flat_map(|n| tlv(2, &[&n.to_be_bytes()])).collect();
    let kdf = tlv(0x30, &[&tlv(6, &[kdf]), &tlv(0x30, &[&tlv(4, &[&[1; 8]]), &integers])]);
    let aes = tlv(0x30, &[b"\x06\x09\x60\x86\x48\x01\x65\x03\x04\x01\x2a", &tlv(4, &[&[2; 16]])]);
    let oid = b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x05\x0d";
    let content = [tlv(0x30, &[oid, &tlv(0x30, &[&kdf, &aes])]), tlv(4, &[&[3; 32]])].concat();
    [&[0x30, 0x81, content.len() as u8], &content[..]].concat()
}

fn pbkdf2(iterations: u64) -> Vec<u8> {
    pbes2(b"\x2a\x86\x48\x86\xf7\x0d\x01\x05\x0c", &[iterations])
}

fn scrypt(n: u64, r: u64, p: u64) -> Vec<u8> {
    pbes2(b"\x2b\x06\x01\x04\x01\xda\x47\x04\x0b", &[n, r, p])
}

fn bcrypt(rounds: u32) -> Vec<u8> {
    let mut bytes = unarmour(&same("openssh-ctr"));
    // After the name come two lengths and the salt.
    let at = bytes.windows(6).position(|name| name == b"bcrypt").unwrap() + 6 + 8 + 16;
    bytes[at..at + 4].copy_from_slice(&rounds.to_be_bytes());
    bytes
}

fn argon2(kib: u64, passes: u64) -> Vec<u8> {
    let file = same("ppk3-argon2.ppk").replace("Memory: 64", &format!("Memory: {kib}"));
    file.replace("Passes: 2", &format!("Passes: {passes}")).into()
}

#[track_caller]
fn past(bytes: impl AsRef<[u8]>, limit: &str) {
    let error = KeyFile::parse(bytes.as_ref()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded, "{error}");
    says(&error.to_string(), limit);
}

#[test]
fn key_derivations_are_taken_up_to_their_limits_and_no_further() {
    for within in [pbkdf2(10_000_000), bcrypt(4096), scrypt(1 << 20, 8, 16), argon2(1 << 20, 16)] {
        assert!(KeyFile::parse(&within).unwrap().entries()[0].is_locked());
    }
    past(pbkdf2(10_000_001), "10 million");
    past(pbkdf2(u64::MAX), "10 million");
    past(bcrypt(4097), "4096 rounds");
    past(argon2((1 << 20) + 1, 1), "1 GiB");
    past(argon2(1 << 20, 17), "16 GiB");
    past(argon2(u64::MAX, u64::MAX), "1 GiB");
    for (n, r, p) in [(1 << 21, 8, 1), (1 << 20, 8, 17), (1 << 62, 1 << 62, 1), (2, 1 << 22, 2)] {
        past(scrypt(n, r, p), "1 GiB");
    }
}

#[test]
fn impossible_settings_are_damage() {
    for file in
        [pbkdf2(0), bcrypt(0), scrypt(3, 8, 1), scrypt(2, 0, 1), argon2(1, 1), argon2(64, 0)]
    {
        says(&KeyFile::parse(&file).unwrap_err().to_string(), "impossible");
    }
}

#[test]
fn a_key_may_have_16384_bits_and_no_more() {
    let of = |bits: usize| {
        let n = jwk_number(&((BigUint::from(1u8) << bits) - 1u8));
        format!(r#"{{"kty":"RSA","n":{n},"e":"AQAB"}}"#)
    };
    assert_eq!(open(of(16384)).unwrap().public_key().unwrap().bits(), 16384);
    past(of(16385), "16384");
}

#[test]
#[ignore = "slow"]
fn a_file_may_have_64_mib_and_no_more() {
    let mut bytes = same("spki.pem").into_bytes();
    bytes.resize(64 << 20, b'\n');
    assert_eq!(open(&bytes).unwrap().public_key().unwrap().ssh_fingerprint(), FINGERPRINT);
    bytes.push(b'\n');
    past(&bytes, "64 MiB");

    let scratch = Scratch::new();
    std::fs::File::create(scratch.path("huge")).unwrap().set_len(1 << 36).unwrap();
    says(&scratch.rsakit("inspect huge").fails(2), "64 MiB");
    says(&scratch.run(common::RSAKIT, "inspect -", &bytes).fails(2), "64 MiB");
}

/// At this size, a search that went back over its text for each piece would not end.
#[test]
#[ignore = "slow"]
fn repeated_starts_of_keys_take_linear_time() {
    for piece in [
        "{",
        "{\"a\":",
        "{\"kty\":[",
        "\\",
        "\" ",
        "-----BEGIN A-----",
        "-----BEGIN KEY-----\nMIIE",
        "PuTTY-User-Key-File-3: ",
        "ssh-rsa AAAAB3NzaC1yc2EAAAAD ",
        "MIT/////AgEAMA0G ",
        "QUFBQUFBQUFBQUFB ",
        "308230823082 ",
        "<RSAKeyValue>",
        "<RSAKeyValue><!-- >",
        "MIACAQMwgDCAMIAwgDCAMIAwgDCAMIAw.",
    ] {
        assert!(
            KeyFile::parse(piece.repeat((2 << 20) / piece.len()).as_bytes()).is_err(),
            "{piece}"
        );
    }
}

/// A DER value of any length.
fn long(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [&[tag, 0x84], &(content.len() as u32).to_be_bytes()[..], &content].concat()
}

/// A value under `[0]`, after an identifier that starts with 1.2.840.113549.1.
fn typed(oid: &[u8], value: &[u8]) -> Vec<u8> {
    long(0x30, &[&tlv(6, &[b"\x2a\x86\x48\x86\xf7\x0d\x01", oid]), &long(0xa0, &[value])])
}

fn pkcs7(certificates: &[u8]) -> Vec<u8> {
    let head = b"\x02\x01\x01\x31\0\x30\0";
    typed(&[7, 2], &long(0x30, &[head, &long(0xa0, &[certificates]), b"\x31\0"]))
}

fn pkcs12(bags: &[u8]) -> Vec<u8> {
    let data = |content: &[u8]| typed(&[7, 1], &long(4, &[&long(0x30, &[content])]));
    long(0x30, &[b"\x02\x01\x03", &data(&data(bags))])
}

/// It has every field of a certificate, and nothing in any of them.
const TINY_CERTIFICATE: &[u8] =
    b"\x30\x13\x30\x0d\x02\x01\x01\x30\0\x30\0\x30\0\x30\0\x30\0\x30\0\x03\0";

/// Each list ends in damage, which would be the error if the limit waited for the list's end.
#[test]
fn a_container_of_tiny_items_is_refused_before_its_end() {
    let many = |item: &[u8]| [item.repeat(20_000), vec![0x30]].concat();
    let certificate = typed(&[9, 22, 1], &tlv(4, &[TINY_CERTIFICATE]));
    past(pkcs7(&many(TINY_CERTIFICATE)), "too small");
    past(pkcs12(&many(&typed(&[12, 10, 1, 3], &certificate))), "too small");
    past(pkcs12(&many(&typed(&[12, 10, 1, 1], b"\x30\0"))), "too small");
}

#[test]
fn a_file_of_tiny_items_is_refused_whole() {
    let toy = |more: &str| format!(r#"{{"kty":"RSA","n":"DKE","e":"EQ"{more}}}"#);
    let members: String = (100..200).map(|name| format!(r#","{name}":0"#)).collect();
    let chain = vec![BASE64_STANDARD.encode(TINY_CERTIFICATE); 1000];
    for list in [
        toy("").repeat(40_000),
        toy(&members).repeat(2000),
        toy(&format!(r#","x5c":{chain:?}"#)).repeat(20),
        "ssh-rsa AAAAB3NzaC1yc2EAAAABBQAAAAEj\n".repeat(50_000),
        "--BEGIN KEY-\n--END KEY-\n".repeat(30_000),
        "--BEGIN KEY-\nDEK-Info:DES-CBC,0000000000000000\nAAAAAAAAAAA=\n--END KEY-\n"
            .repeat(10_000),
        "<RSAKeyPair></RSAKeyPair>".repeat(30_000),
        "PuTTY-User-Key-File-".repeat(30_000),
        BASE64_STANDARD.encode(r#"{"kty":"a"}"#.repeat(30_000)),
    ] {
        past(same("spki.pem") + &list, "too small");
    }
    past(TINY_CERTIFICATE.repeat(10_000), "too small");
    assert_eq!(KeyFile::parse(toy("").repeat(5000).as_bytes()).unwrap().entries().len(), 5000);
}

#[test]
#[ignore = "slow"]
fn a_file_may_have_250000_real_keys_and_no_more() {
    let of = |count: usize| same("spki.pem") + &foreign("refused/ed25519.pub").repeat(count - 1);
    assert_eq!(KeyFile::parse(of(250_000).as_bytes()).unwrap().skipped().len(), 249_999);
    past(of(250_001), "250000 keys");
    let bundle = pkcs7(&unarmour(&same("certificate.pem")).repeat(20_000));
    assert_eq!(KeyFile::parse(&bundle).unwrap().entries().len(), 20_000);
}

#[test]
fn a_jwk_may_have_1_mib_whichever_member_fills_it() {
    for member in ["x5c", "key_ops", "alg", "oth", "other"] {
        let mut jwk = jwk();
        jwk[member] = vec!["a"; 270_000].into();
        past(jwk.to_string(), "1 MiB for one JWK");
    }
    let mut jwk = jwk();
    jwk["other"] = "a".repeat(1_000_000).into();
    assert_eq!(PrivateKey::parse(jwk.to_string().as_bytes()), Ok(key()));
}

#[test]
fn one_call_runs_at_most_four_key_derivations() {
    let copies = |count| same("pbkdf2-aes256.pem").repeat(count);
    assert_eq!(PrivateKey::parse_with_passphrase(copies(4).as_bytes(), PASSPHRASE), Ok(key()));
    let error = PrivateKey::parse_with_passphrase(copies(5).as_bytes(), PASSPHRASE).unwrap_err();
    says(&error.to_string(), "limit of 4 protected keys");
}

/// A JWK with only n, e and d, and its d.
fn without_primes(n: &BigUint, order: BigUint) -> (String, BigUint) {
    let d = rsakit::arith::inverse(65537, order).unwrap();
    let [n, d_text] = [n, &d].map(jwk_number);
    (format!(r#"{{"kty":"RSA","n":{n},"e":"AQAB","d":{d_text}}}"#), d)
}

#[test]
fn a_key_may_have_32_primes_or_5_if_they_must_be_worked_out() {
    let next = |p: &BigUint| rsakit::prime::next(p).ok();
    let all: Vec<_> = std::iter::successors(next(&(1u64 << 40).into()), next).take(33).collect();
    for count in [5, 6, 32, 33] {
        let (primes, n) = (&all[..count], all[..count].iter().product());
        let (file, d) = without_primes(&n, primes.iter().map(|p| p - 1u8).product());
        let recovered = PrivateKey::parse(file.as_bytes()).map_err(|error| error.kind());
        let expected = |most| if count <= most { Ok(count) } else { Err(ErrorKind::LimitExceeded) };
        assert_eq!(recovered.map(|key| key.primes().len()), expected(5));

        let public = rsakit::PublicKey::new(n, 65537u32.into()).unwrap();
        let primes: Vec<_> = primes.iter().map(BigUint::to_bytes_be).collect();
        let given = PrivateKey::from_components(public, &d.to_bytes_be(), &primes);
        let reread = |key: PrivateKey| PrivateKey::parse(key.to_pem().unwrap().as_bytes()).unwrap();
        assert_eq!(given.map(|key| reread(key).primes().len()).map_err(|e| e.kind()), expected(32));
    }
}

#[test]
fn a_repeated_prime_is_found_without_trying_bases_in_vain() {
    let p = (BigUint::from(1u8) << 4423u32) - 1u8;
    for (power, words) in [(2, "two of its primes are equal"), (3, "distinct primes")] {
        let (file, _) = without_primes(&p.pow(power), p.pow(power - 1) * (&p - 1u8));
        says(&open(file).unwrap_err().to_string(), words);
    }
    // In this sound key, too, a prime divides de - 1.
    let (file, _) = without_primes(&(1019u32 * 2039).into(), (2u32 * 509 * 1019).into());
    assert_eq!(
        numbers(&open(file).unwrap().private_key().unwrap())[3..],
        [2039u32.into(), 1019u32.into()]
    );
}
