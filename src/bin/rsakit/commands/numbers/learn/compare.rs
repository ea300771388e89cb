//! `rsakit learn compare`

use std::path::PathBuf;

use rsakit::learn::{Measurement, compare};

use super::{chart, seed};
use crate::commands::numbers::list::{self, Source};
use crate::commands::numbers::text::{brief, prose, table};
use crate::commands::numbers::waiting::wait_for;
use crate::failure::{Outcome, tell};
use crate::files::Access;
use crate::output::{self, print_line};

/// Time Fermat, Solovay-Strassen and Miller-Rabin against their number of rounds
///
/// Each test stops at its first witness. So on a prime the time grows with the rounds, and on a
/// composite it stays flat, unless the test is fooled.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit learn compare 2^521-1
  rsakit learn compare 1296002356525428293844563788009 --svg chart.svg

The second is a Carmichael number with large factors, which fools Fermat's test.")]
pub struct Args {
    /// An odd number from 5 up to 4096 bits [default: the one on standard input]
    #[arg(value_name = "N", value_parser = list::source, allow_negative_numbers = true)]
    number: Option<Source>,

    /// Draw a chart in this file too
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,

    /// Replace the chart's file if it exists
    #[arg(long, requires = "svg")]
    force: bool,

    #[command(flatten)]
    seed: seed::Args,
}

impl Args {
    pub fn run(self) -> Outcome {
        let n = list::one(self.number)?;
        let seed = self.seed.choose()?;
        let mut plan = compare(&n, seed)?;
        let svg = output::Args { output: self.svg, force: self.force };
        let destination = svg.output.is_some().then(|| svg.destination()).transpose()?;

        let mut measurements = Vec::new();
        let mut message = "measuring".to_string();
        while let Some(measurement) = wait_for(&message, || plan.next()).transpose()? {
            message = format!("measuring, now at {} rounds", measurement.rounds);
            measurements.push(measurement);
        }
        if let Some(destination) = &destination {
            destination.write(chart::draw(&n, &measurements).as_bytes(), Access::Anyone)?;
        }
        // The chart has standard output to itself if it goes there.
        if destination.is_some() && svg.file().is_none() {
            tell(seed::note(seed));
        } else {
            print_line(format_args!("n = {} ({} bits)\n", brief(&n), n.bits()))?;
            print_table(&measurements)?;
            print_line(seed::note(seed))?;
        }
        if let Some(path) = svg.file() {
            tell(format_args!("chart: {}", path.display()));
        }
        Ok(())
    }
}

fn print_table(measurements: &[Measurement]) -> Outcome {
    let row = |tests: &[Measurement; 3]| {
        let cell = |one: &Measurement| format!("{:>7.1?} {}", one.time, one.verdict.answer());
        let [fermat, euler, strong] = tests.each_ref().map(cell);
        [tests[0].rounds.to_string(), fermat, euler, strong]
    };
    let header = ["rounds>", "Fermat", "Solovay-Strassen", "Miller-Rabin"];
    table(header, measurements.as_chunks().0.iter().map(row))?;
    if measurements.iter().all(|measurement| measurement.verdict.is_prime()) {
        return print_line("\nNo test found a witness, so each ran all of its rounds.");
    }
    prose(
        "\nA test stops at its first witness, which proves n composite. So any \"probably prime\" \
         above is a test fooled.",
    )
}
