//! The lines of textbook RSA's working: the rows that find d, and the blocks of a message.

use num_bigint::{BigInt, BigUint};

use crate::heap::*;

/// A row of the extended Euclidean algorithm: `remainder = phi * x + e * y`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EuclidRow {
    pub(super) quotient: Option<BigInt>,
    pub(super) remainder: BigInt,
    pub(super) x: BigInt,
    pub(super) y: BigInt,
}

impl EuclidRow {
    /// The remainder two rows up over the one in the row above. The first two rows have none.
    pub fn quotient(&self) -> Option<&BigInt> {
        self.quotient.as_ref()
    }

    /// What that division leaves.
    pub fn remainder(&self) -> &BigInt {
        &self.remainder
    }

    /// The multiple of phi.
    pub fn x(&self) -> &BigInt {
        &self.x
    }

    /// The multiple of e.
    pub fn y(&self) -> &BigInt {
        &self.y
    }
}

/// A piece of a message as a number below n, encrypted and decrypted again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    pub(super) bits: usize,
    pub(super) plain: BigUint,
    pub(super) encrypted: BigUint,
    pub(super) decrypted: BigUint,
}

impl Block {
    /// How many bits of the message it holds. Only the last block may hold fewer than the others.
    pub fn bits(&self) -> usize {
        self.bits
    }

    /// Those bits as a number m, most significant first.
    pub fn plain(&self) -> &BigUint {
        &self.plain
    }

    /// c = m^e mod n.
    pub fn encrypted(&self) -> &BigUint {
        &self.encrypted
    }

    /// c^d mod n, which is m again.
    pub fn decrypted(&self) -> &BigUint {
        &self.decrypted
    }

    /// The message that the decrypted `blocks` spell.
    pub fn join(blocks: &[Self]) -> Vec<u8> {
        let bits: Vec<bool> = blocks
            .iter()
            .flat_map(|block| (0..block.bits as u64).rev().map(|i| block.decrypted.bit(i)))
            .collect();
        bits.chunks(8)
            .map(|bits| bits.iter().fold(0, |byte, &bit| 2 * byte + u8::from(bit)))
            .collect()
    }
}
