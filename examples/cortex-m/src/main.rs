//! Makes and uses a 2048-bit key on a Cortex-M4, in 64 KiB of heap and 32 KiB of stack.
//!
//! `cargo run --release` runs it under QEMU, after `rustup target add thumbv7em-none-eabihf`.
//! For a real board, change `memory.x` and `board.rs`.

#![no_std]
#![no_main]

mod board;

use cortex_m_semihosting::{debug, hprintln};
use rsakit::PrivateKey;

#[cortex_m_rt::entry]
fn main() -> ! {
    board::start();
    run().unwrap_or_else(|error| panic!("{error}"));
    hprintln!("heap {} stack {}", board::most_heap(), board::most_stack());
    board::exit(debug::EXIT_SUCCESS)
}

fn run() -> rsakit::Result<()> {
    let key = PrivateKey::generate(2048)?;
    let sealed = key.public_key().encrypt(b"hello")?;
    assert_eq!(key.decrypt(&sealed)?.as_slice(), b"hello");
    key.public_key().verify(b"hello", &key.sign(b"hello")?)?;
    drop(key);

    // A seed gives the key that it gives on any other machine. A real one must be secret.
    let key = PrivateKey::builder(2048).seed(b"rsakit stored keys").generate()?;
    hprintln!("modulus {:X}", key.public_key().modulus());
    drop(key);

    let prime = rsakit::prime::Builder::safe(256).generate_secret()?;
    assert_eq!(prime.len(), 32);
    Ok(())
}
