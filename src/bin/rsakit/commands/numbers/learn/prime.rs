//! `rsakit learn prime`

use rsakit::BigUint;
use rsakit::learn::{Candidate, PrimeSearch};
use rsakit::primality::is_prime;
use serde_json::json;

use super::seed;
use crate::commands::numbers::prime::working;
use crate::commands::numbers::text::{brief, prose};
use crate::commands::numbers::waiting::wait_for;
use crate::failure::{Outcome, tell};
use crate::number;
use crate::output::print_line;

/// How many candidates are shown at each end of a long search.
const END_CANDIDATES: usize = 10;

/// Watch a search for a prime: random candidates, trial division and Miller-Rabin
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit learn prime
  rsakit learn prime -b 64 --rounds 3 --seed 1

The prime is no secret. For real use, see rsakit prime generate and rsakit keygen.")]
pub struct Args {
    /// The size of the prime, from 4 to 1024
    #[arg(short, long, default_value = "16", value_parser = number::small::<usize>, allow_hyphen_values = true)]
    bits: usize,

    /// How many rounds of Miller-Rabin the prime must pass, from 1 to 1000
    #[arg(long, value_name = "N", default_value = "10", value_parser = number::small::<usize>, allow_hyphen_values = true)]
    rounds: usize,

    #[command(flatten)]
    seed: seed::Args,

    /// Print one JSON object, which has every candidate and base in full
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Outcome {
        let seed = self.seed.choose()?;
        let search = wait_for("searching", || PrimeSearch::run(self.bits, self.rounds, seed))?;
        if self.json {
            print_json(&search)?;
            tell(seed::note(seed));
        } else {
            self.print(&search)?;
            print_line(seed::note(seed))?;
        }
        Ok(())
    }

    fn print(&self, search: &PrimeSearch) -> Outcome {
        let (bits, rounds, candidates) = (self.bits, self.rounds, search.candidates());
        prose(&format!(
            "Draw a random odd number n of {bits} bits, and divide it by the odd primes up to {}. \
             If none divides it, run Miller-Rabin: write n - 1 = d * 2^s with d odd, draw a base \
             a, and square a^d mod n, s times, to make a sequence.\n\n{}\n",
            search.divisors().last().unwrap_or(&0),
            working::WHY
        ))?;
        let hidden = END_CANDIDATES..candidates.len().saturating_sub(END_CANDIDATES);
        for (i, candidate) in candidates.iter().enumerate() {
            // A single candidate takes no more room than a line that says it is left out.
            if !hidden.contains(&i) || hidden.len() == 1 {
                print_candidate(i + 1, candidate)?;
            } else if i == hidden.start {
                prose(&format!("     ... {} more candidates, which --json lists", hidden.len()))?;
            }
        }
        prose(&format!(
            "\nprobably prime: {}\n\
             error bound: a search ends on a composite with chance at most 4^-{rounds} = 2^-{}\n\
             candidates: {}, where the prime number theorem expects ln(2^{bits}) / 2 = {:.1}",
            search.prime(),
            search.error_bits(),
            candidates.len(),
            search.expected_candidates()
        ))?;
        if is_prime(search.prime()) {
            return Ok(());
        }
        print_line(
            "This search was fooled: its result is composite. More --rounds make that rarer.",
        )
    }
}

fn print_candidate(place: usize, candidate: &Candidate) -> Outcome {
    let (n, rounds) = (&candidate.n, &candidate.rounds);
    let fate = match candidate.divisor {
        Some(divisor) => format!(" is divisible by {divisor}"),
        None => format!(": n - 1 = {} * 2^{}", brief(rounds[0].exponent()), rounds[0].squarings()),
    };
    print_line(format_args!("{place:>3}. {}{fate}", brief(n)))?;
    let show = |term: BigUint| if &term + 1u8 == *n { "n - 1".into() } else { brief(&term) };
    working::print_rounds(rounds, 7, show)
}

fn print_json(search: &PrimeSearch) -> Outcome {
    let describe = |candidate: &Candidate| {
        let bases = candidate.rounds.iter().map(|round| round.base().to_string());
        json!({
            "n": candidate.n.to_string(),
            "divisor": candidate.divisor.map(|divisor| divisor.to_string()),
            "bases": Vec::from_iter(bases),
            "witness": candidate.witness().map(BigUint::to_string),
        })
    };
    let candidates = Vec::from_iter(search.candidates().iter().map(describe));
    let (prime, is_fooled) = (search.prime().to_string(), !is_prime(search.prime()));
    print_line(json!({ "prime": prime, "fooled": is_fooled, "candidates": candidates }))
}
