//! The table that reduces mod p and q across the lanes gives the key away, so it is wiped too.

use rsakit::{BigUint, PrivateKey};

use crate::wiping::Freed;

const MASK: u128 = (1 << 50) - 1;

/// The limbs of the table's last row, 2^-50 mod p, but for the lowest. They are not carried.
fn last_row(p: &BigUint) -> Vec<u64> {
    let limb = |n: &BigUint, i: u64| u128::try_from((n >> (50 * i)) % (MASK + 1)).unwrap();
    let multiple = MASK + 1 - limb(&p.modinv(&(MASK + 1).into()).unwrap(), 0);
    let row = |i| ((multiple * limb(p, i)) >> 50) + ((multiple * limb(p, i + 1)) & MASK);
    (1..p.bits() / 50).map(|i| row(i) as u64).collect()
}

#[test]
fn signing_leaves_no_row_behind() {
    crate::alone(
        &[
            "ifma",
            #[cfg(feature = "internals")]
            "ifma-model",
        ],
        || {
            rsakit::backend().unwrap();
            let key =
                PrivateKey::parse(include_bytes!("../fixtures/stored/keys/pkcs8.pem")).unwrap();
            let (freed, _) = Freed::during(|| key.sign(b"public").unwrap());
            for prime in key.primes() {
                let row = last_row(&BigUint::from_bytes_be(&prime));
                assert!(!row.iter().any(|limb| freed.holds_part_of(&limb.to_le_bytes())));
            }
        },
    );
}
