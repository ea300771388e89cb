//! Every private operation is blinded by a new random number, and checked before it is released.

use super::*;
use crate::scheme::signature::RandomizedSigner;
use crate::scheme::{Encryption, Pss, Signing, SigningKey};
use crate::{Hash, PrivateKey};

/// Performs a private operation, and gives the number that it was on.
type Operation<'a> = Box<dyn Fn() -> Result<BigUint> + 'a>;

/// Each operation, and how many generators it seeds from the system before that of its blind.
fn operations(key: &PrivateKey) -> Vec<(Operation<'_>, usize)> {
    let (n, e) = (key.public.modulus(), key.public.exponent());
    let signed = |signature: &[u8]| BigUint::from_bytes_be(signature).modpow(e, n);
    let mut all: Vec<(Operation<'_>, usize)> = Vec::new();
    for padding in [Pss::default().into(), Signing::Pkcs1(Hash::Sha256)] {
        all.push((Box::new(move || Ok(signed(&key.sign_with(padding, b"m")?))), 1));
    }
    let salted_by_the_caller = move || {
        let signer = SigningKey::new(key.clone(), Pss::default())?;
        // The trait's error hides its cause.
        let signature = signer.try_sign_with_rng(&mut Stream::new([2; 32]).0, b"m");
        Ok(signed(signature.map_err(|_| crate::Error::new(ErrorKind::Fault, ""))?.as_ref()))
    };
    all.push((Box::new(salted_by_the_caller), 0));
    for padding in [Encryption::default(), Encryption::Pkcs1] {
        let sealed = with_model_system(|| key.public.encrypt_with(padding, b"m").unwrap());
        let open =
            move || key.decrypt_with(padding, &sealed).map(|_| BigUint::from_bytes_be(&sealed));
        all.push((Box::new(open), 0));
    }
    #[cfg(feature = "formats")]
    {
        use crate::scheme::jwe;
        let token = with_model_system(|| jwe::encrypt(&key.public, b"m").unwrap());
        let sealed = BigUint::from_bytes_be(&super::paddings::part(&token, 1));
        all.push((Box::new(move || jwe::decrypt(key, &token).map(|_| sealed.clone())), 1));
    }
    #[cfg(feature = "hazmat")]
    {
        let block = vec![7; key.public.size()];
        let raw = move || crate::hazmat::private_operation(key, &block).map(|x| signed(&x));
        all.push((Box::new(raw), 0));
    }
    all
}

#[test]
fn the_secret_powers_see_only_a_blinded_number() {
    let key = fixed_key(800);
    let (n, e) = (key.public.modulus(), key.public.exponent());
    for (operation, before) in operations(&key) {
        let mut system = Stream::source();
        for (x, powers) in with_model_system(|| [1, 4, 8].map(|lanes| watching(lanes, &operation)))
        {
            let r = (0..=before).map(|_| system.next_call()).last().unwrap().share_of(n, n.bits());
            let blinded = x.unwrap() * r.modpow(e, n);
            assert!(powers.len() >= 2);
            assert!(powers.iter().all(|power| power.base == &blinded % &power.modulus));
        }
    }
}

#[test]
fn a_wrong_power_releases_nothing() {
    let key = fixed_key(800);
    for (operation, _) in operations(&key) {
        for (lanes, prime) in [(4, 0), (4, 1), (8, 0), (8, 1)] {
            let spoil = only_nth(prime, |_| true);
            let (result, _) = with_model_system(|| spoiling(lanes, spoil, &operation));
            assert_eq!(kind(result), Some(ErrorKind::Fault));
        }
    }
}
