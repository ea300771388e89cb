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
/// The end is 4, 9, 36 or 72, or else any constant up to 18. A condition in a `const` block removes
/// code before the optimiser is given it.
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

/// `[x; N]` for an `N` of at most 16. The compiler would fill that array with a loop.
#[inline(always)]
pub(super) fn filled<T: Copy, const N: usize>(x: T) -> [T; N] {
    // It would turn a list of equal items into the same loop, so the last is made to look different.
    let all = [x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, core::convert::identity(x)];
    *all.first_chunk().expect("N is at most 16")
}

/// `&slice[start..]`, which would stay a call at `opt-level = "z"`.
#[inline(always)]
pub(super) fn skip<T>(slice: &[T], start: usize) -> &[T] {
    let end = slice.len();
    &slice[start..end]
}
