//! Tells the crate which kernels suit the target and the profile.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let has = |name: &str, value: &str| {
        std::env::var(name).is_ok_and(|all| all.split(',').any(|one| one == value))
    };
    let target = |name: &str, value: &str| has(&format!("CARGO_CFG_TARGET_{name}"), value);
    let (is_x86, is_arm) = (target("ARCH", "x86_64"), target("ARCH", "aarch64"));
    for (name, holds) in [
        // Without optimisation, other code is fastest.
        ("rsakit_unoptimised", has("OPT_LEVEL", "0")),
        // It takes an operating system to save the vector registers and to detect the CPU.
        ("rsakit_portable", target("OS", "none")),
        ("rsakit_neon", is_arm && target("ENDIAN", "little") && target("FEATURE", "neon")),
        // The assembly for a row of a multiplication takes 64-bit addresses.
        ("rsakit_rows", (is_x86 || is_arm) && target("POINTER_WIDTH", "64")),
    ] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if holds {
            println!("cargo::rustc-cfg={name}");
        }
    }
}
