//! Tests that notice a weakening which leaves every result looking right.
//!
//! They use two means. A model is given the bytes that the system supplies, and predicts the very
//! key, prime, base, blind or salt, so a random byte that is dropped, fixed or reused changes the
//! answer. A back end that watches counts the rounds that ran, and spoils them to see that each
//! one's verdict counts. Besides, `digests` and `macs` change each byte of whatever is compared.
//! `.ci/weakenings` shows that these tests fail when they should.

/// The result of `$finish` on `$builder`, which must be the same whether the model's bytes come
/// from the system, or from the caller's `rng` or `entropy`.
macro_rules! from_each_source {
    ($builder:expr, $finish:expr) => {{
        let from_system = with_model_system(|| $finish($builder));
        let from_rng = with_system(|_| false, || $finish($builder.rng(&mut Stream::source().0)));
        let mut source = Stream::source();
        let fill = |bytes: &mut [u8]| bytes.copy_from_slice(&source.bytes(bytes.len()));
        let from_entropy = with_system(|_| false, || $finish($builder.entropy(fill)));
        assert_eq!([&from_rng, &from_entropy], [&from_system; 2]);
        from_system
    }};
}

mod blinds;
mod candidates;
mod digests;
#[cfg(feature = "formats")]
mod files;
mod keys;
#[cfg(feature = "formats")]
mod macs;
pub(crate) mod model;
mod paddings;
mod primes;
mod rounds;
mod sources;
#[allow(dead_code, reason = "other tests use the rest")]
#[path = "../../tests/common/textbook.rs"]
mod textbook;

use num_bigint::BigUint;

use self::model::{Stream, two_to, with_model_system};
use crate::lanes::watcher::{Power, spoiling, watching};
use crate::secret::random::tests::with_system;
use crate::{ErrorKind, Iter, PrivateKey, Result};

fn weak_key<'a>(bits: usize) -> crate::key::Builder<'a> {
    PrivateKey::builder(bits).allow_weak(true)
}

/// A key that is the same on every run, and is unrelated to the model's bytes.
pub(crate) fn fixed_key(bits: usize) -> PrivateKey {
    weak_key(bits).rng(&mut Stream::new([1; 32]).0).generate().unwrap()
}

pub(crate) fn primes_of(key: &PrivateKey) -> Vec<BigUint> {
    key.primes().iter().map(|prime| BigUint::from_bytes_be(prime)).collect()
}

fn kind<T>(result: Result<T>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

/// The powers on random bases: all but the screens and the pairwise tests, whose base is 2.
fn rounds_among(mut powers: Vec<Power>) -> Vec<Power> {
    powers.retain(|power| power.base != 2u8.into());
    powers
}

/// Picks the `nth` power, from 0, of those that `among` picks.
fn only_nth(
    nth: usize,
    among: impl Fn(&Power) -> bool + Send,
) -> impl FnMut(&Power) -> bool + Send {
    let mut count = 0;
    move |power| {
        let is_among = among(power);
        count += usize::from(is_among);
        is_among && count == nth + 1
    }
}

/// The first `count` results of an iterator, each with the rounds that it took.
///
/// On one lane a search draws nothing past its last prime, so the model can follow it.
fn first_results<'a, T, U>(
    count: usize,
    start: impl FnOnce() -> Iter<'a, T>,
    view: impl Fn(T) -> U,
) -> Vec<(U, Vec<Power>)> {
    let (results, powers) = watching(1, || {
        let results = start().take(count).map(|result| view(result.unwrap()));
        results.map(|result| (result, crate::lanes::watcher::count())).collect::<Vec<_>>()
    });
    let mut start = 0;
    let own = |(result, end)| {
        (result, rounds_among(powers[std::mem::replace(&mut start, end)..end].to_vec()))
    };
    results.into_iter().map(own).collect()
}
