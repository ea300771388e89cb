//! Which file uses which, read from the source, and followed through re-exports.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The names that lead to a module or an item from the crate's root.
pub type Names = Vec<String>;

/// The paths that one file names, as written.
#[derive(Default)]
pub struct File {
    pub used: Vec<Names>,
    /// What `use` brings in, under its name here.
    pub imported: BTreeMap<String, Names>,
}

impl File {
    pub fn read(source: &str) -> File {
        let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
        let tokens = tokens(&code.collect::<Vec<_>>().join("\n"));
        let (mut file, mut at) = (File::default(), 0);
        while at < tokens.len() {
            let (start, mut paths) = (at, Vec::new());
            let is_use = tokens[at] == "use";
            at += usize::from(is_use);
            tree(&tokens, &mut at, Vec::new(), &mut paths);
            // A re-export only gives an item another address, and `pub(in path)` uses nothing.
            let passed_on = matches!(
                (
                    is_use,
                    &tokens[..start].iter().rev().take(2).map(|t| &**t).collect::<Vec<_>>()[..]
                ),
                (true, ["pub" | ")", ..]) | (false, ["in", "("])
            );
            for (name, path) in paths {
                if !passed_on && (is_use || path.len() > 1) {
                    file.used.push(path.clone());
                }
                if is_use {
                    file.imported.insert(name, path);
                }
            }
        }
        file
    }
}

fn tokens(code: &str) -> Vec<String> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens: Vec<String> = Vec::new();
    let mut last = ' ';
    for c in code.chars() {
        if in_word(last) && in_word(c) || last == ':' && c == ':' {
            tokens.last_mut().unwrap().push(c);
        } else if !c.is_whitespace() {
            tokens.push(c.into());
        }
        last = c;
    }
    tokens
}

/// Reads `a::{b, c::d as e}` as its paths, each with the name that it would have.
fn tree(tokens: &[String], at: &mut usize, mut path: Names, all: &mut Vec<(String, Names)>) {
    let token = |at: usize| tokens.get(at).map_or("", String::as_str);
    if token(*at) == "{" && !path.is_empty() {
        while token(*at) != "}" && token(*at + 1) != "}" {
            *at += 1;
            tree(tokens, at, path.clone(), all);
        }
        *at += 1 + usize::from(token(*at) != "}");
        return;
    }
    if token(*at) != "self" {
        path.push(token(*at).into());
    }
    *at += 1;
    let mut name = path.last().cloned().unwrap_or_default();
    match token(*at) {
        "::" => {
            *at += 1;
            return tree(tokens, at, path, all);
        }
        "as" => {
            name = token(*at + 1).into();
            *at += 2;
        }
        _ => {}
    }
    all.push((name, path));
}

/// A crate's files, by their modules.
#[derive(Default)]
pub struct Crate(pub BTreeMap<Names, File>);

impl Crate {
    pub fn read(folder: &str) -> Crate {
        let mut all = Crate::default();
        all.add(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &[]);
        all
    }

    fn add(&mut self, folder: &Path, module: &[String]) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let inner = [module, &[name.into()]].concat();
            let file = || File::read(&fs::read_to_string(&path).unwrap());
            match name {
                "bin" | "tests" => {}
                "mod" | "lib" | "main" => drop(self.0.insert(module.into(), file())),
                _ if path.is_dir() => self.add(&path, &inner),
                _ => drop(self.0.insert(inner, file())),
            }
        }
    }

    /// The module that defines what `path` names in `module`, if it is in this crate.
    fn resolve(&self, module: &Names, path: &[String]) -> Option<Names> {
        let mut here = module.clone();
        for (i, name) in path.iter().enumerate() {
            let inner = [&here[..], std::slice::from_ref(name)].concat();
            let import = self.0.get(&here)?.imported.get(name).filter(|to| to[0] != *name);
            match (name.as_str(), import) {
                ("crate", _) => here.clear(),
                ("super", _) => drop(here.pop()),
                _ if self.0.contains_key(&inner) => here = inner,
                (_, Some(to)) => return self.resolve(&here, &[to, &path[i + 1..]].concat()),
                _ => return (i > 0).then_some(here),
            }
        }
        Some(here)
    }

    /// The other files that each file uses.
    pub fn uses(&self) -> BTreeMap<&Names, BTreeSet<Names>> {
        let others = |module: &Names, file: &File| {
            let all = file.used.iter().filter_map(|path| self.resolve(module, path));
            all.filter(|other| other != module).collect()
        };
        self.0.iter().map(|(module, file)| (module, others(module, file))).collect()
    }
}
