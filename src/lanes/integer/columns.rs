//! Montgomery multiplication a column at a time (Comba's order), for the usual sizes on words.
//!
//! General registers hold too few sums for tiles to pay, so at a size known at compile time the
//! square is written out in full, and reduced as it goes. A column then holds N products of the
//! square, maybe doubled, and N of the reduction: 3N must be within [`Unit::MAX_LIMBS`].

use super::kernel::Block;
use super::unit::Unit;

/// Repeats `$body` with `$k` as each of the nine numbers from every `$base` on.
macro_rules! unrolled {
    ($k:ident in [$($base:literal)*] $body:block) => {
        $(unrolled!($k, $base + [0 1 2 3 4 5 6 7 8] $body);)*
    };
    ($k:ident, $base:literal + [$($offset:literal)*] $body:block) => {
        $({
            let $k: usize = $base + $offset;
            $body
        })*
    };
}

/// The most limbs that the code is written out for.
const MAX_LIMBS: usize = 36;

/// Adds `a[i] * b[k - i]` to `sum` for each i below `end` that has a product in column `k`.
// Unoptimised, thousands of inlined copies would each take their own stack.
#[cfg_attr(not(debug_assertions), inline(always))]
fn add_column<U: Unit, const N: usize>(
    unit: U,
    mut sum: U::Sum,
    k: usize,
    end: usize,
    a: &Block<U, N>,
    b: &Block<U, N>,
) -> U::Sum {
    const { assert!(N <= MAX_LIMBS) };
    unrolled!(i in [0 9 18 27] {
        if i < end.min(N) && k.wrapping_sub(i) < N {
            sum = unit.mul_add(sum, a[i], b[k.wrapping_sub(i)]);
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
    /// Completes column `k` of a product. Each of the first N is cancelled, and each later one is
    /// a limb of the result, which replaces a limb of `x` that no later column reads.
    #[inline(always)]
    fn finish(&mut self, k: usize, mut sum: U::Sum, x: &mut Block<U, N>) {
        let unit = self.unit;
        sum = unit.join(add_column(unit, sum, k, k, self.m, self.n), self.carry);
        if k < N {
            self.m[k] = unit.mul_low(sum, self.factor);
            self.carry = unit.cancel(sum, self.m[k], self.n[0]);
        } else {
            (x[k - N], self.carry) = (unit.low(sum), unit.carry(sum));
        }
    }
}

/// `x = x * y / R mod n`, and below x * y / R + n. `factor` is -1/n mod 2^BITS.
#[inline(always)]
pub(super) fn multiply<U: Unit, const N: usize>(
    unit: U,
    x: &mut Block<U, N>,
    y: &Block<U, N>,
    n: &Block<U, N>,
    factor: U::Vector,
    m: &mut Block<U, N>,
) {
    let mut reduction = Reduction { unit, n, factor, m, carry: unit.empty() };
    unrolled!(k in [0 9 18 27 36 45 54 63] {
        if k < 2 * N {
            let sum = add_column(unit, unit.empty(), k, N, x, y);
            reduction.finish(k, sum, x);
        }
    });
}

/// [`multiply`] by x * 2^doubling. The multiplier must take two bits more than a limb.
#[inline(always)]
pub(super) fn square<U: Unit, const N: usize>(
    unit: U,
    x: &mut Block<U, N>,
    doubling: U::Vector,
    n: &Block<U, N>,
    factor: U::Vector,
    [m, twice]: [&mut Block<U, N>; 2],
) {
    for (twice, &limb) in twice.iter_mut().zip(&*x) {
        *twice = unit.shl(unit.add(limb, limb), doubling);
    }
    let mut reduction = Reduction { unit, n, factor, m, carry: unit.empty() };
    unrolled!(k in [0 9 18 27 36 45 54 63] {
        if k < 2 * N {
            let mut sum = add_column(unit, unit.empty(), k, k.div_ceil(2), x, twice);
            if k.is_multiple_of(2) {
                sum = unit.mul_add(sum, x[k / 2], unit.shr(twice[k / 2], 1));
            }
            reduction.finish(k, sum, x);
        }
    });
}
