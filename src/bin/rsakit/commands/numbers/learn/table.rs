//! Columns of text for a person to read.

use crate::failure::Outcome;
use crate::output::print_line;

/// Prints `rows` under `header`. A heading that ends in `>` has its column set to the right.
pub fn print<const N: usize>(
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
