//! The files that new keys go to.

use std::fs;
use std::path::{Path, PathBuf};

use rsakit::PrivateKey;
use rsakit::format::Encoder;

use crate::failure::{Failure, Outcome};
use crate::files::{self, Access, Target};

/// The two files of one key.
pub struct Pair {
    private: Target,
    public: Target,
}

impl Pair {
    pub fn new(path: &Path, force: bool) -> Outcome<Self> {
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

    /// Finds out now, and not after long work, whether the folder takes new files.
    pub fn probe(&self) -> Outcome {
        self.private.probe()
    }

    /// The private key goes first: the public one can be made again from it.
    pub fn write(&self, key: &PrivateKey, encoder: &Encoder<'_>) -> Outcome {
        files::write_all(&[
            (&self.private, &encoder.private_key(key)?, Access::Owner),
            (&self.public, &encoder.public_key(key.public_key())?, Access::Anyone),
        ])
    }
}

pub fn public_path(private: &Path) -> PathBuf {
    let mut name = private.as_os_str().to_owned();
    name.push(".pub");
    name.into()
}

/// The files `key-001.pem`, `key-002.pem`... with as many digits as the count has.
pub struct Series<'a> {
    folder: &'a Path,
    count: u64,
    extension: &'a str,
    force: bool,
}

impl<'a> Series<'a> {
    /// Creates the folder, and fails before any work if a file of the series is in the way.
    pub fn new(folder: &'a Path, count: u64, extension: &'a str, force: bool) -> Outcome<Self> {
        let series = Self { folder, count, extension, force };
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
        series.pair(1)?.probe()?;
        Ok(series)
    }

    fn digits(&self) -> usize {
        self.count.ilog10() as usize + 1
    }

    pub fn pair(&self, number: u64) -> Outcome<Pair> {
        Pair::new(
            &self.folder.join(format!(
                "key-{number:0width$}{}",
                self.extension,
                width = self.digits()
            )),
            self.force,
        )
    }
}
