//! The arithmetic on limbs, against `num-bigint`.

use num_bigint::BigUint;
use num_integer::Integer;

use super::limbs::Limbs;
use super::multiplier::Multiplier;
use super::random::Random;

pub(crate) fn generator(seed: usize) -> Random {
    let mut bytes = [0; 32];
    bytes[..8].copy_from_slice(&(seed as u64).to_le_bytes());
    Random::from_seed(&bytes)
}

pub(crate) fn all_ones(bits: usize) -> BigUint {
    (BigUint::from(1u8) << bits) - 1u8
}

pub(crate) fn random_bits(random: &mut Random, bits: usize) -> BigUint {
    let mut n = Limbs::zero(bits.div_ceil(64));
    random.fill_bits(&mut n, bits);
    n.to_biguint_vartime()
}

/// Pairs of numbers rich in the words that upset carries and quotient estimates.
fn pairs() -> impl Iterator<Item = ([Limbs; 2], [BigUint; 2])> {
    let mut random = generator(1);
    let mut number = move || {
        let mut picks = [0; 7];
        random.fill(&mut picks);
        let width = usize::from(picks[6]) % 6 + 1;
        let mut n = Limbs::zero(width);
        random.fill_bits(&mut n, 64 * width);
        for (word, pick) in n.words_mut().iter_mut().zip(picks) {
            *word = [0, 1, u64::MAX, u64::MAX - 1, 1 << 63, *word >> (pick / 4), *word, *word]
                [usize::from(pick % 8)];
        }
        n
    };
    (0..30_000).map(move |_| {
        let limbs = [number(), number()];
        let plain = limbs.each_ref().map(Limbs::to_biguint_vartime);
        (limbs, plain)
    })
}

#[test]
fn ring_operations_shifts_and_comparisons() {
    for (i, ([a, b], [x, y])) in pairs().enumerate() {
        assert_eq!(a.add(&b).to_biguint_vartime(), &x + &y);
        assert_eq!(a.add(&b).sub(&b).to_biguint_vartime(), x);
        assert_eq!(a.mul(&b).to_biguint_vartime(), &x * &y);
        assert_eq!(a.less_than(&b).declassify(), x < y);
        assert_eq!(a.equals(&b).declassify(), x == y);
        assert_eq!(a.bits(), x.bits());
        assert_eq!(a.trailing_zeros(), x.trailing_zeros().unwrap_or(0));
        assert_eq!(Limbs::from_be_bytes(&a.to_shortest_be_bytes()).to_biguint_vartime(), x);
        let count = i % (64 * a.width());
        let shifted = |shift| a.shift_secretly(shift, count as u64).to_biguint_vartime();
        assert_eq!(shifted(Limbs::shr), &x >> count);
        assert_eq!(shifted(Limbs::shl), (&x << count) & all_ones(64 * a.width()));
    }
}

#[test]
fn a_number_below_a_bound_is_that_share_of_it() {
    for (seed, ([bound, _], [limit, _])) in pairs().enumerate().take(2000) {
        let bits = 64 * bound.width() + 128;
        let expected = (random_bits(&mut generator(seed), bits) * limit) >> bits;
        assert_eq!(generator(seed).below(&bound).to_biguint_vartime(), expected);
    }
}

#[test]
fn division() {
    for ([a, b], [x, y]) in pairs().filter(|(_, [_, y])| y.bits() > 0) {
        let (quotient, remainder) = a.div_rem(&b);
        assert_eq!((quotient.to_biguint_vartime(), remainder.to_biguint_vartime()), x.div_rem(&y));
        assert_eq!(a.div_hiding_length(&b).to_biguint_vartime(), &x / &y);
    }
}

#[test]
fn gcd_and_inverse() {
    for ([a, b], [x, y]) in pairs().filter(|(_, [x, y])| x.bits() > 0 && y.bits() > 1) {
        assert_eq!(a.gcd(&b).to_biguint_vartime(), x.gcd(&y));
        if y.is_odd() {
            let (inverse, exists) = a.inverse(&b);
            assert_eq!(exists.declassify().then(|| inverse.to_biguint_vartime()), x.modinv(&y));
        }
    }
}

#[test]
fn inverse_at_the_largest_key_size() {
    let (x, y) = (random_bits(&mut generator(2), 16384), all_ones(19937));
    let (inverse, exists) = Limbs::from_biguint(&x).inverse(&Limbs::from_biguint(&y));
    assert!(exists.declassify());
    assert_eq!(inverse.to_biguint_vartime() * x % y, 1u8.into());
}

#[test]
fn montgomery_products_of_every_width_stay_below_r() {
    let mut random = generator(3);
    for bits in (1..=13).map(|width| 64 * width) {
        let mut draw = |shift: usize| random_bits(&mut random, bits) >> shift;
        let numbers =
            [all_ones(bits), all_ones(bits - 63), draw(0), draw(0), draw(7), BigUint::ZERO];
        let limbs = |x: &BigUint| Limbs::from_biguint(x).resized(bits / 64);
        for n in numbers.iter().map(|n| n | BigUint::from(3u8)) {
            let mut multiplier = Multiplier::new(limbs(&n));
            let times_r = |x: &Limbs| (x.to_biguint_vartime() << bits) % &n;
            for (x, y) in numbers.iter().flat_map(|x| numbers.iter().map(move |y| (x, y))) {
                let [mut product, mut square, mut sum] = [x; 3].map(limbs);
                multiplier.multiply(product.words_mut(), limbs(y).words());
                multiplier.square(square.words_mut(), 1);
                multiplier.add(sum.words_mut(), limbs(&(y % &n)).words());
                assert_eq!([&product, &square].map(times_r), [x * y % &n, x * x % &n]);
                assert_eq!(sum.to_biguint_vartime() % &n, (x + y) % &n);
            }
        }
    }
}
