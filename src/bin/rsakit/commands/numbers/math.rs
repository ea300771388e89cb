//! `rsakit math`

use rsakit::{BigInt, arith};

use super::list::operand;
use super::squaring;
use super::waiting::wait_for;
use crate::failure::{Failure, Outcome};
use crate::output::print_line;

/// Do modular arithmetic on numbers of any size
#[derive(clap::Subcommand)]
#[command(
    defer = true,
    after_help = "Examples:\n  rsakit math modpow 2 1315 31\n  rsakit math inverse 17 3120"
)]
pub enum Command {
    /// Print A mod M, from 0 to M - 1
    #[command(after_help = "Example:\n  rsakit math mod -13 5")]
    Mod {
        /// Any integer
        #[arg(value_parser = operand, allow_hyphen_values = true)]
        a: BigInt,
        #[command(flatten)]
        modulus: Modulus,
    },
    /// Print B to the power E, mod M
    #[command(after_help = "Example:\n  rsakit math modpow 2 1315 31 --explain")]
    Modpow {
        /// The base
        #[arg(value_parser = operand, allow_hyphen_values = true)]
        b: BigInt,
        /// The exponent; a negative one raises the inverse of B
        #[arg(value_parser = operand, allow_hyphen_values = true)]
        e: BigInt,
        #[command(flatten)]
        modulus: Modulus,
        /// Show square and multiply, with a row for each bit of E
        #[arg(long)]
        explain: bool,
    },
    /// Print the greatest common divisor of A and B
    #[command(after_help = "Example:\n  rsakit math gcd 240 46")]
    Gcd(Pair),
    /// Print "g x y", where A * x + B * y = g is the greatest common divisor
    #[command(after_help = "Example:\n  rsakit math egcd 240 46")]
    Egcd(Pair),
    /// Print the x with A * x = 1 mod M; exit with 1 if there is none
    #[command(after_help = "Example:\n  rsakit math inverse 17 3120")]
    Inverse {
        /// An integer coprime to M
        #[arg(value_parser = operand, allow_hyphen_values = true)]
        a: BigInt,
        #[command(flatten)]
        modulus: Modulus,
    },
    /// Print A times the inverse of B, mod M; exit with 1 if B has none
    #[command(after_help = "Example:\n  rsakit math divide 8 3 5")]
    Divide {
        #[command(flatten)]
        pair: Pair,
        #[command(flatten)]
        modulus: Modulus,
    },
    /// Print the Jacobi symbol (A/N): 1, -1 or 0
    #[command(after_help = "Example:\n  rsakit math jacobi 1001 9907")]
    Jacobi {
        /// Any integer
        #[arg(value_parser = operand, allow_hyphen_values = true)]
        a: BigInt,
        /// The modulus: odd and positive
        #[arg(value_parser = operand, allow_hyphen_values = true)]
        n: BigInt,
    },
    /// Print "x m", where x mod m is the number that is R mod M for every pair
    ///
    /// The moduli may share factors. Exits with 1 if the pairs contradict each other.
    #[command(after_help = "Example:\n  rsakit math crt 2 3  3 5  2 7")]
    Crt {
        /// Pairs of a remainder and a modulus
        #[arg(value_name = "R M", required = true, value_parser = operand, allow_hyphen_values = true)]
        pairs: Vec<BigInt>,
    },
}

#[derive(clap::Args)]
pub struct Modulus {
    /// The modulus: 1 or more
    #[arg(value_parser = operand, allow_hyphen_values = true)]
    m: BigInt,
}

#[derive(clap::Args)]
pub struct Pair {
    /// The first integer
    #[arg(value_parser = operand, allow_hyphen_values = true)]
    a: BigInt,
    /// The second integer
    #[arg(value_parser = operand, allow_hyphen_values = true)]
    b: BigInt,
}

impl Command {
    pub fn run(self) -> Outcome {
        print_line(wait_for("computing", || self.result())?)?;
        match self {
            Self::Modpow { b, e, modulus, explain: true } => squaring::print(&b, &e, &modulus.m),
            _ => Ok(()),
        }
    }

    fn result(&self) -> Outcome<String> {
        Ok(match self {
            Self::Mod { a, modulus } => arith::modulo(a, &modulus.m)?.to_string(),
            Self::Modpow { b, e, modulus, .. } => arith::modpow(b, e, &modulus.m)?.to_string(),
            Self::Gcd(Pair { a, b }) => arith::gcd(a, b).to_string(),
            Self::Egcd(Pair { a, b }) => {
                let (g, x, y) = arith::egcd(a, b);
                format!("{g} {x} {y}")
            }
            Self::Inverse { a, modulus } => arith::inverse(a, &modulus.m)?.to_string(),
            Self::Divide { pair, modulus } => {
                arith::divide(&pair.a, &pair.b, &modulus.m)?.to_string()
            }
            Self::Jacobi { a, n } => arith::jacobi(a, n)?.to_string(),
            Self::Crt { pairs } => {
                let (pairs, left_over) = pairs.as_chunks::<2>();
                if let [r] = left_over {
                    let cause = format!("the last remainder, {r}, has no modulus");
                    return Err(Failure::new(cause, "give pairs, as in: rsakit math crt 2 3 3 5"));
                }
                let (x, m) = arith::crt(pairs.iter().cloned().map(|[r, m]| (r, m)))?;
                format!("{x} {m}")
            }
        })
    }
}
