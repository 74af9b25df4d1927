//! Any ArduPilot log is read, or refused with a message.
#![no_main]

mod recording;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let rest = bytes.get(3..).unwrap_or_default();
    recording::exercise(&[b"\xa3\x95\x80", rest].concat());
});
