//! Reading a proof from the text of Math::Prime::Util's primality certificates.

use core::fmt::Display;

use num_bigint::BigUint;

use super::block::{Block, Kind};
use crate::heap::*;
use crate::{Error, ErrorKind, Result};

pub(super) const HEADER: &str = "[MPU - Primality Certificate]";
pub(super) const MAX_BYTES: usize = 1 << 20;
const MAX_BITS: u64 = 16384;

/// Reads a certificate. Returns the number that it claims to be prime, and its blocks.
pub(super) fn read(text: &str) -> Result<(BigUint, Vec<Block>)> {
    if text.len() > MAX_BYTES {
        return Err(Error::new(ErrorKind::LimitExceeded, "the proof is past the limit of 1 MiB")
            .with_hint("check that this is the right file"));
    }
    let end = if text.contains('\n') { '\n' } else { '\r' };
    let mut lines = (1..).zip(text.trim_start_matches('\u{feff}').split(end).map(str::trim));
    // The program that made the proof may have printed other text before the header.
    if !lines.any(|(_, line)| line == HEADER) {
        return Err(malformed(format!("this is not a proof: it has no line {HEADER}")));
    }
    let mut reader = Reader { radix: 10, parts: Vec::new() };
    for (number, line) in lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
        reader.take(number, line)?;
    }
    let mut blocks = reader.parts.into_iter().map(Part::finish);
    let claim = blocks.next().ok_or_else(|| malformed("the line \"Proof for:\" is missing"))??;
    Ok((claim.n().clone(), blocks.collect::<Result<Vec<Block>>>()?))
}

struct Reader {
    radix: u32,
    /// The first part is the "Proof for:" section, which is read like a Small block since it gives
    /// only an N. The others are the blocks.
    parts: Vec<Part>,
}

/// A block that is being read, and so may still lack some of its numbers.
struct Part {
    line: usize,
    kind: Kind,
    numbers: Vec<Option<BigUint>>,
}

impl Reader {
    /// Reads `text`, which is the line with the number `line`.
    fn take(&mut self, line: usize, text: &str) -> Result<()> {
        let fault = |what: &str| malformed(format!("line {line}: {what}"));
        let (name, value) = text.split_once([' ', '\t']).unwrap_or((text, ""));
        let (name, value) = (name.to_ascii_uppercase(), value.trim());
        let kind = match (name.as_str(), self.parts.last_mut()) {
            _ if text == HEADER => {
                return Err(fault("a second proof starts, and a file holds one"));
            }
            ("VERSION", None) if value == "1.0" => return Ok(()),
            ("VERSION", None) => return Err(unsupported(line, "version", value, "1.0")),
            ("BASE", _) => {
                let known: Option<u32> =
                    value.parse().ok().filter(|radix| [10, 16].contains(radix));
                self.radix = known.ok_or_else(|| unsupported(line, "base", value, "10 and 16"))?;
                return Ok(());
            }
            ("PROOF", None) if value.eq_ignore_ascii_case("for:") => Kind::Small,
            (_, None) => return Err(fault("\"Proof for:\" was expected")),
            ("TYPE", _) => {
                (Kind::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(value)))
                    .ok_or_else(|| {
                        unsupported(line, "kind of block", value, "Small, Pocklington and BLS3")
                    })?
            }
            (name, Some(part)) => {
                let field = (part.kind.fields().iter().position(|field| *field == name))
                    .ok_or_else(|| {
                        fault("this is neither one of the block's numbers nor a new block")
                    })?;
                return match part.numbers[field].replace(number(line, value, self.radix)?) {
                    Some(_) => Err(fault(&format!("{name} is given twice"))),
                    None => Ok(()),
                };
            }
        };
        self.parts.push(Part { line, kind, numbers: vec![None; kind.fields().len()] });
        Ok(())
    }
}

impl Part {
    fn finish(self) -> Result<Block> {
        let given = |(number, name): (Option<BigUint>, &&str)| {
            number.ok_or_else(|| malformed(format!("the part at line {} has no {name}", self.line)))
        };
        let numbers = self.numbers.into_iter().zip(self.kind.fields()).map(given);
        Ok(Block { kind: self.kind, numbers: numbers.collect::<Result<Vec<BigUint>>>()? })
    }
}

fn number(line: usize, digits: &str, radix: u32) -> Result<BigUint> {
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(malformed(format!("line {line}: this is not a whole number in base {radix}")));
    }
    // Parsing a very long number is slow, so refuse it by its length first. Each digit adds more
    // than 3 bits.
    let parsed = Some(digits)
        .filter(|digits| digits.trim_start_matches('0').len() as u64 <= MAX_BITS / 3)
        .and_then(|digits| BigUint::parse_bytes(digits.as_bytes(), radix));
    parsed.filter(|n| n.bits() <= MAX_BITS).ok_or_else(|| {
        let cause = format!("line {line}: the number is past the limit of {MAX_BITS} bits");
        Error::new(ErrorKind::LimitExceeded, cause).with_hint(OTHER_CHECKER)
    })
}

const OTHER_CHECKER: &str = "try verify_prime from Perl's Math::Prime::Util";

fn malformed(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Malformed, cause)
        .with_hint("give one whole primality certificate, as Math::Prime::Util writes them")
}

fn unsupported(line: usize, what: &str, found: &str, known: impl Display) -> Error {
    let found: String = found.chars().take(40).collect();
    let cause = format!("line {line}: rsakit does not know the {what} {found:?}, only {known}");
    Error::new(ErrorKind::Unsupported, cause).with_hint(OTHER_CHECKER)
}
