//! Choosing a back end at run time.

#[cfg(test)]
pub(crate) mod tests;

use core::fmt;

use super::double_sieve::Window;
use super::power::WINDOW_BITS;
use super::task::{Bases, Divisors, Kernels, Powers, Ring, ShortKernels, Task};
use super::{backends, words};
use crate::heap::*;
use crate::secret::limbs::Limbs;
use crate::{Error, ErrorKind, Result};

/// The environment variable that forces a back end.
const VARIABLE: &str = "RSAKIT_BACKEND";

/// A back end that this CPU can run.
#[derive(Clone, Copy)]
pub struct Backend {
    kernels: &'static dyn Kernels,
    /// If [`for_bits`](Self::for_bits) has set these, they do the exponentiations.
    short: Option<&'static dyn ShortKernels>,
}

impl fmt::Debug for Backend {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// The name of the arithmetic back end in use, such as `ifma`, `avx2`, `neon`, `simd128` or
/// `portable`. In a build without optimisation it is `words`.
///
/// It is the fastest that the CPU has, unless the environment variable `RSAKIT_BACKEND` names one.
///
/// # Errors
///
/// If that variable names a back end that is unknown, or that this CPU cannot run.
pub fn backend() -> Result<&'static str> {
    Backend::current().map(Backend::name)
}

impl Backend {
    pub(crate) const PORTABLE: Self = Self::new(backends::PORTABLE);

    const fn new(kernels: &'static dyn Kernels) -> Self {
        Self { kernels, short: None }
    }

    /// Every back end that this CPU can run, fastest first.
    pub fn available() -> Vec<Self> {
        backends::available().into_iter().map(Self::new).collect()
    }

    /// The available back ends, followed by the models. A model runs the algorithms of another
    /// CPU's back end in plain Rust, so that they can be tested here.
    #[cfg(any(test, feature = "internals"))]
    pub fn with_models() -> Vec<Self> {
        Self::available()
            .into_iter()
            .chain(backends::MODELS.iter().copied().map(Self::new))
            .collect()
    }

    /// The back end that the environment asks for, or else the fastest.
    #[cfg(not(target_os = "none"))]
    pub(crate) fn current() -> Result<Self> {
        #[cfg(test)]
        if let Some(watcher) = tests::current() {
            return Ok(watcher);
        }
        static CURRENT: std::sync::OnceLock<Result<Backend>> = std::sync::OnceLock::new();
        let choose =
            || Self::named(&std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy());
        CURRENT.get_or_init(choose).clone()
    }

    #[cfg(target_os = "none")]
    pub(crate) fn current() -> Result<Self> {
        Self::named("")
    }

    /// [`current`](Self::current), for a call that has no way to report a bad setting.
    pub(crate) fn current_or_fastest() -> Self {
        Self::current().unwrap_or_else(|_| Self::available()[0])
    }

    fn named(name: &str) -> Result<Self> {
        #[cfg(feature = "internals")]
        let known = Self::with_models();
        #[cfg(not(feature = "internals"))]
        let known = Self::available();
        if let Some(found) = known.into_iter().find(|one| name.is_empty() || one.name() == name) {
            return Ok(found);
        }
        let names: Vec<&str> = Self::available().into_iter().map(Self::name).collect();
        let cause = format!("{VARIABLE} is {name:?}, which this CPU or this build cannot run");
        Err(Error::new(ErrorKind::System, cause)
            .with_hint(format!("unset it, or set it to one of: {}", names.join(", "))))
    }

