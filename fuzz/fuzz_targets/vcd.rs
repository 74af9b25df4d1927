//! Any value change dump is read, or refused with a message.
#![no_main]

mod recording;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    recording::exercise(&[b"$comment $end ", bytes].concat());
});
