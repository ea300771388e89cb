//! A forked child shares no randomness with its parent. Alone in its process, as forking needs.

#![cfg(unix)]
#![allow(unsafe_code)]

use std::io::{Read, Write};

use rsakit::{BigUint, PrivateKey};

unsafe extern "C" {
    fn fork() -> i32;
    safe fn _exit(status: i32) -> !;
}

#[test]
fn keys_made_after_a_fork_share_no_prime() {
    crate::alone(&["portable"], keys_on_both_sides);
}

fn keys_on_both_sides() {
    let modulus = || PrivateKey::generate(2048).unwrap().public_key().modulus().clone();
    // Whatever state the library keeps exists before the fork.
    modulus();
    let (mut reader, mut writer) = std::io::pipe().unwrap();
    // SAFETY: the only other thread is the harness, which waits and holds no lock.
    if unsafe { fork() } == 0 {
        _exit(writer.write_all(&modulus().to_bytes_be()).is_err().into());
    }
    drop(writer);
    let mut childs = [0; 256];
    reader.read_exact(&mut childs).unwrap();
    assert_eq!(num_integer::gcd(BigUint::from_bytes_be(&childs), modulus()), 1u8.into());
}
