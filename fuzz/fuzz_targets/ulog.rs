//! Any ULog is read, or refused with a message.
#![no_main]

mod recording;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let rest = bytes.get(7..).unwrap_or_default();
    recording::exercise(&[b"ULog\x01\x12\x35", rest].concat());
});
