//! The generator behind every random choice: ChaCha20, freshly seeded for each job.

#[cfg(test)]
pub(crate) mod tests;

use chacha20::ChaCha20Rng;
use rand_core::{Rng, SeedableRng, TryCryptoRng};
#[cfg(test)]
use tests::getrandom;
use zeroize::Zeroizing;

use super::choice::Choice;
use super::limbs::Limbs;
use super::secrecy::{classify, wiping_stack};
use crate::heap::*;
use crate::{Error, ErrorKind, Result};

/// How many bytes of a caller's generator are checked for a repeat.
const SAMPLE_BYTES: usize = 1024;

/// A source counts as stuck if its first this many bytes appear again in the sample. For a sound
/// source, the chance of that is below 2^-117.
const REPEAT_BYTES: usize = 16;

/// Fills bytes from a source, or says why it cannot.
type Fill<'a> = &'a mut dyn FnMut(&mut [u8]) -> Result<(), String>;

/// A ChaCha20 generator, whose state is wiped on drop and is not shown by `Debug`. It is boxed so
/// that a move leaves no copy of the state behind.
///
/// Only a builder or its iterator keeps a generator between calls. Apart from those, a forked
/// process shares none with its parent.
#[derive(Debug)]
pub(crate) struct Random(Box<ChaCha20Rng>);

impl Random {
    #[inline(never)]
    pub(crate) fn from_seed(seed: &[u8; 32]) -> Self {
        Self(Box::new(ChaCha20Rng::from_seed(*seed)))
    }

    /// Seeds from the operating system. On a target without one, it uses `getrandom`'s custom back
    /// end.
    #[cfg(any(not(target_os = "none"), getrandom_backend = "custom"))]
    pub(crate) fn from_system() -> Result<Self> {
        // Check a shorter sample than for a caller's generator, because every operation pays this
        // cost.
        Self::from_source(64, &mut |bytes| {
            getrandom::fill(bytes).map_err(|error| error.to_string())
        })
    }

    #[cfg(all(target_os = "none", not(getrandom_backend = "custom")))]
    pub(crate) fn from_system() -> Result<Self> {
        Err(Error::new(ErrorKind::Random, "there is no operating system to give randomness")
            .with_hint(
                "give the builder an `rng`, or build with a custom back end for `getrandom`",
            ))
    }

    /// Seeds from a caller's generator.
    pub(crate) fn from_rng<R: TryCryptoRng + ?Sized>(rng: &mut R) -> Result<Self> {
        Self::from_source(SAMPLE_BYTES, &mut |bytes| {
            rng.try_fill_bytes(bytes).map_err(|error| error.to_string())
        })
    }

    /// Seeds from a caller's closure, which fills its argument with random bytes.
    pub(crate) fn from_closure(mut fill: impl FnMut(&mut [u8])) -> Result<Self> {
        Self::from_source(SAMPLE_BYTES, &mut |bytes| {
            fill(bytes);
            Ok(())
        })
    }

    /// Draws `length` bytes from a source, checks that they do not repeat, and seeds from the
    /// first 32. The check has to be here, because ChaCha20's output looks random even if its seed
    /// came from a stuck source.
    fn from_source(length: usize, fill: Fill<'_>) -> Result<Self> {
        let mut sample = Zeroizing::new(vec![0; length]);
        let failure = |cause: String| {
            Error::new(ErrorKind::Random, cause)
                .with_hint("check the source of randomness; nothing was made from it")
        };
        // Two requests, to catch a source that gives every request the same answer.
        let (seed, rest) = sample.split_at_mut(32);
        fill(seed)
            .and_then(|()| fill(rest))
            .map_err(|cause| failure(format!("the random generator failed: {cause}")))?;
        classify(&mut sample[..]);
        let start = &sample[..REPEAT_BYTES];
        let repeats = sample[1..]
            .windows(REPEAT_BYTES)
            .fold(Choice::NO, |seen, window| seen | Choice::equal_bytes(start, window));
        // A sound source never repeats, so the answer says nothing about the seed.
        if repeats.declassify() {
            return Err(failure("the random generator is stuck: its output repeats".into()));
        }
        let mut seed = Zeroizing::new([0; 32]);
        seed.copy_from_slice(&sample[..32]);
        Ok(Self::from_seed(&seed))
    }

    /// An independent generator, for another thread or purpose.
    ///
    /// Making it leaves both keys on the stack. The caller usually goes on to build a value that
    /// lives long, whose padding could carry them to the heap, so the stack is wiped first.
    #[inline(never)]
    pub(crate) fn split(&mut self) -> Self {
        wiping_stack(|| self.child())
    }

    #[inline(never)]
    fn child(&mut self) -> Self {
        let mut seed = Zeroizing::new([0; 32]);
        self.fill(&mut seed[..]);
        Self::from_seed(&seed)
    }

    /// Goes on with a new key. The old key and its buffered output are wiped, so nothing that was
    /// drawn or split off so far can be made again from what remains.
    pub(crate) fn rekey(&mut self) {
        *self = self.child();
    }

    #[inline(never)]
    pub(crate) fn fill(&mut self, bytes: &mut [u8]) {
        self.0.fill_bytes(bytes);
    }

    /// Overwrites `n` with `bits` random bits. `n` must have exactly as many words as those bits
    /// need.
    #[inline(never)]
    pub(crate) fn fill_bits(&mut self, n: &mut Limbs, bits: usize) {
        let spare = 64 * n.width() - bits;
        for word in n.words_mut() {
            *word = self.0.next_u64();
        }
        if let Some(top) = n.words_mut().last_mut() {
            *top &= u64::MAX >> spare;
        }
    }

    /// A number in `0..bound`, within 2^-128 of uniform. The usual method of drawing until a number
    /// fits is not used, because the number of draws would leak the leading bits of a secret bound.
    pub(crate) fn below(&mut self, bound: &Limbs) -> Limbs {
        // Multiply the bound by a random fraction below 1, and round down. The fraction has 128
        // bits more than the bound.
        let width = bound.width() + 2;
        let mut fraction = Limbs::zero(width);
        self.fill_bits(&mut fraction, 64 * width);
        bound.mul(&fraction).shr_into(64 * width, bound.width())
    }
}
