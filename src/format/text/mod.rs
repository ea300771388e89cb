//! Finding a key in what people saved.

mod bare;
mod mend;
pub(super) mod search;
pub(crate) mod unescape;
