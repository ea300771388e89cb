//! Making, checking, writing and reading Diffie-Hellman parameters.

use rsakit::ErrorKind;
use rsakit::dh::{Builder, Parameters, Verdict};

use super::*;

#[test]
fn the_generator_has_prime_order() {
    for (bits, g) in [(512, 2), (513, 5)] {
        let builder = Builder::new(bits).generator(g).allow_weak(true).rng(&mut seeded(1));
        for made in builder.iter().take(2) {
            let made = made.unwrap();
            let p = made.prime();
            assert_eq!(
                (made.bits(), made.generator(), made.check()),
                (bits, &g.into(), Verdict::Sound)
            );
            assert_eq!(made.generator().modpow(&(p >> 1), p), big(1));
        }
    }
}

#[test]
fn bad_settings_are_refused() {
    let refusal = |builder: Builder| builder.generate().unwrap_err().kind();
    assert_eq!(refusal(Builder::new(2047)), ErrorKind::WeakKey);
    assert_eq!(refusal(Builder::new(511).allow_weak(true)), ErrorKind::LimitExceeded);
    assert_eq!(refusal(Builder::new(8193)), ErrorKind::LimitExceeded);
    assert_eq!(refusal(Builder::new(2048).generator(3)), ErrorKind::InvalidInput);
    assert_eq!(refusal(Builder::new(8192).cancel_when(|| true)), ErrorKind::Cancelled);
}

#[test]
fn verdicts_agree_with_a_plain_sieve() {
    let prime = plain_sieve(20_000);
    for p in 0..20_000usize {
        for g in [0, 1, 2, p.saturating_sub(2), p.saturating_sub(1), p] {
            let expected = match () {
                () if !prime[p] => Verdict::NotPrime,
                () if !prime[p / 2] => Verdict::NotSafe,
                () if !(2..p - 1).contains(&g) => Verdict::BadGenerator,
                () => Verdict::Sound,
            };
            assert_eq!(Parameters::new(p.into(), g.into()).unwrap().check(), expected, "{p} {g}");
        }
    }
}

#[test]
#[cfg(feature = "formats")]
fn both_kinds_of_file_are_written_and_read() {
    let parameters = Parameters::new(big(167), big(5)).unwrap();
    let line = parameters.to_moduli_line(std::time::Duration::from_secs(951_782_401)).unwrap();
    assert_eq!(line, "20000229000001 2 6 64 7 5 A7");
    assert_eq!(Parameters::from_moduli_line(&line).as_ref(), Ok(&parameters));
    for (from, to) in
        [(" 2 ", " 4 "), (" 7 ", " 8 "), ("A7", "A_7"), ("A7", "A7 0"), (" 64", ""), ("64", "x")]
    {
        assert!(Parameters::from_moduli_line(&line.replace(from, to)).is_err(), "{to}");
    }

    assert_eq!(
        parameters.to_pem().unwrap(),
        "-----BEGIN DH PARAMETERS-----\nMAcCAgCnAgEF\n-----END DH PARAMETERS-----\n"
    );
}
