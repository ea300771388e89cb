//! Finds Diffie-Hellman parameters in PEM, in DER, and in OpenSSH's `moduli` file.

use super::asn1;
use super::bytes::find;
use super::codec::encoding::decode;
use super::fault::past_limit;
use super::pem::Block;
use crate::audit::Group;
use crate::dh::Parameters;
use crate::key::stored::Stored;
use crate::{Error, ErrorKind, Result};

/// The most groups that one file may have. OpenSSH's own file has about 400.
const MAX_GROUPS: usize = 10_000;

impl Group {
    /// Reads each group in a file of PEM or DER, or in OpenSSH's `moduli`. A file that holds
    /// something else gives an empty list.
    ///
    /// # Errors
    ///
    /// If parameters are damaged, or past a limit.
    pub fn parse_all(bytes: &[u8]) -> Result<Vec<Self>> {
        if asn1::starts(bytes) {
            return Ok(from_der(bytes).into_iter().filter(is_surely_a_group).collect());
        }
        let text = decode(bytes);
        let end = if text.contains('\n') { '\n' } else { '\r' };
        let is_moduli = text.split(end).any(is_moduli_line);
        let (mut groups, mut start) = (Vec::new(), 0);
        for (line, number) in text.split_inclusive(end).zip(1..) {
            let found = match find(line.as_bytes(), "BEGIN ") {
                Some(at) if line.contains("DH PARAMETERS") => {
                    Block::at(text.as_bytes(), start + at)
                        .map(|block| from_der(&block.bytes().ok_or_else(damaged)?))
                }
                _ if !is_moduli || line.trim().is_empty() || line.trim_start().starts_with('#') => {
                    None
                }
                _ => Some(from_moduli_line(line)),
            };
            let on_line = |error: Error| error.on_line(number);
            groups.extend(
                found.transpose().map_err(on_line)?.map(|it| Self { line: Some(number), ..it }),
            );
            if groups.len() > MAX_GROUPS {
                return Err(past_limit(format_args!("{MAX_GROUPS} groups"), "split it"));
            }
            start += line.len();
        }
        Ok(groups)
    }
}

/// Reads a line of a `moduli` file, and refuses one that sshd would skip for its spacing. sshd
/// allows any white space after the timestamp, but only single spaces between the later fields.
fn from_moduli_line(line: &str) -> Result<Group> {
    let parameters = Parameters::from_moduli_line(line)?;
    let rest = line.trim_start().trim_start_matches(|c: char| c.is_ascii_digit()).trim_start();
    if !rest.split(' ').map(str::trim_end).eq(rest.split_whitespace()) || rest.contains("\t ") {
        let cause = "sshd wants single spaces between the fields and none after them, so it skips this line";
        return Err(Error::new(ErrorKind::Malformed, cause)
            .with_hint("replace the tabs, and take out the extra spaces"));
    }
    Ok(Group { parameters, q: None, line: None })
}

fn from_der(bytes: &[u8]) -> Result<Group> {
    // A p of 0 or 1 is really the version number of a private key.
    let (p, g, third) = asn1::dh::read(bytes).filter(|(p, ..)| p.bits() > 1).ok_or_else(damaged)?;
    // The third number is q in X9.42, but in PKCS#3 it is a length in bits, which is far smaller.
    let q = third.filter(|third| *third > p.bits().into());
    Ok(Group { parameters: Parameters::new(p, g)?, q, line: None })
}

/// Whether the numbers are surely a group, and not a PKCS#1 public key. In DER the two have the
/// same shape, and there is no label to tell them apart.
fn is_surely_a_group(group: &Group) -> bool {
    let (p, g) = (group.parameters.prime(), group.parameters.generator());
    let has_order = group.q.as_ref().is_some_and(|q| (p % q.max(&2u8.into())).bits() == 1);
    let as_key = Stored::new(&p.to_bytes_be(), &g.to_bytes_be());
    has_order || as_key.is_ok_and(|key| key.is_dh_group_vartime())
}

/// Whether the line starts as those of a `moduli` file do: a timestamp of 14 digits, and four more
/// numbers.
fn is_moduli_line(line: &str) -> bool {
    let is_decimal = |field: &&str| field.bytes().all(|byte| byte.is_ascii_digit());
    let fields: Vec<&str> = line.split_whitespace().take(5).take_while(is_decimal).collect();
    fields.len() == 5 && fields[0].len() == 14
}

fn damaged() -> Error {
    Error::new(ErrorKind::Malformed, "the DH parameters are damaged")
        .with_hint("copy them again from their source, or make new ones with rsakit dhparam")
}
