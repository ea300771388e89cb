//! The formats that list a key's numbers by name: JWK, .NET's XML, and lines of `name = value`.
//!
//! Unlike DER, these state no lengths, so a number that was cut short or wrongly encoded still
//! parses. Their readers are therefore strict about each number's text.

pub(super) mod jwk;
pub(crate) mod lines;
mod mistakes;
pub(super) mod xml;
