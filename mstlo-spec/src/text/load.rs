//! Spec text from a string or a file.

use std::{fs::File, io::Read, path::Path, sync::Arc};

use crate::{
    Code, Diagnostics,
    limits::MAX_TEXT_BYTES,
    text::source::{Source, Span},
};

impl Source {
    pub fn new(name: Option<&str>, text: &str) -> Result<Self, Diagnostics> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        if text.len() > MAX_TEXT_BYTES {
            return Err(too_long(name));
        }
        Ok(Self {
            name: name.map(str::to_owned),
            text: text.replace("\r\n", "\n").replace('\r', "\n"),
            ..Self::default()
        })
    }

    /// Reads UTF-8, UTF-16 or Windows-1252. Messages call the file `name`.
    pub fn load(path: &Path, name: &str) -> Result<Self, Diagnostics> {
        // UTF-16 takes at most twice the bytes of UTF-8, after its byte-order mark.
        let most = 2 * MAX_TEXT_BYTES + 2;
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| Code::Unreadable.with(format!("cannot read `{name}`: {error}")))?;
        if bytes.len() > most {
            return Err(too_long(Some(name)));
        }
        match decode(&bytes) {
            Ok(text) => Self::new(Some(name), &text),
            Err(readable) => {
                let source = Self::new(Some(name), &format!("{readable}\u{fffd}"))?;
                let end = source.text.len();
                let error = Code::Unreadable
                    .with("this is neither UTF-8 nor UTF-16 text")
                    .at(Span::new(end - '\u{fffd}'.len_utf8(), end))
                    .help("save the file as UTF-8");
                Err(Diagnostics::new(Some(Arc::new(source)), vec![error]))
            }
        }
    }
}

fn too_long(name: Option<&str>) -> Diagnostics {
    let what = name.map_or("the text".to_owned(), |name| format!("`{name}`"));
    Code::TooLarge
        .with(format!("{what} is longer than the limit of 1 MiB"))
        .help("split it into several specs, or name repeated parts with `let`")
        .into()
}

/// The text, or else as much of it as comes before the first bad byte.
fn decode(bytes: &[u8]) -> Result<String, String> {
    // Without a byte-order mark, UTF-16 shows in the zero half of its first character.
    match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => decode_utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => decode_utf16(bytes, u16::from_be_bytes),
        _ => std::str::from_utf8(bytes)
            .map(str::to_owned)
            .or_else(|error| {
                let readable = String::from_utf8_lossy(&bytes[..error.valid_up_to()]);
                // Text that has any character in UTF-8 is damaged, not in another encoding.
                let is_damaged = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
                let decoded = bytes.iter().map(|&byte| windows_1252(byte));
                let decoded = decoded.collect::<Option<String>>().filter(|_| !is_damaged);
                decoded.ok_or_else(|| readable.into_owned())
            }),
    }
}

fn windows_1252(byte: u8) -> Option<char> {
    const FROM_0X80: &str = "€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ";
    let character = match byte {
        0x80..0xa0 => FROM_0X80.chars().nth(usize::from(byte - 0x80))?,
        _ => char::from(byte),
    };
    (character != '\0').then_some(character)
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let pairs = bytes.chunks_exact(2);
    let whole = pairs.remainder().is_empty();
    let mut text = String::new();
    for character in char::decode_utf16(pairs.map(|pair| unit([pair[0], pair[1]]))) {
        match character {
            Ok(character) => text.push(character),
            Err(_) => return Err(text),
        }
    }
    if whole { Ok(text) } else { Err(text) }
}
