//! Safe primes, secret and public, beside the peers and beside an earlier commit's public search.

use crypto_primes::Flavor;
use rsakit::prime::Builder;

use crate::driver::{Build, Driver};
use crate::measure::{Contender, Effort, print_table, race};
use crate::{machine, primes};

/// For the primes of keys of these `sizes`. The peers would take hours at 4096 bits.
pub fn run(effort: Effort, sizes: &[usize], before: &str) {
    let earlier = Build::of_commit("before", Some(before)).run();
    for (key_bits, rounds) in [(2048, 160), (3072, 32)] {
        if !sizes.contains(&key_bits) {
            continue;
        }
        let bits = key_bits / 2;
        let mut all = Vec::from(primes::peers(Flavor::Safe, bits));
        for backend in machine::vector_backends() {
            let mut driver = Driver::start(&earlier, backend.name());
            let public = move || driver.ask(&format!("safe {bits}"));
            let name = format!("rsakit {}, public, at {before}", backend.name());
            all.push(Contender::new(name, public).per_round(backend.lanes()));
        }
        // The two fastest back ends get most of the samples.
        for (rank, backend) in machine::backends().into_iter().enumerate() {
            let secret =
                move || Builder::safe(bits).backend(backend).generate_secret().expect("a prime");
            let name = format!("rsakit {}, secret", backend.name());
            let every = if rank < 2 { 1 } else { 4 };
            all.push(Contender::new(name, secret).per_round(backend.lanes()).every(every));
        }
        print_table(
            &format!("A {bits}-bit safe prime, one thread"),
            &race(effort.scale(rounds), all),
        );
    }
}
