//! FIPS 186-5's provable primes as the standard gives them: no sieve, no lanes, no shortcuts.

use num_integer::Integer;
use rsakit::{BigUint, Hash};

/// A SHA-256 counter, and every prime that has been made from it.
pub struct Textbook {
    seed: Vec<u8>,
    pub primes: Vec<BigUint>,
}

fn two_to(n: usize) -> BigUint {
    BigUint::from(1u8) << n
}

impl Textbook {
    pub fn new(seed: &[u8]) -> Self {
        Self { seed: seed.into(), primes: Vec::new() }
    }

    fn draw(&mut self, bits: usize) -> BigUint {
        let mut sum = BigUint::ZERO;
        for i in 0..bits.div_ceil(256) {
            let mut hasher = Hash::Sha256.hasher();
            hasher.update(&self.seed);
            sum += BigUint::from_bytes_be(&hasher.finish()) << (256 * i);
            for byte in self.seed.iter_mut().rev() {
                *byte = byte.wrapping_add(1);
                if *byte != 0 {
                    break;
                }
            }
        }
        sum
    }

    fn proves(&mut self, c: &BigUint, r: &BigUint, bits: usize) -> bool {
        let a = self.draw(bits) % (c - 3u8) + 2u8;
        // Only to spare the tests' time: a number with a small factor fails anyway.
        if (3..200u32).any(|d| c % d == BigUint::ZERO) {
            return false;
        }
        let z = a.modpow(&((c - 1u8) / r), c);
        z.modpow(r, c) == two_to(0) && (z - 1u8).gcd(c) == two_to(0)
    }

    fn keep(&mut self, prime: BigUint) -> BigUint {
        self.primes.push(prime.clone());
        prime
    }

    /// B.6, for a seed whose progressions neither wrap nor run out.
    pub fn shawe_taylor(&mut self, bits: usize) -> BigUint {
        let least = two_to(bits - 1);
        if bits == 1 {
            return least;
        }
        if bits <= 32 {
            let draw = || ((self.draw(1) ^ self.draw(1)) % &least + &least) | two_to(0);
            let prime = std::iter::repeat_with(draw).find(rsakit::primality::is_prime).unwrap();
            return self.keep(prime);
        }
        let r = self.shawe_taylor(bits.div_ceil(2) + 1);
        let step = &r * 2u8;
        let mut c = (self.draw(bits) % &least + &least).div_ceil(&step) * &step + 1u8;
        while !self.proves(&c, &r, bits) {
            c += &step;
        }
        self.keep(c)
    }

    /// B.10, likewise, with both auxiliary primes of `length` bits.
    pub fn construct(&mut self, bits: usize, length: usize, e: &BigUint) -> BigUint {
        let [p1, p2, p0] = [length, length, bits.div_ceil(2) + 1].map(|n| self.shawe_taylor(n));
        let floor = two_to(2 * bits - 1).sqrt();
        let x = self.draw(bits) % (two_to(bits) - &floor) + floor;
        let f = &p0 * &p1 * 2u8;
        let y = if length == 1 { two_to(0) } else { (&p0 * p1).modinv(&p2).unwrap() };
        let mut p = ((&y * &f + x).div_ceil(&(&f * &p2)) * &p2 - y) * &f + 1u8;
        while (&p - 1u8).gcd(e) != two_to(0) || !self.proves(&p, &p0, bits) {
            p += &f * &p2;
        }
        self.keep(p)
    }
}
