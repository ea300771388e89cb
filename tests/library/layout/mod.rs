//! Each layer of the library uses only those before it, and neither files nor folders use each other.

mod imports;

use std::collections::{BTreeMap, BTreeSet};

use imports::{Crate, File, Names};

const LAYERS: [&str; 18] = [
    "heap",
    "error",
    "hash",
    "secret",
    "lanes",
    "run",
    "search",
    "arith",
    "primality",
    "prime",
    "dh",
    "key",
    "audit",
    "format",
    "scheme",
    "hazmat",
    "learn",
    "internals",
];

fn against_the_order(all: &Crate) -> Vec<String> {
    let rank = |module: &Names| {
        let name = module.first()?;
        Some(LAYERS.iter().position(|layer| layer == name).expect("every module has a layer"))
    };
    let mut found = Vec::new();
    for (module, used) in all.uses().into_iter().filter(|(module, _)| !module.is_empty()) {
        let later = used.iter().filter(|other| rank(other) > rank(module));
        found.extend(later.map(|other| format!("{} > {}", module.join("/"), other.join("/"))));
    }
    found
}

/// Who uses whom among the files and folders that lie side by side. A folder uses all that its
/// files use, and a `mod.rs` lies beside the files in its folder.
fn neighbours(all: &Crate) -> BTreeMap<Names, BTreeSet<Names>> {
    let mut uses = BTreeMap::<Names, BTreeSet<Names>>::new();
    for (module, used) in all.uses() {
        for other in &used {
            let shared = module.iter().zip(other).take_while(|(a, b)| a == b).count();
            let [from, to] = [module, other].map(|names| {
                [&names[..shared], &[names.get(shared).cloned().unwrap_or("mod".into())]].concat()
            });
            uses.entry(to.clone()).or_default();
            uses.entry(from).or_default().insert(to);
        }
    }
    uses
}

/// The shortest way back to each file or folder that has one.
fn circles(all: &Crate) -> Vec<String> {
    let uses = neighbours(all);
    let circle = |start: &Names| {
        let (mut ways, mut seen) = (vec![(start, start.join("/"))], BTreeSet::new());
        let mut next = 0;
        while let Some((last, way)) = ways.get(next).cloned() {
            for other in uses[last].iter().filter(|other| seen.insert(*other)) {
                ways.push((other, format!("{way} > {}", other.join("/"))));
            }
            next += 1;
        }
        ways.into_iter().skip(1).find(|(last, _)| *last == start).map(|(_, way)| way)
    };
    uses.keys().filter_map(circle).collect()
}

#[test]
fn no_layer_uses_a_later_one() {
    let library = Crate::read("src");
    assert!(library.uses().values().map(BTreeSet::len).sum::<usize>() > 500);
    assert_eq!(against_the_order(&library), [""; 0]);
}

#[test]
fn neither_files_nor_folders_use_each_other() {
    let found = ["src", "src/bin/rsakit"].map(|folder| circles(&Crate::read(folder))).concat();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn every_way_of_naming_a_file_is_seen() {
    let of = |source: &str| {
        let files = [
            ("", "pub use key::Key;"),
            ("key", "pub use private::Inner as Key;"),
            ("key private", "use crate::prime::search;"),
            ("prime", ""),
            ("prime search", source),
        ];
        let names = |module: &str| module.split_whitespace().map(String::from).collect();
        Crate(files.map(|(module, source)| (names(module), File::read(source))).into())
    };
    for source in [
        "use crate::Key;",
        "use crate::{prime::{self, a,}, key::{Key},};",
        "fn f() { super::super::key::private::g() }",
        "use crate::key as k; fn f(x: k::Key) {}",
    ] {
        assert!(against_the_order(&of(source)).contains(&"prime/search > key/private".into()));
        assert_eq!(circles(&of(source))[0], "key > prime > key");
    }
    assert_eq!(circles(&of("// crate::Key\npub use crate::Key;")), [""; 0]);
}

#[test]
fn folders_that_use_each_other_are_seen_though_their_files_do_not() {
    let files = [
        ("", ""),
        ("f", ""),
        ("f a", ""),
        ("f b", ""),
        ("f a one", "use crate::f::b::one::X;"),
        ("f a two", ""),
        ("f b one", ""),
        ("f b two", "use crate::f::a::two::Y;"),
    ];
    let names = |module: &str| module.split_whitespace().map(String::from).collect();
    let all = Crate(files.map(|(module, source)| (names(module), File::read(source))).into());
    assert_eq!(circles(&all), ["f/a > f/b > f/a", "f/b > f/a > f/b"]);
}

/// The README promises this. A crate builds or finds C through one of these.
#[test]
fn no_dependency_needs_c() {
    let lock = include_str!("../../../Cargo.lock");
    let has = |name: &str| lock.lines().any(|line| line == format!("name = \"{name}\""));
    assert!(has("sha2"), "the lock file is not laid out as this test expects");
    for tool in ["cc", "cmake", "autotools", "bindgen", "pkg-config", "system-deps", "vcpkg"] {
        assert!(!has(tool), "a dependency uses {tool}");
    }
}
