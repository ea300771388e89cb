//! A forked child shares no randomness with its parent. Alone in its process, as forking needs.

#![cfg(unix)]
#![allow(unsafe_code)]

use std::io::{Read, Write};

use rand::SeedableRng;
use rand::rngs::StdRng;
use rsakit::{BigUint, ErrorKind, PrivateKey, Result, prime};

unsafe extern "C" {
    fn fork() -> i32;
    safe fn alarm(seconds: u32) -> u32;
    safe fn _exit(status: i32) -> !;
}

/// How many results each side makes after the fork: more than two workers can queue.
const AFTER: usize = 15;

/// Only on Linux can a test see that the workers hold no lock.
const THREADS: usize = if cfg!(target_os = "linux") { 2 } else { 1 };

/// What `work` gives in the parent and in the child. It forks by calling its argument, once.
fn on_both_sides(work: impl FnOnce(&dyn Fn()) -> Result<Vec<BigUint>>) -> [String; 2] {
    let ((mut reader, mut writer), parent) = (std::io::pipe().unwrap(), std::process::id());
    let outcome = work(&|| {
        // SAFETY: no other thread holds a lock: the harness waits, and any workers are idle.
        if unsafe { fork() } == 0 {
            alarm(120);
        }
    });
    let told = match outcome {
        Ok(numbers) => numbers.iter().map(|number| format!("{number} ")).collect(),
        Err(error) => format!("{:?}", error.kind()),
    };
    if std::process::id() != parent {
        _exit(writer.write_all(told.as_bytes()).is_err().into());
    }
    drop(writer);
    let mut childs = String::new();
    reader.read_to_string(&mut childs).unwrap();
    [told, childs]
}

/// Checks that each side made all of its numbers, and that the sides share no prime.
#[track_caller]
fn share_nothing(sides: [String; 2]) {
    let [parents, childs] = sides.map(|text| {
        assert_eq!(text.split_whitespace().count(), AFTER, "{text}");
        text.split_whitespace().map(|it| it.parse::<BigUint>().unwrap()).product::<BigUint>()
    });
    assert_eq!(num_integer::gcd(parents, childs), 1u8.into());
}

fn keys<'a>() -> rsakit::key::Builder<'a> {
    PrivateKey::builder(512).allow_weak(true)
}

fn modulus(key: PrivateKey) -> BigUint {
    key.public_key().modulus().clone()
}

/// Takes `before` items, forks, and takes the rest.
fn iterated(mut items: impl Iterator<Item = Result<BigUint>>, before: usize) -> [String; 2] {
    on_both_sides(|fork| {
        items.by_ref().take(before).try_for_each(|item| item.map(drop))?;
        fork();
        items.take(AFTER).collect()
    })
}

/// Forks in the sink of the first key. By then any workers have filled their queue, and wait.
fn streamed(builder: rsakit::key::Builder<'_>, threads: usize) -> [String; 2] {
    let mut moduli = Vec::new();
    on_both_sides(|fork| {
        builder.threads(threads).generate_each(1 + AFTER as u64, |key| {
            if moduli.is_empty() {
                let pause = |_: &_| std::thread::sleep(std::time::Duration::from_millis(10));
                let is_quiet = |_| threads == 1 || (0..3).inspect(pause).all(|_| others_sleep());
                assert!((0..6000).any(is_quiet));
                fork();
            }
            moduli.push(modulus(key));
            Ok::<(), rsakit::Error>(())
        })?;
        Ok(moduli.split_off(1))
    })
}

fn others_sleep() -> bool {
    let tasks = std::fs::read_dir("/proc/self/task").unwrap();
    let states = tasks.map(|task| std::fs::read_to_string(task.unwrap().path().join("stat")));
    states.filter(|state| !state.as_ref().is_ok_and(|it| it.contains(") S "))).count() == 1
}

#[test]
fn what_is_made_after_a_fork_shares_no_prime() {
    crate::alone(&["portable", "avx2", "ifma"], || {
        share_nothing(iterated(std::iter::repeat_with(|| keys().generate().map(modulus)), 1));
        for before in [0, 1, 17] {
            share_nothing(iterated(keys().iter().map(|key| key.map(modulus)), before));
        }
        let secrets = prime::Builder::new(256).iter_secret();
        share_nothing(iterated(secrets.map(|p| Ok(BigUint::from_bytes_be(&p?))), 1));
        share_nothing(iterated(prime::Builder::new(256).iter(), 1));
        for threads in [1, THREADS] {
            share_nothing(streamed(keys(), threads));
        }
        let in_order = iterated(prime::Builder::after(10).iter(), 1);
        assert!(in_order.iter().all(|side| side.starts_with("13 17 19 ")), "{in_order:?}");
    });
}

#[test]
fn a_child_gets_an_error_if_the_caller_gave_the_randomness() {
    crate::alone(&["portable"], || {
        let seeded = || keys().rng(&mut StdRng::seed_from_u64(1));
        let unstarted = on_both_sides(|fork| {
            let builder = seeded();
            fork();
            Ok(vec![modulus(builder.generate()?)])
        });
        let started = iterated(seeded().iter().map(|key| key.map(modulus)), 1);
        for [parents, childs] in
            [unstarted, started, streamed(seeded(), 1), streamed(seeded(), THREADS)]
        {
            assert!(parents.starts_with(|c: char| c.is_ascii_digit()), "{parents}");
            assert_eq!(childs, format!("{:?}", ErrorKind::Random));
        }
    });
}
