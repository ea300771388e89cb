//! The forms in which a caller may pass a number.
//!
//! Rust rejects a trait that is implemented both for every `T: Into<BigInt>` and for a reference to
//! another crate's type, since the two might one day overlap. So each trait here takes a marker
//! type that keeps its implementations apart, and the compiler infers the marker.

use core::ops::{Range, RangeInclusive};

use num_bigint::{BigInt, BigUint};

/// Marks a type that converts by `Into`.
#[derive(Debug)]
pub enum Converted {}

/// Marks a type that has an implementation of its own, such as `&BigUint`.
#[derive(Debug)]
pub enum Other {}

/// An integer argument: a literal, a value of any integer type, or a [`BigInt`] or [`BigUint`],
/// owned or borrowed. The compiler infers the marker type `M`, so you never write it.
pub trait IntoInt<M> {
    /// Converts the argument to a [`BigInt`].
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

/// An argument that is a natural number: a literal, a value of any unsigned type, or a [`BigUint`],
/// owned or borrowed.
///
/// An `i32` is accepted because that is the type of a bare literal, and a negative one counts as 0.
/// This trait is used only where that changes no answer: for a bound on primes, or for a setting
/// that refuses 0 too. The compiler infers the marker type `M`, so you never write it.
pub trait IntoUint<M> {
    /// Converts the argument to a [`BigUint`].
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

/// A bare literal, such as `97`, is an `i32`. A negative value becomes 0.
impl IntoUint<Other> for i32 {
    fn into_uint(self) -> BigUint {
        self.try_into().unwrap_or_default()
    }
}

/// A range as an argument: `a..b` or `a..=b`, where `a` and `b` implement [`IntoUint`].
pub trait IntoRange<M> {
    /// Returns the start, the end, and whether the range includes its end.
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
