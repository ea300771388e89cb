//! `rsakit prime test`

use rsakit::primality::{Method, Round, Test, Verdict};
use rsakit::{BigInt, BigUint, ErrorKind};
use serde_json::{Value, json};

use super::working;
use crate::commands::numbers::list::{self, Source};
use crate::commands::numbers::waiting::wait_for;
use crate::failure::{Failure, Outcome};
use crate::number;
use crate::output::print_line;

/// Say whether numbers are prime
///
/// Prints "N: prime" where that is proven, and otherwise "probably prime", "composite" or, below
/// 2, "not prime". The exit status is 0 if every number is prime or probably prime, and else 1.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit prime test 561 2^127-1
  rsakit prime test --safe 2^64-1469
  rsakit prime test 221 --base 174 --base 137 --explain
  seq 100 | rsakit prime test --method fermat --json")]
pub struct Args {
    /// The numbers to test [default: those on standard input]
    #[arg(value_name = "N", value_parser = list::source, allow_negative_numbers = true)]
    numbers: Vec<Source>,

    /// Test (N - 1) / 2 too, and say yes only to a safe prime, for which both are prime
    #[arg(long)]
    safe: bool,

    /// The test to run [default: auto, or miller-rabin with --base]
    #[arg(long, value_parser = crate::named::listing::<Method>(&METHODS))]
    method: Option<Method>,

    /// How many random bases to try [default: 64, or 128 for solovay-strassen]
    #[arg(long, value_name = "K", value_parser = number::positive::<usize>, allow_hyphen_values = true)]
    rounds: Option<usize>,

    /// Try this base, from 2 to N - 2, and no random ones; may be repeated
    #[arg(long = "base", value_name = "A", conflicts_with = "rounds", value_parser = base, allow_hyphen_values = true)]
    bases: Vec<BigUint>,

    /// Show the working, and the witness, factor or error bound
    #[arg(long)]
    explain: bool,

    /// Print one JSON object for each number, one a line
    #[arg(long)]
    json: bool,
}

fn base(text: &str) -> Result<BigUint, String> {
    if text.contains(',') && list::operand(text).is_err() {
        return Err("for several bases, repeat --base".into());
    }
    number::natural(text)
}

/// The names that `--method` lists, each with its help. The library reads them.
const METHODS: [(&str, &str); 8] = [
    ("auto", "Exact below 3.3e24; beyond, Baillie-PSW and random rounds of Miller-Rabin"),
    ("trial", "Trial division: exact, up to 64 bits"),
    ("fermat", "Fermat's test, which Carmichael numbers fool"),
    ("solovay-strassen", "Euler's criterion: a round errs with probability up to 1/2"),
    ("miller-rabin", "The strong test: a round errs with probability up to 1/4"),
    ("deterministic", "Miller-Rabin on known bases: exact, below 3.3e24"),
    ("bpsw", "Baillie-PSW: exact below 2^64, and no error is known above"),
    ("aks", "Agrawal-Kayal-Saxena: exact but slow; for study, up to 32 bits"),
];

impl Args {
    pub fn run(self) -> Outcome {
        let mut test = self.test();
        test.validate(&BigUint::ZERO)?;
        list::given(&self.numbers).try_for_each(|n| test.validate(&tested(n))).map_err(failure)?;
        let mut run = |n: &BigUint| wait_for("testing", || test.run(n)).map_err(failure);
        let judge = |n: &BigInt| {
            let verdict = run(&tested(n))?;
            let of_half = (self.safe && verdict.is_prime()).then(|| run(&tested(&half(n))));
            let of_half = of_half.transpose().map_err(|it| it.about(format!("({n} - 1) / 2")))?;
            Ok((of_half.as_ref().unwrap_or(&verdict).is_prime(), (verdict, of_half)))
        };
        let all_yes = list::all(&self.numbers, judge, |n, (verdict, of_half)| {
            self.print(n, &verdict, of_half.as_ref())
        })?;
        if all_yes { Ok(()) } else { Err(Failure::no()) }
    }

    /// `of_half` is the verdict on (n - 1) / 2, if that was tested.
    fn print(&self, n: &BigInt, verdict: &Verdict, of_half: Option<&Verdict>) -> Outcome {
        if self.json {
            let mut object = self.to_json(n, verdict);
            if self.safe {
                object["safe"] = of_half.is_some_and(Verdict::is_prime).into();
                object["half"] = of_half.map(|it| self.to_json(&half(n), it)).into();
            }
            return print_line(object);
        }
        let answer = match of_half {
            None => verdict.answer().to_string(),
            Some(it) if !it.is_prime() => format!("{}, not safe", verdict.answer()),
            Some(it) if it.is_proven() && verdict.is_proven() => "safe prime".into(),
            Some(_) => "probably safe prime".into(),
        };
        print_line(format_args!("{n}: {answer}"))?;
        if !self.explain {
            return Ok(());
        }
        working::print(&tested(n), verdict, self.method())?;
        let Some(of_half) = of_half else { return Ok(()) };
        print_line("  a safe prime needs a prime (n - 1) / 2, which is next")?;
        self.print(&half(n), of_half, None)
    }

    fn method(&self) -> Method {
        let implied = if self.bases.is_empty() { Method::Auto } else { Method::MillerRabin };
        self.method.unwrap_or(implied)
    }

    fn test(&self) -> Test {
        let test = Test::new(self.method()).explain(self.explain);
        match self.rounds {
            Some(rounds) => test.rounds(rounds),
            None if self.bases.is_empty() => test,
            None => test.bases(self.bases.iter().cloned()),
        }
    }

    /// Numbers that may be large are written as strings, so that no JSON reader rounds them.
    fn to_json(&self, n: &BigInt, verdict: &Verdict) -> Value {
        let mut names = METHODS.iter().map(|(name, _)| name);
        let method = names.find(|name| name.parse() == Ok(verdict.method()));
        let mut object = json!({
            "n": n.to_string(),
            "verdict": verdict.answer().to_string(),
            "prime": verdict.is_prime(),
            "proven": verdict.is_proven(),
            "method": method,
            "rounds": verdict.rounds(),
            "error_bits": verdict.error_bits(),
            "witness": verdict.witness().map(BigUint::to_string),
            "factor": verdict.factor().map(BigUint::to_string),
        });
        if self.explain {
            object["working"] = verdict.working().iter().map(round_to_json).collect();
            object["notes"] = verdict.notes().into();
        }
        object
    }
}

/// The number to test for `n`. A negative one is tested as 0, and so is "not prime".
fn tested(n: &BigInt) -> BigUint {
    n.to_biguint().unwrap_or_default()
}

fn half(n: &BigInt) -> BigInt {
    (n - 1) / 2
}

fn round_to_json(round: &Round) -> Value {
    json!({
        "base": round.base().to_string(),
        "exponent": round.exponent().to_string(),
        "squarings": round.squarings(),
        "sequence": working::terms(round, |term| term.to_string()),
        "jacobi": round.jacobi(),
        "passed": round.passed(),
    })
}

/// Converts the library's error. The settings were validated earlier, so an exceeded limit here is
/// the chosen method's limit on size, which `--method auto` avoids.
fn failure(error: rsakit::Error) -> Failure {
    Failure::hinting(error, ErrorKind::LimitExceeded, "use --method auto")
}
