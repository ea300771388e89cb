//! The candidates that a seed gives under C2SP det-keygen. A seed must give the same ones for ever.

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use zeroize::Zeroizing;

use super::{Source, Terms};
use crate::heap::*;
use crate::search::rounds;
use crate::secret::limbs::Limbs;
use crate::secret::secrecy::classify;

/// HMAC_DRBG with SHA-256 (SP 800-90A), as a stream of candidates.
pub(crate) struct Drbg {
    /// HMAC with the key K, which is wiped on drop.
    keyed: Hmac<Sha256>,
    v: Zeroizing<[u8; 32]>,
    bytes: Zeroizing<Vec<u8>>,
}

impl Drbg {
    /// For a key of `bits` bits.
    pub(crate) fn new(seed: &[u8], bits: usize) -> Self {
        let mut drbg =
            Self { keyed: keyed(&[0; 32]), v: [1; 32].into(), bytes: vec![0; bits / 16].into() };
        for separator in [0, 1] {
            drbg.update(&[&[separator], seed, b"det RSA key gen", &(bits as u16).to_be_bytes()]);
        }
        classify(&mut drbg.v[..]);
        drbg
    }

    /// HMAC(K, V followed by `parts`).
    fn mac(&self, parts: &[&[u8]]) -> [u8; 32] {
        let mut mac = self.keyed.clone();
        mac.update(&self.v[..]);
        parts.iter().for_each(|part| mac.update(part));
        mac.finalize().into_bytes().into()
    }

    fn update(&mut self, parts: &[&[u8]]) {
        self.keyed = keyed(&Zeroizing::new(self.mac(parts)));
        *self.v = self.mac(&[]);
    }
}

fn keyed(k: &[u8; 32]) -> Hmac<Sha256> {
    Hmac::new_from_slice(k).expect("HMAC takes a key of any length")
}

impl Source for Drbg {
    fn terms(&self) -> Terms {
        let bits = 8 * self.bytes.len();
        Terms::plain(bits, rounds::for_two_primes(bits))
    }

    fn draw(&mut self, p: &mut Limbs) -> bool {
        for start in (0..self.bytes.len()).step_by(32) {
            *self.v = self.mac(&[]);
            self.bytes[start..].iter_mut().zip(*self.v).for_each(|(byte, fresh)| *byte = fresh);
        }
        self.update(&[&[0]]);
        *p = Limbs::from_be_bytes(&self.bytes);
        let bits = 8 * self.bytes.len();
        [0, 1, 2, bits - 2, bits - 1].into_iter().for_each(|bit| p.set_bit(bit));
        true
    }
}
