//! The back end for any 64-bit CPU: one lane, with limbs short enough that carries can wait.

use crate::lanes::integer::{self, Unit};
use crate::lanes::task::{Divisors, Kernels, MAX_LANES, Powers, Task, Words};
use crate::secret::choice::Choice;

/// Limbs of `W` bits, summed in 128.
#[derive(Clone, Copy)]
pub(super) struct Portable<const W: usize>;

impl Kernels for Portable<61> {
    fn name(&self) -> &'static str {
        "portable"
    }

    fn lanes(&self) -> usize {
        Self::LANES
    }

    fn raise(&self, task: &Task<'_>) -> Option<Box<dyn Powers>> {
        // The primes of the three usual key sizes by columns, and any other size by tiles.
        integer::raise::<_, 17>(Portable::<61>, task)
            .or_else(|| integer::raise::<_, 26>(Portable::<60>, task))
            .or_else(|| integer::raise::<_, 35>(Portable::<60>, task))
            .or_else(|| integer::raise::<_, 2>(Portable::<61>, task))
            .or_else(|| integer::raise::<_, 2>(Portable::<58>, task))
    }

    fn divisors(&self, primes: &[u32]) -> Box<dyn Divisors> {
        integer::divisors(Portable::<64>, primes)
    }

    fn trial_bound(&self) -> usize {
        1 << 17
    }
}

impl<const W: usize> Unit for Portable<W> {
    const LANES: usize = 1;
    const BITS: usize = W;
    // A product is below 2^2W, and two limbs and a carry together are less than one more.
    const MAX_LIMBS: usize = (1 << (128 - 2 * W)) - 1;

    type Vector = u64;
    type Sum = u128;

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, word: u64) -> u64 {
        word
    }

    #[inline(always)]
    fn load(self, words: &Words) -> u64 {
        words[0]
    }

    #[inline(always)]
    fn store(self, vector: u64) -> Words {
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
        a << counts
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
    fn widen(self, a: u64) -> u128 {
        a.into()
    }

    #[inline(always)]
    fn join(self, a: u128, b: u128) -> u128 {
        a.wrapping_add(b)
    }

    #[inline(always)]
    fn mul_add(self, sum: u128, a: u64, b: u64) -> u128 {
        accumulate(sum, u128::from(a) * u128::from(b))
    }

    #[inline(always)]
    fn low(self, sum: u128) -> u64 {
        sum as u64 & Self::MASK
    }

    #[inline(always)]
    fn carry(self, sum: u128) -> u128 {
        sum >> W
    }

    #[inline(always)]
    fn mul_low(self, sum: u128, a: u64) -> u64 {
        (sum as u64).wrapping_mul(a) & Self::MASK
    }

    #[inline(always)]
    fn add_high(self, addend: u64, a: u64, b: u64) -> u64 {
        addend.wrapping_add(((u128::from(a) * u128::from(b)) >> W) as u64)
    }

    #[inline(always)]
    fn borrow(self, a: u64, b: u64) -> u64 {
        a.overflowing_sub(b).1.into()
    }
}

/// `sum + product`, in the two instructions that every x86-64 has for it. Left to itself, the
/// optimiser regroups a column's additions until the waiting products spill out of the registers.
#[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
#[allow(unsafe_code)]
#[inline(always)]
fn accumulate(sum: u128, product: u128) -> u128 {
    let (mut low, mut high) = (sum as u64, (sum >> 64) as u64);
    // SAFETY: the instructions change nothing but their declared registers and the flags.
    unsafe {
        std::arch::asm!(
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

#[cfg(not(all(target_arch = "x86_64", not(rsakit_portable))))]
#[inline(always)]
fn accumulate(sum: u128, product: u128) -> u128 {
    sum.wrapping_add(product)
}
