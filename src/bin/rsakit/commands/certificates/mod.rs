//! The commands that make certificate requests and self-signed certificates. rsakit is not a CA: a
//! key signs only a request or a certificate for itself.

mod applicant;
pub mod certificate;
mod identity;
mod name;
mod old;
pub mod request;
mod subject;
