//! The standard's other methods hide and wipe their seeds and auxiliary primes too.

#[path = "../common/textbook.rs"]
mod textbook;

use rsakit::internals::{Backend, KeyInputs};
use rsakit::key::Method;
use rsakit::{BigUint, PrivateKey};
use textbook::Textbook;

use crate::wiping::Freed;

const SEED: &[u8] =
    b"\x91\x07\xc4\x5e\x2b\xf0\x68\xd3\x1a\xbd\x73\x49\xe6\x8c\x35\xaf and sixteen more";

#[test]
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
#[ignore = "needs valgrind and a release build"]
fn no_branch_or_address_depends_on_what_leads_to_a_key() {
    use crate::constant_time::{assert_constant_time, assert_secret, seeded};

    assert_constant_time(|| {
        let builder = |method| PrivateKey::builder(2048).method(method).rng(&mut seeded());
        for builder in [
            builder(Method::ProbableAuxiliary),
            builder(Method::MixedAuxiliary).exponent(3 * 65537),
            builder(Method::Provable).seed(SEED),
            builder(Method::ProvableAuxiliary).exponent(u128::MAX),
            builder(Method::Probable).primes(3),
        ] {
            builder.generate().unwrap().primes().iter().for_each(|prime| assert_secret(prime));
        }
    });
}

#[test]
fn what_leads_to_a_key_is_wiped() {
    crate::alone(&["portable", ""], || {
        let e = BigUint::from(65537u32);
        let mut textbook = Textbook::new(SEED);
        let starts = [(); 2].map(|()| textbook.construct(1024, 141, &e));
        let auxiliary =
            [1u8, 2, 3, 4].map(|k| (BigUint::from_bytes_be(&SEED[..18]) * k) | BigUint::from(1u8));
        let mut secrets = textbook.primes;
        secrets.retain(|prime| prime.bits() > 64);
        secrets.extend(auxiliary.iter().map(|start| rsakit::prime::next(&(start - 1u8)).unwrap()));
        // Its last bytes count up, and the rest stays.
        secrets.push(BigUint::from_bytes_be(SEED));

        let (planted, ()) = Freed::during(|| drop(std::hint::black_box(secrets.clone())));
        assert!(secrets.iter().all(|secret| planted.holds_number(secret)));
        let all = Backend::available();
        let backend =
            all.into_iter().find(|backend| Ok(backend.name()) == rsakit::backend()).unwrap();
        for inputs in [
            KeyInputs::Mixed(SEED.into(), Default::default(), [141; 4], starts.clone()),
            KeyInputs::Probable(auxiliary, starts),
        ] {
            let (freed, key) = Freed::during(|| inputs.key(backend, 2, 2048, &e).unwrap().unwrap());
            assert!(
                !freed.holds_key(&key) && !secrets.iter().any(|secret| freed.holds_number(secret))
            );
        }
        for builder in [
            PrivateKey::builder(2048).method(Method::ProvableAuxiliary).seed(SEED),
            PrivateKey::builder(2048).method(Method::ProbableAuxiliary),
            PrivateKey::builder(2048).primes(3),
        ] {
            let (freed, key) = Freed::during(|| builder.threads(2).generate().unwrap());
            let primes: Vec<_> = key.primes().iter().map(|p| BigUint::from_bytes_be(p)).collect();
            assert!(!freed.holds_key(&key) && !freed.holds_part_of(SEED));
            assert!(!secrets.iter().chain(&primes).any(|secret| freed.holds_number(secret)));
        }
    });
}
