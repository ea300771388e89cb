//! Each layer of the library uses only those before it, and no files use each other.

mod imports;

use std::collections::BTreeSet;

use imports::{Crate, File, Names};

const LAYERS: [&str; 15] = [
    "error",
    "hash",
    "secret",
    "lanes",
    "arith",
    "primality",
    "prime",
    "dh",
    "key",
    "audit",
    "format",
    "scheme",
    "learn",
    "for_command",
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

/// The shortest way back to each file that has one.
fn circles(all: &Crate) -> Vec<String> {
    let uses = all.uses();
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
    uses.keys().filter_map(|start| circle(start)).collect()
}

#[test]
fn no_layer_uses_a_later_one() {
    let library = Crate::read("src");
    assert!(library.uses().values().map(BTreeSet::len).sum::<usize>() > 500);
    assert_eq!(against_the_order(&library), [""; 0]);
}

#[test]
fn no_files_use_each_other() {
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
        assert_eq!(circles(&of(source))[0], "key/private > prime/search > key/private");
    }
    assert_eq!(circles(&of("// crate::Key\npub use crate::Key;")), [""; 0]);
}
