//! The integer engine for a number of limbs that is known at compile time. It multiplies by columns,
//! and allocates nothing for a number.
//!
//! R is at least 32n, so values stay below 2n without being reduced in full. Even the doubled
//! product of two such values reduces to less than 8n^2 / R + n < 2n.

use zeroize::Zeroizing;

use super::kernel::Block;
use super::unit::Unit;
use super::{columns, number};
use crate::heap::*;
use crate::lanes::power::{self, Digits, ENTRIES, Engine, SPARE_BITS};
use crate::lanes::task::{Powers, Task};
use crate::secret::limbs::Limbs;

type Number<U, const N: usize> = Zeroizing<Block<U, N>>;

struct Whole<U: Unit, const N: usize> {
    unit: U,
    /// How many lanes are in use. It is stored as a vector so that the struct has no padding.
    /// Padding could carry stale secrets from the stack to the heap when the struct is boxed.
    lanes: U::Vector,
    n: Number<U, N>,
    /// -1/n mod 2^BITS.
    factor: Zeroizing<U::Vector>,
    x: Number<U, N>,
    room: [Number<U, N>; 2],
}

/// Carries out `task` on `unit` with `N` limbs, unless its longest modulus does not fit.
pub(in crate::lanes) fn raise_whole<U: Unit, const N: usize>(
    unit: U,
    task: &Task<'_>,
) -> Option<Box<dyn Powers>> {
    const { assert!(3 * N <= U::MAX_LIMBS) };
    if task.longest > N * U::BITS - SPARE_BITS {
        return None;
    }
    let zero = || Zeroizing::new([unit.splat(0); N]);
    let (mut n, mut x) = (zero(), zero());
    number::pack(unit, &mut *n, task.moduli);
    number::one(unit, &mut *x, &*n, task.shortest);
    let factor = Zeroizing::new(number::factor(unit, n[0]));
    let lanes = unit.splat(task.moduli.len() as u64);
    Some(power::raise(Whole { unit, lanes, n, factor, x, room: [zero(), zero()] }, task))
}

impl<U: Unit, const N: usize> Engine for Whole<U, N> {
    const LANES: usize = U::LANES;

    type Number = Number<U, N>;

    fn r_bits(&self) -> usize {
        N * U::BITS
    }

    #[cfg(feature = "internals")]
    fn limbs(&self) -> usize {
        N
    }

    fn load(&self, numbers: &[&Limbs]) -> Number<U, N> {
        let mut packed = self.get();
        number::pack(self.unit, &mut *packed, numbers);
        packed
    }

    fn get(&self) -> Number<U, N> {
        Zeroizing::new(*self.x)
    }

    fn set(&mut self, number: &Number<U, N>) {
        *self.x = **number;
    }

    #[inline(never)]
    fn square(&mut self, doubling: Digits<'_>) {
        let Self { unit, n, factor, x, room: [m, twice], .. } = self;
        // `black_box` makes the compiler keep a separate pointer to each number, and not one
        // pointer to the whole struct. The unrolled code is then shorter.
        let (n, x, m, twice) = core::hint::black_box((n, x, m, twice));
        unit.enter(
            #[inline(always)]
            || columns::square(*unit, x, unit.load(&doubling.words()), n, **factor, [m, twice]),
        );
    }

    #[inline(never)]
    fn multiply(&mut self, operand: &Number<U, N>) {
        let Self { unit, n, factor, x, room: [m, _], .. } = self;
        unit.enter(
            #[inline(always)]
            || columns::multiply(*unit, x, operand, n, **factor, m),
        );
    }

    #[inline(never)]
    fn select(&self, out: &mut Number<U, N>, table: &[Number<U, N>; ENTRIES], index: Digits<'_>) {
        let unit = self.unit;
        unit.enter(
            #[inline(always)]
            || **out = number::select(unit, &number::masks(unit, index), |i| &*table[i]),
        );
    }

    fn leave_times(&mut self, numbers: &[&Limbs]) -> Vec<Limbs> {
        self.multiply(&self.load(numbers));
        let lanes = self.unit.store(self.lanes)[0] as usize;
        number::residues(self.unit, &mut *self.get(), &*self.n, lanes)
    }
}
