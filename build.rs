//! Tells the crate when it is compiled without optimisation, where other code is fastest.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("OPT_LEVEL").is_ok_and(|level: String| level == "0") {
        println!("cargo::rustc-cfg=rsakit_unoptimised");
    }
}
