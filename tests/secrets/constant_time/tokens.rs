//! Opening a JWE, whole or damaged in any part.

use rsakit::scheme::jwe;
use rsakit::{PrivateKey, internals};

use super::{assert_constant_time, assert_secret, secret_message};

/// From the action `encrypt-jwe-cbc` of `peers/messages.mjs`, for the stored key.
const CBC: &str = include_str!("../../fixtures/tokens/a256cbc.jwe");

#[test]
#[ignore = "needs valgrind and a release build"]
fn opening_a_jwe() {
    assert_constant_time(|| {
        let mut key = PrivateKey::parse(include_bytes!("../../fixtures/stored/key.pem")).unwrap();
        internals::classify_key(&mut key);
        for token in [jwe::encrypt(key.public_key(), &secret_message()).unwrap(), CBC.into()] {
            assert_secret(&jwe::decrypt(&key, &token).unwrap());
            for (dot, _) in token.match_indices('.') {
                let mut damaged = token.clone().into_bytes();
                damaged[dot + 9] = if damaged[dot + 9] == b'A' { b'B' } else { b'A' };
                let error = jwe::decrypt(&key, damaged).unwrap_err();
                assert_eq!(error.kind(), rsakit::ErrorKind::Decryption);
            }
        }
    });
}
