//! Recordings that are put together byte by byte, or are small samples. The Python tests compare with other readers.

#[cfg(feature = "bags")]
mod bags;
#[cfg(feature = "can")]
mod can;
#[cfg(feature = "formats")]
mod channels;
#[cfg(feature = "bags")]
mod damage;
#[cfg(feature = "mdf")]
mod mdf;
mod ulog;
#[cfg(feature = "bags")]
mod writers;

use std::io::Cursor;

use crate::{Event, Input, Log, Request, Signal};

const MILLI: i64 = 1_000_000;

/// All that reading a log gave. Times are in milliseconds.
#[derive(Debug, Default)]
struct Reading {
    rows: Vec<(i64, Vec<f64>)>,
    end: i64,
    warnings: Vec<String>,
}

impl Reading {
    fn column(&self, signal: usize) -> Vec<f64> {
        self.rows.iter().map(|(_, values)| values[signal]).collect()
    }

    #[track_caller]
    fn assert_warns(&self, part: &str) {
        let warnings = &self.warnings;
        assert!(
            warnings.iter().any(|text| text.contains(part)),
            "{warnings:?}"
        );
    }
}

fn request(signals: &[&str]) -> Request {
    Request {
        signals: signals.iter().map(|&name| Signal::number(name)).collect(),
        ..Request::default()
    }
}

fn input(bytes: &[u8]) -> Input {
    Input::reader("recording", Cursor::new(bytes.to_vec()))
}

fn read_input(input: Input, request: Request) -> Result<Reading, String> {
    read_log(Log::open(input, request))
}

fn read_log(mut log: Log) -> Result<Reading, String> {
    let mut reading = Reading::default();
    while let Some(event) = log.next().map_err(|error| error.to_string())? {
        match event {
            Event::Rows(batch) => {
                for (time, values) in batch.steps() {
                    reading.end = time / MILLI;
                    reading
                        .rows
                        .extend(values.map(|values| (time / MILLI, values.to_vec())));
                }
            }
            Event::Warning(warning) => reading.warnings.push(warning),
            _ => {}
        }
    }
    Ok(reading)
}

fn read(bytes: &[u8], signals: &[&str]) -> Result<Reading, String> {
    read_input(input(bytes), request(signals))
}

#[track_caller]
fn assert_refused(result: Result<Reading, String>, part: &str) {
    let error = result.unwrap_err();
    assert!(error.contains(part), "{error}");
    assert!(!error.contains("may be damaged"), "the reader panicked");
}

#[test]
fn other_recordings_are_named() {
    assert_refused(read(b"#ROSBAG V2.0\n\0\0\0\0\0\0", &["x"]), "ROS 1 bag");
    assert_refused(read(b"LOGG\x90\0\0\0", &["x"]), "BLF");
    assert_refused(read(b"MATLAB 5.0 MAT-file", &["x"]), "version 5");
}
