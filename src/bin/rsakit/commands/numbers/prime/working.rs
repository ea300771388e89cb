//! A test's working in words, for `prime test --explain` and the lessons.

use rsakit::BigUint;
use rsakit::primality::{Answer, Method, Round, Verdict};

use crate::failure::Outcome;
use crate::output::print_line;

/// The most terms of a sequence that are shown; a longer one has its middle left out. The sequence
/// for a number below 2^64 always fits.
const MAX_TERMS: usize = 64;

/// Prints the lines that go under the verdict on `n`.
pub fn print(n: &BigUint, verdict: &Verdict) -> Outcome {
    let line = |text: String| print_line(format_args!("  {text}"));
    if verdict.answer() == Answer::NotPrime {
        return line("a number below 2 is neither prime nor composite".into());
    }
    let method = verdict.method();
    let study = if method == Method::Aks { " (for study; up to 32 bits)" } else { "" };
    line(format!("method: {method}{study}"))?;
    let strong = verdict.working().first().filter(|round| round.squarings() > 0);
    if let Some(round) = strong {
        line(format!("n - 1 = {} = {} * 2^{}", n - 1u8, round.exponent(), round.squarings()))?;
        line(format!("each sequence is a^{} mod n, then its squares", round.exponent()))?;
    }
    for round in verdict.working() {
        let (base, exponent) = (round.base(), round.exponent());
        let powers = terms(round, |term| term.to_string()).join(", ");
        let found = match round.jacobi() {
            _ if strong.is_some() => powers,
            Some(symbol) => format!("a^{exponent} mod n = {powers}, and (a/n) = {symbol}"),
            None => format!("a^{exponent} mod n = {powers}"),
        };
        line(format!("base {base}: {found} ({})", outcome(round)))?;
    }
    verdict.notes().iter().cloned().try_for_each(line)?;
    if let Some(witness) = verdict.witness() {
        line(format!("witness: {witness}"))?;
    }
    if let Some(factor) = verdict.factor() {
        let source = match verdict.working().last().and_then(Round::root_of_one) {
            Some(root) => format!(" = gcd({root} - 1, n), since {root}^2 mod n = 1"),
            None => String::new(),
        };
        line(format!("factor: {factor}{source}"))?;
    }
    if verdict.is_proven() { Ok(()) } else { line(format!("error bound: {}", bound(verdict))) }
}

/// The round's sequence, with "..." for the middle of a long one.
pub fn terms(round: &Round, show: impl Fn(BigUint) -> String) -> Vec<String> {
    let count = round.squarings() as usize + 1;
    let dropped = MAX_TERMS / 2..count.saturating_sub(MAX_TERMS / 2);
    let term = |(i, term): (usize, BigUint)| match dropped.contains(&i) {
        true => (i == dropped.start).then(|| "...".into()),
        false => Some(show(term)),
    };
    round.sequence().enumerate().filter_map(term).collect()
}

/// Whether the round passed, and why.
pub fn outcome(round: &Round) -> &'static str {
    match (round.passed(), round.squarings() > 0) {
        (true, false) => "passes",
        (false, false) => "a witness",
        (true, true) if round.sequence().next() == Some(1u8.into()) => "passes: it starts at 1",
        (true, true) => "passes: it reaches n - 1",
        (false, true) if round.root_of_one().is_some() => {
            "a witness: 1 comes without n - 1 before it"
        }
        (false, true) => "a witness: it does not end at 1",
    }
}

fn bound(verdict: &Verdict) -> String {
    match (verdict.error_bits(), verdict.method()) {
        (Some(bits), _) => format!("a composite passes with probability at most 2^-{bits}"),
        (None, Method::Fermat) => {
            "none, since a Carmichael number passes every coprime base".into()
        }
        (None, Method::BailliePsw) => "none is proven, but no composite is known to pass".into(),
        (None, _) => "none, since the bases were not drawn at random".into(),
    }
}
