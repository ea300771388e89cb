//! Text for a person to read: paragraphs and tables, with long numbers in brief.

use rsakit::BigUint;

use crate::failure::Outcome;
use crate::output::print_line;
use crate::report::wrap;

const COLUMNS: usize = 80;

/// The most digits of a number that are shown. A longer one has its middle left out.
const SHOWN_DIGITS: usize = 20;

pub fn brief(n: &BigUint) -> String {
    let digits = n.to_string();
    match digits.len() {
        ..=SHOWN_DIGITS => digits,
        length => format!("{}...{}", &digits[..6], &digits[length - 6..]),
    }
}

/// Prints each line of `text` as a paragraph, which keeps its indent where it wraps.
pub fn prose(text: &str) -> Outcome {
    text.split('\n').try_for_each(|line| wrapped(line, line.len() - line.trim_start().len()))
}

/// Prints `text`, and starts each further line that it needs with `indent` spaces.
pub fn wrapped(text: &str, indent: usize) -> Outcome {
    print_line(wrap(text, indent, COLUMNS))
}

/// Prints `rows` under `header`. A heading that ends in `>` has its column set to the right.
pub fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Outcome {
    let headings = header.map(|heading| heading.trim_end_matches('>').to_string());
    let rows: Vec<[String; N]> = [headings].into_iter().chain(rows).collect();
    let widths: [usize; N] =
        std::array::from_fn(|i| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0));
    rows.iter().try_for_each(|row| {
        let cell = |i: usize| match header[i].ends_with('>') {
            true => format!("  {:>1$}", row[i], widths[i]),
            false => format!("  {:<1$}", row[i], widths[i]),
        };
        print_line((0..N).map(cell).collect::<String>().trim_end())
    })
}
