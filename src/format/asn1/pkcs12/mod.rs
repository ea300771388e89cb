//! PKCS#12 (RFC 7292): safes of bags of keys and certificates, under one MAC.

mod mac;
mod names;
pub(super) mod read;
pub(in crate::format) mod write;
