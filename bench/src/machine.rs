//! What was measured, and on what.

use rsakit::internals::Backend;

const PEERS: [&str; 8] =
    ["rsakit", "aws-lc-rs", "graviola", "rsa", "rscrypto", "crypto-primes", "num-prime", "rug"];

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The back ends that an optimised build would choose on some CPU of this kind.
pub fn backends() -> Vec<Backend> {
    let chosen = |backend: &Backend| !["avx2-integer", "words"].contains(&backend.name());
    Backend::available().into_iter().filter(chosen).collect()
}

/// Those with several lanes, if there are any.
pub fn vector_backends() -> Vec<Backend> {
    let all = backends();
    let count = all.iter().filter(|backend| backend.lanes() > 1).count();
    all[..count.max(1)].to_vec()
}

pub fn cpu() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let values = info.lines().filter_map(|line| line.split_once(':'));
        values
            .filter(|(key, _)| key.trim() == name)
            .map(|(_, value)| value.trim())
            .next()
            .unwrap_or("unknown")
    };
    format!("{} (family {}, model {})", field("model name"), field("cpu family"), field("model"))
}

pub fn describe() {
    let backends: Vec<&str> = Backend::available().into_iter().map(Backend::name).collect();
    println!("CPU: {}, {} cores. Back ends: {}.", cpu(), cores(), backends.join(", "));
    if !backends.contains(&"ifma") {
        println!("This CPU lacks IFMA, so there is no figure for it.");
    }
    let gmp = [
        gmp_mpfr_sys::gmp::VERSION,
        gmp_mpfr_sys::gmp::VERSION_MINOR,
        gmp_mpfr_sys::gmp::VERSION_PATCHLEVEL,
    ];
    let crates = PEERS.map(|name| format!("{name} {}", locked_version(name)));
    println!(
        "{}; GMP {}.{}.{}; {}.",
        openssl::version::version(),
        gmp[0],
        gmp[1],
        gmp[2],
        crates.join("; ")
    );
}

fn locked_version(name: &str) -> &'static str {
    let after =
        include_str!("../Cargo.lock").split_once(&format!("name = \"{name}\"\nversion = \""));
    after.and_then(|(_, rest)| rest.split('"').next()).unwrap_or("unknown")
}
