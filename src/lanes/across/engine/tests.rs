//! The engine at the edges of its bounds, which a power seldom reaches.

use num_bigint::{BigInt, BigUint};

use super::*;
use crate::lanes::backends::ifma::model;
use crate::lanes::textbook::divide_by_r;
use crate::secret::tests::all_ones;

/// The running value for each modulus, once its limbs are seen to be within their bound.
fn values<U: Slots, const M: usize>(engine: &Across<U, M>) -> [BigUint; M] {
    let slots = U::slots(engine.x.limbs());
    assert!(slots.iter().all(|&slot| slot < (1 << 50) + (1 << 14)));
    let value = |m| slots[m..].iter().step_by(M).rfold(BigUint::ZERO, |x, limb| (x << 50) + limb);
    core::array::from_fn(value)
}

fn check<U: Slots, const M: usize>(unit: U, bits: usize) {
    let moduli = [all_ones(bits), (BigUint::from(1u8) << (bits - 1)) + 1u8];
    let limbs = moduli.each_ref().map(Limbs::from_biguint);
    let mut engine = Across::<U, M>::new(unit, &limbs.each_ref()[..M], bits);
    assert!(engine.rows <= 64);

    // Just below 2^(bits + 57), with every limb but the top two as great as it can be.
    let top = (bits + 56) / 50;
    let slot = |i: usize| match (i / M).cmp(&top) {
        core::cmp::Ordering::Less => (1 << 50) + (1 << 14) - 1,
        core::cmp::Ordering::Equal => (2u64 << ((bits + 56) % 50)) - 2,
        core::cmp::Ordering::Greater => 0,
    };
    for (v, vector) in engine.x.limbs_mut().iter_mut().enumerate() {
        *vector = unit.load(&core::array::from_fn(|i| slot(8 * v + i)));
    }
    let (greatest, before) = (engine.get(), values(&engine));
    for doubled in [false, true] {
        engine.set(&greatest);
        match doubled {
            true => Engine::square(&mut engine, Digits::ONE),
            false => engine.multiply(&greatest),
        }
        for ((after, x), n) in values(&engine).into_iter().zip(&before).zip(&moduli) {
            let t = BigInt::from((x * x) << u8::from(doubled));
            let expected = divide_by_r(&t, &n.clone().into(), engine.r_bits());
            assert!(after < n << 58 && BigInt::from(after % n) == expected, "{bits} bits");
        }
    }
}

#[test]
fn the_greatest_values_and_limbs_stay_within_their_bounds() {
    for bits in [386, 1024, 1036, 1536, 2048, 2086, 2936, 3072, 4096, 8186] {
        check::<_, 1>(model::unit(), bits);
        check::<_, 2>(model::unit(), bits);
    }
}
