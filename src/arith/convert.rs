//! The forms in which a caller may pass a number.
//!
//! Rust lets no trait cover both "whatever converts" and a reference to a foreign type. So each
//! trait takes a marker that tells its cases apart, and the compiler works out which is meant.

use core::ops::{Range, RangeInclusive};

use num_bigint::{BigInt, BigUint};

/// Marks a type that converts by `Into`.
#[derive(Debug)]
pub enum Converted {}

/// Marks any other.
#[derive(Debug)]
pub enum Other {}

/// An integer argument: a literal, any integer type, or a [`BigInt`] or [`BigUint`], which may be
/// borrowed. `M` is always inferred.
pub trait IntoInt<M> {
    /// The number.
    fn into_int(self) -> BigInt;
}

impl<T: Into<BigInt>> IntoInt<Converted> for T {
    fn into_int(self) -> BigInt {
        self.into()
    }
}

impl IntoInt<Other> for &BigInt {
    fn into_int(self) -> BigInt {
        self.clone()
    }
}

impl IntoInt<Other> for &BigUint {
    fn into_int(self) -> BigInt {
        self.clone().into()
    }
}

/// A natural number as an argument: a literal, any unsigned type, or a [`BigUint`], which may be
/// borrowed. A negative `i32` counts as 0. `M` is always inferred.
pub trait IntoUint<M> {
    /// The number.
    fn into_uint(self) -> BigUint;
}

impl<T: Into<BigUint>> IntoUint<Converted> for T {
    fn into_uint(self) -> BigUint {
        self.into()
    }
}

impl IntoUint<Other> for &BigUint {
    fn into_uint(self) -> BigUint {
        self.clone()
    }
}

/// The type of a bare literal.
impl IntoUint<Other> for i32 {
    fn into_uint(self) -> BigUint {
        self.try_into().unwrap_or_default()
    }
}

/// `a..b` or `a..=b`, with ends that are [`IntoUint`].
pub trait IntoRange<M> {
    /// The two ends, and whether the second is in the range.
    fn into_ends(self) -> (BigUint, BigUint, bool);
}

impl<M, T: IntoUint<M>> IntoRange<M> for Range<T> {
    fn into_ends(self) -> (BigUint, BigUint, bool) {
        (self.start.into_uint(), self.end.into_uint(), false)
    }
}

impl<M, T: IntoUint<M>> IntoRange<M> for RangeInclusive<T> {
    fn into_ends(self) -> (BigUint, BigUint, bool) {
        let (from, to) = self.into_inner();
        (from.into_uint(), to.into_uint(), true)
    }
}
