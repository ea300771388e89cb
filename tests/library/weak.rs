//! A key that cannot protect makes and verifies nothing, unless it is allowed to.

use rsakit::scheme::{Encryption, Pss, Signing, SigningKey, VerifyingKey};
use rsakit::{BigUint, ErrorKind, Hash, PrivateKey, PublicKey};

use crate::seeded::key;

/// The same key as a program would get it from a file.
fn reloaded(key: &PrivateKey) -> PrivateKey {
    PrivateKey::from_primes(&key.primes(), key.public_key().exponent().clone()).unwrap()
}

/// How each call that makes or verifies something ends. `signature` is of "m".
fn outcomes(key: &PrivateKey, signature: &[u8]) -> Vec<Option<ErrorKind>> {
    let public = key.public_key();
    let errors = vec![
        public.check_strength().err(),
        public.encrypt(b"m").err(),
        public.encrypt_with(Encryption::Pkcs1, b"m").err(),
        key.sign(b"m").err(),
        key.sign_digest(Signing::Pkcs1(Hash::Sha256), &[0; 32]).err(),
        public.verify(b"m", signature).err(),
        SigningKey::new(key.clone(), Pss::default()).err(),
        VerifyingKey::new(public.clone(), Pss::default()).err(),
        #[cfg(feature = "formats")]
        rsakit::scheme::jwe::encrypt(public, b"m").err(),
        #[cfg(feature = "hazmat")]
        rsakit::hazmat::public_operation(public, signature).err(),
        #[cfg(feature = "hazmat")]
        rsakit::hazmat::private_operation(key, signature).err(),
    ];
    errors.into_iter().map(|error| error.map(|error| error.kind())).collect()
}

#[test]
fn below_1024_bits_a_key_only_decrypts() {
    for (bits, outcome) in [(1023, Some(ErrorKind::WeakKey)), (1024, None)] {
        let made = key(bits);
        let (loaded, signature) = (reloaded(&made), made.sign(b"m").unwrap());
        assert!(outcomes(&loaded, &signature).iter().all(|found| *found == outcome), "{bits}");
        assert_eq!(*loaded.decrypt(&made.public_key().encrypt(b"m").unwrap()).unwrap(), *b"m");
        assert_eq!(loaded, made);
        for allowed in [made, loaded.allow_weak()] {
            assert!(outcomes(&allowed, &signature).iter().all(Option::is_none), "{bits}");
        }
    }
}

#[test]
fn every_factor_below_752_is_found() {
    let large_prime: BigUint = (BigUint::from(1u8) << 1279) - 1u8;
    for factor in (3..752u32).step_by(2).chain([757]) {
        let key = PublicKey::new(&large_prime * factor, 65537u32.into()).unwrap();
        let outcome = key.encrypt(b"m").err().map(|error| error.kind());
        assert_eq!(outcome, (factor < 752).then_some(ErrorKind::WeakKey), "{factor}");
    }
}

#[cfg(feature = "formats")]
#[test]
fn a_file_does_not_keep_the_allowance() {
    let key = PrivateKey::parse(key(512).to_pem().unwrap().as_bytes()).unwrap();
    assert_eq!(key.sign(b"m").unwrap_err().kind(), ErrorKind::WeakKey);
}
