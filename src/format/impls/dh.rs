//! Diffie-Hellman parameters as PKCS#3, and as a line of OpenSSH's moduli file.

use std::time::Duration;

use pkcs8::der::DateTime;

use crate::dh::Parameters;
use crate::format::{asn1, pem};
use crate::primality::ADVERSARIAL_ROUNDS;
use crate::{BigUint, Error, ErrorKind, Result};

/// The value of a moduli line's type field that means a safe prime.
const SAFE: &str = "2";

/// The bits of a moduli line's tests field that mean sieved (2) and passed Miller-Rabin (4).
const TESTS: u8 = 2 | 4;

impl Parameters {
    /// Writes the parameters as a `DH PARAMETERS` block of PEM, which OpenSSL reads.
    pub fn to_pem(&self) -> Result<String> {
        let der = asn1::dh::write([self.prime(), self.generator()]);
        Ok(String::from_utf8_lossy(&pem::armour(&der, "DH PARAMETERS", 64)).into())
    }

    /// Reads one line of OpenSSH's moduli file.
    ///
    /// # Errors
    ///
    /// If the line is malformed, does not claim that p is a safe prime that has been tested, or
    /// states the wrong size for p. Also if p has over 16384 bits.
    pub fn from_moduli_line(line: &str) -> Result<Self> {
        let fields: Vec<&str> = line.split_whitespace().take(8).collect();
        let [time, kind, tests, rounds, size, g, p] = fields[..] else {
            return Err(malformed("a line of a moduli file has 7 fields"));
        };
        let is_in = |radix: u32, field: &str| field.chars().all(|digit| digit.is_digit(radix));
        let hex =
            |field: &str| BigUint::parse_bytes(field.as_bytes(), 16).filter(|_| is_in(16, field));
        let is_decimal = [time, kind, tests, rounds, size].iter().all(|field| is_in(10, field));
        let (true, Some(p), Some(g)) = (is_decimal, hex(p), hex(g)) else {
            return Err(malformed("a line of a moduli file has 5 decimal numbers, then 2 in hex"));
        };
        if kind != SAFE {
            return Err(Error::new(
                ErrorKind::Unsupported,
                "the line does not claim a safe prime: its type is not 2",
            )
            .with_hint("candidates become moduli with `ssh-keygen -M screen`"));
        }
        // The lowest bit of `tests` marks a composite.
        let is_tested: bool = tests.parse().is_ok_and(|bits: u8| bits & !30 == 0 && bits > 0)
            && rounds.parse().is_ok_and(|rounds| (1..=1 << 30).contains(&rounds));
        if !is_tested {
            return Err(malformed(
                "the line does not claim to have passed a test, so sshd skips it",
            ));
        }
        if size.parse::<u64>().ok() != p.bits().checked_sub(1) {
            return Err(malformed(&format!(
                "the line's size does not fit its prime of {} bits",
                p.bits()
            )));
        }
        Self::new(p, g)
    }

    /// Writes a line for OpenSSH's moduli file, with no line ending. `time` is the line's
    /// timestamp, as the time since the start of 1970.
    ///
    /// The line claims that p is a safe prime that has passed Miller-Rabin. So use it only for
    /// parameters that rsakit made, or that have passed [`check`](Self::check).
    ///
    /// # Errors
    ///
    /// If the time is past the year 9999.
    pub fn to_moduli_line(&self, time: Duration) -> Result<String> {
        let date = DateTime::from_unix_duration(time).map_err(|_| {
            Error::new(ErrorKind::InvalidInput, "the time is past the year 9999")
                .with_hint("check the clock")
        })?;
        let stamp: String = date.to_string().chars().filter(char::is_ascii_digit).collect();
        let (size, g, p) = (self.bits().saturating_sub(1), self.generator(), self.prime());
        Ok(format!("{stamp} {SAFE} {TESTS} {ADVERSARIAL_ROUNDS} {size} {g:X} {p:X}"))
    }
}

fn malformed(cause: &str) -> Error {
    Error::new(ErrorKind::Malformed, cause)
        .with_hint("restore the file from a copy, or make new parameters")
}
