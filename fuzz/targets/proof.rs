//! A proof is refused with a reason, or reads back from its own text and proves only a prime.
#![no_main]

use rsakit::primality::{Proof, is_prime};

libfuzzer_sys::fuzz_target!(|text: &str| match text.parse::<Proof>() {
    Ok(proof) => {
        assert_eq!(proof.to_string().parse().as_ref(), Ok(&proof));
        assert!(proof.verify().map_or(true, is_prime));
    }
    Err(error) => assert!(error.hint().is_some()),
});
