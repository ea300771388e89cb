//! Reads one number to work on. The program that wrote it may have rounded it.

use rsakit::BigInt;

use crate::failure::{Failure, Outcome};
use crate::number;

/// A 64-bit float holds every integer of up to this many bits exactly.
const FLOAT_BITS: u64 = 53;

/// How much of the text a message repeats.
const QUOTED_CHARS: usize = 40;

/// Reads a number, unless it seems to have lost digits.
pub fn exact(text: &str) -> Outcome<BigInt> {
    let n = number::integer(text)?;
    if text.contains(['.', 'e', 'E']) && is_rounded(text.trim(), &n) {
        let hint =
            "save numbers in full, as text or as integers; if it is exact, write it like 2e9";
        return Err(Failure::new("it looks rounded, so its last digits are lost", hint));
    }
    Ok(n)
}

/// Reads a number from a list, where `2024-01-15` or `100-200` is not likely to be a subtraction.
pub fn listed(text: &str) -> Outcome<BigInt> {
    let is_dashed = text.trim_start_matches('-').contains('-')
        && text.chars().all(|c| c.is_ascii_digit() || "-() ".contains(c));
    if is_dashed {
        let hint = "to subtract, give it as an argument";
        return Err(Failure::new("it may be a date or a range", hint));
    }
    exact(text)
}

/// Whether `text`, whose value is `n`, is a float that a program printed with too few digits. A
/// person who writes `2.5e9` means exactly that, but `2.5E+09` and `2.147e9` are a program's forms.
fn is_rounded(text: &str, n: &BigInt) -> bool {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let is_float = mantissa.replace(',', "").parse::<f64>().is_ok();
    let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let is_printed =
        exponent.starts_with('+') || decimals >= if text.contains('e') { 3 } else { 1 };
    let lacks_digits = |places: usize| places > decimals || n.bits() > FLOAT_BITS;
    is_float && is_printed && exponent.parse().is_ok_and(lacks_digits)
}

/// The error for text that may be one number or several. It names the spelling of each.
pub fn two_readings(cause: String, one: &str, several: &str) -> Failure {
    let (one, several) = (quote(one), quote(several));
    Failure::new(cause, format!("write {one} for one number, or {several} for several"))
}

pub fn quote(text: &str) -> String {
    let start: String = text.chars().take(QUOTED_CHARS).collect();
    format!("'{start}{}'", if start.len() < text.len() { "..." } else { "" })
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
