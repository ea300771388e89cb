//! Tells the crate when it is compiled without optimisation, where other code is fastest, or
//! without an operating system, which would have to save the vector registers and detect the CPU.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=rsakit_unoptimised");
    }
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "none") {
        println!("cargo::rustc-cfg=rsakit_portable");
    }
}
