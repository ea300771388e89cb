//! Encryption and signatures through the library.

use rsakit::prime::Builder;
use rsakit::scheme::signature::hazmat::{PrehashSigner, PrehashVerifier};
use rsakit::scheme::signature::{Keypair, RandomizedSigner, SignatureEncoding, Signer, Verifier};
use rsakit::scheme::{Encryption, Oaep, Pss, Signature, Signing, SigningKey};
use rsakit::{BigUint, ErrorKind, Hash, PrivateKey, PublicKey};

use crate::seeded::{key, seeded};

const HASHES: [Hash; 5] = [Hash::Sha1, Hash::Sha224, Hash::Sha256, Hash::Sha384, Hash::Sha512];

/// A key with primes of these sizes, in this order, and d taken mod phi.
fn key_with_primes(sizes: &[usize]) -> PrivateKey {
    let rng = &mut seeded(1);
    // 2 mod 65537, so that the exponent has an inverse.
    let prime = |&bits| Builder::new(bits).congruent(2, 65537).rng(rng).generate().unwrap();
    let primes: Vec<_> = sizes.iter().map(prime).collect();
    let phi: BigUint = primes.iter().map(|p| p - 1u8).product();
    let d = rsakit::arith::inverse(65537, phi).unwrap();
    let public = PublicKey::new(primes.iter().product(), 65537u32.into()).unwrap();
    let primes: Vec<_> = primes.iter().map(BigUint::to_bytes_be).collect();
    PrivateKey::from_components(public, &d.to_bytes_be(), &primes).unwrap()
}

fn unusual_keys() -> Vec<PrivateKey> {
    let mut keys = vec![key(1200), key(1201), key(1202), key(1207)];
    keys.extend([&[300, 900][..], &[900, 300], &[400, 400, 400]].map(key_with_primes));
    keys
}

fn signings() -> Vec<Signing> {
    HASHES.into_iter().flat_map(|hash| [Pss::new(hash).into(), Signing::Pkcs1(hash)]).collect()
}

#[track_caller]
fn kind<T: std::fmt::Debug>(result: rsakit::Result<T>) -> ErrorKind {
    result.unwrap_err().kind()
}

#[test]
fn every_padding_carries_up_to_its_capacity_with_every_shape_of_key() {
    for key in unusual_keys() {
        let public = key.public_key();
        let oaep = HASHES.map(|hash| (Oaep::new(hash).into(), 2 * hash.size() + 2));
        for (padding, overhead) in oaep.into_iter().chain([(Encryption::Pkcs1, 11)]) {
            let capacity = padding.capacity(public).unwrap();
            assert_eq!(capacity, public.size() - overhead);
            for message in [vec![], vec![0, 1, 0], vec![0; capacity], vec![1; capacity]] {
                let sealed = public.encrypt_with(padding, &message).unwrap();
                assert_eq!(*key.decrypt_with(padding, &sealed).unwrap(), message);
                assert_ne!(sealed, public.encrypt_with(padding, &message).unwrap());
            }
            let error = public.encrypt_with(padding, &vec![0; capacity + 1]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::MessageTooLong);
            assert!(error.to_string().contains(&format!("at most {capacity} ")));
        }
    }
}

#[test]
fn oaep_fails_alike_whichever_setting_differs() {
    let key = key(1024);
    let oaep = Oaep::new(Hash::Sha256).mgf1_hash(Hash::Sha1).label(&[0, 0xff]);
    let sealed = key.public_key().encrypt_with(oaep, b"m").unwrap();
    assert_eq!(*key.decrypt_with(oaep, &sealed).unwrap(), b"m");
    let error = key.decrypt(&[0xff; 128]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Decryption);
    let sha1 = Oaep::new(Hash::Sha1).label(&[0, 0xff]);
    for other in [oaep.label(&[0]), oaep.mgf1_hash(Hash::Sha256), sha1] {
        assert_eq!(key.decrypt_with(other, &sealed).unwrap_err(), error);
    }
    assert_eq!(key.decrypt(&[0; 128]).unwrap_err(), error);
    assert_eq!(key.decrypt_with(Encryption::Pkcs1, &[0xff; 128]).unwrap_err(), error);
}

#[test]
fn a_signature_verifies_only_for_its_message_and_padding() {
    for key in unusual_keys() {
        let public = key.public_key();
        for padding in signings() {
            let signature = key.sign_with(padding, b"m").unwrap();
            for other in signings() {
                assert_eq!(public.verify_with(other, b"m", &signature).is_ok(), other == padding);
            }
            assert_eq!(
                kind(public.verify_with(padding, b"n", &signature)),
                ErrorKind::BadSignature
            );
            assert_eq!(Signing::recognize(public, &signature), Some(padding));
            let repeats = signature == key.sign_with(padding, b"m").unwrap();
            assert_eq!(repeats, matches!(padding, Signing::Pkcs1(_)));
        }
    }
}

#[test]
fn a_signature_plus_the_modulus_is_refused() {
    let key = key(1025);
    let signature = BigUint::from_bytes_be(&key.sign(b"m").unwrap());
    let shifted = (signature + key.public_key().modulus()).to_bytes_be();
    assert_eq!(kind(key.public_key().verify(b"m", &shifted)), ErrorKind::BadSignature);
}

