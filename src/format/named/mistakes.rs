//! Refuses numbers that were encoded wrongly, such as hex where base64 belongs. Each would otherwise
//! pass for a public key that nobody has the private half of. No real key is refused by chance.

use crate::Result;
use crate::format::binary::Structure;
use crate::format::fault::mistaken;
use crate::key::stored::Stored;

/// Fewer digits or bytes than this might be all hex, or all text, by chance.
const TELLING_LENGTH: usize = 64;

/// How people spell the usual exponent in decimal or hex.
const EXPONENTS: [&[u8]; 6] = [b"65537", b"10001", b"010001", b"00010001", b"0x10001", b"0x010001"];

/// Refuses the `text` of the number called `name`, if it is decimal or hex where base64 belongs.
pub(super) fn check_text(name: &str, text: &[u8]) -> Result<()> {
    let digits =
        text.strip_prefix(b"0x").unwrap_or(text).iter().filter(|it| !b": \r\n".contains(it));
    let is_hex = digits.clone().all(u8::is_ascii_hexdigit) && digits.count() >= TELLING_LENGTH;
    if is_hex || EXPONENTS.contains(&text.trim_ascii()) {
        let hint =
            "encode its bytes in base64, in which 65537 is AQAB, or write lines of name = value";
        return Err(mistaken(format_args!("its \"{name}\" is in hex or decimal"), hint));
    }
    Ok(())
}

/// The public key of the decoded `n` and `e`, unless their bytes are text or a whole key file.
pub(super) fn public_key(n: &[u8], e: &[u8]) -> Result<Stored> {
    let is_key = |bytes: &[u8]| match Structure::of(bytes) {
        Some(kind @ (Structure::Der | Structure::SshPublic)) => kind.length(bytes) == bytes.len(),
        _ => false,
    };
    let unsigned = n.strip_prefix(&[0]).unwrap_or(n);
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let cause = if is_key(n) || is_key(unsigned) {
        "its modulus holds a whole DER key or SSH key"
    } else if unsigned.len() >= TELLING_LENGTH && unsigned.iter().all(is_text) {
        "its modulus holds text, such as digits or a whole PEM key"
    } else if EXPONENTS.contains(&e.trim_ascii()) || e.trim_ascii() == b"AQAB" {
        "its exponent holds letters or digits as text"
    } else {
        return Stored::new(n, e);
    };
    Err(mistaken(
        cause,
        "whatever wrote it encoded the wrong bytes; convert the original key with rsakit",
    ))
}
