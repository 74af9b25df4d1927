//! Spec files as editors save them.

use std::{fs, path::PathBuf};

use mstlo_spec::{Diagnostics, Options, Spec};

const TEXT: &str = "/// Größe 🌡\n/// two\nproperty p = # comment\n  G[0, 5µs] x > 0;\n";

fn path(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name)
}

fn load(name: &str, bytes: &[u8]) -> Result<Spec, Diagnostics> {
    fs::write(path(name), bytes).unwrap();
    Spec::load(path(name))
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn encodings_and_line_endings_make_no_difference() {
    let expected = Spec::parse(TEXT)
        .unwrap()
        .lower(&Options::default())
        .unwrap();
    assert_eq!(expected.properties[0].doc, "Größe 🌡\ntwo");
    for mark in ["", "\u{feff}"] {
        for ending in ["\n", "\r\n", "\r"] {
            let text = format!("{mark}{}", TEXT.replace('\n', ending));
            for bytes in [
                utf16(&text, u16::to_le_bytes),
                utf16(&text, u16::to_be_bytes),
                text.into_bytes(),
            ] {
                let spec = load("encoded.stl", &bytes).unwrap();
                assert_eq!(spec.lower(&Options::default()).unwrap(), expected);
            }
        }
    }
}

#[test]
fn places_are_the_same_in_every_encoding() {
    let text = "\u{feff}signal é;\r\nproperty p = é = 1;\r\n";
    for bytes in [text.as_bytes(), &utf16(text, u16::to_le_bytes)] {
        let message = load("place.stl", bytes).unwrap_err().to_string();
        assert!(message.contains("place.stl:2:16"), "{message}");
    }
}

#[test]
fn windows_1252_is_read() {
    let spec = load(
        "old.stl",
        b"//! 5 \x80\nproperty p = G[0, 5\xb5s] \"\xb0C\" > 0;",
    );
    let text = "//! 5 €\nproperty p = G[0, 5µs] \"°C\" > 0;";
    assert_eq!(spec.unwrap().text(), Some(text));
}

#[test]
fn bytes_that_are_no_text_are_pointed_at() {
    let damaged = b"signal \xc3\xa9;\nproperty p = G[0, 5\xb5s] x > 0;".to_vec();
    let lone_surrogate = [
        utf16("signal x;\nproperty p = G[0, 5", u16::to_le_bytes),
        vec![0, 0xd8],
    ]
    .concat();
    let cut_short = lone_surrogate[..lone_surrogate.len() - 1].to_vec();
    for bytes in [damaged, lone_surrogate, cut_short] {
        let message = load("bytes.stl", &bytes).unwrap_err().to_string();
        assert!(
            message.contains("neither UTF-8 nor UTF-16") && message.contains("bytes.stl:2:20"),
            "{message}"
        );
    }
}

#[test]
fn a_missing_unreadable_or_huge_file_is_named() {
    for unreadable in [path("missing.stl"), path("")] {
        let message = Spec::load(&unreadable).unwrap_err().to_string();
        assert!(
            message.starts_with(&format!("error: cannot read `{}`: ", unreadable.display())),
            "{message}"
        );
    }
    let message = load("huge.stl", &vec![b' '; 3 << 20])
        .unwrap_err()
        .to_string();
    assert!(
        message.contains("huge.stl` is longer than the limit of 1 MiB"),
        "{message}"
    );
}
