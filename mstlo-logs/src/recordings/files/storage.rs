//! Tells the format of a recording by its first bytes.

use std::io;

use crate::cells::binary::with_line_feeds;
use crate::input::RandomFile;

pub const MCAP_MAGIC: &[u8] = b"\x89MCAP0\r\n";

/// No format needs more bytes to be known.
const MAX_HEAD: usize = 4096;

const VCD_STARTS: [&str; 6] = [
    "$date",
    "$version",
    "$timescale",
    "$comment",
    "$scope",
    "$var",
];

/// A kind of file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Ulog,
    Mcap,
    Sqlite,
    Mdf,
    Can,
    Modelica,
    ArduPilot,
    Vcd,
    Tdms,
}

const MAGICS: [(&[u8], Storage); 6] = [
    (b"ULog\x01\x12\x35", Storage::Ulog),
    (MCAP_MAGIC, Storage::Mcap),
    (b"SQLite format 3\0", Storage::Sqlite),
    (b"MDF     ", Storage::Mdf),
    (b"UnFinMF ", Storage::Mdf),
    (b"\xa3\x95\x80", Storage::ArduPilot),
];

/// A format, or else whether more bytes could show one.
type Guess = Result<Storage, bool>;

impl Storage {
    pub fn of(head: &[u8]) -> Option<Self> {
        guess(head).ok()
    }

    /// Whether more bytes could show that this is the start of a recording.
    pub fn needs_more(head: &[u8]) -> bool {
        head.len() < MAX_HEAD && guess(head) == Err(true)
    }

    pub fn of_file(file: &RandomFile) -> io::Result<Option<Self>> {
        Ok(Self::of(&file.head(2 * MAX_HEAD as u64)?))
    }
}

fn guess(head: &[u8]) -> Guess {
    if let Some(&(_, storage)) = MAGICS.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Ok(storage);
    }
    match head {
        [b'T', b'D', b'S', b'm', _, 0, 0, 0, ..] => Ok(Storage::Tdms),
        // A text matrix of four rows, called `Aclass`.
        [1 | 51, 0, 0, 0, 4, 0, 0, 0, ..] => match head.get(20..26) {
            Some(b"Aclass") => Ok(Storage::Modelica),
            name => Err(name.is_none()),
        },
        _ => guess_text(&with_line_feeds(&String::from_utf8_lossy(head))),
    }
}

fn guess_text(head: &str) -> Guess {
    let text = head.trim_start_matches('\u{feff}').trim_start();
    let has_lines = |count| text.matches('\n').count() >= count;
    let words: Vec<_> = text.split_whitespace().take(4).collect();
    let is_base = |line: &str| line.starts_with("base hex") || line.starts_with("base dec");
    let is_hex = |id: &str| matches!(id.len(), 3 | 5 | 8) && u32::from_str_radix(id, 16).is_ok();
    let (storage, is_known, is_all_seen) = match words[..] {
        [first, ..] if VCD_STARTS.contains(&first) => (Storage::Vcd, text.contains("$end"), false),
        ["date" | "base", ..] => {
            let has_date = text.lines().next().is_some_and(|line| line.contains(':'));
            let lines = if has_date { 4 } else { 1 };
            let is_known = text.lines().take(lines).any(is_base);
            (Storage::Can, is_known, has_lines(lines))
        }
        [time, ..] if time.starts_with('(') => {
            let is_frame = match words[1..] {
                [_, frame, ..] if frame.split_once('#').is_some_and(|(id, _)| is_hex(id)) => true,
                [_, id, length] => is_hex(id) && length.starts_with('['),
                _ => false,
            };
            (Storage::Can, time.ends_with(')') && is_frame, has_lines(1))
        }
        [] => return Err(true),
        [word] if text == word && word.starts_with('$') => return Err(true),
        _ => return Err(false),
    };
    is_known.then_some(storage).ok_or(!is_all_seen)
}
