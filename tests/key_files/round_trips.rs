//! Every format gives back the numbers that went in, for keys of many shapes drawn from a seed.

use rsakit::format::pkcs1::{
    DecodeRsaPrivateKey, DecodeRsaPublicKey, EncodeRsaPrivateKey, EncodeRsaPublicKey,
};
use rsakit::format::pkcs8::{DecodePrivateKey, EncodePrivateKey, LineEnding};
use rsakit::format::spki::{DecodePublicKey, EncodePublicKey};
use rsakit::format::{Encoder, Format};
use rsakit::{ErrorKind, PublicKey, arith, primality};

use super::*;

fn odd(dice: &mut Dice, bits: usize) -> BigUint {
    let middle = (2..bits).fold(BigUint::from(1u8), |n, _| n << 1 | BigUint::from(dice.below(2)));
    middle << 1 | BigUint::from(1u8)
}

/// Primes of any lengths in any order, an exponent of any width, and d mod phi or mod the lcm.
fn unusual_key(dice: &mut Dice, count: usize) -> PrivateKey {
    for _ in 0..1000 {
        let prime = |_| {
            let bits = 200 + dice.below(common::sweep(130, 400));
            std::iter::repeat_with(|| odd(dice, bits))
                .take(100_000)
                .find(primality::is_prime)
                .unwrap()
        };
        let primes: Vec<_> = (0..count).map(prime).collect();
        let (width, by_phi) = ([2, 17, 33, 65, 256][dice.below(5)], dice.below(2) == 0);
        let e = odd(dice, width);
        let order = primes.iter().map(|p| p - 1u8).fold(BigUint::from(1u8), |all, one| {
            if by_phi { all * one } else { &all * &one / arith::gcd(all, one) }
        });
        let Ok(d) = arith::inverse(e.clone(), order) else { continue };
        let public = PublicKey::new(primes.iter().product(), e).unwrap();
        let primes: Vec<_> = primes.iter().map(BigUint::to_bytes_be).collect();
        return PrivateKey::from_components(public, &d.to_bytes_be(), &primes).unwrap();
    }
    panic!("no exponent suited its primes");
}

#[test]
fn every_format_keeps_every_number() {
    use Format::{Jwk, OpenSsh, Pkcs1, Pkcs8, Spki};
    let mut dice = Dice::new(1);
    for count in [2, 2, 2, 3, 5].repeat(common::sweep(1, 5)) {
        let key = unusual_key(&mut dice, count);
        let forms = [(Pkcs8, false), (Pkcs8, true), (Pkcs1, false), (Pkcs1, true)];
        for (format, der) in forms.into_iter().chain([(OpenSsh, false), (Jwk, false)]) {
            let encoder = Encoder::new(format).der(der);
            let public = open(encoder.public_key(key.public_key()).unwrap()).unwrap();
            assert_eq!(public.public_key().as_ref(), Ok(key.public_key()));
            assert_eq!(public.format(), if format == Pkcs8 { Spki } else { format });
            if format == OpenSsh && count > 2 {
                says(&encoder.private_key(&key).unwrap_err().to_string(), "holds two");
                continue;
            }
            let entry = open(encoder.private_key(&key).unwrap()).unwrap();
            assert_eq!(numbers(&entry.private_key().unwrap()), numbers(&key), "{format}");
            assert_eq!((entry.format(), entry.warnings()), (format, vec![]));
        }
    }
}

#[test]
fn spki_never_holds_a_private_key() {
    says(&Encoder::new(Format::Spki).private_key(&key()).unwrap_err().to_string(), "only a public");
}

#[test]
fn n_e_and_d_alone_give_back_the_primes() {
    let mut dice = Dice::new(2);
    for count in [2, 2, 3, 4].repeat(common::sweep(1, 3)) {
        let mut expected = numbers(&unusual_key(&mut dice, count));
        let [n, e, d] = [0, 1, 2].map(|i| jwk_number(&expected[i]));
        let file = serde_json::json!({"kty": "RSA", "n": n, "e": e, "d": d}).to_string();
        expected[3..].sort_by(|a, b| b.cmp(a));
        assert_eq!(numbers(&PrivateKey::parse(file.as_bytes()).unwrap()), expected);
    }
}

#[test]
fn a_protected_key_opens_with_its_passphrase_alone() {
    let key = unusual_key(&mut Dice::new(3), 2);
    for (format, protection) in [
        (Format::Pkcs8, "AES-256-CBC, PBKDF2-HMAC-SHA-256 with 600000 iterations"),
        (Format::OpenSsh, "AES-256-CTR, bcrypt with 24 rounds"),
    ] {
        let write = || Encoder::new(format).passphrase(PASSPHRASE).private_key(&key).unwrap();
        let file = write();
        assert_ne!(file, write(), "the salt is fresh");
        let entry = open(&file).unwrap();
        assert_eq!(entry.protection(), Some(protection));
        assert_eq!(numbers(&entry.private_key().unwrap()), numbers(&key));
        assert_eq!(PrivateKey::parse(&file).unwrap_err().kind(), ErrorKind::PassphraseRequired);
    }
}

#[test]
fn the_ecosystems_traits_read_and_write_what_openssl_does() {
    let (key, lf) = (key(), LineEnding::LF);
    let public = key.public_key();
    let [pkcs8, pkcs1, spki, pkcs1_public] =
        ["pkcs8.pem", "pkcs1.pem", "spki.pem", "pkcs1-public.pem"].map(same);
    assert_eq!(*key.to_pkcs8_pem(lf).unwrap(), pkcs8);
    assert_eq!(*key.to_pkcs1_pem(lf).unwrap(), pkcs1);
    assert_eq!(public.to_public_key_pem(lf).unwrap(), spki);
    assert_eq!(public.to_pkcs1_pem(lf).unwrap(), pkcs1_public);
    assert_eq!(numbers(&PrivateKey::from_pkcs8_pem(&pkcs8).unwrap()), numbers(&key));
    assert_eq!(numbers(&PrivateKey::from_pkcs1_pem(&pkcs1).unwrap()), numbers(&key));
    assert_eq!(PublicKey::from_public_key_pem(&spki).unwrap(), *public);
    assert_eq!(PublicKey::from_pkcs1_pem(&pkcs1_public).unwrap(), *public);

    // Each reads only the structure that it names, and nothing after it.
    assert!(PrivateKey::from_pkcs8_der(&unarmour(&pkcs1)).is_err());
    assert!(PrivateKey::from_pkcs8_der(&[unarmour(&pkcs8), vec![0]].concat()).is_err());
    assert!(PublicKey::from_public_key_der(&unarmour(&same("certificate.pem"))).is_err());
    assert!(PrivateKey::from_pkcs8_der(&[]).is_err());
}

#[test]
fn a_pss_restriction_is_kept_or_its_loss_must_be_allowed() {
    for name in ["unusual/pss.pem", "unusual/pss-sha384.pem"] {
        let key = PrivateKey::parse(foreign(name).as_bytes()).unwrap();
        assert_eq!(*key.to_pem().unwrap(), foreign(name));
        assert!(key.to_pkcs1_der().is_err());
        for format in [Format::Pkcs1, Format::OpenSsh, Format::Jwk] {
            let encoder = Encoder::new(format);
            assert_eq!(encoder.private_key(&key).unwrap_err().kind(), ErrorKind::Restricted);
            let free = open(encoder.drop_restriction(true).private_key(&key).unwrap()).unwrap();
            assert_eq!(free.restriction(), None);
        }
    }
}
