//! Loops that are written out before the optimiser sees them.
//!
//! A kernel is fast only while its sums stay in registers. For that, every index into an array of
//! sums must be a constant, and the kernel must call nothing. The optimiser arranges both in the
//! default release profile, but a library cannot choose its profile: at `opt-level = "s"` or `"z"`
//! no loop is unrolled, and with `lto = "off"` an iterator such as `zip` stays a call. So a kernel
//!
//! - loops over its registers with [`unrolled`], and makes arrays of them with [`filled`];
//! - loops over its limbs with a plain range or a slice pattern, and never with an iterator adapter;
//! - takes the end of a slice with [`skip`].
//!
//! `.ci/profiles` counts the instructions that a key takes in each profile.

/// Takes a `for` loop from 0, and writes its body once for each index, which is a constant there.
///
/// The end of the range must be the literal 36 or 72, or any constant up to 18. Put a condition on
/// the index in a `const` block, so that the unused copies are removed before the optimiser sees
/// them.
macro_rules! unrolled {
    (for $i:ident in 0..4 $body:block) => { unrolled!($i = 0 + [0 1 2 3] $body) };
    (for $i:ident in 0..9 $body:block) => { unrolled!($i = nine from [0] $body) };
    (for $i:ident in 0..36 $body:block) => { unrolled!($i = nine from [0 9 18 27] $body) };
    (for $i:ident in 0..72 $body:block) => {
        unrolled!($i = nine from [0 9 18 27 36 45 54 63] $body)
    };
    (for $i:ident in 0..$end:tt $body:block) => {{
        const { assert!($end <= 18) };
        #[allow(unconditional_panic, reason = "the copies past the end never run")]
        { unrolled!($i = nine from [0 9] { if const { $i < $end } $body }) }
    }};
    ($i:ident = nine from [$($first:literal)*] $body:block) => {{
        $(unrolled!($i = $first + [0 1 2 3 4 5 6 7 8] $body);)*
    }};
    ($i:ident = $first:literal + [$($offset:literal)*] $body:block) => {{
        $({
            const $i: usize = $first + $offset;
            $body
        })*
    }};
}

pub(super) use unrolled;

/// The same as `[x; N]`, for an `N` of at most 16, but without the loop that the compiler would use
/// to fill that array.
#[inline(always)]
pub(super) fn filled<T: Copy, const N: usize>(x: T) -> [T; N] {
    // The compiler would turn a list of identical items into a loop too. `identity` makes the last
    // one look different.
    let all = [x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, core::convert::identity(x)];
    *all.first_chunk().expect("N is at most 16")
}

/// The same as `&slice[start..]`, which at `opt-level = "z"` would be a function call.
#[inline(always)]
pub(super) fn skip<T>(slice: &[T], start: usize) -> &[T] {
    let end = slice.len();
    &slice[start..end]
}
