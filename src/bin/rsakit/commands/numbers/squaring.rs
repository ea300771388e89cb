//! Square and multiply, step by step, for `math modpow --explain`.

use std::ops::Range;

use rsakit::arith::{inverse, modpow, modulo};
use rsakit::{BigInt, BigUint};

use super::text::{brief, prose, table};
use crate::failure::Outcome;

/// An exponent of up to this many bits gets a row for each.
const SHOWN_BITS: u64 = 32;

/// A longer one gets this many rows at each end.
const END_BITS: u64 = 6;

/// Prints how `b` is raised to the power `e`, mod a positive `m`.
pub fn print(b: &BigInt, e: &BigInt, m: &BigInt) -> Outcome {
    let is_negative = *e < BigInt::ZERO;
    let base = if is_negative { inverse(b, m)? } else { modulo(b, m)? };
    let (e, m, bits) = (e.magnitude(), m.magnitude(), e.bits());
    let source = if is_negative {
        "the inverse of the base, as the exponent is negative"
    } else {
        "the base"
    };
    prose(&format!(
        "\nAll is mod {}. Let b = {}, {source}.\n\
         Start from x = 1, and read the bits of the exponent {} from the top. If k is the number \
         that the bits so far make, then x = b^k. To take in one more bit, square x, which doubles \
         k. If the bit is 1, also multiply x by b, which adds 1 to k.\n",
        brief(m),
        brief(&base),
        brief(e)
    ))?;
    let is_long = bits > SHOWN_BITS;
    let mut rows = steps(&base, e, m, if is_long { bits - END_BITS..bits } else { 0..bits })?;
    if is_long {
        rows.push(["...".into(), format!("{} more", bits - 2 * END_BITS), "".into(), "".into()]);
        rows.extend(steps(&base, e, m, 0..END_BITS)?);
    }
    table(["bit>", "k>", "x squared>", "times b>"], rows)?;
    prose(&format!(
        "\nThe last x is the answer. Squarings: {bits}. Multiplications by b: {}. The work grows \
         with the length of the exponent, and not with its value.",
        e.count_ones()
    ))
}

/// The rows for these `places` of the exponent's bits, from the highest down.
fn steps(b: &BigUint, e: &BigUint, m: &BigUint, places: Range<u64>) -> Outcome<Vec<[String; 4]>> {
    let mut x = modpow(b, e >> places.end, m)?;
    let row = |place: u64| {
        let square = &x * &x % m;
        x = if e.bit(place) { &square * b % m } else { square.clone() };
        let (bit, product) = if e.bit(place) { ("1", brief(&x)) } else { ("0", String::new()) };
        [bit.into(), brief(&(e >> place)), brief(&square), product]
    };
    Ok(places.rev().map(row).collect())
}