#[test]
fn any_salt_verifies_unless_its_length_is_fixed() {
    let (key, pss) = (key(1025), Pss::default());
    let public = key.public_key();
    public.verify_with(pss.salt_length(32), b"m", &key.sign(b"m").unwrap()).unwrap();
    for length in [0, 1, 32, 94] {
        let signature = key.sign_with(pss.salt_length(length), b"m").unwrap();
        public.verify(b"m", &signature).unwrap();
        let fixed = |length| public.verify_with(pss.salt_length(length), b"m", &signature);
        assert!(fixed(length).is_ok() && fixed(length ^ 1).is_err());
    }
    for length in [95, usize::MAX] {
        assert_eq!(kind(key.sign_with(pss.salt_length(length), b"m")), ErrorKind::InvalidInput);
    }
}

#[test]
fn a_small_key_does_what_fits_and_refuses_the_rest() {
    let small = key(512);
    let signature = small.sign(b"m").unwrap();
    small.public_key().verify_with(Pss::default().salt_length(30), b"m", &signature).unwrap();
    assert_eq!(kind(small.public_key().encrypt(b"")), ErrorKind::InvalidInput);

    let public = PublicKey::new(3233u32.into(), 17u8.into()).unwrap().allow_weak();
    let toy = PrivateKey::from_components(public.clone(), &[1, 157], &[[61], [53]]).unwrap();
    for padding in signings() {
        assert_eq!(kind(toy.sign_with(padding, b"")), ErrorKind::InvalidInput);
        assert_eq!(kind(SigningKey::new(toy.clone(), padding)), ErrorKind::InvalidInput);
        assert_eq!(kind(public.verify_with(padding, b"", &[0, 1])), ErrorKind::InvalidInput);
    }
    assert_eq!(Signing::recognize(&public, &[0, 1]), None);
    assert_eq!(kind(toy.decrypt_with(Encryption::Pkcs1, &[0, 1])), ErrorKind::InvalidInput);

    let least = key_with_primes(&[42, 43]).allow_weak();
    assert_eq!(least.public_key().size(), 11);
    let sealed = least.public_key().encrypt_with(Encryption::Pkcs1, b"").unwrap();
    for block in [&sealed[..], &[0; 11]] {
        assert!(least.decrypt_with(Encryption::Pkcs1, block).unwrap().is_empty());
    }
}

#[test]
fn a_signature_without_a_salt_is_recognized() {
    let key = key(1024);
    let signature = key.sign_with(Pss::default().salt_length(0), b"m").unwrap();
    assert_eq!(Signing::recognize(key.public_key(), &signature), Some(Pss::default().into()));
}

#[test]
fn a_padding_names_its_hashes() {
    let java = Encryption::from(Oaep::default().mgf1_hash(Hash::Sha1));
    assert_eq!(java.to_string(), "OAEP and SHA-256 (MGF1 with SHA-1)");
    assert_eq!(Encryption::default().to_string(), "OAEP and SHA-256");
}

#[test]
fn a_wrong_length_gets_both_lengths_and_a_cause() {
    let key = key(1024);
    let causes = [(127, "leading zero"), (129, "sign byte"), (256, "2048 bits"), (0, "cut short")];
    for (length, cause) in causes {
        let block = vec![0; length];
        let verified = key.public_key().verify(b"", &block);
        for error in [key.decrypt(&block).unwrap_err(), verified.unwrap_err()] {
            assert_eq!(error.kind(), ErrorKind::WrongLength);
            let lengths = format!("is {length} bytes, but this 1024-bit key's are 128");
            assert!(error.to_string().ends_with(&lengths) && error.hint().unwrap().contains(cause));
        }
    }
}

#[test]
fn a_digest_stands_for_its_message() {
    let key = key(1024);
    for padding in signings() {
        let mut hasher = padding.hash().hasher();
        [b"he", b"ll"].iter().for_each(|piece| hasher.update(*piece));
        let digest = hasher.finish();
        let signature = key.sign_digest(padding, &digest).unwrap();
        key.public_key().verify_with(padding, b"hell", &signature).unwrap();
        assert_eq!(kind(key.sign_digest(padding, &digest[1..])), ErrorKind::InvalidInput);
        let outcome = key.public_key().verify_digest(padding, &digest[1..], &signature);
        assert_eq!(kind(outcome), ErrorKind::InvalidInput);
    }
}

#[test]
fn the_signature_traits_agree_with_the_methods() {
    let key = key(1024);
    let signer = SigningKey::new(key.clone(), Pss::default()).unwrap();
    let verifier = signer.verifying_key();
    key.public_key().verify(b"m", &signer.sign(b"m").to_vec()).unwrap();
    let signature = Signature::from(&key.sign(b"m").unwrap()[..]);
    assert!(verifier.verify(b"m", &signature).is_ok() && verifier.verify(b"", &signature).is_err());

    for bad in [signature.clone(), Signature::from(&[1][..])] {
        assert!(std::error::Error::source(&verifier.verify(b"", &bad).unwrap_err()).is_none());
    }

    let signature = signer.sign_prehash(&[1; 32]).unwrap();
    assert!(verifier.verify_prehash(&[1; 32], &signature).is_ok());
    assert!(verifier.verify_prehash(&[2; 32], &signature).is_err());

    let signed = |seed| signer.sign_with_rng(&mut seeded(seed), b"m");
    assert!(signed(1) == signed(1) && signed(1) != signed(2));
    verifier.verify(b"m", &signed(1)).unwrap();
}
