//! A test's working in words, for `prime test --explain` and the lessons.

use rsakit::BigUint;
use rsakit::primality::{Answer, Method, Round, Verdict};

use crate::commands::numbers::text::{brief, prose, wrapped};
use crate::failure::Outcome;

/// The most terms of a sequence that are shown; a longer one has its middle left out. The sequence
/// for a number below 2^64 always fits.
const MAX_TERMS: usize = 64;

/// How many rounds that pass are shown. Any others are counted.
const SHOWN_ROUNDS: usize = 4;

/// Why Miller-Rabin works.
pub const WHY: &str = "If n is prime, the last term, a^(n-1), is 1 by Fermat's little theorem. \
    Mod a prime, only 1 and n - 1 have the square 1. So a prime's sequence starts at 1 or reaches \
    n - 1, and a base for which it does neither is a witness that n is composite.";

/// Prints the lines that go under the verdict on `n`. `asked` is the method that was run.
pub fn print(n: &BigUint, verdict: &Verdict, asked: Method) -> Outcome {
    let line = |text: String| wrapped(&format!("  {text}"), 4);
    if verdict.answer() == Answer::NotPrime {
        return line("a number below 2 is neither prime nor composite".into());
    }
    line(match (asked, verdict.method()) {
        (Method::Auto, Method::MillerRabin) => {
            "method: Baillie-PSW, then Miller-Rabin on random bases".into()
        }
        (_, Method::Aks) => "method: AKS (for study; up to 32 bits)".into(),
        (_, method) => format!("method: {method}"),
    })?;
    let minus_one = n - 1u8;
    if let Some(round) = verdict.working().first().filter(|round| round.squarings() > 0) {
        let d = brief(round.exponent());
        line(format!("n - 1 = {} = {d} * 2^{}", brief(&minus_one), round.squarings()))?;
        prose(&format!("  Each sequence is a^{d} mod n, then its squares. {WHY}"))?;
    }
    // In brief, n - 1 could not be told from other numbers.
    print_rounds(verdict.working(), 2, |term| match brief(&term) {
        digits if term == minus_one && digits.contains('.') => "n - 1".into(),
        digits => digits,
    })?;
    verdict.notes().iter().cloned().try_for_each(line)?;
    if let Some(witness) = verdict.witness() {
        line(format!("witness: {witness}"))?;
    }
    if let Some(factor) = verdict.factor() {
        let source = match verdict.working().last().and_then(Round::root_of_one) {
            Some(root) => format!(" = gcd({0} - 1, n), since {0}^2 mod n = 1", brief(root)),
            None => String::new(),
        };
        line(format!("factor: {factor}{source}"))?;
    }
    if verdict.is_proven() { Ok(()) } else { line(format!("error bound: {}", bound(verdict))) }
}

/// Prints the first few rounds, and the witness if the last round found one.
pub fn print_rounds(rounds: &[Round], indent: usize, show: impl Fn(BigUint) -> String) -> Outcome {
    let line = |text: String| wrapped(&format!("{:indent$}{text}", ""), indent + 2);
    let hidden = SHOWN_ROUNDS..rounds.iter().filter(|round| round.passed()).count();
    for (i, round) in rounds.iter().enumerate() {
        if hidden.contains(&i) && hidden.len() > 1 {
            if i == hidden.start {
                line(format!("... {} more bases pass, which --json lists", hidden.len()))?;
            }
            continue;
        }
        let (exponent, powers) = (brief(round.exponent()), terms(round, &show).join(", "));
        let found = match round.jacobi() {
            _ if round.squarings() > 0 => powers,
            Some(symbol) => format!("a^{exponent} mod n = {powers}, and (a/n) = {symbol}"),
            None => format!("a^{exponent} mod n = {powers}"),
        };
        line(format!("base {}: {found} ({})", brief(round.base()), outcome(round)))?;
    }
    Ok(())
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
fn outcome(round: &Round) -> &'static str {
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
