//! The points where bytes become secret or public, and the wiping of the stack.
//!
//! The marks do nothing in a normal build. With `internals`, a checker can watch them to prove
//! that no branch or address depends on a secret between the two.

/// How deep the stack is wiped: more than the kernels' frames and their callers' take.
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

/// Marks `values` as public. Each caller says why they may be.
pub(crate) fn declassify_all<T: Copy>(values: &mut [T]) {
    mark(values, false);
}

/// Returns `value` as a public one. Each caller says why it may be.
pub(crate) fn declassify<T: Copy>(value: T) -> T {
    let mut cell = [value];
    declassify_all(&mut cell);
    cell[0]
}

/// Runs `work`, then clears the stack it used, where registers were spilled and states moved.
pub(crate) fn wiping_stack<T>(work: impl FnOnce() -> T) -> T {
    #[inline(never)]
    fn in_own_frame<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    let result = in_own_frame(work);
    zeroize::zeroize_stack::<STACK_BYTES>();
    result
}
