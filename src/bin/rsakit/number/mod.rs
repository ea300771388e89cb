//! Numbers as people write them: `1,000,003`, `0xff`, `1e9+7`, `2^64-2^32+1`.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = tower { "*" tower }
//! tower   = [ "+" | "-" ] atom [ ("^" | "**") tower ]
//! atom    = literal | "(" sum ")"
//! ```

use rsakit::{BigInt, BigUint};

use crate::failure::{Failure, Outcome};

const MAX_BITS: u64 = 65536;
const MAX_DEPTH: usize = 32;

/// The longest text that is parsed. A number of up to `MAX_BITS` bits is shorter than this, even
/// with its digits grouped.
pub const MAX_LENGTH: usize = 1 << 16;

/// What may stand between groups of digits. The last three are the thin and no-break spaces.
const GROUP_MARKS: &str = ",._'\u{2019} \u{a0}\u{2009}\u{202f}";

const FORMS: &str = "write it like 1000003, 1,000,003, 0xff, 1e9+7 or 2^127-1";

/// Reads the whole of `text` as an integer. The error says what is wrong and what to write.
pub fn integer(text: &str) -> Outcome<BigInt> {
    if text.len() > MAX_LENGTH {
        return Err(too_large());
    }
    // Long lists are mostly of such numbers, which need none of the work below.
    if let Ok(n) = text.parse::<i128>() {
        return Ok(n.into());
    }
    let text = text.trim().replace('\u{2212}', "-").replace("**", "^");
    if text.is_empty() {
        return Err(Failure::new("the number is empty", FORMS));
    }
    let mut reader = Reader(&text);
    let value = reader.sum(0)?;
    reader.end(None)?;
    if value.bits() > MAX_BITS { Err(too_large()) } else { Ok(value) }
}

/// An [`integer`] that is not negative.
pub fn natural(text: &str) -> Result<BigUint, String> {
    let n = integer(text).map_err(|failure| failure.to_string())?;
    n.try_into().map_err(|_| "the number cannot be negative here".into())
}

/// A [`natural`] that fits a machine integer, for a size or a count.
pub fn small<T: TryFrom<BigUint>>(text: &str) -> Result<T, String> {
    let bits = 8 * size_of::<T>();
    let too_large = |_| format!("the number is past the limit of 2^{bits}-1; use a smaller one");
    natural(text)?.try_into().map_err(too_large)
}

/// A [`small`] number of at least 1.
pub fn positive<T: TryFrom<BigUint> + Default + PartialEq>(text: &str) -> Result<T, String> {
    small(text)
        .and_then(|n| if n == T::default() { Err("it must be at least 1".into()) } else { Ok(n) })
}

/// The text that is still to be read.
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn sum(&mut self, depth: usize) -> Outcome<BigInt> {
        let mut sum = self.product(depth)?;
        while let Some(sign) = self.take(&['+', '-']) {
            let term = self.product(depth)?;
            sum = limited(if sign == '-' { sum - term } else { sum + term })?;
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Outcome<BigInt> {
        let mut product = self.tower(depth)?;
        while self.take(&['*']).is_some() {
            let factor = self.tower(depth)?;
            if product.bits() + factor.bits() > MAX_BITS + 2 {
                return Err(too_large());
            }
            product = limited(product * factor)?;
        }
        Ok(product)
    }

    /// Reads a chain of powers, such as `2^3^2`, which groups from the right. It uses a loop, since
    /// recursion could overflow the stack on a long chain.
    fn tower(&mut self, depth: usize) -> Outcome<BigInt> {
        let mut floors = Vec::new();
        while floors.is_empty() || self.take(&['^']).is_some() {
            floors.push((self.take(&['+', '-']), self.atom(depth)?));
        }
        floors.into_iter().try_rfold(BigInt::from(1), |exponent, (sign, base)| {
            let exponent = BigUint::try_from(exponent).map_err(|_| not_whole())?;
            let is_negative = (base < BigInt::ZERO && exponent.bit(0)) != (sign == Some('-'));
            let size = BigInt::from(power(base.magnitude(), &exponent)?);
            limited(if is_negative { -size } else { size })
        })
    }

    fn atom(&mut self, depth: usize) -> Outcome<BigInt> {
        if self.take(&['(']).is_none() {
            let text = self.literal();
            let is_hex = !text.is_empty() && text.chars().all(|c| c.is_ascii_hexdigit());
            return match plain(text) {
                Err(problem) if is_hex && problem != too_large() => Err(Failure::new(
                    "this is not a decimal number",
                    "if it is hex, write 0x before it",
                )),
                value => limited(value?.into()),
            };
        }
        if depth == MAX_DEPTH {
            let cause = format!("the brackets nest past the limit of {MAX_DEPTH}");
            return Err(Failure::new(cause, "use fewer"));
        }
        let value = self.sum(depth + 1)?;
        self.end(Some(')')).map(|()| value)
    }

    /// Consumes and returns the text up to the next operator or bracket.
    fn literal(&mut self) -> &'a str {
        let text = self.0.trim_start();
        let is_hex = text.starts_with("0x") || text.starts_with("0X");
        let is_operator = |&(at, mark): &(usize, &str)| {
            is_hex || !matches!(mark, "+" | "-") || !text[..at].ends_with(['e', 'E'])
        };
        let end = text.match_indices(['+', '-', '*', '^', '(', ')']).find(is_operator);
        let (literal, rest) = text.split_at(end.map_or(text.len(), |(at, _)| at));
        self.0 = rest;
        literal.trim_end()
    }

    /// Consumes and returns the next character, if it is one of `marks`.
    fn take(&mut self, marks: &[char]) -> Option<char> {
        let text = self.0.trim_start();
        self.0 = text.strip_prefix(marks)?;
        text.chars().next()
    }

    /// Consumes what must follow a sum: the closing bracket that is `wanted`, or the end of the
    /// text.
    fn end(&mut self, wanted: Option<char>) -> Outcome {
        let mut rest = self.0.trim_start().chars();
        let found = rest.next();
        self.0 = rest.as_str();
        match found {
            _ if found == wanted => Ok(()),
            None | Some(')') => {
                Err(Failure::new("the brackets do not match", "pair each ( with a )"))
            }
            Some(c) => Err(Failure::new(
                format!("an operator is missing before {c:?}"),
                "write * to multiply",
            )),
        }
    }
}

