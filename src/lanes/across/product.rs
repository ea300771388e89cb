//! The product of two numbers whose limbs lie across the lanes.
//!
//! It works a column at a time, where a column is one vector of the result. A tile is a vector of
//! x times each limb in a vector of y. Each of those limbs has a sum of its own, so x is never
//! shifted, and the sums are moved into place when their column is done.
//!
//! A product of two limbs adds less than 2^52 to its own slot, and little over 2^50 to the next
//! limb's. A modulus of 65536 bits has 1312 limbs, so a slot stays below 2^63.

use super::slots::{Slots, carried, limb, moved_up};
use crate::lanes::task::MAX_LANES;
use crate::lanes::unrolled::{filled, skip, unrolled};

/// Sets `t` to x * y. If `SQUARE` is set, y must be x. `L` is the number of limbs, which lets every
/// column be written out, or else 0.
///
/// Only the lower half of `t` is carried. The reduction only adds to the upper half, and carries
/// the sum.
#[inline(always)]
pub(super) fn product<U: Slots, const M: usize, const L: usize, const SQUARE: bool>(
    unit: U,
    t: &mut [U::Vector],
    x: &[U::Vector],
    y: &[U::Vector],
) {
    macro_rules! for_each_vector {
        (|$v:ident| $body:block) => {
            unrolled!(for V in 0..12 {
                if const { V * MAX_LANES < L * M } {
                    let $v = V;
                    $body
                }
            });
            for $v in 0..if L == 0 { x.len() } else { 0 } $body
        };
    }
    let (count, zero) = (x.len(), unit.splat(0));
    let (t, y) = (&mut t[..2 * count], &y[..count]);
    let (mut columns, mut carries) = (Columns { unit, below: filled(zero), overhang: zero }, zero);
    for_each_vector!(|v| {
        let column = columns.next::<M, SQUARE>(&x[..v + 1], &y[..v + 1], MAX_LANES);
        t[v] = carried::<U, M>(unit, column, &mut carries);
    });
    columns.overhang = unit.add(columns.overhang, unit.slide(zero, carries, M));
    let top = if L == 0 { MAX_LANES } else { L * M - (count - 1) * MAX_LANES };
    for_each_vector!(|v| {
        t[count + v] = columns.next::<M, SQUARE>(skip(x, v + 1), skip(y, v + 1), top);
    });
}

/// What one column leaves for the next.
struct Columns<U: Slots> {
    unit: U,
    /// Its sums, whose top slots belong to the next column.
    below: [U::Vector; MAX_LANES],
    /// What belongs wholly to the next column.
    overhang: U::Vector,
}

impl<U: Slots> Columns<U> {
    /// The next column. It pairs the vectors of `x`, from first to last, with those of `y`, from
    /// last to first. Only `used` slots of y's last vector can be other than zero.
    #[inline(always)]
    fn next<const M: usize, const SQUARE: bool>(
        &mut self,
        mut x: &[U::Vector],
        mut y: &[U::Vector],
        mut used: usize,
    ) -> U::Vector {
        let (unit, mut sums) = (self.unit, filled(self.unit.empty()));
        if SQUARE {
            // Each tile of two different vectors stands for its mirror image too.
            while let [a, between @ .., b] = x {
                add_tile::<U, M>(unit, &mut sums, unit.add(*a, *a), b, used);
                (x, used) = (between, MAX_LANES);
            }
            if let [middle] = x {
                add_tile::<U, M>(unit, &mut sums, *middle, middle, used);
            }
        } else {
            while let ([a, higher @ ..], [lower @ .., b]) = (x, y) {
                add_tile::<U, M>(unit, &mut sums, *a, b, used);
                (x, y, used) = (higher, lower, MAX_LANES);
            }
        }

        // The low part of sum g belongs g limbs up, and its high part one limb further. For the
        // last sum, that is a whole vector up.
        let (mut column, mut last_high) = (self.overhang, unit.splat(0));
        unrolled!(for G in 0..MAX_LANES {
            if const { G * M < MAX_LANES } {
                let (low, high) = unit.parts(sums[G]);
                let part = unit.add(low, last_high);
                column = unit.add(column, moved_up::<U, M>(unit, part, &mut self.below[G], G));
                last_high = high;
            }
        });
        self.overhang = last_high;
        column
    }
}

/// Adds `a` times limb g of `b` to `sums[g]`, for each limb in the first `used` slots of `b`.
#[inline(always)]
fn add_tile<U: Slots, const M: usize>(
    unit: U,
    sums: &mut [U::Sum; MAX_LANES],
    a: U::Vector,
    b: &U::Vector,
    used: usize,
) {
    let b = U::slots(core::slice::from_ref(b));
    unrolled!(for G in 0..MAX_LANES {
        if const { G * M < MAX_LANES } && G * M < used {
            sums[G] = unit.mul_add(sums[G], a, limb::<U, M>(unit, b, G));
        }
    });
}
