//! Montgomery multiplication a column at a time (Comba's order), at a size known at compile time.
//!
//! The tiles of `kernel.rs` are slow in general-purpose registers, which hold too few sums, and for
//! short numbers. Here a square is instead unrolled in full, and reduced as it goes. A column then
//! holds N products of the square, which may be doubled, and N of the reduction. So 3N must be at
//! most [`Unit::MAX_LIMBS`].
//!
//! The conditions are `const` blocks, so that the optimiser sees only the products that exist. A
//! general multiplication is much rarer than a square and would take longer to compile. So above
//! nine limbs it is a loop over the columns, and only the body of that loop is unrolled.

use super::kernel::Block;
use super::unit::Unit;
use crate::lanes::unrolled::unrolled;

/// The most limbs that the code is written out for.
const MAX_LIMBS: usize = 36;

/// Adds `a[i] * b[K - i]` to `sum` for each i below `END` that has a product in column `K`.
// Not inlined in an unoptimised build, where each of thousands of copies would get its own stack
// space.
#[cfg_attr(not(rsakit_unoptimised), inline(always))]
fn add_column<U: Unit, const N: usize, const K: usize, const END: usize>(
    unit: U,
    mut sum: U::Sum,
    a: &Block<U, N>,
    b: &Block<U, N>,
) -> U::Sum {
    const { assert!(N <= MAX_LIMBS) };
    unrolled!(for I in 0..36 {
        if const { I < END && I < N && K.wrapping_sub(I) < N } {
            sum = unit.mul_add(sum, a[I], b[K.wrapping_sub(I)]);
        }
    });
    sum
}

/// The reduction under way: the multiples m of n chosen so far, and the carry.
struct Reduction<'a, U: Unit, const N: usize> {
    unit: U,
    n: &'a Block<U, N>,
    factor: U::Vector,
    m: &'a mut Block<U, N>,
    carry: U::Sum,
}

impl<U: Unit, const N: usize> Reduction<'_, U, N> {
    /// Completes column `K` of a product. Each of the first N columns is cancelled with a multiple
    /// of n. Each later one gives a limb of the result, which overwrites a limb of `x` that no
    /// later column reads.
    #[inline(always)]
    fn finish<const K: usize>(&mut self, mut sum: U::Sum, x: &mut Block<U, N>) {
        let unit = self.unit;
        sum = unit.join(add_column::<U, N, K, K>(unit, sum, self.m, self.n), self.carry);
        if const { K < N } {
            self.m[K] = unit.mul_low(sum, self.factor);
            self.carry = unit.cancel(sum, self.m[K], self.n[0]);
        } else {
            (x[K - N], self.carry) = (unit.low(sum), unit.carry(sum));
        }
    }
}

/// Sets x to x * y / R mod n. The result is below x * y / R + n. `factor` is -1/n mod 2^BITS.
#[inline(always)]
pub(super) fn multiply<U: Unit, const N: usize>(
    unit: U,
    x: &mut Block<U, N>,
    y: &Block<U, N>,
    n: &Block<U, N>,
    factor: U::Vector,
    m: &mut Block<U, N>,
) {
    if const { N <= 9 } {
        let mut reduction = Reduction { unit, n, factor, m, carry: unit.empty() };
        unrolled!(for K in 0..18 {
            if const { K < 2 * N } {
                reduction.finish::<K>(add_column::<U, N, K, N>(unit, unit.empty(), x, y), x);
            }
        });
        return;
    }
    let mut carry = unit.empty();
    for k in 0..N {
        m[k] = unit.splat(0);
        let sum = unit.join(crossing::<U, N>(unit, [x, y, m, n], 0, k + 1), carry);
        m[k] = unit.mul_low(sum, factor);
        carry = unit.cancel(sum, m[k], n[0]);
    }
    for k in 0..N {
        let sum = unit.join(crossing::<U, N>(unit, [x, y, m, n], k + 1, N), carry);
        (x[k], carry) = (unit.low(sum), unit.carry(sum));
    }
}

/// One column of x * y + m * n: the sum of the products of limbs i and j, both in `start..end`, for
/// which i + j = start + end - 1.
#[inline(always)]
fn crossing<U: Unit, const N: usize>(
    unit: U,
    [x, y, m, n]: [&[U::Vector]; 4],
    start: usize,
    end: usize,
) -> U::Sum {
    let (x, y, m, n) = (&x[start..end], &y[start..end], &m[start..end], &n[start..end]);
    let mut sum = unit.empty();
    unrolled!(for I in 0..36 {
        if const { I < N } {
            let Some(j) = x.len().checked_sub(I + 1) else { return sum };
            sum = unit.mul_add(unit.mul_add(sum, x[I], y[j]), m[I], n[j]);
        }
    });
    sum
}

/// Sets x to x^2 * 2^doubling / R mod n, with the same bound as [`multiply`]. One operand is scaled
/// by up to 4, so the unit's `mul_add` must accept two bits more than a limb has.
#[inline(always)]
pub(super) fn square<U: Unit, const N: usize>(
    unit: U,
    x: &mut Block<U, N>,
    doubling: U::Vector,
    n: &Block<U, N>,
    factor: U::Vector,
    [m, twice]: [&mut Block<U, N>; 2],
) {
    for i in 0..N {
        twice[i] = unit.shl(unit.add(x[i], x[i]), doubling);
    }
    let mut reduction = Reduction { unit, n, factor, m, carry: unit.empty() };
    unrolled!(for K in 0..72 {
        if const { K < 2 * N } {
            let mut sum = add_column::<U, N, K, { K.div_ceil(2) }>(unit, unit.empty(), x, twice);
            if const { K.is_multiple_of(2) } {
                sum = unit.mul_add(sum, x[K / 2], unit.shr(twice[K / 2], 1));
            }
            reduction.finish::<K>(sum, x);
        }
    });
}
