//! Any SQLite file is read, or refused with a message. Most of these count as cut off.
#![no_main]

mod recording;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let rest = bytes.get(16..).unwrap_or_default();
    recording::exercise(&[b"SQLite format 3\0", rest].concat());
});
