//! `rsakit learn witnesses`

use std::io::{self, BufWriter, Write};

use rsakit::BigUint;
use rsakit::learn::Census;

use crate::commands::numbers::list::{self, Source};
use crate::commands::numbers::prime::working;
use crate::commands::numbers::text::{prose, table, wrapped};
use crate::commands::numbers::waiting::wait_for;
use crate::failure::Outcome;
use crate::output::{print_line, stdout_failure};

/// How many bases of each sort are shown with their sequences.
const SHOWN_LIARS: usize = 24;
const SHOWN_WITNESSES: usize = 8;

/// Try every base of a number, and show which are witnesses and which lie
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit learn witnesses 985")]
pub struct Args {
    /// An odd number from 5 to 10,000,000 [default: the one on standard input]
    #[arg(value_name = "N", value_parser = list::source, allow_negative_numbers = true)]
    number: Option<Source>,

    /// Print one JSON object, which lists every liar
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Outcome {
        let n = list::one(self.number)?;
        let census = wait_for("trying every base", || Census::of(n))?;
        if self.json { print_json(&census).map_err(stdout_failure) } else { print(&census) }
    }
}

fn print(census: &Census) -> Outcome {
    let (n, bases, prime) = (census.n(), census.base_count(), census.factors().len() == 1);
    let factors: Vec<String> = census.factors().iter().map(u32::to_string).collect();
    let nature = if prime { "is prime".into() } else { format!("= {}", factors.join(" * ")) };
    prose(&format!("n = {n} {nature}"))?;
    let (d, s) = (census.d(), census.s());
    print_line(format_args!("n - 1 = {} = {d} * 2^{s}, so d = {d} and s = {s}", n - 1))?;
    print_line(format_args!("units mod n: {}", census.units()))?;
    print_line(format_args!("\nOf the {bases} bases from 2 to {}:", n - 2))?;

    let passing = if prime { "pass>" } else { "liars>" };
    let liars = census.liars();
    let counts = [
        ("Fermat", census.fermat_liar_count(), "none"),
        ("Solovay-Strassen", census.solovay_strassen_liar_count(), "one half"),
        ("Miller-Rabin", bases - census.witness_count(), "one quarter"),
    ];
    table(
        ["test", "witnesses>", passing, "share>", "bound for a composite"],
        counts.map(|(test, liars, bound)| {
            let share = format!("{:.2}%", 100.0 * f64::from(liars) / f64::from(bases));
            [test.into(), (bases - liars).to_string(), liars.to_string(), share, bound.into()]
        }),
    )?;
    print_line(format_args!(
        "\nEach base a is shown with a^{d} mod n and its squares, with -1 for {}.\n\
         A base passes Miller-Rabin if that sequence starts at 1 or reaches -1.",
        n - 1
    ))?;
    let title = if prime { "Bases that pass" } else { "Strong liars" };
    print_bases(census, title, liars.len(), liars.iter().copied().take(SHOWN_LIARS))?;
    let witnesses = census.witnesses().take(SHOWN_WITNESSES.min(census.witness_count() as usize));
    print_bases(census, "Witnesses", census.witness_count() as usize, witnesses)
}

fn print_bases(
    census: &Census,
    title: &str,
    all: usize,
    shown: impl Iterator<Item = u32>,
) -> Outcome {
    let minus_one = BigUint::from(census.n() - 1);
    let show = |term: BigUint| if term == minus_one { "-1".into() } else { term.to_string() };
    let row =
        |base: u32| format!("{base:>9}  {}", working::terms(&census.round(base), show).join(", "));
    let rows: Vec<String> = shown.map(row).collect();
    match rows.len() {
        0 => return print_line(format_args!("\n{title}: none")),
        count if count == all => print_line(format_args!("\n{title}, all {all}:"))?,
        count => print_line(format_args!("\n{title}, the first {count} of {all}:"))?,
    }
    rows.iter().try_for_each(|row| wrapped(row, 11))
}

/// Written as it goes, since a prime has millions of bases that pass.
fn print_json(census: &Census) -> io::Result<()> {
    let counts = [
        ("n", census.n()),
        ("d", census.d()),
        ("s", census.s()),
        ("units", census.units()),
        ("base_count", census.base_count()),
        ("witness_count", census.witness_count()),
        ("fermat_liar_count", census.fermat_liar_count()),
        ("solovay_strassen_liar_count", census.solovay_strassen_liar_count()),
    ];
    let mut out = BufWriter::new(io::stdout().lock());
    write!(out, "{{\"prime\":{}", census.factors().len() == 1)?;
    counts.iter().try_for_each(|(name, count)| write!(out, ",\"{name}\":{count}"))?;
    for (name, list) in [("factors", census.factors()), ("liars", census.liars())] {
        write!(out, ",\"{name}\":")?;
        serde_json::to_writer(&mut out, list)?;
    }
    writeln!(out, "}}")?;
    out.flush()
}
