//! Any bytes are read as a log or refused, and blocks agree with single records.

#![no_main]

use std::io::Cursor;

use libfuzzer_sys::fuzz_target;
use mstlo_logs::{Event, Input, Log, Request, Signal, inspect};

/// Each of the first bits of the input turns one on.
const OPTIONS: [(&str, &str); 12] = [
    ("invalid", "hold"),
    ("sort", "true"),
    ("by", "id"),
    ("zone", "+01:00"),
    ("repeats", "last"),
    ("max-age", "2s"),
    ("decimal", "comma"),
    ("time-unit", "ms"),
    ("time", "#1"),
    ("header", "none"),
    ("column", "x=#2"),
    ("time-format", "%H%M%S"),
];

fn input(bytes: &[u8]) -> Input {
    Input::reader("log", Cursor::new(bytes.to_vec()))
}

/// The times and values, unless the log is refused.
fn read(logs: &[&[u8]], request: Request) -> Option<Vec<(i64, f64)>> {
    let mut log = Log::merge(logs.iter().copied().map(input).collect(), request);
    let (mut rows, mut last) = (Vec::new(), None);
    while let Some(event) = log.next().ok()? {
        match event {
            Event::Group(_) => last = None,
            Event::Rows(batch) => {
                for (&time, &value) in batch.times.iter().zip(batch.column(0)) {
                    assert!(last.replace(time) < Some(time), "the times do not rise");
                    assert!(!value.is_nan());
                    rows.push((time, value));
                }
            }
            _ => {}
        }
    }
    Some(rows)
}

fuzz_target!(|data: &[u8]| {
    let Some((&bits, text)) = data.split_first_chunk() else {
        return;
    };
    let is_on = |bit: usize| u16::from_le_bytes(bits) >> bit & 1 == 1;
    let mut request = Request {
        signals: vec![Signal::number("x")],
        period: is_on(12).then_some(1_000_000_000),
        ..Request::default()
    };
    for (_, (name, value)) in OPTIONS.iter().enumerate().filter(|&(bit, _)| is_on(bit)) {
        request.options.set(name, value).unwrap();
    }
    if is_on(13) {
        if let Ok(description) = inspect(input(text), &request.options) {
            assert!(description.to_json().is_object() && !description.to_string().is_empty());
        }
        return;
    }
    let logs = Vec::from_iter(text.splitn(3, |&byte| byte == b'\x0C'));
    let in_blocks = read(&logs, request.clone());
    // With a text for empty cells, each record is read on its own. No cell is padded like this one.
    request.options.nulls.push(" none ".into());
    assert_eq!(in_blocks, read(&logs, request));
});
