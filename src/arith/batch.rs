//! Several public bases to one power mod an odd number: on the lanes, or on words if the modulus or
//! the exponent is short.

use num_bigint::BigUint;

use super::modulo::MAX_NUMBER_BITS;
use super::ring::Ring;
use crate::heap::*;
use crate::lanes::{Backend, Bases, Powers};
use crate::secret::limbs::Limbs;

/// Powers that are still in Montgomery form, so that Miller-Rabin can go on squaring.
pub(crate) enum Batch<'a> {
    Words(Ring<'a>, Vec<u64>),
    Lanes { powers: Box<dyn Powers>, width: usize },
}

/// Whether `count` powers of `bits` bits take less time on words than they do in one vector.
pub(crate) fn suits_words(bits: usize, count: usize) -> bool {
    // Where a word is two of the CPU's, the lanes' short limbs win sooner.
    let longest = if cfg!(target_pointer_width = "64") { 768 } else { 256 };
    bits <= longest && bits * count <= 1024
}

impl<'a> Batch<'a> {
    /// The most bases that a batch mod `m` takes.
    pub(crate) fn capacity(backend: Backend, m: &BigUint) -> usize {
        if suits_words(m.bits() as usize, backend.lanes()) { 16 } else { backend.lanes() }
    }

    /// For a positive exponent, and up to [`capacity`](Self::capacity) bases below an odd `m`.
    pub(crate) fn raise(
        backend: Backend,
        bases: &[BigUint],
        exponent: &BigUint,
        m: &'a BigUint,
    ) -> Self {
        let (count, bits) = (bases.len().min(backend.lanes()), m.bits() as usize);
        // A short exponent does not repay the setting up of the lanes.
        let lanes_pay = match backend.spreads(bases.len(), bits) {
            true => bits as u64 * exponent.bits() > 1 << 15,
            false => !suits_words(bits, count) && exponent.bits() > 32,
        };
        if !lanes_pay || bits > MAX_NUMBER_BITS {
            let mut ring = Ring::new(m);
            let powers = ring.pow(bases, exponent);
            #[cfg(test)]
            let powers = crate::lanes::watcher::on_words(m, bases, exponent, powers);
            return Self::Words(ring, powers);
        }
        let all_two = bases.iter().all(|base| u8::try_from(base) == Ok(2));
        let bases: Vec<_> = bases.iter().map(Limbs::from_biguint).collect();
        let bases: Vec<_> = bases.iter().collect();
        let bases = if all_two { Bases::Two } else { Bases::Each(&bases) };
        let exponent_bits = exponent.bits() as usize;
        let [exponent, m] = [exponent, m].map(Limbs::from_biguint);
        let (moduli, exponents) = (vec![&m; count], vec![&exponent; count]);
        let powers = backend.for_count(count).powers(&moduli, bases, &exponents, exponent_bits);
        Self::Lanes { powers, width: m.width() }
    }

    /// The powers side by side, each in as many words as the modulus.
    pub(crate) fn values(&mut self) -> Vec<u64> {
        match self {
            Self::Words(ring, powers) => ring.leave(powers),
            Self::Lanes { powers, width } => {
                powers.values().iter().flat_map(|x| (0..*width).map(|i| x.word(i))).collect()
            }
        }
    }

    pub(crate) fn square(&mut self) {
        match self {
            Self::Words(ring, powers) => ring.multiplier.square(powers, 1),
            Self::Lanes { powers, .. } => powers.square(),
        }
    }
}
