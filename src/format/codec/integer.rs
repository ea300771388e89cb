//! Reads and writes secret integers in decimal and in `0x` hex. `BigUint` is not used, because it
//! would leave copies in freed memory.

use zeroize::Zeroizing;

use super::radix::{decode_hex, encode_hex};
use crate::format::bytes::{Secret, concat};
use crate::secret::limbs::Limbs;
use crate::secret::secrecy::declassify;
use crate::secret::word::multiply_add;

/// The most digits in one number. A modulus of 16384 bits has 4933, which leaves room for leading
/// zeros.
pub(in crate::format) const MAX_DIGITS: usize = 5000;

/// Reads a number in decimal or `0x` hex as big-endian bytes. The time is quadratic, so the caller
/// must keep `text` within [`MAX_DIGITS`].
pub(in crate::format) fn read(text: &[u8]) -> Option<Secret> {
    if let [b'0', b'x' | b'X', digits @ ..] = text {
        let even = concat(&[&b"0"[..digits.len() % 2], digits]);
        return decode_hex(&even).filter(|bytes| !bytes.is_empty());
    }
    // A word of 64 bits holds 19 decimal digits.
    let mut number = Limbs::zero(text.len().div_ceil(19));
    for digit in text.iter().map(|byte| byte.wrapping_sub(b'0')) {
        // Whether a byte is a digit may be public: it shows only the layout of the file.
        if declassify(digit > 9) {
            return None;
        }
        let mut carry = u64::from(digit);
        for word in number.words_mut() {
            (*word, carry) = multiply_add(*word, 10, carry, 0);
        }
    }
    (!text.is_empty()).then(|| number.to_shortest_be_bytes())
}

/// Writes `number` in decimal or `0x` hex. The count of its digits is treated as public.
pub(in crate::format) fn write(number: &Limbs, in_hex: bool) -> Secret {
    let bytes = number.to_be_bytes(number.public_bits().div_ceil(8).max(1));
    let digits = if in_hex { encode_hex(&bytes) } else { decimal(&bytes) };
    let zeros = digits[..digits.len() - 1].iter().take_while(|&&digit| declassify(digit == b'0'));
    concat(&[if in_hex { b"0x" } else { b"" }, &digits[zeros.count()..]])
}

/// The decimal digits of the big-endian `bytes`, with leading zeros.
fn decimal(bytes: &[u8]) -> Secret {
    // A byte takes under 2.5 digits.
    let mut digits = Zeroizing::new(vec![0u8; bytes.len() * 5 / 2 + 1]);
    for &byte in bytes {
        let mut carry = u32::from(byte);
        for digit in digits.iter_mut().rev() {
            let sum = (u32::from(*digit) << 8).wrapping_add(carry);
            // This is sum / 10 for any sum below 2560. A division could take time that depends on
            // it.
            carry = sum.wrapping_mul(6554) >> 16;
            *digit = sum.wrapping_sub(carry.wrapping_mul(10)) as u8;
        }
    }
    digits.iter_mut().for_each(|digit| *digit |= b'0');
    digits
}
