//! The gcd of each number with the product of all the others, in nearly linear time.
//!
//! Let P be the product of all the numbers, and S the sum of P/n over each number n. For one n,
//! every term of S except P/n is a multiple of n, so gcd(S, n) is the answer for that n.
//!
//! A product tree builds P and S from the leaves up. Bernstein's scaled remainder tree then finds
//! each S mod n from the root down. It keeps the fractional part of S/node for each node, and a
//! child's is the fractional part of its parent's times its sibling. So only the root needs a
//! division.

use dashu_int::UBig;
use dashu_int::ops::{BitTest, Gcd};
use num_bigint::BigUint;

use super::work::Work;

/// How many more bits a fraction keeps than its denominator has. Each level of the tree spoils fewer
/// than two of them.
const GUARD_BITS: usize = 128;

/// `n` as a `UBig`, whose multiplication takes nearly linear time. That of `BigUint` is Toom-3.
pub(super) fn convert(n: &BigUint) -> UBig {
    UBig::from_le_bytes(&n.to_bytes_le())
}

/// For each of the positive `numbers`, its gcd with the product of the others. This counts as
/// `share` of the audit's progress.
pub(super) fn batch_gcd(numbers: &[UBig], work: &Work<'_>, share: f64) -> Vec<UBig> {
    if numbers.len() < 2 {
        return vec![UBig::ONE; numbers.len()];
    }
    let share = share / f64::from(2 * numbers.len().next_power_of_two().ilog2() + 1);
    let mut levels = Vec::new();
    let (mut products, mut sums) = (numbers.to_vec(), vec![UBig::ONE; numbers.len()]);
    while products.len() > 1 {
        let parents = work.map(products.len().div_ceil(2), share, |i| {
            let (left, right) = (2 * i, 2 * i + 1);
            match products.get(right) {
                Some(other) => {
                    (&products[left] * other, &sums[left] * other + &sums[right] * &products[left])
                }
                None => (products[left].clone(), sums[left].clone()),
            }
        });
        levels.push(products);
        (products, sums) = parents.into_iter().unzip();
    }

    let root = precision(&products[0]);
    let mut fractions = vec![((&sums[0] << root) / &products[0]).split_bits(root).0];
    while let Some(children) = levels.pop() {
        fractions = work.map(children.len(), share, |i| {
            let Some(sibling) = children.get(i ^ 1) else { return fractions[i / 2].clone() };
            let (before, after) = (precision(&products[i / 2]), precision(&children[i]));
            (&fractions[i / 2] * sibling).split_bits(before).0 >> (before - after)
        });
        products = children;
    }
    work.map(numbers.len(), share, |i| {
        let (n, bits) = (&numbers[i], precision(&numbers[i]));
        // S mod n is the fraction times n, rounded to the nearest. A remainder of 0 may come out
        // as n, which has the same gcd.
        let remainder = (&fractions[i] * n + (UBig::ONE << (bits - 1))) >> bits;
        remainder.gcd(n)
    })
}

/// How many bits are kept of a fraction with this denominator.
fn precision(denominator: &UBig) -> usize {
    denominator.bit_len() + GUARD_BITS
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::secret::tests::{generator, random_bits};

    #[test]
    fn it_is_the_gcd_with_the_product_of_the_others() {
        let mut random = generator(0);
        for count in (0..20).chain([63, 64, 65, 300]) {
            let mut numbers: Vec<BigUint> =
                (0..count).map(|i| random_bits(&mut random, 1 + i * 137 % 900) + 1u8).collect();
            if count > 9 {
                numbers[9] = &numbers[2] * &numbers[5];
            }
            let product: BigUint = numbers.iter().product();
            let expected = numbers.iter().map(|n| crate::arith::gcd(&product / n % n, n.clone()));
            let converted: Vec<UBig> = numbers.iter().map(convert).collect();
            let found = batch_gcd(&converted, &Work::new(2, None), 1.0);
            assert!(expected.map(|gcd| convert(&gcd)).eq(found), "{count}");
        }
    }
}
