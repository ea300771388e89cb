//! The PKCS#12 reader. A MAC would stop every change, so each file is also read without its own.
#![no_main]

mod key_file;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    key_file::check(file);
    // After the version comes the content, and then the MAC.
    if let [0x30, 0x82, _, _, rest @ ..] = file
        && let [2, 1, 3, 0x30, 0x82, high, low, ..] = *rest
        && let Some(fields) = rest.get(..7 + usize::from(u16::from_be_bytes([high, low])))
    {
        key_file::check(&[&[0x30, 0x80], fields, &[0, 0]].concat());
    }
});
