//! `rsakit dhparam`

use std::time::{SystemTime, UNIX_EPOCH};

use rsakit::ErrorKind;
use rsakit::dh::{Builder, Parameters};

use crate::commands::keys::naming;
use crate::failure::{Failure, Outcome};
use crate::files::Access;
use crate::pace::Pace;
use crate::progress::Meter;
use crate::{number, output};

/// Make Diffie-Hellman parameters: a safe prime and a generator
///
/// The time varies widely: seconds for 2048 bits, and about 25 times that for 4096. On a terminal,
/// the progress line shows the typical total time. One run may well take a tenth of that, or three
/// times as long. `rsakit check` tests parameters, whoever made them.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit dhparam -o dh.pem
  rsakit dhparam -b 3072 --format moduli --count 20 -o moduli")]
pub struct Args {
    /// Size of the prime in bits, from 2048 to 8192
    #[arg(short, long, default_value = "2048", value_parser = number::small::<usize>, allow_hyphen_values = true)]
    bits: usize,

    /// The generator: 2 or 5
    #[arg(short, long, value_name = "G", default_value = "2", value_parser = number::small::<u32>, allow_hyphen_values = true)]
    generator: u32,

    /// The format to write
    #[arg(long, value_name = "F", default_value = "pem", ignore_case = true)]
    format: Format,

    /// How many sets of parameters to make
    #[arg(long, value_name = "N", default_value = "1", value_parser = number::positive::<u64>, allow_hyphen_values = true)]
    count: u64,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = number::positive::<usize>, allow_hyphen_values = true)]
    threads: Option<usize>,

    #[command(flatten)]
    output: output::Args,

    /// Allow a size from 512 bits
    #[arg(long)]
    allow_weak: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// BEGIN DH PARAMETERS, for OpenSSL and the servers that use it
    Pem,
    /// Lines for OpenSSH's moduli file
    Moduli,
}

impl Args {
    pub fn run(self) -> Outcome {
        let (meter, pace) = (Meter::new(), Pace::of(self.count));
        let builder = Builder::new(self.bits)
            .generator(self.generator)
            .allow_weak(self.allow_weak)
            .threads(self.threads.unwrap_or(0))
            .progress(|so_far| meter.show(|| pace.describe(so_far)));
        let hint = "use 2048 bits or more, or add --allow-weak for a test";
        builder.validate().map_err(|error| Failure::hinting(error, ErrorKind::WeakKey, hint))?;
        naming::check_text(self.output.file())?;
        let destination = self.output.destination()?;
        if destination.is_special() {
            return builder.generate_each(self.count, |parameters| {
                let text = self.text(&parameters)?;
                meter.around(|| destination.write(text.as_bytes(), Access::Anyone))
            });
        }
        let mut file = String::new();
        builder.generate_each(self.count, |parameters| {
            self.text(&parameters).map(|text| file += &text)
        })?;
        drop(meter);
        destination.write(file.as_bytes(), Access::Anyone)
    }

    fn text(&self, parameters: &Parameters) -> Outcome<String> {
        Ok(match self.format {
            Format::Pem => parameters.to_pem()?,
            Format::Moduli => {
                let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
                parameters.to_moduli_line(now)? + "\n"
            }
        })
    }
}
