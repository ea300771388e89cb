//! Public primes from a seed, and as a distribution.

use rand::RngExt;
use rsakit::prime::Primes;

use super::*;

#[test]
#[cfg(feature = "internals")]
fn a_seed_fixes_the_primes_whatever_the_back_end_and_threads() {
    use rsakit::prime::Builder;

    let builders: [fn() -> Builder<'static>; 6] = [
        || Builder::new(20),
        || Builder::new(520),
        || Builder::safe(130),
        || Builder::new(520).congruent(3, 4),
        || Builder::in_range(two_to(100)..two_to(100) + 3000u32),
        || Builder::after(two_to(100)),
    ];
    let primes = |builder: Builder| builder.iter().take(4).map(Result::unwrap).collect::<Vec<_>>();
    let proof = || Builder::new(600).seed(1);
    for backend in rsakit::internals::Backend::available() {
        for threads in [1, 3] {
            for builder in builders {
                let expected = primes(builder().seed(1));
                assert_eq!(primes(builder().seed(1).backend(backend).threads(threads)), expected);
                assert!(expected.iter().any(|p| *p != expected[0]));
            }
            assert_eq!(
                proof().backend(backend).threads(threads).generate_proven(),
                proof().generate_proven()
            );
        }
    }
    assert_ne!(primes(builders[1]().seed(1)), primes(builders[1]().seed(2)));
}

#[test]
fn primes_are_a_distribution() {
    let sample =
        |seed| seeded(seed).sample_iter(Primes::new(200).unwrap()).take(3).collect::<Vec<_>>();
    let primes = sample(1);
    assert!(primes.iter().all(|p| p.bits() == 200 && rsakit::primality::is_prime(p)));
    assert!(primes == sample(1) && primes != sample(2) && primes[0] != primes[1]);
    assert!(Primes::new(1).is_err());
}
