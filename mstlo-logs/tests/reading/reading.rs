//! Reads logs to their end, and keeps all that came.

use std::io::Cursor;
use std::time::Duration;

use mstlo_logs::{CODES, Error, Event, Input, Item, Kind, Log, Request, Signal};

/// What came of a log.
#[derive(Debug, Default, PartialEq)]
pub struct Reading {
    /// Each row as its time and values, and between them any groups and stale stretches.
    pub rows: Vec<String>,
    pub warnings: Vec<String>,
    pub error: Option<Error>,
}

pub fn bytes(name: &str, bytes: impl Into<Vec<u8>>) -> Input {
    Input::reader(name, Cursor::new(bytes.into()))
}

/// Splits at spaces, but for those between single quotes.
pub fn words(text: &str) -> Vec<&str> {
    let parts = text.split('\'').enumerate();
    let split = |(index, part)| match index % 2 {
        0 => Vec::from_iter(str::split_whitespace(part)),
        _ => vec![part],
    };
    parts.flat_map(split).collect()
}

/// Signals, then options as the command takes them. `on?` is Boolean, and `mode=A|B` is of texts.
pub fn request(arguments: &str) -> Request {
    let mut request = Request::default();
    let mut words = words(arguments).into_iter();
    while let Some(word) = words.next() {
        match word.strip_prefix("--") {
            Some("period") => {
                request.period = mstlo_spec::parse_duration(words.next().unwrap()).ok();
            }
            Some("sort") => request.options.sort = true,
            Some(name) => assert!(request.options.set(name, words.next().unwrap()).unwrap()),
            None => request.signals.push(signal(word)),
        }
    }
    request
}

fn signal(word: &str) -> Signal {
    let (name, kind) = match (word.strip_suffix('?'), word.split_once('=')) {
        (Some(name), _) => (name, Kind::Boolean),
        (_, Some((name, texts))) => (
            name,
            Kind::Texts(texts.split('|').map(Into::into).collect()),
        ),
        _ => (word, Kind::Number),
    };
    let name = name.into();
    Signal { name, kind }
}

pub fn read(input: Input, arguments: &str) -> Reading {
    read_merged(vec![input], arguments)
}

pub fn read_merged(inputs: Vec<Input>, arguments: &str) -> Reading {
    let mut log = Log::merge(inputs, request(arguments));
    let mut reading = Reading::default();
    let mut stale = Vec::new();
    loop {
        let item = log.next_item(Duration::MAX);
        let coded = match &item {
            Ok(Some(Item::Warning(warning))) => {
                Some((warning.code(), warning.worded(&|_| "".into())))
            }
            Err(error) => Some((error.code(), error.worded(&|_| "".into()))),
            _ => None,
        };
        if let Some((code, text)) = coded {
            assert!(CODES.iter().any(|(known, _)| *known == code), "{code}");
            assert!(!text.contains(" --"), "a flag is not marked in: {text}");
        }
        match item.map(|item| item.map(Event::from)) {
            Ok(Some(Event::Rows(batch))) => {
                for (row, &time) in batch.times.iter().enumerate() {
                    let values = batch.row(row).iter().map(|value| format!(" {value}"));
                    let values = String::from_iter(values);
                    reading
                        .rows
                        .push(format!("{}{values}", batch.style.plain(time)));
                }
            }
            Ok(Some(Event::Group(name))) => reading.rows.push(format!("[{name}]")),
            Ok(Some(Event::GroupError(error))) => reading.warnings.push(error.to_string()),
            Ok(Some(Event::Warning(warning))) => reading.warnings.push(warning),
            Ok(Some(Event::Stale(stretch))) => {
                let [from, until] = [stretch.from, stretch.until].map(|time| time as f64 / 1e9);
                stale.push(format!("{} is stale {from}..{until}", stretch.signal));
            }
            Ok(Some(Event::End(_))) => reading.rows.append(&mut stale),
            Ok(Some(Event::Silence)) => {}
            end => {
                reading.error = end.err();
                return reading;
            }
        }
    }
}

impl Reading {
    #[track_caller]
    pub fn assert_rows(&self, rows: &str) {
        assert_eq!((&self.error, &*self.rows.join("; ")), (&None, rows));
    }

    #[track_caller]
    pub fn assert_refused(&self, part: &str) {
        let message = self.error.as_ref().map(Error::to_string);
        assert!(
            message.is_some_and(|message| message.contains(part)),
            "{part}: {self:?}"
        );
    }
}
