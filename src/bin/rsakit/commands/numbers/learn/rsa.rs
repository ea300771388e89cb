//! `rsakit learn rsa`

use rsakit::BigUint;
use rsakit::arith::modpow;
use rsakit::learn::{Block, EuclidRow, TextbookRsa};

use super::table;
use crate::commands::numbers::waiting::wait_for;
use crate::failure::{Outcome, printable};
use crate::number;
use crate::output::print_line;

/// Walk through textbook RSA, step by step; it is not safe for real use
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit learn rsa -p 61 -q 53 -e 17 -m Hi
  rsakit learn rsa -b 40 -e 3")]
pub struct Args {
    /// The first prime
    #[arg(short, requires = "q", value_parser = number::natural, allow_hyphen_values = true)]
    p: Option<BigUint>,

    /// The second prime
    #[arg(short, requires = "p", value_parser = number::natural, allow_hyphen_values = true)]
    q: Option<BigUint>,

    /// Use random primes, whose product has this many bits, from 8 to 4096
    #[arg(short, long, default_value = "32", conflicts_with_all = ["p", "q"], value_parser = number::small::<usize>, allow_hyphen_values = true)]
    bits: usize,

    /// The public exponent [default: 65537 if it suits the primes, or else the least that does]
    #[arg(short, long, value_parser = number::natural, allow_hyphen_values = true)]
    exponent: Option<BigUint>,

    /// The text to encrypt and decrypt
    #[arg(short, long, value_name = "TEXT", default_value = "Hello", allow_hyphen_values = true)]
    message: String,
}

impl Args {
    pub fn run(self) -> Outcome {
        let (rsa, blocks) = wait_for("computing", || {
            let rsa = match self.p.zip(self.q) {
                Some((p, q)) => TextbookRsa::from_primes(p, q, self.exponent)?,
                None => TextbookRsa::random(self.bits, self.exponent)?,
            };
            let blocks = rsa.round_trip(self.message.as_bytes());
            Ok::<(TextbookRsa, Vec<Block>), rsakit::Error>((rsa, blocks))
        })?;
        print_line(
            "Textbook RSA is not safe for real use: it has no padding, so equal blocks encrypt\n\
             alike, and a small n is easy to factor. For real secrets, see rsakit encrypt.",
        )?;
        print_key(&rsa)?;
        print_blocks(&rsa, &self.message, &blocks)?;
        match self.message.parse() {
            Ok(m) if m < *rsa.n() => print_number(&rsa, m),
            _ => Ok(()),
        }
    }
}

/// Textbooks often take a number for the message.
fn print_number(rsa: &TextbookRsa, m: BigUint) -> Outcome {
    let c = modpow(m.clone(), rsa.e().clone(), rsa.n().clone())?;
    let again = modpow(c.clone(), rsa.d().clone(), rsa.n().clone())?;
    print_line(format_args!(
        "\nTaken as one number and not as text, m = {m} gives c = {c}, and c^d mod n = {again}."
    ))
}

fn print_key(rsa: &TextbookRsa) -> Outcome {
    let (p, q, n, phi, e, d) = (rsa.p(), rsa.q(), rsa.n(), rsa.phi(), rsa.e(), rsa.d());
    print_line(format_args!(
        "\n1. Take two primes, and an exponent e that is coprime to phi.\n  \
         p = {p}\n  q = {q}\n  n = p * q = {n}\n  phi = (p - 1) * (q - 1) = {phi}\n  e = {e}\n\n\
         2. Find d by the extended Euclidean algorithm. Each row is the one two above, less the\n   \
         quotient times the one above, so that remainder = phi * x + e * y."
    ))?;
    let row = |row: &EuclidRow| {
        [row.quotient(), Some(row.remainder()), Some(row.x()), Some(row.y())]
            .map(|cell| cell.map(ToString::to_string).unwrap_or_default())
    };
    let rows = rsa.euclid_table();
    table::print(["quotient>", "remainder>", "x>", "y>"], rows.iter().map(row))?;
    print_line(format_args!(
        "  The remainder 1 has y = {}, and d is that mod phi.\n  d = {d}\n  \
         public key:  (n, e) = ({n}, {e})\n  private key: (n, d) = ({n}, {d})",
        rows[rows.len() - 2].y()
    ))
}

fn print_blocks(rsa: &TextbookRsa, message: &str, blocks: &[Block]) -> Outcome {
    print_line(format_args!(
        "\n3. Split \"{}\" into blocks m of {} bits of its UTF-8, so that each is below n.\n   \
         Encrypt each, and decrypt it again.",
        printable(message),
        rsa.block_bits()
    ))?;
    let mut bytes = message.bytes();
    let row = |block: &Block| {
        let piece = match block.bits() {
            bits @ ..8 => format!("{:0bits$b}", block.plain()),
            bits => {
                let piece: Vec<u8> = bytes.by_ref().take(bits / 8).collect();
                format!("\"{}\"", piece.escape_ascii())
            }
        };
        let [m, c, again] = [block.plain(), block.encrypted(), block.decrypted()];
        [piece, m.to_string(), c.to_string(), again.to_string()]
    };
    table::print(["block", "m>", "c = m^e mod n>", "c^d mod n>"], blocks.iter().map(row))?;
    let text = printable(&String::from_utf8_lossy(&Block::join(blocks)));
    print_line(format_args!("\n4. Join the decrypted blocks: \"{text}\""))
}
