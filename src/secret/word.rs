//! Arithmetic on single words and rows of them, in constant time in any build.
//!
//! No sum here overflows, but they all use wrapping arithmetic, because an overflow check would
//! branch on a secret.

/// `a * b + c + d` as (low, high). It fits: (2^64 - 1)^2 + 2 * (2^64 - 1) = 2^128 - 1.
#[inline(always)]
pub(crate) fn multiply_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    let sum = product(a, b).wrapping_add(c as u128).wrapping_add(d as u128);
    (sum as u64, (sum >> 64) as u64)
}

#[inline(always)]
pub(crate) fn product(a: u64, b: u64) -> u128 {
    if cfg!(target_pointer_width = "64") {
        (a as u128).wrapping_mul(b as u128)
    } else {
        product_of_halves(a, b)
    }
}

/// `a * b`, from four products of 32-bit halves. On a 32-bit CPU the compiler would turn a 128-bit
/// product into a library call, which may not be constant-time.
#[inline(always)]
fn product_of_halves(a: u64, b: u64) -> u128 {
    let part = |i: u32, j: u32| u64::from((a >> i) as u32).wrapping_mul(u64::from((b >> j) as u32));
    let first = part(32, 0).wrapping_add(part(0, 0) >> 32);
    let second = part(0, 32).wrapping_add(first & 0xffff_ffff);
    let high = part(32, 32).wrapping_add(first >> 32).wrapping_add(second >> 32);
    u128::from(high) << 64 | u128::from(second << 32 | part(0, 0) & 0xffff_ffff)
}

/// `a * b`, in two's complement.
#[inline(always)]
pub(crate) fn signed_product(a: i64, b: u64) -> i128 {
    product(a as u64, b).wrapping_sub(u128::from(b & (a >> 63) as u64) << 64) as i128
}

/// `a - b - borrow`, and the next borrow.
#[inline(always)]
pub(crate) fn subtract(a: u64, b: u64, borrow: u64) -> (u64, u64) {
    let difference = (a as u128).wrapping_sub(b as u128).wrapping_sub(borrow as u128);
    (difference as u64, (difference >> 127) as u64)
}

/// The inverse of an odd word mod 2^64.
#[inline(always)]
pub(crate) const fn word_inverse(odd: u64) -> u64 {
    // (3 * odd) xor 2 is the inverse mod 2^5. Each step of Newton's method doubles the number of
    // correct bits.
    let (mut x, mut bits) = (odd.wrapping_mul(3) ^ 2, 5);
    while bits < 64 {
        (x, bits) = (x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))), 2 * bits);
    }
    x
}

/// Adds `row * factor` to `sum` from word `start` on, and returns the word carried out.
#[inline(always)]
pub(crate) fn add_row(sum: &mut [u64], start: usize, row: &[u64], factor: u64) -> u64 {
    #[cfg(all(rsakit_rows, not(rsakit_portable), not(miri)))]
    return super::row::add_row(sum, start, row, factor);
    #[allow(unreachable_code)]
    add_row_plainly(sum, start, row, factor)
}

/// [`add_row`] without assembly, so that the compiler can keep a short row in registers.
#[inline(always)]
pub(super) fn add_row_plainly(sum: &mut [u64], start: usize, row: &[u64], factor: u64) -> u64 {
    let (mut carry, mut i): (u64, usize) = (0, 0);
    // Without the optimiser, an iterator costs more than the product.
    while i < row.len() {
        (sum[start + i], carry) = multiply_add(row[i], factor, sum[start + i], carry);
        i += 1;
    }
    carry
}

#[cfg(test)]
mod tests {
    use super::*;

    const WORDS: [u64; 7] = [0, 1, 0xffff_ffff, 1 << 32, 0x9e37_79b9_7f4a_7c15, 1 << 63, u64::MAX];

    #[test]
    fn products_agree_with_the_compilers() {
        for a in WORDS {
            for b in WORDS {
                assert_eq!(product_of_halves(a, b), a as u128 * b as u128);
                assert_eq!(signed_product(a as i64, b), a as i64 as i128 * b as i128);
            }
        }
    }

    #[test]
    fn a_row_agrees_with_the_plain_loop() {
        for factor in WORDS {
            for length in 0..=WORDS.len() {
                let (mut fast, mut plain) = ([u64::MAX; 10], [u64::MAX; 10]);
                let row = &WORDS[WORDS.len() - length..];
                let carry = add_row_plainly(&mut plain, 2, row, factor);
                assert_eq!((add_row(&mut fast, 2, row, factor), fast), (carry, plain));
            }
        }
    }
}
