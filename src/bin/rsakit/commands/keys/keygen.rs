//! `rsakit keygen`

use std::path::{Path, PathBuf};

use rsakit::format::{Encoder, Format, JwkSet, KeyFile};
use rsakit::key::{Builder, Method, SeedHash};
use rsakit::{BigUint, ErrorKind, Hash, PrivateKey};

use super::pair::{Pair, public_path};
use super::series::{self, Series};
use super::{encoding, naming, seed};
use crate::failure::{Failure, Outcome, tell};
use crate::files::{Access, Target};
use crate::keys::passphrase;
use crate::pace::Pace;
use crate::progress::Meter;
use crate::{named, number, output};

/// Make an RSA key pair
///
/// With -o, the private key goes to FILE and the public key to FILE.pub. Without it, the private
/// key goes to standard output. If FILE is a pipe or a device, it gets the private key alone.
#[derive(clap::Args)]
#[command(
    mut_arg("format", encoding::for_new_keys),
    after_help = "\
Examples:
  rsakit keygen -o key.pem
  rsakit keygen --format openssh --comment me@laptop --protect -o id_rsa
  rsakit keygen -b 2048 --count 1000 --out-dir keys --name 'device-{n:4}.pem'
  rsakit keygen --method provable --hash sha384 --seed-file seed.hex -o key.pem"
)]
pub struct Args {
    /// Size of the key in bits, from 2048 to 16384
    #[arg(short, long, default_value = "3072", value_parser = number::small::<usize>, allow_hyphen_values = true)]
    bits: usize,

    /// Public exponent: odd, and below 2^256
    #[arg(short, long, default_value = "65537", value_parser = number::natural, allow_hyphen_values = true)]
    exponent: BigUint,

    #[command(flatten)]
    output: output::Args,

    #[command(flatten)]
    encoding: encoding::Args,

    #[command(flatten)]
    protection: passphrase::New,

    /// How to find the primes: one of the methods of FIPS 186-5, by name or by section
    #[arg(long, value_name = "METHOD", default_value = "probable", value_parser = named::listing::<Method>(&METHODS))]
    method: Method,

    /// The hash for provable primes [default: sha256]
    #[arg(long, value_name = "H", value_parser = named::names::<SeedHash>(Hash::ALL.map(Hash::name).into_iter().chain(["sha512-224", "sha512-256"])))]
    hash: Option<SeedHash>,

    /// How many primes the key has: up to 3 from 1024 bits, 4 from 4096 and 5 from 8192
    #[arg(long, value_name = "K", default_value = "2", value_parser = number::small::<usize>, allow_hyphen_values = true)]
    primes: usize,

    /// Make p and q safe primes: (p - 1)/2 and (q - 1)/2 are prime too
    ///
    /// Threshold signatures and some other protocols need that. It takes some forty times as long,
    /// and goes only with the default method, two primes and no seed. A terminal shows the typical
    /// total time at the present rate, which one run may be far from.
    #[arg(long)]
    safe: bool,

    /// Derive the key from the secret seed in this file: 32 or more random hex digits
    ///
    /// A provable method needs 56 digits, or 64 from 3072 bits, 96 from 7680 and 128 from 15360.
    #[arg(long, value_name = "FILE")]
    seed_file: Option<PathBuf>,

    /// How many keys to make: into --out-dir, to standard output, or with --format jwks into one
    /// set
    #[arg(long, value_name = "N", default_value = "1", value_parser = number::positive::<u64>, allow_hyphen_values = true)]
    count: u64,

    #[command(flatten)]
    series: series::Args,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = number::positive::<usize>, allow_hyphen_values = true)]
    threads: Option<usize>,

    /// Allow a size from 512 bits, or an exponent from 3
    #[arg(long)]
    allow_weak: bool,

    /// Print no progress and no summary, only errors and warnings
    #[arg(short, long)]
    quiet: bool,
}

