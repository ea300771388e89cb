//! Proofs of primality: ours verify, and no false one does.

use rsakit::ErrorKind;
use rsakit::primality::{Proof, is_prime};
use rsakit::prime::Builder;

use super::*;

/// A proof for `n`, from blocks written as `Kind N Q A`.
fn text(n: impl std::fmt::Display, blocks: &[&str]) -> String {
    let mut text = format!("[MPU - Primality Certificate]\nVersion 1.0\nProof for:\nN {n}\n");
    for (name, value) in
        blocks.iter().flat_map(|block| ["Type", "N", "Q", "A"].into_iter().zip(block.split(' ')))
    {
        text += &format!("{name} {value}\n");
    }
    text
}

fn verify(text: &str) -> rsakit::Result<BigUint> {
    text.parse::<Proof>()?.verify().cloned()
}

#[test]
fn every_size_is_exact_and_proven() {
    for bits in (2..=140).chain([255, 256, 1025]) {
        let proof = Builder::new(bits).threads(2).rng(&mut seeded(3)).generate_proven().unwrap();
        assert_eq!(proof.to_string().parse().as_ref(), Ok(&proof));
        let p = proof.verify().unwrap();
        assert!(p.bits() == bits as u64 && is_prime(p));
    }
    for builder in [Builder::safe(100), Builder::after(7), Builder::new(100).congruent(3, 4)] {
        assert_eq!(builder.generate_proven().unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}

#[test]
fn each_condition_fails_alone() {
    for sound in ["Pocklington 23 11 2", "Pocklington 23 11 25", "BLS3 31 3 3", "Small 2"] {
        assert!(verify(&text(sound.split(' ').nth(1).unwrap(), &[sound])).is_ok(), "{sound}");
    }
    for (block, fault) in [
        ("Small 18446744073709551629", "N is not below 2^64"),
        ("Small 3215031751", "N is not prime"),
        ("Small 1", "N is not prime"),
        ("Pocklington 1 11 2", "N is below 2"),
        ("Pocklington 23 0 2", "Q does not divide"),
        ("Pocklington 23 7 2", "Q does not divide"),
        ("Pocklington 3 2 2", "is odd"),
        ("Pocklington 1891 5 1096", "is not below Q"),
        ("Pocklington 23 11 1", "A is not above 1"),
        ("Pocklington 15 7 3", "A^(N - 1) is not 1"),
        ("Pocklington 23 11 23", "A^(N - 1) is not 1"),
        ("Pocklington 15 7 4", "shares a factor"),
        ("Pocklington 19 9 2", "Q has no block"),
        ("BLS3 13 2 2", "Q is not odd"),
        ("BLS3 3 1 2", "Q is not odd"),
        ("BLS3 67 3 2", "square root"),
        ("BLS3 31 3 7", "is not -1"),
        ("BLS3 15 7 14", "A^(M / 2) is -1"),
    ] {
        let error = verify(&text(block.split(' ').nth(1).unwrap(), &[block])).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadProof);
        assert!(
            error.to_string().starts_with("step 1 of 1") && error.to_string().contains(fault),
            "{block}: {error}"
        );
    }
}

#[test]
fn the_chain_must_be_whole_and_every_block_sound() {
    let proof = Builder::new(400).rng(&mut seeded(4)).generate_proven().unwrap().to_string();
    let parts: Vec<&str> = proof.split("\nType").collect();
    for (lost, fault) in [(1, "no block is about"), (2, "step 1 of"), (3, "step 2 of")] {
        let kept = [&parts[..lost], &parts[lost + 1..]].concat().join("\nType");
        assert!(verify(&kept).unwrap_err().to_string().contains(fault));
    }
    assert!(verify(&text(25, &["Small 23"])).is_err());
    assert!(verify(&text(mersenne(127), &[])).is_err());
    assert!(verify(&text(23, &["Small 23", "Small 25"])).is_err());
}

#[test]
fn only_the_first_step_about_a_number_is_checked() {
    let (sound, unsound) = ("Pocklington 23 11 2", "Pocklington 23 11 23");
    assert_eq!(verify(&text(23, &[sound, unsound])), Ok(big(23)));
    assert!(verify(&text(23, &[unsound, sound])).is_err());
}

#[test]
fn the_reader_takes_what_the_format_allows_and_names_what_it_cannot() {
    let plain = text(23, &["Pocklington 23 11 2"]);
    for variant in [
        format!("found one\n{plain}"),
        plain.replace('\n', "\r"),
        plain.replace('\n', " \r\n\r\n# a remark\r\n").replace("Q ", "Q\t "),
        plain.replace("Version 1.0", "Base 16").replace("23", "17").replace("11", "b"),
        plain.replace("Q 11\nA 2", "A 2\nQ 11"),
    ] {
        assert_eq!(verify(&variant), Ok(big(23)), "{variant}");
    }
    for (broken, kind, words) in [
        (String::new(), ErrorKind::Malformed, "not a proof"),
        (plain.repeat(2), ErrorKind::Malformed, "second proof"),
        (plain.replace("A 2\n", ""), ErrorKind::Malformed, "no A"),
        (plain.replace("A 2", "Q 11"), ErrorKind::Malformed, "twice"),
        (plain.replace("A 2", "A -2"), ErrorKind::Malformed, "line 8"),
        (plain.replace("Q 11", "Q 1_1"), ErrorKind::Malformed, "line 7"),
        (plain.replace("Proof for:\n", ""), ErrorKind::Malformed, "Proof for"),
        (plain.replace("Pocklington", "ECPP"), ErrorKind::Unsupported, "ECPP"),
        (plain.replace("1.0", "2.0"), ErrorKind::Unsupported, "2.0"),
        (text(two_to(16384), &[]), ErrorKind::LimitExceeded, "16384"),
        (text("9".repeat(1_000_000), &[]), ErrorKind::LimitExceeded, "16384"),
        (plain.clone() + &"\n".repeat(1 << 20), ErrorKind::LimitExceeded, "1 MiB"),
    ] {
        let error = verify(&broken).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn no_damage_to_a_proof_panics_or_proves_a_composite() {
    let proof = Builder::new(70).rng(&mut seeded(1)).generate_proven().unwrap().to_string();
    let (mut rng, mut accepted) = (seeded(2), 0);
    for _ in 0..30_000 {
        let mut below = |bound: usize| rng.next_u32() as usize % bound;
        let mut text = proof.clone();
        for _ in 0..=below(3) {
            let (at, new) =
                (below(text.len() - 3), ["", "0", "1", "7", "\n", " ", "#", "N "][below(8)]);
            let old = text[at..at + 1 + below(3)].to_owned();
            // The same change everywhere keeps a number the same from block to block.
            text = if below(2) == 0 {
                text.replace(&old, new)
            } else {
                [&text[..at], new, &text[at + 1..]].concat()
            };
        }
        if let Ok(n) = verify(&text) {
            assert!(is_prime(&n), "{text}");
            accepted += 1;
        }
    }
    assert!((100..20_000).contains(&accepted), "{accepted}");
}
