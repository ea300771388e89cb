//! A live iterator holds nothing from which its earlier results can be made again.
//!
//! The blocks that it holds are searched after each result. They must have none of the results so
//! far, and none of the ChaCha20 keys that they had before.

use chacha20::ChaCha20Rng;
use rand_core::{Rng, SeedableRng};
use rsakit::key::{Builder, Method};
use rsakit::{BigUint, Error, Iter, PrivateKey, prime};

use crate::wiping::{Freed, live_bytes, tracking_blocks};

/// Room for a copy of the live blocks, made before they are tracked so that it is not among them.
fn room() -> Vec<u8> {
    Vec::with_capacity(1 << 22)
}

/// The keys of the generators in `memory`. ChaCha20's state is a constant, and then its key.
fn keys_in(memory: &[u8]) -> Vec<&[u8]> {
    assert!(memory.len() < room().capacity(), "the copy is cut short");
    memory.windows(48).filter_map(|state| state.strip_prefix(b"expand 32-byte k")).collect()
}

fn rng() -> ChaCha20Rng {
    ChaCha20Rng::seed_from_u64(1)
}

/// Takes `count` results, and looks at the iterator before the first and after each.
#[track_caller]
fn assert_forgets<T>(
    count: usize,
    start: impl Fn() -> Iter<'static, T>,
    numbers: fn(T) -> Vec<BigUint>,
) {
    // The same run gives the results to look for, and makes the tables that are kept.
    let secrets: Vec<_> = start().take(count).map(|result| numbers(result.unwrap())).collect();
    let mut copies: Vec<_> = (0..=count).map(|_| room()).collect();
    tracking_blocks(|| {
        let mut results = start();
        live_bytes(&mut copies[0]);
        for copy in &mut copies[1..] {
            drop(results.next());
            live_bytes(copy);
        }
    });
    for given in 1..=count {
        let (memory, old_keys) = (Freed::of(&copies[given]), keys_in(&copies[given - 1]));
        assert!(!old_keys.is_empty() && !old_keys.iter().any(|key| memory.holds_part_of(key)));
        assert!(!secrets[..given].iter().flatten().any(|n| memory.holds_number(n)));
    }
}

fn primes(key: PrivateKey) -> Vec<BigUint> {
    key.primes().iter().map(|prime| BigUint::from_bytes_be(prime)).collect()
}

#[test]
fn a_generator_forgets_what_it_has_given() {
    // The empty name stands for the fastest, whose lanes leave candidates and keys over.
    crate::alone(&[""], || {
        iterators();
        other_methods_and_workers();
    });
}

fn iterators() {
    let key = |bits| PrivateKey::builder(bits).allow_weak(true).rng(&mut rng());
    assert_forgets(3, || key(512).iter(), primes);
    assert_forgets(2, || key(1201).threads(2).iter(), primes);
    assert_forgets(2, || key(512).safe_primes(true).iter(), primes);

    let builders: [fn() -> prime::Builder<'static>; 2] =
        [|| prime::Builder::new(256), || prime::Builder::safe(256)];
    for builder in builders {
        let builder = || builder().rng(&mut rng());
        assert_forgets(3, || builder().iter_secret(), |p| vec![BigUint::from_bytes_be(&p)]);
        assert_forgets(3, || builder().iter(), |p| vec![p]);
    }
    let builder = || prime::Builder::new(256).rng(&mut rng());
    assert_forgets(3, || builder().congruent(3, 4).iter(), |p| vec![p]);
    assert_forgets(3, || builder().iter_proven(), |proof| vec![proof.number().clone()]);
}

/// Asserts that the generator which `rng` seeded is gone by the time that `run` has a result.
fn assert_the_first_generator_goes(run: impl FnOnce(Builder<'static>, &mut dyn FnMut())) {
    let (mut seed, mut before, mut during) = ([0; 32], room(), room());
    rng().fill_bytes(&mut seed);
    tracking_blocks(|| {
        let builder = PrivateKey::builder(2048).rng(&mut rng());
        live_bytes(&mut before);
        run(builder, &mut || live_bytes(&mut during));
    });
    assert_eq!(keys_in(&before), [seed]);
    assert!(!keys_in(&during).is_empty() && !Freed::of(&during).holds_part_of(&seed));
}

fn other_methods_and_workers() {
    assert_the_first_generator_goes(|builder, look| {
        let mut keys = builder.method(Method::ProbableAuxiliary).iter();
        drop(keys.next());
        look();
    });
    assert_the_first_generator_goes(|builder, look| {
        let sink = |_| {
            look();
            Ok::<_, Error>(())
        };
        builder.threads(2).generate_each(2, sink).unwrap();
    });
}

#[test]
fn a_generator_that_is_dropped_leaves_no_seed() {
    crate::alone(&[""], || {
        let builder = || PrivateKey::builder(512).allow_weak(true).rng(&mut rng());
        let (freed, key) = Freed::during(|| builder().generate().unwrap());
        assert!(!freed.holds_key(&key));

        // The first generator, the one for the bases, and the one for the candidates.
        let (mut generator, mut seed) = (rng(), [0; 32]);
        for _ in 0..3 {
            generator.fill_bytes(&mut seed);
            assert!(!freed.holds_part_of(&seed));
            generator = ChaCha20Rng::from_seed(seed);
        }
    });
}
