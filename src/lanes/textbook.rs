//! Each algorithm of the lanes in its plainest form, on public numbers.
//!
//! Read from the top down: the functions lead step by step from the definitions towards what the
//! kernels do. The tests in this file check the steps against each other, and `tests.rs` checks
//! every back end against them.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

/// t / R mod n, by definition, for R = 2^r_bits.
pub(super) fn divide_by_r(t: &BigInt, n: &BigInt, r_bits: usize) -> BigInt {
    let halve = |x: BigInt, _| if x.is_odd() { (x + n) >> 1 } else { x >> 1 };
    (0..r_bits).fold(t.clone(), halve).mod_floor(n)
}

/// -1/n mod 2^bits.
fn factor(n: &BigInt, bits: usize) -> BigInt {
    (-n).modinv(&(BigInt::one() << bits)).expect("n is odd")
}

/// Montgomery's reduction, a block of `bits` bits at a time: add the multiple of n that makes the
/// lowest block zero, and drop that block. Each multiple must wait for the one before.
/// This is `words.rs` and `integer/columns.rs`.
fn montgomery(mut t: BigInt, n: &BigInt, bits: usize, blocks: usize) -> BigInt {
    for _ in 0..blocks {
        let q = (&t * factor(n, bits)).mod_floor(&(BigInt::one() << bits));
        t = (t + q * n) >> bits;
    }
    t
}

/// Reduction by folding. With S = 2^bits, each low block m except the last is dropped, and m * (1/S
/// mod n) is added one block higher. No multiple of n has to be computed for those blocks. This is
/// `integer/kernel.rs` and `floating/kernel.rs`.
fn folded(mut t: BigInt, n: &BigInt, bits: usize, blocks: usize) -> BigInt {
    let fold = divide_by_r(&BigInt::one(), n, bits);
    for _ in 1..blocks {
        let (upper, m) = t.div_mod_floor(&(BigInt::one() << bits));
        t = upper + m * &fold;
    }
    montgomery(t, n, bits, 1)
}

/// Reduction from a table. Row i is 2^(bits * i) / R mod n, so t / R is the upper half of t plus
/// each lower limb times its row. The result is up to `limbs` * 2^bits times too great. This is
/// `across/reduce.rs`.
fn tabled(t: &BigInt, n: &BigInt, bits: usize, limbs: usize) -> BigInt {
    let row = |i: usize| divide_by_r(&BigInt::one(), n, bits * (limbs - i));
    let limb = |i: usize| (t >> (bits * i)).mod_floor(&(BigInt::one() << bits));
    (0..limbs).fold(t >> (bits * limbs), |sum, i| sum + limb(i) * row(i))
}

/// An exact sum of products, recovered from a floating-point sum that is within 2^31 of it and from
/// the same sum mod 2^32. This is `floating/strip.rs`, except that there the carry is taken out of
/// the floating-point sum before the two are combined.
fn column(terms: &[(i64, i64)]) -> i128 {
    let (mut rough, mut word): (f64, i32) = (0.0, 0);
    for &(a, b) in terms {
        rough += a as f64 * b as f64;
        word = word.wrapping_add((a as i32).wrapping_mul(b as i32));
    }
    rough as i128 + i128::from(word.wrapping_sub(rough as i128 as i32))
}

/// 2^exponent mod n: square, and double where the next bit is set. This is `power.rs`.
pub(super) fn power_of_two(exponent: &BigUint, n: &BigUint) -> BigUint {
    let step = |x: BigUint, bit: u64| ((&x * &x) << u8::from(exponent.bit(bit))) % n;
    (0..exponent.bits()).rev().fold(BigUint::one() % n, step)
}

/// base^exponent mod n, a hexadecimal digit at a time: four squarings, and one multiplication by
/// an entry of a table, even where the digit is 0. This is `power.rs` too.
pub(super) fn power(base: &BigUint, exponent: &BigUint, n: &BigUint) -> BigUint {
    let table: Vec<BigUint> = (0..16).map(|i| base.pow(i) % n).collect();
    let step = |x: BigUint, &digit: &u8| x.pow(16) * &table[usize::from(digit)] % n;
    exponent.to_radix_be(16).iter().fold(BigUint::one(), step)
}

/// Whether one of `primes` divides n. Long division by the product of several primes leaves a small
/// remainder, which each of them divides exactly when it divides n. This is `floating/divisors.rs`.
/// `integer/divisors.rs` works from the lowest digit up instead, as [`montgomery`] does.
pub(super) fn has_factor(n: &BigUint, primes: &[u32]) -> bool {
    let digits = n.to_u32_digits();
    primes.chunks(3).any(|group| {
        let m: u128 = group.iter().copied().map(u128::from).product();
        let remainder = digits.iter().rfold(0, |r, &digit| (r << 32 | u128::from(digit)) % m);
        group.iter().any(|&p| (remainder % u128::from(p)).is_zero())
    })
}

mod tests {
    use super::*;
    use crate::secret::tests::{generator, random_bits};

    #[test]
    fn the_reductions_divide_by_r_and_leave_a_small_number() {
        let mut random = generator(1);
        let n = BigInt::from(random_bits(&mut random, 587) | BigUint::one());
        let t = BigInt::from(random_bits(&mut random, 1174));
        for reduce in [montgomery, folded] {
            let result = reduce(t.clone(), &n, 148, 4);
            assert_eq!(&result % &n, divide_by_r(&t, &n, 592));
            assert!(result < &n * 3);
        }
        let result = tabled(&t, &n, 37, 16);
        assert!(&result % &n == divide_by_r(&t, &n, 592) && result < &n << 42);
    }

    #[test]
    fn a_rough_sum_and_a_word_fix_a_column() {
        let terms: Vec<_> =
            (0..56).map(|i| ((1 << 36) - 977 * i - 1, (1 << 36) - i * i - 3)).collect();
        let exact: i128 = terms.iter().map(|&(a, b)| a as i128 * b as i128).sum();
        assert_ne!(exact as f64 as i128, exact);
        assert_eq!(column(&terms), exact);
    }

    #[test]
    fn the_powers_agree_with_num_bigint() {
        let mut random = generator(2);
        let [base, exponent, n] = [200, 301, 250].map(|bits| random_bits(&mut random, bits));
        assert_eq!(power(&base, &exponent, &n), base.modpow(&exponent, &n));
        assert_eq!(power_of_two(&exponent, &n), BigUint::from(2u8).modpow(&exponent, &n));
    }
}
