//! Two vectors of a unit, used as one with twice the lanes.
//!
//! In a product of short numbers, each step must wait for the one before. With two independent
//! vectors, the CPU can work on one while the other waits.

use super::unit::Unit;
use crate::lanes::task::PerLane;
use crate::lanes::unrolled::unrolled;

#[derive(Clone, Copy)]
pub(in crate::lanes) struct Twice<U>(pub(in crate::lanes) U);

/// Methods that call the unit's own on each half of their arguments.
macro_rules! on_each_half {
    ($($name:ident($($argument:ident: $kind:ident),*) -> $result:ident;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: Self::$kind),*) -> Self::$result {
            [self.0.$name($($argument[0]),*), self.0.$name($($argument[1]),*)]
        }
    )*};
}

impl<U: Unit> Unit for Twice<U> {
    const LANES: usize = 2 * U::LANES;
    const BITS: usize = U::BITS;
    const MAX_LIMBS: usize = U::MAX_LIMBS;

    type Vector = [U::Vector; 2];
    type Sum = [U::Sum; 2];

    on_each_half! {
        add(a: Vector, b: Vector) -> Vector;
        sub(a: Vector, b: Vector) -> Vector;
        and(a: Vector, b: Vector) -> Vector;
        or(a: Vector, b: Vector) -> Vector;
        shl(a: Vector, counts: Vector) -> Vector;
        equal(a: Vector, b: Vector) -> Vector;
        widen(a: Vector) -> Sum;
        join(a: Sum, b: Sum) -> Sum;
        mul_add(sum: Sum, a: Vector, b: Vector) -> Sum;
        low(sum: Sum) -> Vector;
        carry(sum: Sum) -> Sum;
        mul_low(sum: Sum, a: Vector) -> Vector;
    }

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.enter(work)
    }

    #[inline(always)]
    fn splat(self, word: u64) -> Self::Vector {
        [self.0.splat(word), self.0.splat(word)]
    }

    #[inline(always)]
    fn load(self, words: &PerLane) -> Self::Vector {
        let mut second = *words;
        unrolled!(for LANE in 0..4 {
            second[LANE] = words[LANE + U::LANES];
        });
        [self.0.load(words), self.0.load(&second)]
    }

    #[inline(always)]
    fn store(self, [first, second]: Self::Vector) -> PerLane {
        let mut words = self.0.store(first);
        words[U::LANES..Self::LANES].copy_from_slice(&self.0.store(second)[..U::LANES]);
        words
    }

    #[inline(always)]
    fn shr(self, a: Self::Vector, count: usize) -> Self::Vector {
        [self.0.shr(a[0], count), self.0.shr(a[1], count)]
    }
}
