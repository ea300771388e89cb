//! Bytes under a passphrase, whatever the format: deriving a secret, and decrypting with it.

pub(super) mod cipher;
pub(super) mod hashing;
pub(super) mod kdf;
pub(super) mod lock;
mod memory;
mod scrypt;
