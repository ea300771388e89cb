//! Each source of candidates is held to the model at many sizes, long and odd ones too.
//!
//! Finding a long prime would take too long, so these tests stop at the candidates. They draw from
//! each source directly, and then watch which number each builder tests first.

use std::iter::repeat_with;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use super::model::{Wheel, first_from, is_prime};
use super::textbook::Textbook;
use super::*;
use crate::key::Method;
use crate::prime::Builder;
use crate::search::sources::Source;
use crate::search::sources::fresh::Fresh;
use crate::search::sources::progression::Progression;
use crate::search::sources::safe::Safe;
use crate::search::sources::seeded::Drbg;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;

const SEED: [u8; 32] = [3; 32];

/// Every size up to that of a 4096-bit key's primes and a word more. Above that, the usual sizes,
/// their neighbours, and sizes that end at each place in a word.
fn sizes() -> impl Iterator<Item = usize> {
    let usual = (3..=16).flat_map(|k| [1024 * k - 1, 1024 * k, 1024 * k + 1]);
    (256..=2112).chain(usual).chain((2113..16384).step_by(193)).filter(|&bits| bits <= 16384)
}

/// Asserts that the first candidates of `source` are those of `model`.
#[track_caller]
fn assert_draws(mut source: impl Source, mut model: impl FnMut() -> BigUint) {
    let bits = source.terms().bits;
    let mut p = Limbs::zero(bits.div_ceil(64));
    for _ in 0..3 {
        assert!(source.draw(&mut p) && p.to_biguint_vartime() == model(), "{bits} bits");
    }
}

#[test]
fn fresh_candidates() {
    let random = || Random::from_seed(&SEED);
    for bits in sizes() {
        let sources = [
            (Fresh::odd(random(), bits), (1, 1)),
            (Fresh::secret(random(), bits), (2, 2)),
            (Fresh::for_key(random(), bits, 2), (2, 2)),
            (Fresh::for_key(random(), bits, 3 + bits % 3), (2, 3)),
        ];
        for (source, set_bits) in sources {
            let mut model = Stream::new(SEED);
            assert_draws(source, || model.first(bits, set_bits, |_| true));
        }
    }
}

#[test]
fn safe_candidates() {
    let wheel = Wheel::new();
    for bits in sizes() {
        let mut model = Stream::new(SEED);
        let mut candidates = wheel.candidates(&mut model, bits);
        assert_draws(Safe::new(Random::from_seed(&SEED), bits), || candidates.next().unwrap());
    }
}

#[test]
fn progressions() {
    let mut random = Stream::new(SEED);
    for bits in sizes() {
        let (mut next, step) = (random.bits(bits - 2) * 2u8 + 1u8, random.bits(bits - 4) * 2u8);
        let [first, stride] = [&next, &step].map(Limbs::from_biguint);
        assert_draws(Progression::new(&first, &stride, bits, 3, 1), || {
            next += &step;
            &next - &step
        });
    }
}

/// HMAC_DRBG (SP 800-90A, 10.1.2), used as C2SP det-keygen says.
#[test]
fn seeded_candidates() {
    let hmac = |key: &[u8], parts: &[&[u8]]| {
        let mac = Hmac::<Sha256>::new_from_slice(key).unwrap().chain_update(parts.concat());
        mac.finalize().into_bytes().to_vec()
    };
    for bits in sizes().filter(|bits| (1024..=8192).contains(bits) && bits % 8 == 0) {
        let (mut k, mut v) = (vec![0; 32], vec![1; 32]);
        for separator in [0, 1] {
            let size = (2 * bits as u16).to_be_bytes();
            k = hmac(&k, &[&v, &[separator], &SEED, b"det RSA key gen", &size]);
            v = hmac(&k, &[&v]);
        }
        assert_draws(Drbg::new(&SEED, 2 * bits), || {
            let mut bytes = Vec::new();
            while bytes.len() < bits / 8 {
                v = hmac(&k, &[&v]);
                bytes.extend(&v);
            }
            k = hmac(&k, &[&v, &[0]]);
            v = hmac(&k, &[&v]);
            BigUint::from_bytes_be(&bytes[..bits / 8]) | (two_to(bits - 2) * 3u8 + 7u8)
        });
    }
}

/// These draws give the members of a range, the start of a search, the bases and the blinds.
#[test]
fn numbers_below_a_bound() {
    let (mut random, mut model) = (Random::from_seed(&SEED), Stream::new(SEED));
    for bits in (2..256).chain(sizes()) {
        let bound = two_to(bits - 1) + two_to(bits / 2) - 1u8;
        assert!(random.below_vartime(&bound) == model.below(&bound), "{bits} bits");
        let secret = random.below(&Limbs::from_biguint(&bound)).to_biguint_vartime();
        assert!(secret == model.share_of(&bound, bound.bits()), "{bits} bits");
    }
}

