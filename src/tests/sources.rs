//! Whatever needs randomness refuses a system whose generator fails or repeats, and has no fallback.

use super::*;
use crate::key::Method;
use crate::scheme::Encryption;
use crate::secret::random::tests::System;
use crate::{dh, primality, prime};

fn broken_systems() -> Vec<System> {
    let failing_at = |failure: usize| {
        let (mut source, mut requests) = (Stream::source(), 0..);
        Box::new(move |bytes: &mut [u8]| {
            bytes.copy_from_slice(&source.bytes(bytes.len()));
            requests.next() != Some(failure)
        })
    };
    let writing_nothing = Box::new(|_: &mut [u8]| true);
    let restarting = Box::new(|bytes: &mut [u8]| {
        bytes.copy_from_slice(&Stream::source().bytes(bytes.len()));
        true
    });
    vec![failing_at(0), failing_at(1), writing_nothing, restarting]
}

#[test]
fn a_broken_system_is_an_error() {
    let (key, mersenne) = (fixed_key(800), two_to(127) - 1u8);
    let sealed = key.public.encrypt(b"m").unwrap();
    let uses: &[&dyn Fn() -> Option<ErrorKind>] = &[
        &|| kind(PrivateKey::generate(2048)),
        &|| kind(weak_key(2048).method(Method::Provable).generate()),
        &|| kind(weak_key(512).threads(2).generate_each(2, |_| Ok(()))),
        &|| kind(prime::generate(100)),
        &|| kind(prime::next(&mersenne)),
        &|| kind(prime::Builder::new(256).generate_secret()),
        &|| kind(prime::Builder::new(100).generate_proven()),
        &|| kind(dh::Builder::new(512).allow_weak(true).generate()),
        &|| kind(primality::Test::default().run(&mersenne)),
        &|| kind(key.public.encrypt(b"m")),
        &|| kind(key.public.encrypt_with(Encryption::Pkcs1, b"m")),
        &|| kind(key.decrypt(&sealed)),
        &|| kind(key.sign(b"m")),
        #[cfg(feature = "formats")]
        &|| kind(crate::scheme::jwe::encrypt(&key.public, b"m")),
        #[cfg(feature = "formats")]
        &|| kind(crate::format::Encoder::new(crate::format::Format::Pkcs12).private_key(&key)),
    ];
    for (i, work) in uses.iter().enumerate() {
        for system in broken_systems() {
            assert_eq!(with_system(system, work), Some(ErrorKind::Random), "use {i}");
        }
    }
}
