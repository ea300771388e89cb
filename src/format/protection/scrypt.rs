//! scrypt (RFC 7914), with the RFC's names for its variables. The `scrypt` crate is not used
//! because it frees its memory without wiping it, and the derived key can be worked out from that
//! memory.

use pbkdf2::pbkdf2_hmac;
use salsa20::SalsaCore;
use salsa20::cipher::StreamCipherCore;
use salsa20::cipher::consts::U4;
use sha2::Sha256;

use super::memory::work_space;
use crate::Result;

/// Fills `key`. `n` must be a power of two below 2^32.
pub(super) fn scrypt(
    passphrase: &[u8],
    salt: &[u8],
    [n, r, p]: [usize; 3],
    key: &mut [u8],
) -> Result<()> {
    let size = 128 * r;
    let (mut b, mut v) = (work_space(p * size, 0u8)?, work_space(n * size, 0u8)?);
    let mut t = work_space(size, 0u8)?;
    pbkdf2_hmac::<Sha256>(passphrase, salt, 1, &mut b);
    // scryptROMix on each of the p blocks: fill the table v, and then read it n times at random.
    for x in b.chunks_exact_mut(size) {
        for entry in v.chunks_exact_mut(size) {
            entry.copy_from_slice(x);
            block_mix(entry, x);
        }
        for _ in 0..n {
            let j = u32::from_le_bytes(x[size - 64..].as_chunks().0[0]) as usize & (n - 1);
            for ((t, x), v) in t.iter_mut().zip(&*x).zip(&v[j * size..]) {
                *t = x ^ v;
            }
            block_mix(&t, x);
        }
    }
    pbkdf2_hmac::<Sha256>(passphrase, &b, 1, key);
    Ok(())
}

/// scryptBlockMix: runs Salsa20/8 along the blocks, and puts the even results before the odd ones.
fn block_mix(input: &[u8], output: &mut [u8]) {
    let (input, output) = (input.as_chunks::<64>().0, output.as_chunks_mut::<64>().0);
    let mut x = input[input.len() - 1];
    for (i, block) in input.iter().enumerate() {
        let word = |bytes: &[u8; 64], k: usize| u32::from_le_bytes(bytes.as_chunks().0[k]);
        let state = std::array::from_fn(|k| word(&x, k) ^ word(block, k));
        // Four double rounds make Salsa20/8.
        SalsaCore::<U4>::from_raw_state(state).write_keystream_block((&mut x).into());
        output[i / 2 + i % 2 * input.len() / 2] = x;
    }
}
