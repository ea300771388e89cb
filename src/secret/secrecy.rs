//! The points where bytes become secret or public, and the wiping of the stack.
//!
//! Marking bytes does nothing in a normal build. With the feature `internals`, a checker can watch
//! the marks, and verify that no branch or memory address depends on bytes while they are secret.

/// How much of the stack is wiped. It is more than the kernels and their callers use together.
const STACK_BYTES: usize = if cfg!(target_os = "none") { 8 * 1024 } else { 32 * 1024 };

/// Receives the address and length of some bytes, and whether they are secret from now on.
#[cfg(feature = "internals")]
pub type Observer = fn(*mut u8, usize, bool);

#[cfg(feature = "internals")]
pub static OBSERVER: std::sync::OnceLock<Observer> = std::sync::OnceLock::new();

#[cfg(feature = "internals")]
fn mark<T: Copy>(values: &mut [T], secret: bool) {
    if let Some(observer) = OBSERVER.get() {
        observer(values.as_mut_ptr().cast(), size_of_val(values), secret);
    }
}

#[cfg(not(feature = "internals"))]
fn mark<T: Copy>(_values: &mut [T], _secret: bool) {}

/// Marks `values` as secret.
pub(crate) fn classify<T: Copy>(values: &mut [T]) {
    mark(values, true);
}

/// Marks `values` as public. Each caller has a comment on why that reveals no secret.
pub(crate) fn declassify_all<T: Copy>(values: &mut [T]) {
    mark(values, false);
}

/// Returns `value`, marked as public. Each caller has a comment on why that reveals no secret.
pub(crate) fn declassify<T: Copy>(value: T) -> T {
    let mut cell = [value];
    declassify_all(&mut cell);
    cell[0]
}

/// Runs `work`, and then clears the stack that it used. Spilled registers and moved values can
/// leave copies of secrets there.
pub(crate) fn wiping_stack<T>(work: impl FnOnce() -> T) -> T {
    #[inline(never)]
    fn in_own_frame<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    let result = in_own_frame(work);
    zeroize::zeroize_stack::<STACK_BYTES>();
    result
}
