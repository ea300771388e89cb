//! The private numbers, against the conditions of SP 800-56B (section 6.4.1.2.3).
//!
//! A key's numbers are redundant, so when most of them agree, the one that does not can be named.
//! Only whether each condition holds is made public, since the report says that anyway.

use super::finding::{Finding, Kind};
use crate::arith::modulo::STRONG_BITS;
use crate::key::assemble::{far_apart, lcm_of_orders};
use crate::key::private::combining_order;
use crate::key::stored::{Secrets, Stored};
use crate::lanes::Backend;
use crate::primality::ADVERSARIAL_ROUNDS;
use crate::search::miller_rabin::{Factored, HIDDEN_TWOS, random_base};
use crate::secret::choice::Choice;
use crate::secret::limbs::Limbs;
use crate::secret::random::Random;
use crate::{ErrorKind, Result};

/// A prime shorter than this is weak. The elliptic-curve method has found factors of up to 274
/// bits, and its cost depends little on the size of the modulus.
const SHORT_PRIME_BITS: usize = 300;

/// Primes must differ somewhere in this many leading bits.
const DISTINCT_BITS: usize = 100;

/// Appends the findings that need the private numbers to those already made from n and e.
pub(super) fn check(key: &Stored, backend: Backend, findings: &mut Vec<Finding>) -> Result<()> {
    let Some(secrets) = &key.secrets else { return Ok(()) };
    let mut primes: Vec<Limbs> = secrets.factors.iter().map(|f| f.prime.trimmed()).collect();
    if primes.is_empty() {
        // The file has only d, so the primes must be recovered. That needs a valid n and e, and any
        // fault in those is already among the findings.
        let Ok(public) = key.public_key() else { return Ok(()) };
        match secrets.private_key(public) {
            Ok(whole) => primes.extend(whole.factors.into_iter().map(|factor| factor.prime)),
            Err(error) if error.kind() == ErrorKind::InvalidKey => {
                let fault = "the private exponent d does not fit n and e, and there are no primes";
                findings.push(Finding::invalid(Kind::PrivateExponent, fault));
                return Ok(());
            }
            Err(error) => return Err(error),
        }
    }
    let numbers =
        Numbers { n: Limbs::from_biguint(&key.n), e: Limbs::from_biguint(&key.e), primes, secrets };
    // The other checks rely on the primes, so they are skipped unless the primes multiply to n.
    // That also keeps a huge false prime from taking long to test.
    let faults = numbers.factoring_faults();
    if !faults.is_empty() {
        findings.extend(faults);
        return Ok(());
    }
    let mut random = Random::from_system()?;
    for (i, prime) in numbers.primes.iter().enumerate() {
        if !is_prime(prime, backend, &mut random) {
            findings.push(Finding::invalid(Kind::Primes, format!("{} is not prime", name(i))));
        }
    }
    findings.extend(numbers.count_and_sizes());
    if !findings.iter().any(|finding| finding.kind() == Kind::ClosePrimes) {
        findings.extend(numbers.closeness());
    }
    findings.extend(numbers.exponents());
    findings.extend(numbers.coefficients());
    Ok(())
}

struct Numbers<'a> {
    n: Limbs,
    e: Limbs,
    primes: Vec<Limbs>,
    secrets: &'a Secrets,
}

