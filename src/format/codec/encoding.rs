//! Text as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark.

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

/// How text was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8, or ASCII.
    Utf8,
    /// UTF-16 as Windows writes it.
    Utf16Le,
    /// UTF-16 with the high byte first.
    Utf16Be,
}

impl Encoding {
    /// Detects the encoding from the first two bytes. The text must start with a byte-order mark or
    /// with an ASCII character.
    pub fn detect(start: &[u8]) -> Self {
        match start {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Self::Utf16Le,
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Self::Utf16Be,
            _ => Self::Utf8,
        }
    }

    /// Decodes the text, with U+FFFD in place of any invalid bytes. Byte-order marks are dropped,
    /// even in the middle, where joining two files leaves one.
    pub fn decode(self, bytes: &[u8]) -> Zeroizing<String> {
        // Measured first, so that the string never grows and frees a block without wiping it.
        let mut length = 0;
        self.for_each_char(bytes, |c| length += c.len_utf8());
        let mut text = Zeroizing::new(String::with_capacity(length));
        self.for_each_char(bytes, |c| text.extend((c != '\u{feff}').then_some(c)));
        text
    }

    fn for_each_char(self, bytes: &[u8], mut each: impl FnMut(char)) {
        let unit = match self {
            Self::Utf16Le => u16::from_le_bytes,
            Self::Utf16Be => u16::from_be_bytes,
            Self::Utf8 => {
                for chunk in bytes.utf8_chunks() {
                    let invalid = chunk.invalid().first().map(|_| char::REPLACEMENT_CHARACTER);
                    chunk.valid().chars().chain(invalid).for_each(&mut each);
                }
                return;
            }
        };
        let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
        char::decode_utf16(units).for_each(|c| each(c.unwrap_or(char::REPLACEMENT_CHARACTER)));
    }
}
