//! Secrets steer nothing, are wiped and forgotten, and are not shared with a forked child.

#[cfg(feature = "internals")]
mod constant_time;
mod forgetting;
mod fork;
#[cfg(feature = "internals")]
mod methods;
mod table;
mod wiping;

/// Runs `work` in a process that runs no other test, once on each of `backends` that the CPU has.
fn alone(backends: &[&str], work: fn()) {
    if std::env::var_os("RSAKIT_TEST_ALONE").is_some() {
        return work();
    }
    let test = std::thread::current().name().unwrap().to_owned();
    for backend in backends {
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        again.args(["--exact", &test]).env("RSAKIT_TEST_ALONE", "1").env("RSAKIT_BACKEND", backend);
        let output = String::from_utf8(again.output().unwrap().stdout).unwrap();
        let absent = *backend != "portable" && output.contains("cannot run");
        assert!(output.contains(" 1 passed") || absent, "{backend}: {output}");
    }
}
