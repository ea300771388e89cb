//! Stands in for the sources of OpenSSL 3, so that the peer is the newest release.

pub use newest::*;
