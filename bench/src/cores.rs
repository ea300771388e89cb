//! One key on one core and on two. Both try the same candidates, so luck drops out.

use rand::SeedableRng;
use rand::rngs::StdRng;
use rsakit::PrivateKey;

use crate::measure::{Contender, Effort, print_table, race};

pub fn run(effort: Effort) {
    for (title, safe, rounds) in
        [("A 2048-bit key", false, 400), ("The same on safe primes", true, 40)]
    {
        let key = |threads| {
            let mut seeds = StdRng::seed_from_u64(0);
            Contender::new(format!("rsakit, threads: {threads}"), move || {
                let builder = PrivateKey::builder(2048).safe_primes(safe).rng(&mut seeds);
                builder.threads(threads).generate().expect("a key")
            })
        };
        print_table(title, &race(effort.scale(rounds), vec![key(1), key(2)]));
    }
}
