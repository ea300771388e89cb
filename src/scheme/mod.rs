//! Encryption with RSA keys.

mod oaep;
