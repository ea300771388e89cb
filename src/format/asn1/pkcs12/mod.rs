//! PKCS#12 (RFC 7292), also called PFX.
//!
//! Each key or certificate is in a "bag", with attributes such as its friendly name. Bags are
//! grouped in "safes". A safe may be encrypted, and so may a key within its bag. One MAC covers all
//! the safes.

mod mac;
mod names;
pub(super) mod read;
pub(in crate::format) mod write;
