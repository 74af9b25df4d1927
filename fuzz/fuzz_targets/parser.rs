//! Any text is read or refused with a message, and what is read prints as text that parses back.
#![no_main]

#[path = "../../mstlo-spec/tests/front/any_text.rs"]
mod any_text;

libfuzzer_sys::fuzz_target!(|text: &str| any_text::check(text));
