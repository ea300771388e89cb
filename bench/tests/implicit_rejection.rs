//! PKCS#1 v1.5 substitute messages against the vendored OpenSSL, which has them from 3.2 on.

use openssl::bn::BigNum;
use openssl::encrypt::Decrypter;
use openssl::pkey::{PKey, Private};
use openssl::rsa::{Padding, Rsa, RsaPrivateKeyBuilder};
use rsakit::scheme::Encryption;
use rsakit::{BigUint, PrivateKey};

fn for_openssl(key: &PrivateKey) -> Rsa<Private> {
    let public = key.public_key();
    let [n, e, d] = [
        &public.modulus().to_bytes_be(),
        &public.exponent().to_bytes_be(),
        &*key.private_exponent(),
    ]
    .map(|bytes| BigNum::from_slice(bytes).unwrap());
    RsaPrivateKeyBuilder::new(n, e, d).unwrap().build()
}

/// The same key with a larger d, which gives other substitutes.
fn with_another_d(key: &PrivateKey) -> PrivateKey {
    let [p, q] = [0, 1].map(|i| BigUint::from_bytes_be(&key.primes()[i]) - 1u8);
    let d = BigUint::from_bytes_be(&key.private_exponent()) + &p * &q / rsakit::arith::gcd(p, q);
    PrivateKey::from_components(key.public_key().clone(), &d.to_bytes_be(), &key.primes()).unwrap()
}

fn compare(key: &PrivateKey) {
    let (rsa, size) = (for_openssl(key), key.public_key().size());
    let mut blocks = Vec::new();
    for start in [[0, 2], [0, 1], [0, 0]] {
        for zero in [0, 2, 9, 10, 11, size - 1] {
            let mut block = vec![0x5a; size];
            block[zero] = 0;
            block[..2].copy_from_slice(&start);
            blocks.push(block);
        }
    }
    blocks.extend(
        (0..30).map(|_| (0..size).map(|i| if i > 0 { rand::random() } else { 0 }).collect()),
    );

    let theirs = PKey::from_rsa(rsa.clone()).unwrap();
    let mut decrypter = Decrypter::new(&theirs).unwrap();
    decrypter.set_rsa_padding(Padding::PKCS1).unwrap();
    for block in blocks {
        let (mut sealed, mut expected) = (vec![0; size], vec![0; size]);
        rsa.public_encrypt(&block, &mut sealed, Padding::NONE).unwrap();
        let length = decrypter.decrypt(&sealed, &mut expected).unwrap();
        let opened = key.decrypt_with(Encryption::Pkcs1, &sealed).unwrap();
        assert_eq!(*opened, expected[..length], "k = {size}");
    }
}

#[test]
fn substitutes_are_openssl_s() {
    assert!(openssl::version::number() >= 0x3020_0000);
    // At k = 138 and 266, k - 10 is a power of two, where the mask for the length grows.
    for bits in [512, 1025, 8 * 138, 2048, 2049, 8 * 265, 8 * 266, 8 * 267, 3072] {
        let key = PrivateKey::builder(bits).allow_weak(true).generate().unwrap();
        compare(&key);
        compare(&with_another_d(&key));
    }
}
