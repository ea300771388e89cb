//! The OIDs of PKCS#12's bags, which hold its keys and certificates, and of their attributes.

pub(super) const KEY_BAG: &str = "1.2.840.113549.1.12.10.1.1";
pub(super) const SHROUDED_KEY_BAG: &str = "1.2.840.113549.1.12.10.1.2";
pub(super) const CERTIFICATE_BAG: &str = "1.2.840.113549.1.12.10.1.3";
pub(super) const NESTED_BAGS: &str = "1.2.840.113549.1.12.10.1.6";

pub(super) const X509_CERTIFICATE: &str = "1.2.840.113549.1.9.22.1";

pub(super) const FRIENDLY_NAME: &str = "1.2.840.113549.1.9.20";
pub(super) const LOCAL_KEY_ID: &str = "1.2.840.113549.1.9.21";
