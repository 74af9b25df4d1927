//! Any Parquet file is read, or refused with a message.
#![no_main]

mod recording;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let rest = bytes.get(4..).unwrap_or_default();
    recording::exercise(&[b"PAR1", rest].concat());
});
