//! Euclid for secrets: gcd and inverse by Bernstein and Yang's division steps.
//!
//! With f odd, one step maps (delta, f, g) to (1 - delta, g, (g - f) / 2) if delta > 0 and g is
//! odd, and to (1 + delta, f, (g + (g mod 2) * f) / 2) otherwise. It keeps the gcd, and
//! (49 * bits + 80) / 17 steps always bring g to zero ("Fast constant-time gcd computation and
//! modular inversion", theorem 11.2). Signed numbers are held in two's complement.

use super::choice::Choice;
use super::limbs::Limbs;
use super::word::{signed_product, word_inverse};

/// How many steps are taken on the low words alone before the whole numbers are updated.
const BATCH: u32 = 62;

/// A row [u, v] of a batch's transition matrix: the new f or g is (u * f + v * g) / 2^BATCH, for
/// the old f and g. |u| + |v| is at most 2^BATCH.
type Row = [i64; 2];

impl Limbs {
    /// The greatest common divisor of two numbers that are not zero.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let width = self.width().max(other.width());
        let (a, b) = (self.resized(width), other.resized(width));
        let (a_twos, b_twos) = (a.trailing_zeros(), b.trailing_zeros());
        let shared_twos = Choice::less(a_twos, b_twos).select(a_twos, b_twos);
        let odd = a.shift_secretly(Self::shr, a_twos);
        let f = run(&odd, &b, |_| {});
        magnitude(&f).resized(width).shift_secretly(Self::shl, shared_twos)
    }

    /// The inverse mod an odd `modulus`, and whether there is one.
    pub(crate) fn inverse(&self, modulus: &Self) -> (Self, Choice) {
        // Throughout, x * self = f and y * self = g, mod the modulus. Each batch adds at most half
        // a modulus to the magnitudes of x and y. So two spare words are enough to hold them, even
        // while they are multiplied by 2^BATCH.
        let width = modulus.width() + 2;
        let (mut x, mut y) = (Self::zero(width), Self::from_word(1).resized(width));
        let f =
            run(modulus, &self.rem(modulus), |rows| transform(rows, &mut x, &mut y, Some(modulus)));
        // Now f is the gcd or its negative, and the inverse is x with that sign.
        let mut inverse = magnitude(&x).rem(modulus);
        let opposite = modulus.sub(&inverse).rem(modulus);
        inverse.assign_if(&opposite, Choice::odd(sign(&x) ^ sign(&f)));
        (inverse, magnitude(&f).equals_word(1))
    }
}

/// Takes enough steps to bring g to zero, starting from f = `odd` and g = `other`, and returns f.
/// `each_batch` is called with the two rows of each batch.
fn run(odd: &Limbs, other: &Limbs, mut each_batch: impl FnMut([Row; 2])) -> Limbs {
    let width = odd.width().max(other.width());
    let (mut f, mut g) = (odd.resized(width + 1), other.resized(width + 1));
    let mut delta = 1;
    for _ in 0..((49 * 64 * width + 80) / 17).div_ceil(BATCH as usize) {
        let rows = batch(&mut delta, f.word(0), g.word(0));
        transform(rows, &mut f, &mut g, None);
        each_batch(rows);
    }
    f
}

/// Takes [`BATCH`] steps, and returns the rows for f and g. Those steps depend only on the lowest
/// word of each.
fn batch(delta: &mut u64, f: u64, g: u64) -> [Row; 2] {
    // Each array holds a value and then its row. To keep the rows whole numbers, a step that halves
    // g doubles the row of f instead of halving the row of g.
    let (mut f, mut g) = ([f, 1, 0], [g, 0, 1]);
    for _ in 0..BATCH {
        let odd = Choice::odd(g[0]);
        let swap = odd & Choice::odd(delta.wrapping_neg() >> 63);
        *delta = swap.select(delta.wrapping_neg(), *delta).wrapping_add(1);
        for (f, g) in f.iter_mut().zip(&mut g) {
            let addend = swap.select(f.wrapping_neg(), *f) & odd.mask();
            (*f, *g) = (swap.select(*g, *f), g.wrapping_add(addend));
        }
        f = [f[0], f[1] << 1, f[2] << 1];
        g[0] >>= 1;
    }
    [f, g].map(|[_, a, b]| [a as i64, b as i64])
}

/// Replaces `a` and `b` with (u * a + v * b) / 2^BATCH, for the first row [u, v] and the second. If
/// there is a modulus, the multiple of it that makes the division exact is added first.
fn transform(rows: [Row; 2], a: &mut Limbs, b: &mut Limbs, modulus: Option<&Limbs>) {
    let multiples = rows.map(|[u, v]| {
        let Some(modulus) = modulus else { return 0 };
        let low =
            (u as u64).wrapping_mul(a.word(0)).wrapping_add((v as u64).wrapping_mul(b.word(0)));
        let multiple = low.wrapping_mul(word_inverse(modulus.word(0))).wrapping_neg();
        // The representative mod 2^BATCH nearest to zero.
        (multiple << (64 - BATCH)) as i64 >> (64 - BATCH)
    });
    // A sum stays below (2^62 + 2^61) * 2^64 + 2^63 < 2^127.
    let mut sums = [0i128; 2];
    for i in 0..a.width() {
        let words = [a.word(i), b.word(i), modulus.map_or(0, |m| m.word(i))];
        for ((sum, [u, v]), k) in sums.iter_mut().zip(rows).zip(multiples) {
            *sum = (*sum >> 64)
                .wrapping_add(signed_product(u, words[0]))
                .wrapping_add(signed_product(v, words[1]))
                .wrapping_add(signed_product(k, words[2]));
        }
        (a.words_mut()[i], b.words_mut()[i]) = (sums[0] as u64, sums[1] as u64);
    }
    for n in [a, b] {
        let mut above = sign(n).wrapping_neg();
        for word in n.words_mut().iter_mut().rev() {
            (*word, above) = (*word >> BATCH | above << (64 - BATCH), *word);
        }
    }
}

/// 1 for a negative number, else 0.
fn sign(n: &Limbs) -> u64 {
    n.word(n.width() - 1) >> 63
}

fn magnitude(n: &Limbs) -> Limbs {
    let mut result = n.clone();
    result.assign_if(&Limbs::zero(n.width()).sub(n), Choice::odd(sign(n)));
    result
}
