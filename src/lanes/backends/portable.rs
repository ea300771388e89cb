//! The back end for any CPU. It has one lane, and its limbs are short enough that a whole column of
//! products can be summed before any carry is propagated.

use core::marker::PhantomData;
use core::ops::Shr;

use num_traits::{AsPrimitive, WrappingAdd};

use crate::heap::*;
use crate::lanes::integer::{self, Unit};
use crate::lanes::task::{Divisors, Kernels, MAX_LANES, PerLane, Powers, Task};
use crate::secret::choice::Choice;

/// Limbs of `W` bits, whose products are summed in an `S`.
#[derive(Clone, Copy)]
pub(super) struct Portable<S, const W: usize>(PhantomData<S>);

/// For a 64-bit CPU.
#[cfg(target_pointer_width = "64")]
type Long<const W: usize> = Portable<u128, W>;

/// For a 32-bit CPU, which multiplies 32 bits by 32.
#[cfg(any(test, feature = "internals", not(target_pointer_width = "64")))]
pub(super) type Short<const W: usize> = Portable<u64, W>;

/// The portable back end for this target. A 32-bit CPU gets short limbs, because there a 128-bit
/// product is a library call, which is slow and may not be constant-time.
#[cfg(not(target_pointer_width = "64"))]
pub(super) const NATIVE: Short<29> = Short::UNIT;
#[cfg(target_pointer_width = "64")]
pub(super) const NATIVE: Long<61> = Long::UNIT;

impl<S, const W: usize> Portable<S, W> {
    pub(super) const UNIT: Self = Self(PhantomData);
}

#[cfg(target_pointer_width = "64")]
impl Kernels for Long<61> {
    fn name(&self) -> &'static str {
        "portable"
    }

    fn lanes(&self) -> usize {
        Self::LANES
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        // The primes of the three usual key sizes go by columns, and any other size by tiles.
        raise_by_columns::<61, 17>(task)
            .or_else(|| raise_by_columns::<60, 26>(task))
            .or_else(|| raise_by_columns::<60, 35>(task))
            .or_else(|| integer::raise::<_, 2>(Long::<61>::UNIT, task))
            .or_else(|| integer::raise::<_, 2>(Long::<58>::UNIT, task))
    }

    fn divisors(&self, primes: &[u32], safe_width: Option<usize>) -> Box<dyn Divisors> {
        integer::divisors(Long::<64>::UNIT, primes, safe_width)
    }

    fn trial_bound(&self) -> usize {
        1 << 17
    }
}

/// Carries out `task` with `N` limbs of `W` bits, if its longest modulus fits them and fills at least
/// three quarters of them. A shorter modulus is faster in tiles.
#[cfg(target_pointer_width = "64")]
fn raise_by_columns<const W: usize, const N: usize>(task: &Task<'_>) -> Option<Box<dyn Powers>> {
    if 4 * task.longest < 3 * N * W {
        return None;
    }
    integer::raise_whole::<_, N>(Long::<W>::UNIT, task)
}

#[cfg(any(test, feature = "internals", not(target_pointer_width = "64")))]
impl Kernels for Short<29> {
    fn name(&self) -> &'static str {
        if cfg!(target_pointer_width = "64") { "portable-32" } else { "portable" }
    }

    fn lanes(&self) -> usize {
        Self::LANES
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        integer::raise::<_, 4>(Short::<29>::UNIT, task)
            .or_else(|| integer::raise::<_, 4>(Short::<28>::UNIT, task))
            .or_else(|| integer::raise::<_, 4>(Short::<26>::UNIT, task))
    }

    fn divisors(&self, primes: &[u32], safe_width: Option<usize>) -> Box<dyn Divisors> {
        integer::divisors(Short::<32>::UNIT, primes, safe_width)
    }

    fn trial_bound(&self) -> usize {
        1 << 16
    }
}

impl<S: Sum, const W: usize> Unit for Portable<S, W> {
    const LANES: usize = 1;
    const BITS: usize = W;
    // A product is below 2^2W. The two limbs and the carry that a column also holds take less room
    // than one more product.
    const MAX_LIMBS: usize = (1 << (8 * size_of::<S>() - 2 * W)) - 1;

