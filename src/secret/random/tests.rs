//! Lets a test supply the operating system's random bytes.

use std::cell::RefCell;

/// Fills a request for bytes, and says whether it could.
pub(crate) type System = Box<dyn FnMut(&mut [u8]) -> bool>;

thread_local! {
    static SYSTEM: RefCell<Option<System>> = const { RefCell::new(None) };
}

/// Runs `work`, during which `system` answers this thread's calls to `getrandom`.
pub(crate) fn with_system<T>(
    system: impl FnMut(&mut [u8]) -> bool + 'static,
    work: impl FnOnce() -> T,
) -> T {
    let before = SYSTEM.replace(Some(Box::new(system)));
    let result = work();
    SYSTEM.set(before);
    result
}

/// Takes the place of the crate of this name, so that every line of `Random` is the one that ships.
pub(super) mod getrandom {
    use ::getrandom::Error;

    pub(crate) fn fill(bytes: &mut [u8]) -> Result<(), Error> {
        super::SYSTEM.with_borrow_mut(|system| match system {
            Some(system) => system(bytes).then_some(()).ok_or(Error::UNSUPPORTED),
            None => ::getrandom::fill(bytes),
        })
    }
}
