//! A Paillier key on secret safe primes, and a sum of two numbers that stay encrypted.
//!
//! The primes go from rsakit's wiped bytes straight into `crypto-bigint`, which is constant-time.

use crypto_bigint::modular::{BoxedMontyForm, BoxedMontyParams};
use crypto_bigint::{BoxedUint, ConcatenatingMul, ConcatenatingSquare, Odd, RandomMod, Resize};
use rsakit::Zeroizing;
use rsakit::prime::Builder;

const BITS: u32 = 2048;

struct PublicKey {
    n: Odd<BoxedUint>,
    n_squared: BoxedMontyParams,
}

impl PublicKey {
    /// (1 + m * n) * r^n mod n^2, for a random r.
    fn encrypt(&self, m: u64) -> BoxedMontyForm {
        let lift = |x: &BoxedUint| BoxedMontyForm::new(x.resize(2 * BITS), &self.n_squared);
        let r = Zeroizing::new(BoxedUint::random_mod_vartime(&mut rand::rng(), self.n.as_nz_ref()));
        (lift(&BoxedUint::one()) + lift(&m.into()) * lift(&self.n)) * lift(&r).pow(&self.n)
    }

    /// c^phi is 1 + m * phi * n mod n^2.
    fn decrypt(&self, c: &BoxedMontyForm, phi: &BoxedUint) -> BoxedUint {
        let n = self.n.as_nz_ref();
        let m_times_phi = Zeroizing::new(c.pow(phi).retrieve().div_rem(n).0.resize(BITS));
        let inverse = Zeroizing::new(phi.invert_odd_mod(&self.n).expect("phi is coprime to n"));
        m_times_phi.mul_mod(&inverse, n)
    }
}

fn secret_safe_prime() -> rsakit::Result<Zeroizing<BoxedUint>> {
    let bytes = Builder::safe(BITS as usize / 2).threads(0).generate_secret()?;
    Ok(Zeroizing::new(BoxedUint::from_be_slice(&bytes, BITS / 2).expect("it has that size")))
}

fn main() -> rsakit::Result<()> {
    let (p, q) = (secret_safe_prime()?, secret_safe_prime()?);
    let [p_less_one, q_less_one] =
        [&p, &q].map(|x| Zeroizing::new(x.wrapping_sub(BoxedUint::one())));
    let phi = Zeroizing::new(p_less_one.concatenating_mul(&*q_less_one));
    let n = Odd::new(p.concatenating_mul(&*q)).expect("both are odd");
    assert_eq!(n.bit_width(), BITS);
    let n_squared = Odd::new(n.concatenating_square()).expect("so is the square");
    let key = PublicKey { n, n_squared: BoxedMontyParams::new_vartime(n_squared) };

    // The product of two ciphertexts holds the sum of their messages.
    let sum = key.decrypt(&(key.encrypt(1200) * key.encrypt(34)), &phi);
    assert_eq!(sum, BoxedUint::from(1234u64));
    println!("1200 + 34 = {}", sum.to_string_radix_vartime(10));
    Ok(())
}