/// Checks an intermediate result against the limit on size. Exactly 2^65536 is allowed here, so
/// that `2^65536-1` can be written.
fn limited(n: BigInt) -> Outcome<BigInt> {
    let is_within = n.bits() <= MAX_BITS || *n.magnitude() == BigUint::from(1u8) << MAX_BITS;
    if is_within { Ok(n) } else { Err(too_large()) }
}

/// Reads one literal: hex such as `0xff`, or decimal, such as `97`, `97.0` or `2.5e9`.
fn plain(text: &str) -> Outcome<BigUint> {
    if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        return grouped(digits, 16);
    }
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some(parts) => parts,
        None if text.matches('.').count() != 1 => return grouped(text, 10),
        None if grouped(text, 10).is_ok() => {
            let hint = format!("write {} for thousands, or no decimals", text.replace('.', ""));
            return Err(Failure::new("the point may mark thousands or decimals", hint));
        }
        None => (text, "0"),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let ten = BigUint::from(10u8);
    let scale = power(&ten, &fraction.len().into())?;
    let scaled = grouped(whole, 10)? * &scale + digits(fraction, 10)?;
    let scaled =
        scaled * power(&ten, &digits(exponent.strip_prefix('+').unwrap_or(exponent), 10)?)?;
    if (&scaled % &scale).bits() > 0 { Err(not_whole()) } else { Ok(scaled / scale) }
}

/// Reads digits that may be grouped by one kind of separator. Decimal groups must have three
/// digits, so `1,5` is never read as 15.
fn grouped(text: &str, radix: u32) -> Outcome<BigUint> {
    let Some(separator) = text.chars().find(|&c| GROUP_MARKS.contains(c)) else {
        return digits(text, radix);
    };
    let groups: Vec<&str> = text.split(separator).collect();
    let value = digits(&groups.concat(), radix)?;
    let is_start = groups[0].len() <= 3 && !text.starts_with('0');
    let in_threes = is_start && groups[1..].iter().all(|group| group.len() == 3);
    if groups.contains(&"") || !(in_threes || radix == 16 && !",.".contains(separator)) {
        return Err(Failure::new(
            "the digits are not grouped in threes",
            "write it like 1,000,003",
        ));
    }
    Ok(value)
}

fn digits(text: &str, radix: u32) -> Outcome<BigUint> {
    if let Some(stray) = text.chars().find(|c| !c.is_digit(radix)) {
        return Err(Failure::new(format!("{stray:?} is not a digit"), FORMS));
    }
    BigUint::parse_bytes(text.as_bytes(), radix)
        .ok_or_else(|| Failure::new("some digits are missing", FORMS))
}

/// Refuses a power that is far past the limit before computing it.
fn power(base: &BigUint, exponent: &BigUint) -> Outcome<BigUint> {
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

fn too_large() -> Failure {
    Failure::new(format!("the number is past the limit of {MAX_BITS} bits"), "use a smaller one")
}

fn not_whole() -> Failure {
    Failure::new("this is not a whole number", FORMS)
}

#[cfg(test)]
mod tests;