/// The first number of `bits` bits that `search` tests. The search is then cancelled.
fn first_tested<T>(bits: usize, search: impl FnOnce(&AtomicBool) -> Result<T>) -> BigUint {
    let (cancel, is_wanted) = (Arc::new(AtomicBool::new(false)), move |power: &Power| {
        power.modulus.bits() == bits as u64
    });
    let flag = cancel.clone();
    let look = move |power: &Power| {
        flag.fetch_or(is_wanted(power), Relaxed);
        false
    };
    let (_, powers) = with_model_system(|| spoiling(1, look, || search(&cancel)));
    powers.into_iter().find(is_wanted).unwrap().modulus
}

/// Asserts that `tested` is one of the first `candidates`. Trial division rejected those before it.
#[track_caller]
fn assert_among(tested: BigUint, candidates: impl Iterator<Item = BigUint>) {
    assert!(candidates.take(1000).any(|p| p == tested), "{} bits", tested.bits());
}

const LONG_SIZES: [usize; 4] = [701, 1025, 1536, 2111];

#[test]
fn the_builders_of_keys_use_those_sources() {
    let (wheel, source) = (Wheel::new(), || Stream::root().split().split());
    for bits in LONG_SIZES {
        for primes in [2, 3] {
            let key = weak_key(primes * bits).primes(primes);
            let (tested, mut model) = (first_tested(bits, |c| key.cancel(c).generate()), source());
            assert_among(tested, repeat_with(|| model.first(bits, (2, primes), |_| true)));
        }
        let tested =
            first_tested(bits, |c| weak_key(2 * bits).safe_primes(true).cancel(c).generate());
        assert_among(tested, wheel.candidates(&mut source(), bits));
    }
}

#[test]
fn the_builders_of_primes_use_those_sources() {
    let (wheel, source) = (Wheel::new(), || Stream::root().split());
    for bits in LONG_SIZES {
        let fresh = |set_bits| {
            let mut model = source();
            repeat_with(move || model.first(bits, set_bits, |_| true))
        };
        let plain = || Builder::new(bits);
        assert_among(first_tested(bits, |c| plain().cancel(c).generate()), fresh((1, 1)));
        assert_among(first_tested(bits, |c| plain().cancel(c).generate_secret()), fresh((2, 2)));
        let tested = first_tested(bits, |c| Builder::safe(bits).cancel(c).generate_secret());
        assert_among(tested, wheel.candidates(&mut source(), bits));

        let (least, count, mut model) = (two_to(bits - 1), two_to(bits - 3) * 3u8, source());
        let range = Builder::in_range(least.clone()..&least + &count);
        let members = repeat_with(|| &least + model.below(&count));
        assert_among(first_tested(bits, |c| range.cancel(c).generate()), members);
    }
}

#[test]
fn a_public_safe_prime_is_sought_from_a_random_start() {
    for bits in [701, 1025] {
        let least = (two_to(bits - 1) / 12u8 + 1u8) * 12u8 - 1u8;
        let count = (two_to(bits) - 1u8 - &least) / 12u8 + 1u8;
        let start = least + Stream::root().split().below(&count) * 12u8;
        let tested = first_tested(bits, |c| Builder::safe(bits).cancel(c).generate());
        assert_among(tested, (0u32..).map(|i| &start + 12 * i));
    }
}

#[test]
fn a_prime_on_auxiliary_primes_is_sought_from_a_random_start() {
    for (bits, length) in [(1025, 141), (1536, 171), (2111, 201)] {
        let mut random = Stream::root();
        random.split();
        let r = [(); 4]
            .map(|()| first_from(random.first(length, (1, 1), |_| true), &two_to(1), is_prime));
        let least = two_to(2 * bits - 1).sqrt() + 1u8;
        let start = random.share_of(&(two_to(bits) - &least), bits as u64 + 1) + least;

        let key = weak_key(2 * bits).method(Method::ProbableAuxiliary);
        let tested = first_tested(bits, |c| key.cancel(c).generate());
        assert!(&tested % &r[0] == two_to(0) && &tested % &r[1] == &r[1] - 1u8, "{bits} bits");
        assert!(tested >= start && tested - start < &r[0] * &r[1] * 2000u32, "{bits} bits");
    }
}

#[test]
fn long_proven_primes() {
    for bits in [701, 1025] {
        let proof = with_model_system(|| Builder::new(bits).generate_proven().unwrap());
        let seed = Stream::root().split().bytes(64);
        assert_eq!(*proof.number(), Textbook::new(&seed).shawe_taylor(bits));
    }
}
