//! Protection by a passphrase, for every format: `kdf` derives a key from the passphrase, `cipher`
//! decrypts with that key, and `lock` joins the two.

pub(super) mod cipher;
pub(super) mod hashing;
pub(super) mod kdf;
pub(super) mod lock;
mod memory;
mod scrypt;
