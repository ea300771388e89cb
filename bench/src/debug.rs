//! A user's `cargo run`: rsakit and `rsa` in one program, built without optimisation.

use std::path::{Path, PathBuf};

use crate::driver::{Build, Driver};
use crate::measure::{Contender, Effort, print_table, race};

pub fn run(effort: Effort) {
    let build = |name: &str, profile: &str| {
        Build { name, commit: None, release: false, with_rsa: true, profile }.run()
    };
    let plain: PathBuf = build("plain", "");
    let lined: PathBuf = build("lined", "[profile.dev.package.rsakit]\nopt-level = 3");
    let contender = |name: &str, path: &Path, request: &'static str| {
        let mut driver: Driver = Driver::start(path, "");
        Contender::new(name, move || driver.ask(request))
    };
    let contenders: Vec<Contender<'_>> = vec![
        contender("rsa", &plain, "rsa 2048"),
        contender("rsakit", &plain, "rsakit 2048").per_round(2),
        contender("rsakit, itself optimised", &lined, "rsakit 2048").per_round(2),
    ];
    print_table("RSA-2048 in a debug build", &race(effort.scale(80), contenders));
}
