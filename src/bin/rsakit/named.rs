//! Values that the library reads by name, such as formats and methods.

use std::ffi::OsStr;
use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command, Error};

/// A parser that takes every name that the library takes, and lists some of them in help.
#[derive(Clone)]
pub struct Named<T>(PossibleValuesParser, fn(&str) -> Option<T>);

/// The parser that lists these names, each with its help.
pub fn listing<T: FromStr>(all: &[(&'static str, &'static str)]) -> Named<T> {
    names(all.iter().map(|&(name, help)| PossibleValue::new(name).help(help)))
}

/// The parser that lists these names.
pub fn names<T: FromStr>(all: impl IntoIterator<Item: Into<PossibleValue>>) -> Named<T> {
    Named(PossibleValuesParser::new(all), |name| name.parse().ok())
}

impl<T: Clone + Send + Sync + 'static> TypedValueParser for Named<T> {
    type Value = T;

    fn parse_ref(&self, command: &Command, arg: Option<&Arg>, name: &OsStr) -> Result<T, Error> {
        let unknown = || self.0.parse_ref(command, arg, name).expect_err("a listed name is read");
        name.to_str().and_then(self.1).ok_or_else(unknown)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        self.0.possible_values()
    }
}
