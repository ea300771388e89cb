//! Each layer of the library uses only those before it.

use std::fs;
use std::path::Path;

/// The layers in order, each with the names that the crate's root re-exports from it.
const LAYERS: [&[&str]; 14] = [
    &[
        "error",
        "Error",
        "ErrorKind",
        "Result",
        "BigInt",
        "BigUint",
        "Zeroizing",
        "CryptoRng",
        "Rng",
        "TryCryptoRng",
        "TryRng",
    ],
    &["hash", "Hash"],
    &["secret"],
    &["lanes", "backend"],
    &["arith"],
    &["primality"],
    &["prime", "Progress", "Iter"],
    &["dh"],
    &["key", "PrivateKey", "PublicKey"],
    &["audit"],
    &["format"],
    &["scheme"],
    &["learn"],
    &["for_command", "internals"],
];

fn rank(name: &str) -> usize {
    LAYERS
        .iter()
        .position(|names| names.contains(&name))
        .unwrap_or_else(|| panic!("{name} is in no layer"))
}

/// The first name of each path that starts at the crate's root, in a file `depth` modules down.
fn roots(source: &str, depth: usize) -> Vec<String> {
    let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = source
        .lines()
        .filter(|line| !line.trim_start().starts_with("//") && !line.starts_with("pub use crate::"))
        .collect();
    // At depth 1, `super` may also be an inner module naming its own file.
    let code = if depth > 1 { code.replace(&"super::".repeat(depth), "crate::") } else { code };
    let name = |path: &str| {
        path.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect()
    };
    let mut names: Vec<String> = Vec::new();
    for path in code.split("crate::").skip(1) {
        names.push(name(path));
        let mut open = 0;
        for (i, c) in path.char_indices().take_while(|_| path.starts_with('{')) {
            open += i32::from(c == '{') - i32::from(c == '}');
            match (open, c) {
                (0, _) => break,
                (1, '{' | ',') => names.push(name(&path[i + 1..])),
                _ => {}
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// Checks the files at or under `path`, and counts them.
fn check(path: &Path, layer: usize, depth: usize) -> usize {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .map(|entry| check(&entry.unwrap().path(), layer, depth + 1))
            .sum();
    }
    for name in
        roots(&fs::read_to_string(path).unwrap(), depth - usize::from(path.ends_with("mod.rs")))
    {
        assert!(rank(&name) <= layer, "{} uses {name}, from a later layer", path.display());
    }
    1
}

#[test]
fn no_layer_uses_a_later_one() {
    let mut files = 0;
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        match path.file_stem().unwrap().to_str().unwrap() {
            "bin" | "lib" => {}
            name => files += check(&path, rank(name), 1),
        }
    }
    assert!(files > 40);
}

#[test]
fn every_way_of_naming_a_layer_is_seen() {
    let source = "use crate::{key::{A, B}, Error};\n// crate::learn\nsuper::super::format::f(crate::prime::g())";
    assert_eq!(roots(source, 2), ["key", "Error", "format", "prime"]);
}
