//! Makes random primes, simply, then of a given form, and then on all cores with progress.

fn main() -> rsakit::Result<()> {
    let small = rsakit::prime::generate(256)?;
    println!("{small}: prime? {}", rsakit::primality::is_prime(&small));

    for blum in rsakit::prime::Builder::new(128).congruent(3, 4).iter().take(3) {
        println!("{}", blum?);
    }

    let large = rsakit::prime::Builder::new(4096)
        .threads(0)
        .progress(|so_far| eprint!("\r{} candidates", so_far.candidates()))
        .generate()?;
    eprintln!();
    println!("{large:#x}");
    Ok(())
}
