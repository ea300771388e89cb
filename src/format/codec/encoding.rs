//! Turns the bytes of a text file into a string, in memory that is wiped.

use zeroize::Zeroizing;

/// Decodes a text file: UTF-8, or UTF-16 if it starts with a byte-order mark, as Windows saves it.
///
/// Invalid bytes become U+FFFD. Byte-order marks are dropped, even in the middle, where joining two
/// files leaves one. The text is wiped on drop and leaves no copy, so it may be a passphrase.
///
/// ```
/// assert_eq!(*rsakit::format::text::decode(b"\xff\xfeh\0i\0"), "hi");
/// ```
pub fn decode(bytes: &[u8]) -> Zeroizing<String> {
    let mut decoder = encoding_rs::UTF_8.new_decoder();
    // With room for the worst case, the string never grows and frees a block without wiping it.
    let room = decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(usize::MAX);
    let mut text = Zeroizing::new("\0".repeat(room));
    let (_, _, length, _) = decoder.decode_to_str(bytes, &mut text, true);
    text.truncate(length);
    text.retain(|c| c != '\u{feff}');
    text
}
