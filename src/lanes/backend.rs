//! Choosing a back end at run time, and the shape of its kernel for each size.

use std::sync::OnceLock;

use super::backends::portable::Portable;
#[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
use super::backends::{avx2::Avx2, ifma::Ifma};
use super::divisors::Table;
use super::power::raise;
use super::unit::Unit;
use super::{Bases, Divisors, Powers, Task};
use crate::secret::limbs::Limbs;
use crate::{Error, ErrorKind, Result};

/// The environment variable that forces a back end.
const VARIABLE: &str = "RSAKIT_BACKEND";

/// A back end that this CPU can run.
#[derive(Clone, Copy)]
pub struct Backend(Kind);

#[derive(Clone, Copy)]
enum Kind {
    #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
    Ifma(Ifma),
    #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
    Avx2(Avx2<29>),
    Portable,
}

/// The name of the arithmetic back end in use: `ifma`, `avx2` or `portable`.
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
    pub(crate) const PORTABLE: Self = Self(Kind::Portable);

    /// Every back end that this CPU can run, fastest first.
    pub fn available() -> Vec<Self> {
        let kinds = [
            #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
            Ifma::detect().map(Kind::Ifma),
            #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
            Avx2::detect().map(Kind::Avx2),
            Some(Kind::Portable),
        ];
        kinds.into_iter().flatten().map(Self).collect()
    }

    /// The back end that the environment asks for, or else the fastest.
    pub(crate) fn current() -> Result<Self> {
        static CURRENT: OnceLock<Result<Backend>> = OnceLock::new();
        let choose =
            || Self::named(&std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy());
        CURRENT.get_or_init(choose).clone()
    }

    /// [`current`](Self::current), for a call that has no way to report a bad setting.
    pub(crate) fn current_or_fastest() -> Self {
        Self::current().unwrap_or_else(|_| Self::available()[0])
    }

    fn named(name: &str) -> Result<Self> {
        let available = Self::available();
        if let Some(&found) =
            available.iter().find(|backend| name.is_empty() || backend.name() == name)
        {
            return Ok(found);
        }
        let problem = match name {
            "ifma" | "avx2" => "which this CPU or this build cannot run",
            _ => "which is not a back end",
        };
        let names: Vec<&str> = available.into_iter().map(Self::name).collect();
        Err(Error::new(ErrorKind::System, format!("{VARIABLE} is {name:?}, {problem}"))
            .with_hint(format!("unset it, or set it to one of: {}", names.join(", "))))
    }

    /// The name that `RSAKIT_BACKEND` takes.
    pub fn name(self) -> &'static str {
        ["ifma", "avx2", "portable"][self.index()]
    }

    /// How many exponentiations run in the time of one.
    pub fn lanes(self) -> usize {
        match self.0 {
            #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
            Kind::Ifma(_) => Ifma::LANES,
            #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
            Kind::Avx2(_) => Avx2::<29>::LANES,
            Kind::Portable => Portable::<61>::LANES,
        }
    }

    /// Raises a base to `exponents[i]` mod `moduli[i]`, for 1 to [`lanes`](Self::lanes) values of i.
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
        assert!((1..=self.lanes()).contains(&moduli.len()) && exponents.len() == moduli.len());
        let lengths = moduli.iter().map(|n| n.public_bits());
        let (shortest, longest) =
            lengths.fold((usize::MAX, 0), |(min, max), bits| (min.min(bits), max.max(bits)));
        let task = &Task { moduli, bases, exponents, exponent_bits, shortest, longest };
        // Long limbs are fastest, and shorter ones leave room for the longer sums of larger sizes.
        let powers = match self.0 {
            #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
            Kind::Ifma(unit) => raise::<_, 5>(unit, task),
            #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
            Kind::Avx2(unit) => raise::<_, 4>(unit, task)
                .or_else(|| raise::<_, 4>(unit.with_limbs::<28>(), task))
                .or_else(|| raise::<_, 4>(unit.with_limbs::<26>(), task)),
            Kind::Portable => raise::<_, 17>(Portable::<61>, task)
                .or_else(|| raise::<_, 26>(Portable::<60>, task))
                .or_else(|| raise::<_, 35>(Portable::<60>, task))
                .or_else(|| raise::<_, 2>(Portable::<61>, task))
                .or_else(|| raise::<_, 2>(Portable::<58>, task)),
        };
        powers.expect("the shortest limbs of each back end hold any modulus within the limit")
    }

    /// A number below 3 that tells the back ends apart.
    pub(crate) fn index(self) -> usize {
        match self.0 {
            #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
            Kind::Ifma(_) => 0,
            #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
            Kind::Avx2(_) => 1,
            Kind::Portable => 2,
        }
    }

    /// Prepares trial division by odd `primes`, given in ascending order.
    pub(crate) fn divisors(self, primes: &[u32]) -> Box<dyn Divisors> {
        match self.0 {
            #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
            Kind::Ifma(unit) => Box::new(Table::<_, 8>::new(unit, primes)),
            // An AVX2 limb holds one prime where a word holds four, so words are faster.
            _ => Box::new(Table::<_, 8>::new(Portable::<64>, primes)),
        }
    }
}
