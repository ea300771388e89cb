//! Reads one number from a list. The program that saved it may have added decimals or rounded it.

use rsakit::BigInt;

use super::doubt::{Doubts, unreadable};
use crate::failure::Outcome;
use crate::number;

/// A 64-bit float holds every integer of up to this many bits exactly.
const FLOAT_BITS: u64 = 53;

/// A spreadsheet keeps this many significant digits, and replaces the others with zeros.
const SPREADSHEET_DIGITS: usize = 15;

/// Reads every form that [`number::integer`] does, and also `97.0`, `97,00`, `1.000.003` and
/// `1'000'003`.
pub fn read(saved: &str, doubts: &mut Doubts) -> Outcome<BigInt> {
    let refuse = |cause: &str, hint: &str| unreadable(saved, cause, hint);
    let rounded = || {
        refuse(
            "it looks rounded, so its last digits are lost",
            "save the numbers in full, as text or as integers",
        )
    };
    let parse = |text: &str| number::integer(text).map_err(|it| refuse(&it.cause, it.hint));
    let text = with_usual_marks(saved.trim());
    if is_dashed(saved) {
        return Err(refuse("it may be a date or a range", "to subtract, give it as an argument"));
    }
    if text.contains(['x', 'X']) || number::is_formula(saved) {
        return parse(saved).or_else(|_| parse(&text));
    }
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let is_printed = exponent.starts_with('E') || exponent.contains('+');
    let Some((whole, fraction)) = mantissa.split_once('.') else {
        let n = parse(&text)?;
        let kept = text.trim_end_matches('0').len();
        if is_printed {
            doubts.raise(saved, "is taken as exact, but may have been rounded");
        } else if text.len() >= SPREADSHEET_DIGITS + 3
            && (SPREADSHEET_DIGITS - 2..=SPREADSHEET_DIGITS).contains(&kept)
        {
            doubts.raise(saved, "may have been rounded: a spreadsheet keeps only 15 digits");
        }
        return Ok(n);
    };
    let n = if exponent.is_empty() {
        let n = parse(whole)?;
        if fraction.len() == 3 && is_first_group(whole) && is_digits(fraction) {
            return Err(refuse(
                "the point may mark thousands or decimals",
                "write it with no point",
            ));
        }
        if fraction.bytes().any(|digit| digit != b'0') {
            return Err(refuse("this is not a whole number", "give only whole numbers"));
        }
        n
    } else {
        let n = parse(&text)?;
        // A person who writes `2.5e9` means exactly that. A program that prints `2.5E+09` or
        // `2.147e9` has probably dropped digits, which the exponent would fill with zeros.
        let is_padded = exponent[1..].parse().is_ok_and(|places: usize| places > fraction.len());
        if !is_printed && fraction.len() < 3 {
            return Ok(n);
        } else if is_padded {
            return Err(rounded());
        }
        n
    };
    if n.bits() > FLOAT_BITS { Err(rounded()) } else { Ok(n) }
}

/// Whether `text` is like `2024-01-15` or `(555)-1234`. In a list, that is more likely to be a
/// date, a range or a phone number than a subtraction.
pub fn is_dashed(text: &str) -> bool {
    let is_plain = |c: char| c.is_ascii_digit() || "-() ".contains(c);
    number::is_formula(text) && text.contains('-') && text.chars().all(is_plain)
}

/// Rewrites other conventions into the one that the parser reads, where they are unambiguous. For
/// example, `1.000.003,00` becomes `1,000,003.00`, and `1'000` becomes `1_000`.
fn with_usual_marks(text: &str) -> String {
    let text = text.replace(['\'', '\u{2019}'], "_");
    let (whole, decimals) = match text.rsplit_once(',') {
        Some((whole, decimals)) if has_decimal_comma(&text) => (whole, format!(".{decimals}")),
        _ => (&*text, String::new()),
    };
    let has_dotted_groups = whole.matches('.').count() + usize::from(!decimals.is_empty()) > 1;
    (if has_dotted_groups { whole.replace('.', ",") } else { whole.into() }) + &decimals
}

/// Whether `text` has exactly one comma, which cannot be grouping digits and so may be a decimal
/// comma, as in `97,00` or `1.000,000`.
pub fn has_decimal_comma(text: &str) -> bool {
    text.split_once(',').is_some_and(|(whole, rest)| {
        !rest.contains([',', '.']) && (whole.contains('.') || !is_group(rest))
    })
}

/// Whether `text` could start a number whose digits are grouped in threes.
pub fn is_first_group(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '+', '\u{2212}']);
    digits.len() <= 3 && is_digits(digits) && !digits.starts_with('0')
}

pub fn is_group(text: &str) -> bool {
    text.len() == 3 && is_digits(text)
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
