//! `rsakit learn rsa`

use std::time::Duration;

use rsakit::BigUint;
use rsakit::learn::{Block, EuclidRow, TextbookRsa};

use super::seed;
use crate::commands::numbers::list::doubtful_commas;
use crate::commands::numbers::text::{prose, table};
use crate::commands::numbers::waiting::wait_for;
use crate::failure::{Failure, Outcome, printable};
use crate::number;
use crate::output::print_line;

/// How long `-n` tries to factor a modulus.
const FACTORING_TIME: Duration = Duration::from_secs(3);

/// The numbers in one argument of `--encrypt` or `--decrypt`.
type List = Vec<BigUint>;

/// Walk through textbook RSA, step by step; it is not safe for real use
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit learn rsa -p 61 -q 53 -e 17 -m Hi
  rsakit learn rsa -b 40 -e 3 --seed 1
  rsakit learn rsa -n 2537 -e 13 --decrypt '0981 0461'

A LIST is decimal numbers below n, with spaces between them.")]
#[command(group = clap::ArgGroup::new("given").args(["p", "q", "n"]).multiple(true).conflicts_with_all(["bits", "seed"]))]
pub struct Args {
    /// The first prime
    #[arg(short, requires = "q", value_parser = number::natural, allow_hyphen_values = true)]
    p: Option<BigUint>,

    /// The second prime
    #[arg(short, requires = "p", value_parser = number::natural, allow_hyphen_values = true)]
    q: Option<BigUint>,

    /// Find the primes by factoring this modulus, which works up to about 25 digits
    #[arg(short, conflicts_with_all = ["p", "q"], value_parser = number::natural, allow_hyphen_values = true)]
    n: Option<BigUint>,

    /// Use random primes, whose product has this many bits, from 8 to 4096
    #[arg(short, long, default_value = "32", value_parser = number::small::<usize>, allow_hyphen_values = true)]
    bits: usize,

    #[command(flatten)]
    seed: seed::Args,

    /// The public exponent [default: 65537 if it suits the primes, or else the least that does]
    #[arg(short, long, value_parser = number::natural, allow_hyphen_values = true)]
    exponent: Option<BigUint>,

    /// The text to encrypt and decrypt [default: Hello, unless a LIST is given]
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    message: Option<String>,

    /// Encrypt these numbers
    #[arg(long, value_name = "LIST", num_args = 1.., value_parser = list, allow_negative_numbers = true)]
    encrypt: Vec<List>,

    /// Decrypt these numbers
    #[arg(long, value_name = "LIST", num_args = 1.., value_parser = list, allow_negative_numbers = true)]
    decrypt: Vec<List>,
}

fn list(text: &str) -> Result<List, String> {
    let is_grouped = |word: &&str| word.contains(',') && number::integer(word).is_ok();
    if let Some(word) = text.split_whitespace().find(is_grouped) {
        return Err(doubtful_commas(word, &word.replace(',', " ")).to_string());
    }
    let words = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
    let decimal =
        |word: &str| word.parse().ok().filter(|_| word.bytes().all(|b| b.is_ascii_digit()));
    let numbers: Option<List> = words.map(decimal).collect();
    numbers.filter(|numbers| !numbers.is_empty()).ok_or_else(|| {
        "write decimal numbers with spaces or commas between them, like '0981 0461'".into()
    })
}

impl Args {
    pub fn run(self) -> Outcome {
        let has_lists = !self.encrypt.is_empty() || !self.decrypt.is_empty();
        let message = self.message.as_deref().or((!has_lists).then_some("Hello"));
        let (rsa, origin) = wait_for("finding the key", || self.key())?;
        let (blocks, encrypted, decrypted) = wait_for("computing", || -> Outcome<_> {
            let blocks = rsa.round_trip(message.unwrap_or_default().as_bytes());
            let encrypted = rows(&self.encrypt, |m| rsa.encrypt(m))?;
            Ok((blocks, encrypted, rows(&self.decrypt, |c| rsa.decrypt(c))?))
        })?;
        prose(
            "Textbook RSA is not safe for real use: it has no padding, so equal blocks encrypt \
             alike, and a small n is easy to factor. For real secrets, see rsakit encrypt.",
        )?;
        origin.iter().try_for_each(|origin| prose(&format!("\n{origin}")))?;
        print_key(&rsa)?;
        if let Some(message) = message {
            print_blocks(&rsa, message, &blocks)?;
            print_number(&rsa, message)?;
        }
        print_rows(
            "Encrypt each number with the public key.",
            ["m>", "c = m^e mod n>"],
            encrypted,
        )?;
        print_rows("Decrypt each number with the private key.", ["c>", "m = c^d mod n>"], decrypted)
    }

    /// The key, and unless its primes were given, a paragraph on how they were found.
    fn key(&self) -> Outcome<(TextbookRsa, Option<String>)> {
        let e = self.exponent.clone();
        if let Some((p, q)) = self.p.clone().zip(self.q.clone()) {
            return Ok((TextbookRsa::from_primes(p, q, e)?, None));
        }
        if let Some(n) = &self.n {
            let [p, q] = two_primes(n)?;
            let origin = format!(
                "Factoring gives n = {n} = {p} * {q}. Whoever can factor n can find the private \
                 key, as below. That is why a real n has 2048 bits or more."
            );
            return Ok((TextbookRsa::from_primes(p, q, e)?, Some(origin)));
        }
        let seed = self.seed.choose()?;
        let (rsa, [for_p, for_q]) = TextbookRsa::from_seed(self.bits, e, seed)?;
        let origin = format!(
            "The primes come from the search that rsakit learn prime shows.\n\
             Candidates tried: {for_p} for p, and {for_q} for q.\n{}",
            seed::note(seed)
        );
        Ok((rsa, Some(origin)))
    }
}

