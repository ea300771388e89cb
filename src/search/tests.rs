//! The search on candidates that are chosen to fool it.

use num_bigint::BigUint;

use super::sources::fresh::Fresh;
use super::sources::progression::Progression;
use super::*;
use crate::ErrorKind;
use crate::lanes::Backend;
use crate::secret::tests::generator;

/// A source that repeats a given list of numbers, all of one size, for ever.
pub(crate) struct Cycle(pub(crate) Vec<BigUint>);

impl Source for Cycle {
    fn terms(&self) -> Terms {
        Terms::plain(self.0[0].bits() as usize, 27)
    }

    fn draw(&mut self, p: &mut Limbs) -> bool {
        *p = Limbs::from_biguint(&self.0[0]);
        self.0.rotate_left(1);
        true
    }
}

/// 193707721 * 761838257287, which passes trial division and the screen.
const PSEUDOPRIME: u128 = (1 << 67) - 1;
const PRIME: u128 = (1 << 67) - 19;

fn cycle(backend: Backend, numbers: &[u128]) -> Search<'static> {
    let source = Cycle(numbers.iter().map(|&n| n.into()).collect());
    Search::new(&Job::on(backend, 1).unwrap(), Box::new(source), None)
}

#[test]
fn random_bases_reject_what_fools_the_screen() {
    for backend in Backend::with_models() {
        let search = cycle(backend, &[PSEUDOPRIME, PRIME, PSEUDOPRIME]);
        for _ in 0..2 {
            let prime = search.next_prime(&mut generator(0)).unwrap();
            assert_eq!(prime.to_biguint_vartime(), PRIME.into());
        }
    }
}

#[test]
fn each_number_gets_its_own_verdict_and_each_extra_power_its_value() {
    for backend in Backend::with_models() {
        for count in 1..=5 {
            let search = cycle(backend, &[PRIME, PSEUDOPRIME]);
            let likely: Vec<_> =
                search.next_likely(count).unwrap().into_iter().map(|c| c.p).collect();
            let power =
                |p: &Limbs| PowerOfTwo { modulus: p.clone(), exponent: Limbs::from_word(67) };
            let extra: Vec<_> = likely.iter().map(power).collect();
            let (is_prime, powers) = search.confirm(&likely, &extra, &mut generator(0)).unwrap();
            assert_eq!(is_prime, [true, false, true, false, true][..count]);
            let powers: Vec<_> = powers.iter().map(|x| x.word(0)).collect();
            assert_eq!(powers, [19, 1, 19, 1, 19][..count]);
        }
    }
}

#[test]
fn a_source_without_primes_is_an_error() {
    for composite in [PSEUDOPRIME, PSEUDOPRIME - 4] {
        let outcome = cycle(Backend::PORTABLE, &[composite]).next_prime(&mut generator(0));
        assert_eq!(outcome.err().unwrap().kind(), ErrorKind::Random);
    }
}

#[test]
fn lanes_and_threads_do_not_change_the_primes() {
    let primes = |backend, threads| {
        let source = Box::new(Fresh::odd(generator(3), 600));
        let search = Search::new(&Job::on(backend, threads).unwrap(), source, None);
        [(); 3].map(|()| {
            let primes = next_primes(std::slice::from_ref(&search), &mut generator(0));
            primes.unwrap().unwrap()[0].to_biguint_vartime()
        })
    };
    let expected = primes(Backend::PORTABLE, 1);
    for backend in Backend::with_models() {
        assert_eq!(
            [1, 2, 5].map(|threads| primes(backend, threads)),
            [(); 3].map(|()| expected.clone())
        );
    }
}

#[test]
fn only_a_long_search_is_shared_among_threads() {
    let job = Job::on(Backend::PORTABLE, 4).unwrap();
    let search = |bits| Search::new(&job, Box::new(Fresh::odd(generator(0), bits)), None);
    assert_eq!([128, 1024].map(|bits| search(bits).job.threads), [1, job.threads]);
}

#[test]
fn a_progression_goes_on_past_what_fools_the_screen_until_its_tries_run_out() {
    for backend in Backend::with_models() {
        let first = |tries| {
            let searches = [PRIME, PSEUDOPRIME].map(|start| {
                let start = Limbs::from_biguint(&start.into());
                let members = Progression::new(&start, &Limbs::from_word(2), 68, tries, 20);
                Search::new(&Job::on(backend, 1).unwrap(), Box::new(members), None)
            });
            let primes = next_primes(&searches, &mut generator(0)).unwrap()?;
            Some(primes.iter().map(Limbs::to_biguint_vartime).collect::<Vec<_>>())
        };
        assert_eq!(first(3), Some(vec![PRIME.into(), (PSEUDOPRIME + 4).into()]));
        assert_eq!(first(2), None);
    }
}

#[test]
fn a_safe_prime_needs_both_its_numbers_to_be_prime() {
    struct SafeCycle(Cycle);
    impl Source for SafeCycle {
        fn terms(&self) -> Terms {
            Terms { safe: true, hidden_twos: 64, ..self.0.terms() }
        }

        fn draw(&mut self, p: &mut Limbs) -> bool {
            self.0.draw(p)
        }
    }
    // In order: only p is prime, only q is prime, p is prime and q is a composite that passes the
    // screen, and both are prime.
    let numbers: [u128; 4] = [
        110680768766669228027,
        110680768766669226899,
        110680768766669225603,
        110680768766669226947,
    ];
    for backend in Backend::with_models() {
        let source = SafeCycle(Cycle(numbers.map(BigUint::from).into()));
        let search = Search::new(&Job::on(backend, 1).unwrap(), Box::new(source), None);
        let likely: Vec<_> = search.next_likely(2).unwrap().into_iter().map(|one| one.p).collect();
        assert!(
            likely.iter().map(Limbs::to_biguint_vartime).eq(numbers[2..].iter().map(|&n| n.into()))
        );
        assert_eq!(search.confirm(&likely, &[], &mut generator(0)).unwrap().0, [false, true]);
    }
}
