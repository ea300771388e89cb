//! A user's `cargo run`: rsakit and `rsa` in one program, built without optimisation.

use std::path::Path;

use crate::driver::{Build, Driver};
use crate::measure::{Contender, Effort, print_table, race};

pub fn run(effort: Effort) {
    let build = |name: &str, features: &str, profile: &str| {
        Build { name, commit: None, release: false, features, profile }.run()
    };
    let plain = build("plain", "rsa,formats", "");
    let lined = build("lined", "formats", readme_profile());
    let contender = |name: &str, path: &Path, request: &'static str| {
        let mut driver = Driver::start(path, "");
        Contender::new(name, move || driver.ask(request))
    };
    let keys = vec![
        contender("rsa", &plain, "rsa 2048"),
        contender("rsakit", &plain, "rsakit 2048").per_round(2),
        contender("rsakit, with the README's profile", &lined, "rsakit 2048").per_round(2),
    ];
    print_table("RSA-2048 in a debug build", &race(effort.scale(120), keys));
    let files = vec![
        contender("rsakit", &plain, "protected 2048").every(4),
        contender("rsakit, with the README's profile", &lined, "protected 2048"),
    ];
    print_table("The same, protected by a passphrase", &race(effort.scale(20), files));
}

/// The lines that the README tells people to add to their `Cargo.toml`.
pub fn readme_profile() -> &'static str {
    let mut parts = include_str!("../../README.md").split("```");
    parts.find_map(|part| part.strip_prefix("toml\n")).expect("the README has a profile")
}
