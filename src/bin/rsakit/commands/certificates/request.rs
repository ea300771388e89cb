//! `rsakit request` (RFC 2986)

use rsakit::format::Format;
use rsakit::scheme::SigningKey;
use rsakit::scheme::signature::{Keypair, Signer};
use x509_cert::SubjectPublicKeyInfo;
use x509_cert::builder;
use x509_cert::der::Encode;
use x509_cert::ext::ToExtension;
use x509_cert::request::{CertReq, CertReqInfo, ExtensionReq, Version};
use x509_cert::spki::{DynSignatureAlgorithmIdentifier, SignatureBitStringEncoding};

use super::{applicant, identity::Identity};
use crate::failure::Outcome;

/// Write a certificate signing request (CSR) for a key, to send to a CA
///
/// The request is PEM, and is signed by PKCS#1 v1.5 with SHA-256, or by PSS if the key is
/// restricted to that.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit request -k key.pem example.com '*.example.com' -o site.csr
  rsakit request -k key.pem --from site.crt -o renewal.csr
  rsakit request -k key.pem --subject 'CN=device-7,O=Example,C=DE'")]
pub struct Args {
    #[command(flatten)]
    applicant: applicant::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        self.applicant.write(Format::Request, signed)
    }
}

/// The DER of a request. `RequestBuilder` is not used, because without names it writes an empty
/// list of extensions, which RFC 5280 forbids.
fn signed(Identity { subject, names }: Identity, key: &SigningKey) -> builder::Result<Vec<u8>> {
    let mut attributes = x509_cert::attr::Attributes::new();
    if !names.0.is_empty() {
        attributes.insert(ExtensionReq(vec![names.to_extension(&subject, &[])?]).try_into()?)?;
    }
    let public_key = SubjectPublicKeyInfo::from_key(&key.verifying_key())?;
    let info = CertReqInfo { version: Version::V1, subject, public_key, attributes };
    let signature = key.try_sign(&info.to_der()?)?.to_bitstring()?;
    Ok(CertReq { info, algorithm: key.signature_algorithm_identifier()?, signature }.to_der()?)
}
