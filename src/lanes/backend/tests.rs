//! A back end for tests, which records every exponentiation and can spoil its result.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Mutex;

use num_bigint::BigUint;

use super::*;
use crate::lanes::task::SpreadKernels;

/// One exponentiation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Power {
    pub(crate) modulus: BigUint,
    pub(crate) base: BigUint,
    pub(crate) exponent: BigUint,
    /// How often the result was then squared in its lane.
    pub(crate) squarings: usize,
}

/// Decides whether a power should be given a wrong result.
type Spoiler = Box<dyn FnMut(&Power) -> bool + Send>;

/// A back end with any number of lanes. It records each lane's power, and has the portable back end
/// compute it. With eight lanes it spreads a few moduli across them, where and as IFMA does.
struct Watcher {
    lanes: usize,
    state: Mutex<(Vec<Power>, Spoiler)>,
}

thread_local! {
    static WATCHER: Cell<Option<&'static Watcher>> = const { Cell::new(None) };
}

/// Runs `work` on a back end with `lanes` lanes. Returns its result, and the powers that it
/// computed, in order.
pub(crate) fn watching<T>(lanes: usize, work: impl FnOnce() -> T) -> (T, Vec<Power>) {
    spoiling(lanes, |_| false, work)
}

/// As [`watching`], but each power that `spoil` picks comes out wrong.
pub(crate) fn spoiling<T>(
    lanes: usize,
    spoil: impl FnMut(&Power) -> bool + Send + 'static,
    work: impl FnOnce() -> T,
) -> (T, Vec<Power>) {
    let state = Mutex::new((Vec::new(), Box::new(spoil) as Spoiler));
    let watcher: &Watcher = Box::leak(Box::new(Watcher { lanes, state }));
    let before = WATCHER.replace(Some(watcher));
    let result = work();
    WATCHER.set(before);
    (result, std::mem::take(&mut watcher.state.lock().unwrap().0))
}

/// How many powers this thread's watcher has seen so far.
pub(crate) fn count() -> usize {
    WATCHER.get().unwrap().state.lock().unwrap().0.len()
}

/// The back end that watches this thread. A job carries it to its other threads.
pub(super) fn current() -> Option<Backend> {
    WATCHER.get().map(|watcher| Backend::new(watcher))
}

/// Records, and may spoil, the `powers` of short public numbers, which are computed without a back
/// end.
pub(crate) fn on_words(
    modulus: &BigUint,
    bases: &[BigUint],
    exponent: &BigUint,
    mut powers: Vec<u64>,
) -> Vec<u64> {
    let Some(watcher) = WATCHER.get() else { return powers };
    let (seen, spoil) = &mut *watcher.state.lock().unwrap();
    for (base, words) in bases.iter().zip(powers.chunks_mut(modulus.iter_u64_digits().len())) {
        let [modulus, base, exponent] = [modulus, base, exponent].map(BigUint::clone);
        let power = Power { modulus, base, exponent, squarings: 0 };
        words[0] ^= u64::from(spoil(&power));
        seen.push(power);
    }
    powers
}

impl Kernels for Watcher {
    fn name(&self) -> &'static str {
        backends::PORTABLE.name()
    }

    fn lanes(&self) -> usize {
        self.lanes
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        Some(self.watch(task, &one_by_one))
    }

    fn for_few(&self, count: usize, bits: usize) -> Option<&dyn SpreadKernels> {
        (self.lanes == 8 && ifma().spreads(count, bits)).then_some(self)
    }

    fn divisors(&self, primes: &[u32], safe_width: Option<usize>) -> Box<dyn Divisors> {
        backends::PORTABLE.divisors(primes, safe_width)
    }

    fn trial_bound(&self) -> usize {
        backends::PORTABLE.trial_bound()
    }
}

/// The IFMA back end, or its model on a CPU that lacks it.
fn ifma() -> Backend {
    Backend::with_models().into_iter().find(|one| one.name().starts_with("ifma")).unwrap()
}

fn spreading() -> &'static dyn SpreadKernels {
    ifma().kernels.for_few(1, 1024).unwrap()
}

impl SpreadKernels for Watcher {
    fn raise(&self, task: &Task<'_>) -> Box<dyn Powers> {
        self.watch(task, &|task| spreading().raise(task))
    }

    fn ring_bits(&self, bits: usize) -> usize {
        spreading().ring_bits(bits)
    }

    fn ring(&self, n: &Limbs, bits: usize, r_squared: &Limbs) -> Box<dyn Ring> {
        spreading().ring(n, bits, r_squared)
    }
}

impl Watcher {
    /// Records the powers of `task`, and has `raise` compute them once any have been spoiled.
    fn watch(
        &self,
        task: &Task<'_>,
        raise: &dyn Fn(&Task<'_>) -> Box<dyn Powers>,
    ) -> Box<dyn Powers> {
        let mut exponents: Vec<Limbs> = task.exponents.iter().copied().cloned().collect();
        let mut state = self.state.lock().unwrap();
        let (seen, spoil) = &mut *state;
        let start = seen.len();
        for (i, exponent) in exponents.iter_mut().enumerate() {
            let power = Power {
                modulus: task.moduli[i].to_biguint_vartime(),
                base: match task.bases {
                    Bases::Two => 2u8.into(),
                    Bases::Each(bases) => bases[i].to_biguint_vartime(),
                },
                exponent: exponent.to_biguint_vartime(),
                squarings: 0,
            };
            exponent.words_mut()[0] ^= u64::from(spoil(&power));
            seen.push(power);
        }
        let places = start..seen.len();
        drop(state);
        let powers = raise(&Task { exponents: &exponents.iter().collect::<Vec<_>>(), ..*task });
        Box::new(Watched { powers, watcher: WATCHER.get(), places })
    }
}

/// Counts the squarings of a batch, on the thread that started the watching.
struct Watched {
    powers: Box<dyn Powers>,
    watcher: Option<&'static Watcher>,
    places: Range<usize>,
}

impl Powers for Watched {
    fn values(&mut self) -> Vec<Limbs> {
        self.powers.values()
    }

    fn square(&mut self) {
        if let Some(watcher) = self.watcher {
            let seen = &mut watcher.state.lock().unwrap().0;
            seen[self.places.clone()].iter_mut().for_each(|power| power.squarings += 1);
        }
        self.powers.square();
    }

    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize {
        self.powers.limbs()
    }
}
