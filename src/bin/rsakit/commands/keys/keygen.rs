//! `rsakit keygen`

use std::fs;
use std::path::{Path, PathBuf};

use rsakit::{BigUint, ErrorKind, PrivateKey, Progress};

use crate::failure::{Failure, Outcome, tell};
use crate::files::{self, Access, Target};
use crate::progress::Meter;
use crate::{number, output};

/// Make an RSA key pair
///
/// With -o, the private key goes to FILE and the public key to FILE.pub. Without it, the private
/// key goes to standard output.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsakit keygen -o key.pem
  rsakit keygen -b 2048 --count 1000 --out-dir keys")]
pub struct Args {
    /// Size of the key in bits, from 2048 to 16384
    #[arg(short, long, default_value = "3072", value_parser = number::small::<usize>, allow_hyphen_values = true)]
    bits: usize,

    /// Public exponent: odd, and below 2^256
    #[arg(short, long, default_value = "65537", value_parser = number::natural, allow_hyphen_values = true)]
    exponent: BigUint,

    #[command(flatten)]
    output: output::Args,

    /// How many keys to make
    #[arg(long, value_name = "N", default_value = "1", value_parser = number::positive::<u64>, allow_hyphen_values = true)]
    count: u64,

    /// Write numbered pairs of files into this folder, creating it if need be
    #[arg(long, value_name = "DIR", conflicts_with = "output")]
    out_dir: Option<PathBuf>,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = number::positive::<usize>, allow_hyphen_values = true)]
    threads: Option<usize>,

    /// Allow a size from 512 bits, or an exponent from 3
    #[arg(long)]
    allow_weak: bool,
}

impl Args {
    pub fn run(self) -> Outcome {
        let meter = Meter::new();
        let builder = PrivateKey::builder(self.bits)
            .exponent(self.exponent.clone())
            .allow_weak(self.allow_weak)
            .threads(self.threads.unwrap_or(0))
            .progress(|so_far| meter.show(|| self.describe(so_far)));
        builder.validate().map_err(|error| match error.kind() {
            ErrorKind::WeakKey => Failure::from(error)
                .with_hint("use 2048 bits or more and an exponent of 65537 or more, or add --allow-weak for a test key"),
            _ => error.into(),
        })?;

        if let Some(folder) = &self.out_dir {
            let series = Series::new(folder, self.count, self.output.force)?;
            let mut made = 0;
            builder.generate_each(self.count, |key| {
                made += 1;
                series.pair(made)?.write(&key)
            })?;
            drop(meter);
            let pairs = if made == 1 { "pair" } else { "pairs" };
            tell(format_args!(
                "wrote {made} key {pairs} of {} bits to {}",
                self.bits,
                folder.display()
            ));
        } else if let Some(path) = self.output.file() {
            if self.count > 1 {
                return Err(Failure::new(
                    "-o names one key's file, and --count asks for more",
                    "use --out-dir for several keys",
                ));
            }
            let pair = Pair::new(path, self.output.force)?;
            pair.private.probe()?;
            let key = builder.generate()?;
            drop(meter);
            pair.write(&key)?;
            tell(format_args!("private key: {} ({} bits)", path.display(), key.bits()));
            tell(format_args!("public key:  {}", public_path(path).display()));
            tell(format_args!("fingerprint: {}", key.public_key().ssh_fingerprint()));
        } else {
            builder.generate_each(self.count, |key| {
                meter.around(|| output::print_bytes(key.to_pem()?.as_bytes()))
            })?;
        }
        Ok(())
    }

    fn describe(&self, so_far: Progress) -> String {
        match self.count {
            1 => format!(
                "{} of 2 primes found, {} candidates tried",
                so_far.primes(),
                so_far.candidates()
            ),
            count => format!("{} of {count} keys made", so_far.primes() / 2),
        }
    }
}

/// The two files of one key.
struct Pair {
    private: Target,
    public: Target,
}

impl Pair {
    fn new(path: &Path, force: bool) -> Outcome<Self> {
        let (private, public) =
            (Target::new(path, force)?, Target::new(&public_path(path), force)?);
        if private.is_special() || public.is_special() || private.is_same_as(&public) {
            let cause = format!("{0} and {0}.pub must be two ordinary files", path.display());
            return Err(Failure::new(
                cause,
                "choose another name, or leave out -o to print the key",
            ));
        }
        Ok(Self { private, public })
    }

    /// The private key goes first: the public one can be made again from it.
    fn write(&self, key: &PrivateKey) -> Outcome {
        files::write_all(&[
            (&self.private, key.to_pem()?.as_bytes(), Access::Owner),
            (&self.public, key.public_key().to_pem()?.as_bytes(), Access::Anyone),
        ])
    }
}

fn public_path(private: &Path) -> PathBuf {
    let mut name = private.as_os_str().to_owned();
    name.push(".pub");
    name.into()
}

/// The files `key-001.pem`, `key-002.pem`... with as many digits as the count has.
struct Series<'a> {
    folder: &'a Path,
    count: u64,
    force: bool,
}

impl<'a> Series<'a> {
    /// Creates the folder, and fails before any work if a file of the series is in the way.
    fn new(folder: &'a Path, count: u64, force: bool) -> Outcome<Self> {
        let series = Self { folder, count, force };
        let failure = |error: std::io::Error| Failure::io("use the folder", folder, &error);
        fs::create_dir_all(folder).map_err(failure)?;
        for entry in fs::read_dir(folder).map_err(failure)? {
            let name = entry.map_err(failure)?.file_name();
            let digits: String = name
                .to_string_lossy()
                .chars()
                .filter(char::is_ascii_digit)
                .take(series.digits())
                .collect();
            if let Some(number) = digits.parse().ok().filter(|number| (1..=count).contains(number))
            {
                series.pair(number)?;
            }
        }
        series.pair(1)?.private.probe()?;
        Ok(series)
    }

    fn digits(&self) -> usize {
        self.count.ilog10() as usize + 1
    }

    fn pair(&self, number: u64) -> Outcome<Pair> {
        Pair::new(
            &self.folder.join(format!("key-{number:0width$}.pem", width = self.digits())),
            self.force,
        )
    }
}
