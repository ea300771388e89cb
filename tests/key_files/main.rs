//! Key files: what is written, what is read, what is refused, and the commands around them.
#![cfg(feature = "cli")]

mod cases;
mod certificates;
mod choosing;
mod claims;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod containers;
mod fleet;
mod groups;
mod in_place;
mod interop;
mod kept;
mod legacy;
mod limits;
mod named;
mod output_names;
mod passphrases;
mod reading;
mod recipes;
mod refusals;
mod renewal;
mod rotation;
mod round_trips;
mod sets;
mod stored;
mod twice;
mod vectors;
mod writing;
mod wrong_key;

use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD, Engine};
use chacha20::ChaCha20Rng;
use common::Scratch;
use rand_core::{Rng, SeedableRng};
use rsakit::format::{Entry, KeyFile};
use rsakit::{BigUint, Error, PrivateKey};
use serde_json::Value;

const PASSPHRASE: &[u8] = b"open sesame";

/// What ssh-keygen prints for the key that every file in `same/` holds.
const FINGERPRINT: &str = "SHA256:0nRIbShcXPciNRUROxrAwqrSlPfWS0CDyLHwUWeyF38";

fn fixtures(folder: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(folder)
}

/// The names and contents of a folder of fixtures, sorted.
fn files(folder: &str) -> Vec<(String, Vec<u8>)> {
    let mut files: Vec<_> = std::fs::read_dir(fixtures(folder))
        .unwrap()
        .map(|entry| entry.unwrap())
        .map(|file| (file.file_name().into_string().unwrap(), std::fs::read(file.path()).unwrap()))
        .collect();
    files.sort();
    files
}

/// A text file that another tool wrote.
fn foreign(name: &str) -> String {
    std::fs::read_to_string(fixtures("foreign").join(name)).unwrap()
}

fn same(name: &str) -> String {
    foreign(&format!("same/{name}"))
}

/// A file of `faults/`.
fn fault(name: &str) -> Vec<u8> {
    std::fs::read(fixtures("faults").join(name)).unwrap()
}

/// The key in `same/`.
fn key() -> PrivateKey {
    PrivateKey::parse(same("pkcs8.pem").as_bytes()).unwrap()
}

/// A folder with all the foreign files, their passphrase in `pass`, and a second key in `other`.
fn scratch() -> Scratch {
    let scratch = Scratch::new();
    for folder in ["foreign/same", "foreign/unusual", "foreign/refused", "foreign/bundles"] {
        files(folder).into_iter().for_each(|(name, bytes)| scratch.write(&name, bytes));
    }
    scratch.write("pass", PASSPHRASE);
    scratch.write("other", include_bytes!("../fixtures/stored/keys/pkcs8.pem"));
    scratch
}

/// The main key of a file, unlocked and validated.
fn open(bytes: impl AsRef<[u8]>) -> Result<Entry, Error> {
    let mut file = KeyFile::parse(bytes.as_ref())?;
    file.unlock(PASSPHRASE)?;
    let entry = file.main_entry()?;
    entry.public_key().map(|_| entry.clone())
}

/// n, e, d and the primes, in order. Keys compare equal on the first two alone.
fn numbers(key: &PrivateKey) -> Vec<BigUint> {
    let public = [key.public_key().modulus().clone(), key.public_key().exponent().clone()];
    let secrets = [key.private_exponent()].into_iter().chain(key.primes());
    public.into_iter().chain(secrets.map(|bytes| BigUint::from_bytes_be(&bytes))).collect()
}

/// The bytes inside armour that has no headers.
fn unarmour(pem: &str) -> Vec<u8> {
    let body: String = pem.lines().filter(|line| !line.starts_with('-')).collect();
    BASE64_STANDARD.decode(body).unwrap()
}

fn jwk() -> Value {
    serde_json::from_str(&same("private.jwk")).unwrap()
}

fn jwk_number(n: &BigUint) -> Value {
    BASE64_URL_SAFE_NO_PAD.encode(n.to_bytes_be()).into()
}

/// What `inspect --json` says of each key.
fn inspect(scratch: &Scratch, arguments: &str) -> Vec<Value> {
    let text = scratch.rsakit(&format!("inspect --json {arguments}")).text();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[track_caller]
fn says(text: &str, words: &str) {
    assert!(text.contains(words), "{words:?} is not in {text:?}");
}

/// Runs a line of shell, in which `rsakit` is the command under test, and gives its output.
#[track_caller]
fn shell(scratch: &Scratch, line: &str) -> String {
    let script = format!("set -eo pipefail; rsakit() {{ \"$RSAKIT\" \"$@\"; }}; {line}");
    let mut command = scratch.command("bash");
    let run = common::run(command.args(["-c", &script]).env("RSAKIT", common::RSAKIT), b"");
    assert_eq!(run.status, Some(0), "{line}: {}", run.stderr);
    run.text()
}

/// A text file of `bundles/`.
fn bundled(name: &str) -> String {
    foreign(&format!("bundles/{name}"))
}

/// A DER value.
fn der(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let content = parts.concat();
    [&[tag, 0x82], &(content.len() as u16).to_be_bytes()[..], &content].concat()
}

struct Dice(ChaCha20Rng);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(ChaCha20Rng::seed_from_u64(seed))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }
}