/// The two different primes whose product is `n`.
fn two_primes(n: &BigUint) -> Outcome<[BigUint; 2]> {
    let factors = rsakit::prime::factor(n, Some(FACTORING_TIME))?;
    let problem = match factors.primes() {
        [p, q] if factors.is_complete() && p != q => return Ok([p.clone(), q.clone()]),
        [p, _] if factors.is_complete() => format!("it is the square of {p}"),
        [_] if factors.is_complete() => "it is prime".into(),
        [] if factors.is_complete() => "it is below 2".into(),
        _ if factors.primes().len() + 2 * factors.composites().len() > 2 => {
            "it has more than two prime factors".into()
        }
        _ => {
            let (bits, seconds) = (n.bits(), FACTORING_TIME.as_secs());
            return Err(Failure::new(
                format!("n has {bits} bits, and could not be factored in {seconds} seconds"),
                "RSA relies on that; use an n of up to about 25 digits, or give its primes with -p and -q",
            ));
        }
    };
    Err(Failure::new(
        format!("n = {n} is not the product of two different primes: {problem}"),
        "check n, or try one such as 2537, which is 43 * 59",
    ))
}

/// Each number of `lists`, beside what `operation` makes of it.
fn rows(
    lists: &[List],
    operation: impl Fn(&BigUint) -> rsakit::Result<BigUint>,
) -> Outcome<Vec<[String; 2]>> {
    lists.iter().flatten().map(|x| Ok([x.to_string(), operation(x)?.to_string()])).collect()
}

fn print_rows(title: &str, header: [&str; 2], rows: Vec<[String; 2]>) -> Outcome {
    if rows.is_empty() {
        return Ok(());
    }
    print_line(format_args!("\n{title}"))?;
    table(header, rows)
}

/// Textbooks often take a number for the message, so one that is below n is also shown that way.
fn print_number(rsa: &TextbookRsa, message: &str) -> Outcome {
    let Some(m) = message.parse::<BigUint>().ok().filter(|m| m < rsa.n()) else { return Ok(()) };
    let c = rsa.encrypt(&m)?;
    let again = rsa.decrypt(&c)?;
    prose(&format!(
        "\nTaken as one number and not as text, m = {m} gives c = {c}, and c^d mod n = {again}."
    ))
}

fn print_key(rsa: &TextbookRsa) -> Outcome {
    let (p, q, n, phi, e, d) = (rsa.p(), rsa.q(), rsa.n(), rsa.phi(), rsa.e(), rsa.d());
    prose(&format!(
        "\n1. Take two primes, and an exponent e that is coprime to phi.\n  \
         p = {p}\n  q = {q}\n  n = p * q = {n}\n  phi = (p - 1) * (q - 1) = {phi}\n  e = {e}\n  \
         phi counts the numbers from 1 to n that share no factor with n.\n\n\
         2. Find the d for which e * d = 1 mod phi, by the extended Euclidean algorithm.\n  \
         Each row is the one two above, less the quotient times the one above, so that remainder \
         = phi * x + e * y."
    ))?;
    let row = |row: &EuclidRow| {
        [row.quotient.as_ref(), Some(&row.remainder), Some(&row.x), Some(&row.y)]
            .map(|cell| cell.map(ToString::to_string).unwrap_or_default())
    };
    let rows = rsa.euclid_table();
    table(["quotient>", "remainder>", "x>", "y>"], rows.iter().map(row))?;
    prose(&format!(
        "  The remainder 1 has y = {}, and d is that mod phi.\n  d = {d}\n  \
         public key:  (n, e) = ({n}, {e})\n  private key: (n, d) = ({n}, {d})\n\n  \
         Why does d undo e? By Euler's theorem, m^phi = 1 mod n for each m that phi counts. As \
         e * d = 1 + k * phi for some k, (m^e)^d = m * (m^phi)^k = m mod n. For the multiples of \
         p or q, the same follows by working mod each prime.",
        rows[rows.len() - 2].y
    ))
}

fn print_blocks(rsa: &TextbookRsa, message: &str, blocks: &[Block]) -> Outcome {
    prose(&format!(
        "\n3. Split \"{}\" into blocks m, encrypt each, and decrypt it again.\n  \
         A block has {} bits of the text's UTF-8, so that it is below n.",
        printable(message),
        rsa.block_bits()
    ))?;
    let mut bytes = message.bytes();
    let row = |block: &Block| {
        let piece = match block.bits {
            bits @ ..8 => format!("{:0bits$b}", block.plain),
            bits => {
                let piece: Vec<u8> = bytes.by_ref().take(bits / 8).collect();
                format!("\"{}\"", piece.escape_ascii())
            }
        };
        let [m, c, again] = [&block.plain, &block.encrypted, &block.decrypted];
        [piece, m.to_string(), c.to_string(), again.to_string()]
    };
    table(["block", "m>", "c = m^e mod n>", "c^d mod n>"], blocks.iter().map(row))?;
    if let Some(Block { plain: m, .. }) = blocks.first() {
        print_line("  To see how such a power is worked out:")?;
        print_line(format_args!("    rsakit math modpow {m} {} {} --explain", rsa.e(), rsa.n()))?;
    }
    let text = printable(&String::from_utf8_lossy(&Block::join(blocks)));
    print_line(format_args!("\n4. Join the decrypted blocks: \"{text}\""))
}