/// The names that `--method` lists, each with its help. The library reads them.
const METHODS: [(&str, &str); 5] = [
    ("probable", "A.1.3: random probable primes; the fastest"),
    ("probable-auxiliary", "A.1.6: probable primes on probable auxiliary primes, as OpenSSL does"),
    ("mixed-auxiliary", "A.1.5: probable primes on provable auxiliary primes"),
    ("provable", "A.1.2: provable primes, as GnuTLS does on request"),
    ("provable-auxiliary", "A.1.4: provable primes on provable auxiliary primes"),
];

enum Place<'a> {
    Folder(Series<'a>),
    /// A private and a public file, which hold one key or two JWK sets.
    Files(&'a Path, Pair),
    /// Standard output, a pipe or a device.
    Stream(Target),
}

impl Args {
    pub fn run(self) -> Outcome {
        let builder = self.builder()?;
        if self.encoding.has_certificates() {
            return Err(Failure::new(
                "that format is for a key with a certificate, and a new key has none",
                "make the key in another format; once it has its certificate, as from `rsakit certificate`, convert it with --format pkcs12",
            ));
        }
        naming::check(self.output.file().or(Some(naming::STDOUT.as_ref())), &self.encoding, true)?;
        let (format, is_protected) = (self.encoding.format(), self.protection.is_wanted());
        let mut encoder = self.protection.apply_legacy(
            self.encoding.encoder(is_protected)?,
            format,
            is_protected,
        )?;
        encoder.validate_primes(self.primes)?;
        let place = self.place()?;
        let passphrase = self.protection.get()?;
        if let Some(passphrase) = &passphrase {
            encoder = encoder.passphrase(passphrase);
        }

        let mut summary = self.make(builder, &encoder, place)?;
        if is_protected && !summary.is_empty() {
            summary.push("protection:  the private key is protected with your passphrase".into());
        }
        summary.iter().filter(|_| !self.quiet).for_each(tell);
        Ok(())
    }

    /// Makes the keys and writes them to `place`. Returns the lines of a summary, if they went to
    /// files.
    fn make(
        &self,
        builder: Builder<'_>,
        encoder: &Encoder<'_>,
        place: Place<'_>,
    ) -> Outcome<Vec<String>> {
        let (meter, pace) = (Meter::new(), Pace::of(self.count.saturating_mul(self.primes as u64)));
        let describe = |so_far| match self.count {
            1 => pace.describe(so_far),
            count => format!(
                "{} of {count} keys made{}",
                so_far.primes() / self.primes as u64,
                pace.note(so_far)
            ),
        };
        let builder = builder.progress(|so_far| {
            if !self.quiet {
                meter.show(|| describe(so_far));
            }
        });
        let (count, bits, is_set) =
            (self.count, self.bits, self.encoding.format() == Format::JwkSet);
        let mut numbers = 1..=count;
        match &place {
            Place::Folder(series) => numbers = series.numbers.clone(),
            // An empty write checks, before the work, that the stream can be made private.
            Place::Stream(stream) => stream.write(b"", Access::Owner)?,
            Place::Files(..) => {}
        }
        let (mut private, mut public, mut fingerprint): (JwkSet, JwkSet, String) =
            Default::default();
        builder.generate_each(count, |key| {
            let number = numbers.next().expect("there is a number for each key");
            let [comment, kid] = [&self.encoding.comment, &self.encoding.kid]
                .map(|text| text.as_ref().map(|text| series::expand(text, number)));
            let encoder = comment.as_deref().into_iter().fold(encoder.clone(), Encoder::comment);
            let encoder = kid.as_deref().into_iter().fold(encoder, Encoder::key_id);
            // Only the summary of a single key shows it.
            if count == 1 {
                fingerprint = key.public_key().ssh_fingerprint();
            }
            match &place {
                Place::Folder(series) => {
                    let written = series.pair(number).and_then(|pair| pair.write(&key, &encoder));
                    written.map_err(|failure| series.stopped_at(number, failure))
                }
                // A set is written once it is complete.
                _ if is_set => {
                    public.add_public(&encoder, key.public_key())?;
                    Ok(private.add_private(&encoder, &key)?)
                }
                Place::Files(_, pair) => pair.write(&key, &encoder),
                Place::Stream(stream) => {
                    let bytes = encoder.private_key(&key)?;
                    meter.around(|| stream.write(&bytes, Access::Owner))
                }
            }
        })?;
        drop(meter);
        match &place {
            Place::Files(_, pair) if is_set => {
                pair.write_bytes(&private.to_json(), &public.to_json())?
            }
            Place::Stream(stream) if is_set => stream.write(&private.to_json(), Access::Owner)?,
            _ => {}
        }

        let format = format!("format:      {}", self.encoding.describe());
        Ok(match place {
            Place::Folder(Series { folder, .. }) => {
                let (pairs, folder) = (if count == 1 { "pair" } else { "pairs" }, folder.display());
                vec![format!("wrote {count} key {pairs} of {bits} bits to {folder}"), format]
            }
            Place::Files(path, _) if count > 1 => vec![
                format!("private set: {} ({count} keys of {bits} bits)", path.display()),
                format!("public set:  {}", public_path(path).display()),
            ],
            Place::Files(path, _) => vec![
                format!("private key: {} ({bits} bits)", path.display()),
                format!("public key:  {}", public_path(path).display()),
                format!("fingerprint: {fingerprint}"),
                format,
            ],
            Place::Stream(_) => Vec::new(),
        })
    }

    /// The builder for these flags, with its settings already validated.
    fn builder<'a>(&self) -> Outcome<Builder<'a>> {
        let mut builder = PrivateKey::builder(self.bits)
            .exponent(self.exponent.clone())
            .method(self.method)
            .primes(self.primes)
            .safe_primes(self.safe)
            .allow_weak(self.allow_weak)
            .threads(self.threads.unwrap_or(0));
        if let Some(hash) = self.hash {
            builder = builder.hash(hash);
        }
        if let Some(path) = &self.seed_file {
            if self.count > 1 {
                return Err(Failure::new(
                    "a seed gives one key, and --count asks for more",
                    "give each key a seed of its own",
                ));
            }
            builder = builder.seed(&seed::read(path)?);
        }
        builder.validate().map_err(|error| match error.kind() {
            ErrorKind::WeakKey => Failure::from(error)
                .with_hint("use 2048 bits or more and an exponent of 65537 or more, or add --allow-weak for a test key"),
            ErrorKind::LimitExceeded if self.bits < 512 => Failure::from(error)
                .add_hint("to see how a toy key is made, try `rsakit learn rsa -b 64`"),
            _ => error.into(),
        })?;
        Ok(builder)
    }

    /// Where the keys go, checked before a passphrase is asked for or any work is done.
    fn place(&self) -> Outcome<Place<'_>> {
        let force = self.output.force;
        if self.count > 1 && !self.encoding.kid.iter().all(|kid| series::is_numbered(kid)) {
            return Err(Failure::new(
                "--kid names one key, and --count asks for more",
                "put {n} in it for each key's number; or leave it out, and in a set each key is named by its thumbprint",
            ));
        }
        if let Some(series) = self.series.series(self.count, &self.encoding, force)? {
            return Ok(Place::Folder(series));
        }
        // Estimate how many keys fit in a file that can be read back. A private JWK's numbers are
        // together under 5 times as long as the modulus, at 6 bits for each character of base64.
        // Its member names and labels come on top.
        let labels: usize = self.encoding.labels().iter().flatten().map(|it| it.len()).sum();
        let most = KeyFile::MAX_BYTES / (self.bits * 5 / 6 + 300 + labels);
        if self.encoding.format() == Format::JwkSet && self.count > most as u64 {
            let cause =
                format!("over {most} such keys could be past the limit of 64 MiB for a set");
            return Err(Failure::new(cause, "make several sets, or use --out-dir"));
        }
        let destination = self.output.destination_for(self.encoding.is_binary())?;
        let Some(path) = self.output.file().filter(|_| !destination.is_special()) else {
            return Ok(Place::Stream(destination));
        };
        if self.count > 1 && self.encoding.format() != Format::JwkSet {
            return Err(Failure::new(
                "-o names one key's file, and --count asks for more",
                "use --out-dir for several keys, or --format jwks for one set of them",
            ));
        }
        Ok(Place::Files(path, Pair::new(path, force)?))
    }
}
