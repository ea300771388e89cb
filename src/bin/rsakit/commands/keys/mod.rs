//! The commands that make and handle keys.

pub mod check;
pub mod convert;
mod encoding;
mod folder;
mod halves;
mod in_place;
pub mod inspect;
pub mod keygen;
pub mod matching;
pub mod naming;
mod pair;
pub mod pubkey;
mod rewrite;
mod seed;
mod series;
mod source;
mod verdict;
pub mod without;