    /// The name that `RSAKIT_BACKEND` takes.
    pub fn name(self) -> &'static str {
        self.kernels.name()
    }

    /// The most moduli in one batch of exponentiations.
    pub fn lanes(self) -> usize {
        self.short.map_or_else(|| self.kernels.lanes(), ShortKernels::lanes)
    }

    /// The fastest back end for `count` exponentiations. A vector costs the same however few lanes
    /// it uses, so a single exponentiation may be faster on the portable back end.
    pub(crate) fn for_count(self, count: usize) -> Self {
        if count > 1 || self.kernels.suits_one() { self } else { Self::PORTABLE }
    }

    /// This back end, set up for many exponentiations with moduli of up to `bits` bits. If those
    /// are short, the result may have more lanes.
    pub(crate) fn for_bits(self, bits: usize) -> Self {
        Self { short: self.kernels.for_short(bits), ..self }
    }

    /// Whether `count` moduli of up to `bits` bits are spread across the lanes, so that none idles.
    pub(crate) fn spreads(self, count: usize, bits: usize) -> bool {
        self.kernels.for_few(count, bits).is_some()
    }

    /// The length of the R that [`ring`](Self::ring) uses for a modulus of `bits` bits.
    pub(super) fn ring_bits(self, bits: usize) -> usize {
        let spread = self.kernels.for_few(1, bits);
        spread.map_or(bits.next_multiple_of(64), |spread| spread.ring_bits(bits))
    }

    /// The numbers mod an odd `n` that has no spare words, given R^2 mod n.
    pub(super) fn ring(self, n: &Limbs, r_squared: &Limbs) -> Box<dyn Ring> {
        let bits = n.public_bits();
        match self.kernels.for_few(1, bits) {
            Some(spread) => spread.ring(n, bits, r_squared),
            None => words::ring(n, r_squared),
        }
    }

    /// Raises a base to `exponents[i]` mod `moduli[i]`, for each i. There must be at least one
    /// modulus, and at most [`lanes`](Self::lanes).
    ///
    /// Each modulus is odd, with at most 65536 bits; each base is below its modulus; and each
    /// exponent is below 2^exponent_bits. Only the moduli's lengths in bits become public.
    pub(crate) fn powers(
        self,
        moduli: &[&Limbs],
        bases: Bases<'_>,
        exponents: &[&Limbs],
        exponent_bits: usize,
    ) -> Box<dyn Powers> {
        self.raise(&self.task(moduli, bases, exponents, exponent_bits))
    }

    /// The same values as [`powers`](Self::powers) gives, but faster if there are at least twice as
    /// many lanes as moduli.
    ///
    /// Several lanes then share each exponent, and take its windows in turn. Every lane still does
    /// all the squarings. But the lanes do their multiplications at the same steps, so with k lanes
    /// for an exponent there are k times fewer multiplications. A back end that
    /// [`spreads`](Self::spreads) the moduli has no idle lanes to share.
    pub(crate) fn values(
        self,
        moduli: &[&Limbs],
        bases: &[&Limbs],
        exponents: &[&Limbs],
        exponent_bits: usize,
    ) -> Vec<Limbs> {
        let whole = self.task(moduli, Bases::Each(bases), exponents, exponent_bits);
        if self.spreads(moduli.len(), whole.longest) {
            return self.raise(&whole).values();
        }
        let shares = self.lanes() / moduli.len();
        let shifted = |share| exponents.iter().map(move |e| e.shr(WINDOW_BITS * share));
        let exponents: Vec<_> = (0..shares).flat_map(shifted).collect();
        let exponents: Vec<_> = exponents.iter().collect();
        let mut powers = self.raise(&Task {
            moduli: &moduli.repeat(shares),
            bases: Bases::Each(&bases.repeat(shares)),
            exponents: &exponents,
            stride: WINDOW_BITS * shares,
            ..whole
        });

        // Each share's exponent was shifted down by one window more than the share before. Square
        // it back up by that much, and multiply the shares together.
        let mut values = powers.values();
        values.truncate(moduli.len());
        for share in 1..shares {
            (0..WINDOW_BITS).for_each(|_| powers.square());
            let parts = &powers.values()[share * moduli.len()..];
            for ((value, part), n) in values.iter_mut().zip(parts).zip(moduli) {
                *value = value.mul(part).rem(n);
            }
        }
        values
    }

    fn raise(self, task: &Task<'_>) -> Box<dyn Powers> {
        if let Some(spread) = self.kernels.for_few(task.moduli.len(), task.longest) {
            return in_parts(task, 2, &|part| spread.raise(part));
        }
        let powers = self.short.map_or_else(|| self.kernels.raise(task), |short| short.raise(task));
        powers.unwrap_or_else(|| one_by_one(task))
    }

    fn task<'a>(
        self,
        moduli: &'a [&'a Limbs],
        bases: Bases<'a>,
        exponents: &'a [&'a Limbs],
        exponent_bits: usize,
    ) -> Task<'a> {
        assert!((1..=self.lanes()).contains(&moduli.len()) && exponents.len() == moduli.len());
        let lengths = moduli.iter().map(|n| n.public_bits());
        let (shortest, longest) =
            lengths.fold((usize::MAX, 0), |(min, max), bits| (min.min(bits), max.max(bits)));
        Task { moduli, bases, exponents, exponent_bits, stride: WINDOW_BITS, shortest, longest }
    }

    /// Prepares trial division by odd `primes`, given in ascending order.
    ///
    /// If `safe_width` is given, the table is for safe primes. Every number n must then have that
    /// many words, and factors of (n - 1) / 2 are found too.
    pub(crate) fn divisors(self, primes: &[u32], safe_width: Option<usize>) -> Box<dyn Divisors> {
        self.kernels.divisors(primes, safe_width)
    }

    /// Strikes out of `window` each p for which one of `divisors` divides p or (p - 1) / 2.
    pub(crate) fn sieve(self, window: &mut Window, divisors: &[u32]) {
        self.kernels.sieve(window, divisors);
    }

    /// The bound up to which trial division pays, for candidates of `bits` bits.
    ///
    /// Dividing by a prime p removes 1/p of the candidates, so it pays as long as it costs less
    /// than 1/p of screening one. The cost of screening grows with the cube of the size, and that
    /// of a division only with the size. So the bound grows with the square of the size.
    pub(crate) fn trial_bound(self, bits: usize) -> u64 {
        (self.kernels.trial_bound() as u64 * (bits as u64).pow(2)) >> 20
    }
}

