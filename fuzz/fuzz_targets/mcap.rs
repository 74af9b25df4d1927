//! Any MCAP file is read, or refused with a message.
#![no_main]

mod recording;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let rest = bytes.get(8..).unwrap_or_default();
    recording::exercise(&[b"\x89MCAP0\r\n", rest].concat());
});
