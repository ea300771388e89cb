//! What only the inside can set up: forged blocks, and keys with chosen restrictions.

use super::*;
use crate::key::public::PssLimits;
use crate::scheme::Encryption;

fn key(bits: usize) -> PrivateKey {
    PrivateKey::builder(bits).allow_weak(true).generate().unwrap()
}

fn kind<T>(result: Result<T>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

#[test]
fn no_bit_of_a_block_is_free() {
    for bits in [520, 521, 522] {
        let key = key(bits);
        for padding in [Pss::new(Hash::Sha1).into(), Signing::Pkcs1(Hash::Sha1)] {
            let signature = key.sign_with(padding, b"m").unwrap();
            let sound = recover(&key.public, &signature).unwrap().unwrap();
            for bit in 0..8 * sound.len() {
                let mut forged = sound.clone();
                forged[bit / 8] ^= 1 << (bit % 8);
                let forged = Limbs::from_be_bytes(&forged);
                if key.public.holds(&forged) {
                    let (backend, mut random) = (Backend::current(), Random::from_seed(&[0; 32]));
                    let signed = key.apply(&forged, backend.unwrap(), &mut random).unwrap();
                    let signature = block::publish(&key.public, &signed);
                    let outcome = key.public.verify_with(padding, b"m", &signature);
                    assert_eq!(kind(outcome), Some(ErrorKind::BadSignature), "{bits} {bit}");
                }
            }
        }
    }
}

#[test]
fn the_bit_above_a_pss_encoding_must_be_clear() {
    for bits in [520, 521, 522] {
        let key = key(bits);
        let mut block = recover(&key.public, &key.sign(b"m").unwrap()).unwrap().unwrap();
        let layout = Pss::default().layout(&key.public).unwrap();
        assert!(layout.decode(&block).is_some());
        block[0] |= 1 << ((bits - 1) % 8);
        assert!(layout.decode(&block).is_none());
    }
}

#[test]
fn a_pss_key_keeps_to_its_restrictions() {
    let plain = key(1024);
    let mut key = plain.clone();
    let limits = PssLimits { hash: Hash::Sha384, mgf1_hash: Hash::Sha1, salt_length: 24 };
    key.public.usage = Usage::Pss(Some(limits));
    let own = Pss::new(Hash::Sha384).mgf1_hash(Hash::Sha1);

    let signature = key.sign(b"m").unwrap();
    key.public.verify(b"m", &signature).unwrap();
    plain.public.verify_with(own.salt_length(24), b"m", &signature).unwrap();
    let salted = |length| plain.sign_with(own.salt_length(length), b"m").unwrap();
    key.public.verify(b"m", &salted(25)).unwrap();
    assert_eq!(kind(key.public.verify(b"m", &salted(23))), Some(ErrorKind::BadSignature));

    let others = [Pss::default(), own.mgf1_hash(Hash::Sha384), own.salt_length(23)];
    for padding in others.map(Signing::from).into_iter().chain([Signing::Pkcs1(Hash::Sha384)]) {
        assert_eq!(kind(key.sign_with(padding, b"m")), Some(ErrorKind::Restricted));
        let signature = plain.sign_with(padding, b"m").unwrap();
        let outcome = key.public.verify_with(padding, b"m", &signature);
        assert_eq!(kind(outcome), Some(ErrorKind::Restricted));
    }

    key.public.usage = Usage::Pss(Some(PssLimits { salt_length: usize::MAX, ..limits }));
    assert_eq!(kind(key.sign(b"m")), Some(ErrorKind::InvalidInput));
}

#[test]
fn a_pss_key_without_parameters_signs_with_any_hash_and_does_nothing_else() {
    let mut key = key(1024);
    let sealed = key.public.encrypt(b"m").unwrap();
    key.public.usage = Usage::Pss(None);
    for pss in Hash::ALL.map(Pss::new) {
        key.public.verify_with(pss, b"m", &key.sign_with(pss, b"m").unwrap()).unwrap();
    }
    let restricted = Some(ErrorKind::Restricted);
    assert_eq!(kind(key.sign_with(Signing::Pkcs1(Hash::Sha256), b"m")), restricted);
    for padding in [Encryption::default(), Encryption::Pkcs1] {
        assert_eq!(kind(key.public.encrypt_with(padding, b"m")), restricted);
        assert_eq!(kind(key.decrypt_with(padding, &sealed)), restricted);
    }
}
