//! The blocks of a message, in textbook RSA's working.

use num_bigint::BigUint;

use crate::heap::*;

/// A piece of a message as a number below n, encrypted and decrypted again.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// How many bits of the message it holds. Only the last block may hold fewer than the others.
    pub bits: usize,
    /// Those bits as a number m, most significant first.
    pub plain: BigUint,
    /// c = m^e mod n.
    pub encrypted: BigUint,
    /// c^d mod n, which is m again.
    pub decrypted: BigUint,
}

impl Block {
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