    type Vector = u64;
    type Sum = S;

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, word: u64) -> u64 {
        word
    }

    #[inline(always)]
    fn load(self, words: &PerLane) -> u64 {
        words[0]
    }

    #[inline(always)]
    fn store(self, vector: u64) -> PerLane {
        [vector; MAX_LANES]
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn sub(self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b)
    }

    #[inline(always)]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[inline(always)]
    fn or(self, a: u64, b: u64) -> u64 {
        a | b
    }

    #[inline(always)]
    fn shl(self, a: u64, counts: u64) -> u64 {
        // Double by a masked addition, and not by a shift. On a 32-bit CPU a 64-bit shift may
        // branch on its count, and Valgrind cannot follow a vector shift by a secret count.
        a.wrapping_add(a & counts.wrapping_neg())
    }

    #[inline(always)]
    fn shr(self, a: u64, count: usize) -> u64 {
        a >> count
    }

    #[inline(always)]
    fn equal(self, a: u64, b: u64) -> u64 {
        Choice::equal(a, b).mask()
    }

    #[inline(always)]
    fn widen(self, a: u64) -> S {
        a.into()
    }

    #[inline(always)]
    fn join(self, a: S, b: S) -> S {
        a.wrapping_add(&b)
    }

    #[inline(always)]
    fn mul_add(self, sum: S, a: u64, b: u64) -> S {
        sum.accumulate(S::product(a, b))
    }

    #[inline(always)]
    fn low(self, sum: S) -> u64 {
        sum.as_() & Self::MASK
    }

    #[inline(always)]
    fn carry(self, sum: S) -> S {
        sum >> W
    }

    #[inline(always)]
    fn mul_low(self, sum: S, a: u64) -> u64 {
        let sum = sum.as_();
        let low =
            if W > 32 { sum.wrapping_mul(a) } else { (sum as u32).wrapping_mul(a as u32).into() };
        low & Self::MASK
    }

    #[inline(always)]
    fn add_high(self, addend: u64, a: u64, b: u64) -> u64 {
        addend.wrapping_add((S::product(a, b) >> W).as_())
    }

    #[inline(always)]
    fn borrow(self, a: u64, b: u64) -> u64 {
        if W > 32 { a.overflowing_sub(b).1.into() } else { a.wrapping_sub(b) >> 63 }
    }
}

/// An integer that holds the product of two limbs.
pub(super) trait Sum:
    From<u64> + AsPrimitive<u64> + WrappingAdd + Shr<usize, Output = Self> + Send + Sync
{
    fn product(a: u64, b: u64) -> Self;

    #[inline(always)]
    fn accumulate(self, product: Self) -> Self {
        self.wrapping_add(&product)
    }
}

impl Sum for u64 {
    #[inline(always)]
    fn product(a: u64, b: u64) -> u64 {
        // The mask tells a 32-bit CPU that one multiplication is enough. WebAssembly has a 64-bit
        // multiplication, so masking there would only waste time.
        let narrow = if cfg!(target_family = "wasm") { u64::MAX } else { u32::MAX.into() };
        (a & narrow).wrapping_mul(b & narrow)
    }
}

impl Sum for u128 {
    #[inline(always)]
    fn product(a: u64, b: u64) -> u128 {
        u128::from(a).wrapping_mul(b.into())
    }

    /// Adds with `add` and `adc`, which every x86-64 CPU has. Without the assembly, the optimiser
    /// reorders a column's additions, and so many products are then waiting that they spill out of
    /// the registers.
    #[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
    #[allow(unsafe_code)]
    #[inline(always)]
    fn accumulate(self, product: u128) -> u128 {
        let (mut low, mut high) = (self as u64, (self >> 64) as u64);
        // SAFETY: the instructions change nothing but their declared registers and the flags.
        unsafe {
            core::arch::asm!(
                "add {0}, rax",
                "adc {1}, rdx",
                inout(reg) low,
                inout(reg) high,
                in("rax") product as u64,
                in("rdx") (product >> 64) as u64,
                options(pure, nomem, nostack),
            );
        }
        u128::from(high) << 64 | u128::from(low)
    }
}
