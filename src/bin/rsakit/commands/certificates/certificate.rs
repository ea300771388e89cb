//! `rsakit certificate` (RFC 5280)

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use rsakit::Hash;
use rsakit::for_command::fill_random;
use rsakit::scheme::Signing;
use x509_cert::der::asn1::{GeneralizedTime, UtcTime};
use x509_cert::der::{DateTime, Encode};

use super::applicant::{self, NO_SUBJECT, Signer, extension};
use super::der::{BIT_STRING, CONTEXT, INTEGER, OCTET_STRING, identifier, sequence, value};
use super::subject;
use crate::failure::{Failure, Outcome, warn};
use crate::number;

const SUBJECT_KEY_ID: &str = "2.5.29.14";
const KEY_USAGE: &str = "2.5.29.15";
const BASIC_CONSTRAINTS: &str = "2.5.29.19";
const AUTHORITY_KEY_ID: &str = "2.5.29.35";
const EXTENDED_KEY_USAGE: &str = "2.5.29.37";
const TLS_SERVER: &str = "1.3.6.1.5.5.7.3.1";
const TLS_CLIENT: &str = "1.3.6.1.5.5.7.3.2";

/// Write a self-signed certificate for a key, for a TLS server or client
///
/// The certificate is PEM, and is valid from now. It is not a CA's, so it cannot vouch for other
/// keys. It is signed by PKCS#1 v1.5 with SHA-256, or by PSS if the key is restricted to that.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit certificate -k key.pem localhost 127.0.0.1 ::1 -o site.crt
  rsakit certificate -k key.pem example.com --subject '/C=DE/O=Example/CN=example.com' --days 90")]
pub struct Args {
    #[command(flatten)]
    applicant: applicant::Args,

    /// How many days it lasts
    #[arg(long, value_name = "N", default_value = "365", value_parser = number::positive::<u64>, allow_hyphen_values = true)]
    days: u64,
}

impl Args {
    pub fn run(self) -> Outcome {
        let (mut subject, names) = self.applicant.identity()?;
        // A self-signed certificate's subject is also its issuer, and an issuer may not be empty.
        if subject == NO_SUBJECT && self.applicant.subject.is_some() {
            return Err(Failure::new(
                "a self-signed certificate cannot have an empty subject",
                "leave out --subject, or give one such as CN=example.com",
            ));
        } else if subject == NO_SUBJECT {
            subject = subject::single("O", "Self-signed")?;
        }
        let validity = validity(self.days)?;
        let signer = self.applicant.signer()?;
        if names.is_empty() {
            warn("the certificate has no names, so most TLS clients will refuse it from a server");
        }
        let body = sequence(&[
            &value(CONTEXT, &[&value(INTEGER, &[&[2]])]),
            &serial_number()?,
            &signer.algorithm,
            &subject,
            &validity,
            &subject,
            &signer.public_key,
            &value(CONTEXT + 3, &[&extensions(&signer, &names)]),
        ]);
        signer.write("CERTIFICATE", &body)
    }
}

/// A positive number of exactly 16 bytes, all such numbers being equally likely.
fn serial_number() -> Outcome<Vec<u8>> {
    let mut bytes = [0; 16];
    while bytes[0] == 0 {
        fill_random(&mut bytes)?;
        bytes[0] &= 0x7f;
    }
    Ok(value(INTEGER, &[&bytes]))
}

fn validity(days: u64) -> Outcome<Vec<u8>> {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    let [Some(start), Some(end)] = [now, now.saturating_add(days.saturating_mul(86_400))].map(time)
    else {
        return Err(Failure::new(
            format!("{days} days from now is past the year 9999, where a certificate's dates end"),
            "give fewer days, such as --days 3650 for ten years",
        ));
    };
    Ok(sequence(&[&start, &end]))
}

/// The DER of a time that is `seconds` after the start of 1970, or `None` past the year 9999. The
/// year is written with two digits through 2049, and with four from 2050.
fn time(seconds: u64) -> Option<Vec<u8>> {
    let date = DateTime::from_unix_duration(Duration::from_secs(seconds)).ok()?;
    match UtcTime::from_date_time(date) {
        Ok(short) => short.to_der().ok(),
        Err(_) => GeneralizedTime::from_date_time(date).to_der().ok(),
    }
}

fn extensions(signer: &Signer, names: &[u8]) -> Vec<u8> {
    // Key usage is a BIT STRING, so its first byte counts the unused bits. The second byte sets
    // digitalSignature, and also keyEncipherment unless the key is restricted to PSS.
    let usage = if matches!(signer.padding, Signing::Pss(_)) { [7, 0x80] } else { [5, 0xa0] };
    let mut hasher = Hash::Sha256.hasher();
    hasher.update(&signer.public_key);
    let key_id = &hasher.finish()[..20];
    sequence(&[
        &extension(BASIC_CONSTRAINTS, true, &sequence(&[])),
        &extension(KEY_USAGE, true, &value(BIT_STRING, &[&usage])),
        &extension(
            EXTENDED_KEY_USAGE,
            false,
            &sequence(&[&identifier(TLS_SERVER), &identifier(TLS_CLIENT)]),
        ),
        &extension(SUBJECT_KEY_ID, false, &value(OCTET_STRING, &[key_id])),
        &extension(AUTHORITY_KEY_ID, false, &sequence(&[&value(0x80, &[key_id])])),
        names,
    ])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_serial_number_is_positive_and_no_other_bit_is_fixed() {
        let (mut ones, mut zeros) = (0, 0);
        for _ in 0..2000 {
            let serial = serial_number().unwrap();
            assert!(matches!(serial[..], [INTEGER, 16, 1..=0x7f, ..]));
            let number = u128::from_be_bytes(serial[2..].try_into().unwrap());
            (ones, zeros) = (ones | number, zeros | !number);
        }
        assert_eq!((ones, zeros), (u128::MAX >> 1, u128::MAX));
    }

    #[test]
    fn the_year_gets_four_digits_in_2050() {
        assert_eq!(time(2_524_607_999).unwrap(), b"\x17\x0d491231235959Z");
        assert_eq!(time(2_524_608_000).unwrap(), b"\x18\x0f20500101000000Z");
    }
}
