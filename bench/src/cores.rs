//! One key on one core and on two. Both try the same candidates, so luck drops out.

use rand::SeedableRng;
use rand::rngs::StdRng;
use rsakit::PrivateKey;
use rsakit::internals::Backend;

use crate::machine;
use crate::measure::{Contender, Effort, print_table, race};

pub fn run(effort: Effort) {
    for (title, safe, rounds) in
        [("A 2048-bit key", false, 1000), ("The same on safe primes", true, 40)]
    {
        let key = |backend: Backend, threads| {
            let mut seeds = StdRng::seed_from_u64(0);
            Contender::new(format!("rsakit {}, threads: {threads}", backend.name()), move || {
                let builder = PrivateKey::builder(2048).safe_primes(safe).rng(&mut seeds);
                builder.backend(backend).threads(threads).generate().expect("a key")
            })
        };
        for backend in machine::vector_backends() {
            print_table(title, &race(effort.scale(rounds), vec![key(backend, 1), key(backend, 2)]));
        }
    }
}
