//! The kernel on limbs at their extremes, which no ordinary operand reaches.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::*;
use crate::lanes::textbook::divide_by_r;

/// The longest modulus of each number of limbs up to 64, and of each limb length.
fn last_sizes(fused: bool) -> Vec<usize> {
    let shape = |length| Shape::for_modulus(length, fused);
    let last = |&length: &usize| match (shape(length), shape(length + 1)) {
        (Some(this), Some(next)) => this.bits != next.bits || this != next && this.limbs <= 64,
        (this, _) => this.is_some(),
    };
    (100..20_000).filter(last).collect()
}

/// Squares and multiplies numbers whose limbs are all as large as the bounds allow.
fn check_extremes<U: FloatUnit>(unit: U) {
    for length in last_sizes(U::FUSED) {
        let shape = Shape::for_modulus(length, U::FUSED).unwrap();
        let join = |limbs: &[i64]| limbs.iter().rfold(BigInt::ZERO, |x, &l| (x << shape.bits) + l);
        let filled = |limb: &dyn Fn(i64) -> i64, top: i64| -> Vec<i64> {
            (0..shape.limbs as i64 - 1).map(limb).chain([top]).collect()
        };
        let (half, largest) = (1 << (shape.bits - 1), shape.largest_limb() as i64);
        let top = 1 << (length - 1).saturating_sub(shape.bits * (shape.limbs - 1));
        for n in [filled(&|_| half - 1, top), filled(&|_| 1 - half, 2 * top)] {
            let n = join(&n);
            let limbs = Limbs::from_biguint(&BigUint::try_from(&n).unwrap());
            let mut engine = Floating::at_one(unit, shape, &[&limbs]);
            let r_bits = engine.r_bits();
            let load = |limbs: &[i64]| {
                let mut values = cut(unit, shape, &[&Limbs::zero(1)]);
                values.iter_mut().zip(limbs).for_each(|(v, &l)| *v = unit.splat(l as f64));
                values
            };
            let check = |engine: &Floating<U>, product: BigInt| {
                let x: Vec<i64> =
                    engine.get().iter().map(|&v| unit.store_integers(v)[0] as i64).collect();
                assert!(x.iter().all(|limb| limb.abs() <= largest), "{shape:?}");
                assert!(join(&x).magnitude() <= (&n * 2u8).magnitude(), "{shape:?}");
                let expected = divide_by_r(&product, &n, r_bits);
                assert!(join(&x).mod_floor(&n) == expected, "{shape:?}");
                assert!(BigInt::from(engine.residues()[0].to_biguint_vartime()) == expected);
            };
            let operands = [
                filled(&|i| largest - 1 - 2 * i * i, 2 * top - 1),
                filled(&|_| -largest, 1 - 2 * top),
                filled(&|i| if i % 2 == 0 { largest - 1 } else { 1 - largest }, 0),
            ];
            for (i, a) in operands.iter().enumerate() {
                engine.set(&load(a));
                Engine::square(&mut engine, Digits::ONE);
                check(&engine, join(a) * join(a) * 2);
                for b in &operands[i..] {
                    engine.set(&load(a));
                    engine.multiply(&load(b));
                    check(&engine, join(a) * join(b));
                }
            }
        }
    }
}

#[test]
fn the_usual_primes_take_limbs_of_37_bits() {
    let shapes = [1024, 1536, 2048].map(|length| Shape::for_modulus(length, true).unwrap());
    assert_eq!(shapes.map(|shape| (shape.bits, shape.limbs)), [(37, 28), (37, 42), (37, 56)]);
    assert_eq!(Shape::for_modulus(16384, true), None);
}

#[cfg(all(target_arch = "x86_64", not(rsakit_portable)))]
#[test]
fn extreme_limbs_on_avx2() {
    // A CPU without these instructions never runs the engine.
    if let Some(unit) = crate::lanes::backends::avx2::Avx2::detect() {
        check_extremes(unit);
    }
}

#[cfg(all(rsakit_neon, not(rsakit_portable)))]
#[test]
fn extreme_limbs_on_neon() {
    check_extremes(crate::lanes::backends::neon::Neon);
}

#[test]
fn extreme_limbs_without_fused_multiplication() {
    check_extremes(crate::lanes::backends::unfused::Unfused);
}

#[test]
fn a_value_anywhere_within_twice_the_modulus_leaves_as_its_residue() {
    let (unit, n) = (crate::lanes::backends::unfused::Unfused, (BigInt::from(3u8) << 298) + 1u8);
    let limbs = |x: &BigInt| Limbs::from_biguint(x.magnitude());
    let shape = Shape::for_modulus(300, false).unwrap();
    let mut engine = Floating::at_one(unit, shape, &[&limbs(&n)]);
    for size in [BigInt::ZERO, 1u8.into(), &n - 1u8, n.clone(), &n + 1u8, &n * 2u8 - 1u8] {
        for sign in [1i8, -1] {
            let mut values = cut(unit, shape, &[&limbs(&size)]);
            let signed = |value| unit.mul_add(unit.splat(0.0), value, unit.splat(sign.into()));
            values.iter_mut().for_each(|value| *value = signed(*value));
            engine.set(&values);
            let residue = BigInt::from(engine.residues()[0].to_biguint_vartime());
            assert_eq!(residue, (&size * sign).mod_floor(&n));
        }
    }
}