impl Numbers<'_> {
    /// Checks that the primes are two or more distinct odd numbers above 1, whose product is n.
    fn factoring_faults(&self) -> Vec<Finding> {
        let fault = |text: String| Finding::invalid(Kind::Primes, text);
        if self.primes.len() < 2 {
            return vec![fault("the key has only one prime".into())];
        }
        if let Some((i, j)) =
            self.pairs().find(|&(i, j)| holds(self.primes[i].equals(&self.primes[j])))
        {
            return vec![fault(format!("the primes {} and {} are equal", name(i), name(j)))];
        }
        let describe = |text: &str, wrong: &dyn Fn(&Limbs) -> bool| -> Vec<Finding> {
            let wrong = (0..self.primes.len()).filter(|&i| wrong(&self.primes[i]));
            wrong.map(|i| fault(format!("{} {text}", name(i)))).collect()
        };
        let unusable =
            describe("is not an odd prime", &|p| p.public_bits() < 2 || !holds(p.is_odd()));
        if !unusable.is_empty() {
            return unusable;
        }
        let non_divisors =
            describe("does not divide the modulus", &|p| !holds(self.n.rem(p).equals_word(0)));
        // If some divide n and others do not, those others are wrong. If none does, n is.
        if (1..self.primes.len()).contains(&non_divisors.len()) {
            return non_divisors;
        }
        let product = || self.primes.iter().fold(Limbs::from_word(1), |all, p| all.mul(p));
        let least_bits: usize = self.primes.iter().map(|prime| prime.public_bits() - 1).sum();
        if least_bits < self.n.public_bits() && holds(product().equals(&self.n)) {
            return Vec::new();
        }
        vec![Finding::invalid(Kind::Modulus, "the modulus n is not the product of the primes")]
    }

    /// Checks how many primes there are, and how long each is.
    fn count_and_sizes(&self) -> Vec<Finding> {
        let sizes: Vec<usize> = self.primes.iter().map(Limbs::public_bits).collect();
        let (least, most) = sizes.iter().fold((usize::MAX, 0), |(a, b), &n| (a.min(n), b.max(n)));
        let (bits, count) = (self.n.public_bits(), sizes.len());
        let mut findings = Vec::new();
        if least < SHORT_PRIME_BITS && bits >= STRONG_BITS {
            let text = format!("one prime has only {least} bits, few enough to be found");
            findings.push(Finding::weak(Kind::Primes, text));
        }
        // The standard wants p >= sqrt(2) * 2^(size - 1), which means that p^2 has twice its size.
        let in_range = |p: &Limbs| holds(Choice::equal(p.mul(p).bits(), 2 * most as u64));
        let note = if count > 2 {
            Some(format!("it has {count} primes, and some tools take only two"))
        } else if most - least > bits % 2 {
            Some(format!("its primes are of unequal sizes, {} and {} bits", sizes[0], sizes[1]))
        } else if bits.is_multiple_of(2) && !self.primes.iter().all(in_range) {
            Some("a prime is just below the range that SP 800-56B sets".into())
        } else {
            None
        };
        findings.extend(note.map(|text| Finding::note(Kind::Primes, text)));
        findings
    }

    /// Checks that no two primes are close enough to help in factoring n.
    fn closeness(&self) -> Option<Finding> {
        let (i, j) = self.pairs().find(|&(i, j)| {
            let (p, q) = (&self.primes[i], &self.primes[j]);
            let (bits, width) = (p.public_bits().max(q.public_bits()), p.width().max(q.width()));
            let (mut p, mut q) = (p.resized(width), q.resized(width));
            let misordered = p.less_than(&q);
            p.swap_if(&mut q, misordered);
            bits > DISTINCT_BITS && !holds(far_apart(&p, &q, bits))
        })?;
        let text =
            format!("the primes {} and {} are closer than SP 800-56B allows", name(i), name(j));
        Some(Finding::weak(Kind::ClosePrimes, text))
    }

    /// Checks e, d and the CRT exponents against each other, and names the one that does not fit.
    fn exponents(&self) -> Vec<Finding> {
        let d = &self.secrets.d;
        let orders: Vec<Limbs> = self.primes.iter().map(|prime| prime.sub_word(1)).collect();
        let inverts = |x: &Limbs, order: &Limbs| self.e.mul(x).rem(order).equals_word(1);
        let d_inverts_e =
            holds(orders.iter().fold(Choice::YES, |all, order| all & inverts(d, order)));

        let (mut findings, mut agreeing) = (Vec::new(), 0);
        for (i, (factor, order)) in self.secrets.factors.iter().zip(&orders).enumerate() {
            let Some(exponent) = &factor.exponent else { continue };
            if holds(exponent.equals(&d.rem(order))) {
                agreeing += 1;
            } else if d_inverts_e || !holds(inverts(exponent, order)) {
                // If it does invert e and d does not, then d is the wrong one, and is named below.
                let field = match i {
                    0 => "dP (exponent1)".into(),
                    1 => "dQ (exponent2)".into(),
                    _ => format!("d{}", i + 1),
                };
                let text = format!("the CRT exponent {field} is not d mod ({} - 1)", name(i));
                findings.push(Finding::invalid(Kind::Crt, text));
            }
        }
        findings.extend(if !d_inverts_e && agreeing == orders.len() {
            let fault =
                "the public exponent e is not the inverse of d, with which the CRT values agree";
            Some(Finding::invalid(Kind::PublicExponent, fault))
        } else if !d_inverts_e {
            let fault = "the private exponent d is not the inverse of e";
            Some(Finding::invalid(Kind::PrivateExponent, fault))
        } else {
            self.range_of_d()
        });
        findings
    }

    /// Checks that 2^(bits / 2) < d < lcm(p - 1, q - 1). d must be an inverse of e.
    fn range_of_d(&self) -> Option<Finding> {
        let (d, kind) = (&self.secrets.d, Kind::PrivateExponent);
        if !holds(d.less_than(&self.n)) {
            return Some(Finding::invalid(kind, "the private exponent d is not below the modulus"));
        }
        let lcm = lcm_of_orders(&self.primes).resized(self.n.width());
        let least = d.sub(&d.div_hiding_length(&lcm).mul(&lcm));
        if !holds(Limbs::power_of_two(self.n.public_bits() / 2).less_than(&least)) {
            let text = "the private exponent d can be taken below the square root of the modulus";
            return Some(Finding::weak(kind, text));
        }
        let text = "d is not the least inverse of e, as when taken mod phi and not the lcm";
        (!holds(d.equals(&least))).then(|| Finding::note(kind, text))
    }

    /// Checks that each CRT coefficient is the inverse, mod its prime, of the product of the primes
    /// that are combined before it.
    fn coefficients(&self) -> Vec<Finding> {
        let (mut findings, mut product) = (Vec::new(), Limbs::from_word(1));
        for i in combining_order(self.primes.len()) {
            let prime = &self.primes[i];
            if let Some(stored) = self.secrets.factors.get(i).and_then(|f| f.coefficient.as_ref())
                && !holds(stored.less_than(prime) & stored.mul(&product).rem(prime).equals_word(1))
            {
                let text = match i {
                    0 => "the CRT coefficient qInv is not the inverse of q mod p".into(),
                    _ => format!("the CRT coefficient t{} does not fit the primes", i + 1),
                };
                findings.push(Finding::invalid(Kind::Crt, text));
            }
            product = product.mul(prime);
        }
        findings
    }

    /// The indices of every two primes.
    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.primes.len()).flat_map(|j| (0..j).map(move |i| (i, j)))
    }
}

/// Whether a secret odd `number` above 1 is prime. It gets enough rounds of Miller-Rabin for a
/// number that was built to deceive.
fn is_prime(number: &Limbs, backend: Backend, random: &mut Random) -> bool {
    let bases = (0..ADVERSARIAL_ROUNDS).map(|_| random_base(number, random));
    // An odd number of two bits is 3, which is too small to have a base to test.
    number.public_bits() == 2 || Factored::new(number.clone(), HIDDEN_TWOS).passes(backend, bases)
}

/// PKCS#1's name for the prime at `index`: p, q, r3, r4 and so on.
fn name(index: usize) -> String {
    ["p", "q"].get(index).map_or_else(|| format!("r{}", index + 1), |&name| name.into())
}

fn holds(condition: Choice) -> bool {
    // The report says whether each condition holds.
    condition.declassify()
}
