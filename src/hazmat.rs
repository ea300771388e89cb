//! RSA with no padding, for building a scheme that rsakit lacks, such as blind signatures.
//!
//! **These calls are neither encryption nor signatures.** For those, use [`scheme`](crate::scheme).
//! Without a padding that was designed for the job:
//!
//! - A message always gives the same ciphertext, so anyone can test a guess at it. With a small
//!   exponent, a short message is found by taking a plain root.
//! - Anyone can forge signatures. The product of two signatures is a signature of the product of
//!   their messages. And any block x is a signature of the block that [`public_operation`] makes
//!   from x.
//! - Whoever can have blocks of their choice put through [`private_operation`] can decrypt and
//!   sign anything under that key, in every padding. So give such a key no other use.
//! - Code that removes padding from the result can leak the message through its errors or timing.
//!
//! A block is a big-endian number below the modulus, with exactly [`PublicKey::size`] bytes. These
//! calls accept a key that is restricted to RSA-PSS, because the blind signatures of RFC 9474 use
//! such keys. It is up to the caller to respect that restriction.
//!
//! ```
//! use rsakit::hazmat;
//!
//! let key = rsakit::PrivateKey::generate(2048)?;
//! let block = [7; 256];
//! let answer = hazmat::private_operation(&key, &block)?;
//! assert_eq!(hazmat::public_operation(key.public_key(), &answer)?, block);
//! # Ok::<(), rsakit::Error>(())
//! ```

use zeroize::Zeroizing;

use crate::error::invalid;
use crate::heap::*;
use crate::lanes::Backend;
use crate::scheme::block::check_length;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::secret::secrecy::wiping_stack;
use crate::{PrivateKey, PublicKey, Result};

/// `block` to the power d, mod n. It is blinded and constant-time, and the result is checked with
/// the public key before it is released. Read the [module's warnings](self) first.
///
/// # Errors
///
/// The same as for [`public_operation`]. Also if the operating system gives no randomness, or if
/// the result fails its check.
#[doc(alias("rsa_decrypt", "rsa_decrypt_and_check"))]
pub fn private_operation(key: &PrivateKey, block: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
    let public = key.public_key();
    wiping_stack(|| {
        let (x, mut random) = (number(public, block)?, Random::from_system()?);
        Ok(key.apply(&x, Backend::current()?, &mut random)?.to_be_bytes(public.size()))
    })
}

/// `block` to the power e, mod n, in a time that does not depend on the block. Read the
/// [module's warnings](self) first.
///
/// # Errors
///
/// [`WrongLength`](crate::ErrorKind::WrongLength) if the block does not have the key's size, and
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if it is not below the modulus.
/// [`WeakKey`](crate::ErrorKind::WeakKey) if the key [cannot protect](PublicKey::check_strength).
#[doc(alias = "rsa_encrypt")]
pub fn public_operation(key: &PublicKey, block: &[u8]) -> Result<Vec<u8>> {
    wiping_stack(|| Ok(key.apply(&number(key, block)?).to_be_bytes(key.size()).to_vec()))
}

/// The number in `block`. Unlike a ciphertext or a signature, it may be secret.
fn number(key: &PublicKey, block: &[u8]) -> Result<Limbs> {
    key.check_strength()?;
    check_length(key, "block", block)?;
    let x = Limbs::from_be_bytes(block);
    // The caller is told whether the block is in range.
    if !x.less_than(&Limbs::from_biguint(key.modulus())).declassify() {
        let hint = "write the number big-endian, and check that it is for this key";
        return Err(invalid("the block is not below the key's modulus", hint));
    }
    Ok(x)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::BigUint;
    use crate::ErrorKind;
    use crate::secret::tests::generator;

    fn key(bits: usize) -> PrivateKey {
        let builder = PrivateKey::builder(bits).allow_weak(true);
        builder.entropy(|bytes| generator(bytes.len()).fill(bytes)).generate().unwrap()
    }

    fn block(key: &PublicKey, x: &BigUint) -> Vec<u8> {
        Limbs::from_biguint(x).to_be_bytes(key.size()).to_vec()
    }

    #[test]
    fn the_operations_are_the_powers_by_d_and_e() {
        for key in [512, 777].map(key) {
            let (public, d) = (key.public_key(), BigUint::from_bytes_be(&key.private_exponent()));
            let (n, p) = (public.modulus(), BigUint::from_bytes_be(&key.primes()[0]));
            for x in [0u8.into(), 1u8.into(), 2u8.into(), n - 1u8, n / 3u8, p] {
                let [by_d, by_e] =
                    [&d, public.exponent()].map(|it| block(public, &x.modpow(it, n)));
                assert_eq!(*private_operation(&key, &block(public, &x)).unwrap(), by_d);
                assert_eq!(public_operation(public, &block(public, &x)).unwrap(), by_e);
            }
        }
    }

    #[test]
    fn a_block_of_another_length_or_not_below_n_is_refused() {
        let key = key(512);
        let (public, length, range) =
            (key.public_key(), ErrorKind::WrongLength, ErrorKind::InvalidInput);
        for (bytes, kind) in [
            (vec![], length),
            (vec![1; 63], length),
            (vec![0; 65], length),
            (block(public, public.modulus()), range),
            (vec![0xff; 64], range),
        ] {
            assert_eq!(private_operation(&key, &bytes).unwrap_err().kind(), kind);
            assert_eq!(public_operation(public, &bytes).unwrap_err().kind(), kind);
        }
    }
}