/// Carries out `task` on the portable back end, one modulus at a time. It is the fallback for a
/// task that a back end's own kernels cannot take.
fn one_by_one(task: &Task<'_>) -> Box<dyn Powers> {
    in_parts(task, 1, &|part| {
        let powers = backends::PORTABLE.raise(part);
        powers.expect("the portable back ends hold any modulus within the limit")
    })
}

/// Has `raise` carry out `task`, for at most `size` moduli at a time.
fn in_parts(
    task: &Task<'_>,
    size: usize,
    raise: &dyn Fn(&Task<'_>) -> Box<dyn Powers>,
) -> Box<dyn Powers> {
    let raise_from = |start: usize| {
        let part = start..task.moduli.len().min(start + size);
        let bases = match task.bases {
            Bases::Two => Bases::Two,
            Bases::Each(bases) => Bases::Each(&bases[part.clone()]),
        };
        let (moduli, exponents) = (&task.moduli[part.clone()], &task.exponents[part]);
        raise(&Task { moduli, bases, exponents, ..*task })
    };
    Box::new(Apart((0..task.moduli.len()).step_by(size).map(raise_from).collect()))
}

/// The results of [`in_parts`], with one entry for each part.
struct Apart(Vec<Box<dyn Powers>>);

impl Powers for Apart {
    fn values(&mut self) -> Vec<Limbs> {
        self.0.iter_mut().flat_map(|one| one.values()).collect()
    }

    fn square(&mut self) {
        self.0.iter_mut().for_each(|one| one.square());
    }

    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize {
        self.0[0].limbs()
    }
}
