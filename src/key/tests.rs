//! The default method on chosen candidates, one key at a time and in a long run.

use num_bigint::BigUint;

use super::generate::Generator;
use crate::ErrorKind;
use crate::lanes::Backend;
use crate::run::job::Job;
use crate::search::Search;
use crate::search::exponent::Exponent;
use crate::search::tests::Cycle;
use crate::secret::tests::generator;

fn modulus_of(stream: &[&BigUint]) -> Result<BigUint, ErrorKind> {
    let source = Box::new(Cycle(stream.iter().copied().cloned().collect()));
    // 65537 divides 2^257 - 2, so with that e the search would reject the pseudoprime 2^257 - 1
    // before it reached Miller-Rabin.
    let e = Exponent::new(&65539u32.into());
    let widest = Backend::with_models().into_iter().max_by_key(|backend| backend.lanes());
    let search = Search::new(&Job::on(widest.unwrap(), 1).unwrap(), source, Some(&e));
    let key = Generator::with(vec![(search, 2)], e, generator(0)).generate();
    key.map(|key| key.public_key().modulus().clone()).map_err(|error| error.kind())
}

fn prime_after(n: BigUint) -> BigUint {
    crate::prime::Builder::after(n).congruent(3, 4).generate().unwrap()
}

#[test]
fn close_primes_never_make_a_key() {
    let p = prime_after(BigUint::from(7u8) << 253);
    let gap = BigUint::from(1u8) << 156;
    let [near, far] = [&p + &gap - 100_000u32, &p + &gap].map(prime_after);
    assert_eq!(modulus_of(&[&p, &near, &near, &p, &p, &far]), Ok(&p * &far));
    assert_eq!(modulus_of(&[&p, &near]), Err(ErrorKind::Random));
    assert_eq!(modulus_of(&[&p]), Err(ErrorKind::Random));
}

#[test]
fn what_fools_the_screen_never_makes_a_key() {
    // The least factor of 2^257 - 1 has 49 bits.
    let pseudoprime = (BigUint::from(1u8) << 257) - 1u8;
    let [p, q] = [6u8, 7].map(|top| prime_after(BigUint::from(top) << 254));
    assert_eq!(modulus_of(&[&pseudoprime, &p, &p, &q]), Ok(&p * &q));
}
