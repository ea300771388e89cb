//! How bytes and numbers are spelled as text, whatever the format.

pub(crate) mod encoding;
pub(super) mod integer;
pub(crate) mod json;
pub(crate) mod radix;
