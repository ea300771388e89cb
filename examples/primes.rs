//! Makes public primes: simply, then of a given form, and then on all cores with progress.

fn main() -> rsakit::Result<()> {
    let small = rsakit::prime::generate(256)?;
    println!("{small}: prime? {}", rsakit::primality::is_prime(&small));

    for prime in rsakit::prime::Builder::new(62).congruent(1, 1u64 << 32).iter().take(3) {
        println!("{}", prime?);
    }

    let large = rsakit::prime::Builder::new(4096)
        .threads(0)
        .progress(|so_far| eprint!("\r{} candidates", so_far.candidates()))
        .generate()?;
    eprintln!();
    println!("{large:#x}");
    Ok(())
}
