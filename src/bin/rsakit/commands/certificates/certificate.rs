//! `rsakit certificate` (RFC 5280)

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use rsakit::format::Format;
use rsakit::scheme::Signature;
use rsakit::scheme::signature::Keypair;
use x509_cert::builder::profile::BuilderProfile;
use x509_cert::builder::{self, Builder, CertificateBuilder};
use x509_cert::der::oid::db::{rfc5280, rfc5912};
use x509_cert::der::{DateTime, Encode};
use x509_cert::ext::pkix::{self, KeyUsage, KeyUsages};
use x509_cert::ext::{Extension, ToExtension};
use x509_cert::serial_number::SerialNumber;
use x509_cert::spki::SubjectPublicKeyInfoRef;
use x509_cert::{SubjectPublicKeyInfo, TbsCertificate, name::Name, time::Validity};

use super::{applicant, identity::Identity};
use crate::failure::{Failure, Outcome, warn};
use crate::number;

/// How many seconds ago a certificate starts, so that a client with a slow clock accepts it.
const BACKDATING: u64 = 300;

/// Write a self-signed certificate for a key, for a TLS server or client
///
/// The certificate is PEM, and is valid from five minutes ago. It is not a CA's, so it cannot vouch
/// for other keys. It is signed by PKCS#1 v1.5 with SHA-256, or by PSS if the key is restricted to
/// that.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit certificate -k key.pem localhost 127.0.0.1 ::1 -o site.crt
  rsakit certificate -k key.pem --from site.crt -o site.crt --force
  rsakit certificate -k key.pem example.com --subject '/C=DE/O=Example/CN=example.com' --days 90")]
pub struct Args {
    #[command(flatten)]
    applicant: applicant::Args,

    /// How many days it lasts; Apple's clients refuse more than 825
    #[arg(long, value_name = "N", default_value = "365", value_parser = days, allow_hyphen_values = true)]
    days: u64,
}

fn days(text: &str) -> Result<u64, String> {
    number::positive(text).map_err(|why| {
        format!("{why}; give whole days, such as --days 825, the most that Apple's clients accept")
    })
}

impl Args {
    pub fn run(self) -> Outcome {
        let (validity, serial) = (validity(self.days)?, serial_number()?);
        self.applicant.write(Format::Certificate, |identity, key| {
            if identity.names.0.is_empty() {
                warn("the certificate has no names, so it suits a TLS client but not a server");
            }
            let public = SubjectPublicKeyInfo::from_key(&key.verifying_key())?;
            let builder =
                CertificateBuilder::new(identity, SerialNumber::new(&serial)?, validity, public)?;
            Ok(builder.build::<_, Signature>(key)?.to_der()?)
        })
    }
}

/// A self-signed certificate for a TLS server or client.
impl BuilderProfile for Identity {
    fn get_subject(&self) -> Name {
        self.subject.clone()
    }

    fn get_issuer(&self, subject: &Name) -> Name {
        subject.clone()
    }

    fn build_extensions(
        &self,
        key: SubjectPublicKeyInfoRef<'_>,
        _: SubjectPublicKeyInfoRef<'_>,
        body: &TbsCertificate,
    ) -> builder::Result<Vec<Extension>> {
        let mut usage = KeyUsage(KeyUsages::DigitalSignature.into());
        if body.signature().oid != rfc5912::ID_RSASSA_PSS {
            usage.0 |= KeyUsages::KeyEncipherment;
        }
        let purposes = vec![rfc5280::ID_KP_SERVER_AUTH, rfc5280::ID_KP_CLIENT_AUTH];
        let subject = &self.subject;
        let names = (!self.names.0.is_empty()).then(|| self.names.to_extension(subject, &[]));
        let all = [
            pkix::BasicConstraints { ca: false, path_len_constraint: None }
                .to_extension(subject, &[]),
            usage.to_extension(subject, &[]),
            pkix::ExtendedKeyUsage(purposes).to_extension(subject, &[]),
            pkix::SubjectKeyIdentifier::try_from(key.clone())?.to_extension(subject, &[]),
            pkix::AuthorityKeyIdentifier::try_from(key)?.to_extension(subject, &[]),
        ];
        Ok(all.into_iter().chain(names).collect::<Result<_, _>>()?)
    }
}

/// 126 random bits, below the bits 01 that make the number positive and 16 bytes long.
fn serial_number() -> Outcome<[u8; 16]> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| {
        Failure::new(
            format!("the random generator failed: {error}"),
            "check the source of randomness",
        )
    })?;
    bytes[0] = bytes[0] >> 2 | 0x40;
    Ok(bytes)
}

/// A span of exactly `days`, so that 825 of them are within Apple's limit.
fn validity(days: u64) -> Outcome<Validity> {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    let start = now.saturating_sub(BACKDATING);
    let span = [start, start.saturating_add(days.saturating_mul(86_400))];
    match span.map(|seconds| DateTime::from_unix_duration(Duration::from_secs(seconds))) {
        [Ok(start), Ok(end)] => Ok(Validity::new(start.into(), end.into())),
        _ => Err(Failure::new(
            format!("{days} days from now is past the year 9999, where a certificate's dates end"),
            "give fewer days, such as --days 825, which is the most that Apple's clients accept",
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_serial_number_starts_with_01_and_no_other_bit_is_fixed() {
        let (mut ones, mut zeros) = (0, 0);
        for _ in 0..2000 {
            let number = u128::from_be_bytes(serial_number().unwrap());
            (ones, zeros) = (ones | number, zeros | !number);
        }
        assert_eq!((ones, zeros), (u128::MAX >> 1, !(1 << 126)));
    }
}
