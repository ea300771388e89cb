//! Numbers as people write them: `1,000,003`, `0xff`, `1e9`, `2^127-1`.

use rsakit::{BigInt, BigUint};

const MAX_BITS: u64 = 65536;

/// No number within the limit needs more characters, even with its digits grouped.
pub const MAX_LENGTH: usize = 1 << 16;

const FORMS: &str = "write it like 1000003, 1,000,003, 0xff, 1e9 or 2^127-1";

/// Reads the whole of `text` as an integer. The error says what is wrong and what to write.
pub fn integer(text: &str) -> Result<BigInt, String> {
    if text.len() > MAX_LENGTH {
        return Err(too_large());
    }
    let text = text.trim().replace('\u{2212}', "-");
    if text.is_empty() {
        return Err(format!("the number is empty; {FORMS}"));
    }
    let (negative, rest) = match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(&text)),
    };
    let signed = |n: BigUint, negative: bool| if negative { -BigInt::from(n) } else { n.into() };
    let value = match rest.split_once('^') {
        None => signed(plain(rest)?, negative),
        Some((base, rest)) => {
            let (exponent, offset) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
            let offset = match offset.split_at_checked(1) {
                Some((sign, digits)) => signed(plain(digits)?, sign == "-"),
                None => BigInt::ZERO,
            };
            signed(power(&plain(base)?, &plain(exponent)?)?, negative) + offset
        }
    };
    if value.bits() > MAX_BITS { Err(too_large()) } else { Ok(value) }
}

/// An [`integer`] that is not negative.
pub fn natural(text: &str) -> Result<BigUint, String> {
    integer(text)?.try_into().map_err(|_| "the number cannot be negative here".into())
}

/// A [`natural`] that fits a machine integer, for a size or a count.
pub fn small<T: TryFrom<BigUint>>(text: &str) -> Result<T, String> {
    natural(text)?.try_into().map_err(|_| "the number is far too large here".into())
}

/// A [`small`] number of at least 1.
pub fn positive<T: TryFrom<BigUint> + Default + PartialEq>(text: &str) -> Result<T, String> {
    small(text).and_then(|n: T| {
        if n == T::default() { Err("it must be at least 1".into()) } else { Ok(n) }
    })
}

/// Hex, decimal, or decimal with a power of ten.
fn plain(text: &str) -> Result<BigUint, String> {
    let text = text.trim();
    if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        return grouped(digits, 16);
    }
    let Some((mantissa, exponent)) = text.split_once(['e', 'E']) else { return grouped(text, 10) };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let ten = BigUint::from(10u8);
    let scale = power(&ten, &fraction.len().into())?;
    let scaled = grouped(whole, 10)? * &scale + digits(fraction, 10)?;
    let scaled =
        scaled * power(&ten, &digits(exponent.strip_prefix('+').unwrap_or(exponent), 10)?)?;
    if (&scaled % &scale).bits() > 0 {
        Err(format!("this is not a whole number; {FORMS}"))
    } else {
        Ok(scaled / scale)
    }
}

/// Digits with one kind of separator. Decimal groups are threes, so `1,5` is never read as 15.
fn grouped(text: &str, radix: u32) -> Result<BigUint, String> {
    let Some(separator) =
        text.chars().find(|c| matches!(c, ',' | '_' | ' ' | '\u{a0}' | '\u{2009}' | '\u{202f}'))
    else {
        return digits(text, radix);
    };
    let groups: Vec<&str> = text.split(separator).collect();
    let value = digits(&groups.concat(), radix)?;
    let in_threes = groups[0].len() <= 3 && groups[1..].iter().all(|group| group.len() == 3);
    if groups.contains(&"") || !(in_threes || radix == 16 && separator != ',') {
        return Err("the digits are not grouped in threes; write it like 1,000,003".into());
    }
    Ok(value)
}

fn digits(text: &str, radix: u32) -> Result<BigUint, String> {
    if let Some(stray) = text.chars().find(|c| !c.is_digit(radix)) {
        return Err(format!("{stray:?} is not a digit; {FORMS}"));
    }
    BigUint::parse_bytes(text.as_bytes(), radix)
        .ok_or_else(|| format!("some digits are missing; {FORMS}"))
}

/// Refuses a power that is far past the limit before computing it.
fn power(base: &BigUint, exponent: &BigUint) -> Result<BigUint, String> {
    if base.bits() <= 1 {
        return Ok(base.pow(exponent.bits().min(1) as u32));
    }
    match u32::try_from(exponent) {
        Ok(exponent) if (base.bits() - 1) * u64::from(exponent) <= MAX_BITS => {
            Ok(base.pow(exponent))
        }
        _ => Err(too_large()),
    }
}

fn too_large() -> String {
    format!("the number is past the limit of {MAX_BITS} bits; use a smaller one")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_form() {
        let million_and_three = [
            "1000003",
            " 1,000,003 ",
            "1_000_003",
            "1 000 003",
            "+1000003",
            "0xF4243",
            "0xf_4243",
            "10^6+3",
            "10 ^ 6 + 3",
            "1.000003e6",
        ];
        for text in million_and_three {
            assert_eq!(integer(text), Ok(1_000_003.into()), "{text}");
        }
        for (text, value) in [
            ("1e9", 1_000_000_000),
            ("0x1e9", 0x1e9),
            ("-13", -13),
            ("-2^3-1", -9),
            ("0^0", 1),
            ("1^1e99", 1),
            ("007", 7),
        ] {
            assert_eq!(integer(text), Ok(value.into()), "{text}");
        }
        assert_eq!(integer("2^127-1"), Ok(i128::MAX.into()));
        assert_eq!(integer("2^65536-1").unwrap().bits(), 65536);
    }

    #[test]
    fn refuses_whatever_is_not_one_whole_number() {
        for text in [
            "",
            " ",
            "5a",
            "1,5",
            "12 34",
            "1,000_003",
            ",100",
            "1_",
            "1.5",
            "1.55e1",
            "1e-3",
            "0x",
            "2^",
            "^2",
            "2^3-",
            "2^3^2",
            "--1",
            "5-1",
            "٣",
        ] {
            assert!(integer(text).is_err(), "{text}");
        }
        for text in ["2^65536", "3^65536", "9^99999999999999999999", "1e99999", &"9".repeat(20_000)]
        {
            assert!(integer(text).unwrap_err().contains("65536 bits"), "{text}");
        }
    }
}
