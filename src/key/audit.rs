//! Auditing one's own keys: whether each is valid and strong, and whether any share a prime.
//!
//! ```
//! use rsakit::PrivateKey;
//! use rsakit::key::audit::{Audit, Kind};
//!
//! let mut audit = Audit::new();
//! audit.add_private(&PrivateKey::generate(2048)?);
//! audit.add_public(PrivateKey::builder(1024).allow_weak(true).generate()?.public_key());
//!
//! let reports = audit.run()?;
//! assert!(reports[0].is_sound());
//! assert_eq!(reports[1].findings()[0].kind(), Kind::Size);
//! # Ok::<(), rsakit::Error>(())
//! ```

pub use crate::audit::{Audit, Finding, Group, GroupReport, Kind, Report, Severity};
