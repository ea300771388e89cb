//! The slots of a vector, and the small steps that move limbs among them.
//!
//! The CPU multiplies numbers of 52 bits, and a limb has 50. The two spare bits let a limb be
//! doubled, and let each carry move one limb up without waiting for the one below. So no carry
//! ripples, and no step depends on a secret. A limb that was carried is below 2^50 + 2^14.

use crate::lanes::integer::Unit;

pub(super) const LIMB_BITS: usize = 50;
pub(super) const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;

/// What a back end with eight lanes of 52-bit products must supply beyond its [`Unit`]. No
/// operation's time depends on its operands.
pub(in crate::lanes) trait Slots: Unit {
    /// The slots of `vectors`, in order.
    fn slots(vectors: &[Self::Vector]) -> &[u64];

    /// A vector filled with copies of `limb`, which is one slot or two.
    fn repeat(self, limb: &[u64]) -> Self::Vector;

    /// `high` moved up by `count` slots, a constant below 8, with the top slots of `low` below it.
    fn slide(self, high: Self::Vector, low: Self::Vector, count: usize) -> Self::Vector;

    /// A sum of products as a low and a high part. Its value is `low + high * 2^50`.
    fn parts(self, sum: Self::Sum) -> (Self::Vector, Self::Vector);
}

/// Limb `i` of each of `M` numbers, in every slot of that number.
#[inline(always)]
pub(super) fn limb<U: Slots, const M: usize>(unit: U, slots: &[u64], i: usize) -> U::Vector {
    unit.repeat(&slots[i * M..i * M + M])
}

/// The limb that each slot of `sum` keeps, and the carry that it gives up.
#[inline(always)]
pub(super) fn split<U: Slots>(unit: U, sum: U::Vector) -> (U::Vector, U::Vector) {
    (unit.and(sum, unit.splat(LIMB_MASK)), unit.shr(sum, LIMB_BITS))
}

/// Moves `vector` up by `limbs` limbs. Called on the vectors of a number from the lowest up, it
/// moves the whole number, since `below` keeps each vector for the next call.
#[inline(always)]
pub(super) fn moved_up<U: Slots, const M: usize>(
    unit: U,
    vector: U::Vector,
    below: &mut U::Vector,
    limbs: usize,
) -> U::Vector {
    let moved = unit.slide(vector, *below, limbs * M);
    *below = vector;
    moved
}

/// Passes the carry of each slot of `sum` one limb up. `carries` is the `below` of [`moved_up`].
#[inline(always)]
pub(super) fn carried<U: Slots, const M: usize>(
    unit: U,
    sum: U::Vector,
    carries: &mut U::Vector,
) -> U::Vector {
    let (limbs, carry) = split(unit, sum);
    unit.add(limbs, moved_up::<U, M>(unit, carry, carries, 1))
}

/// The fewest vectors that a number has.
pub(super) const LEAST_VECTORS: usize = 3;

/// Cuts `$count` vectors into strips, and runs the body for each, with the index of its first vector
/// and its width as a constant. A strip of over six vectors would not stay in registers, and one of
/// under three would wait for its own sums.
macro_rules! for_each_strip {
    ($count:expr, |$start:ident, $width:ident| $body:expr) => {
        let mut $start = 0;
        while $start < $count {
            $start += match $count - $start {
                3 | 7 => for_each_strip!($width = 3, $body),
                4 | 8 => for_each_strip!($width = 4, $body),
                5 => for_each_strip!($width = 5, $body),
                _ => for_each_strip!($width = 6, $body),
            };
        }
    };
    ($width:ident = $value:literal, $body:expr) => {{
        const $width: usize = $value;
        $body;
        $width
    }};
}

pub(super) use for_each_strip;
