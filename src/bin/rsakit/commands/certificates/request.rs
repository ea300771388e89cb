//! `rsakit request` (RFC 2986)

use super::applicant;
use super::der::{CONTEXT, INTEGER, SET, identifier, sequence, value};
use crate::failure::Outcome;

const EXTENSION_REQUEST: &str = "1.2.840.113549.1.9.14";

/// Write a certificate signing request (CSR) for a key, to send to a CA
///
/// The request is PEM, and is signed by PKCS#1 v1.5 with SHA-256, or by PSS if the key is
/// restricted to that.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit request -k key.pem example.com '*.example.com' -o site.csr
  rsakit request -k key.pem --subject 'CN=device-7,O=Example,C=DE'")]
pub struct Args {
    #[command(flatten)]
    applicant: applicant::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let (subject, names) = self.applicant.identity()?;
        let signer = self.applicant.signer()?;
        let wanted =
            sequence(&[&identifier(EXTENSION_REQUEST), &value(SET, &[&sequence(&[&names])])]);
        let attributes = value(CONTEXT, &[if names.is_empty() { &[] } else { &wanted }]);
        let version = value(INTEGER, &[&[0]]);
        signer.write(
            "CERTIFICATE REQUEST",
            &sequence(&[&version, &subject, &signer.public_key, &attributes]),
        )
    }
}
