//! What the targets for recordings share.

use std::io::Cursor;

use mstlo_logs::{
    Event, Input, Invalid, Log, LogOptions, ReadOptions, Repeats, Request, Signal, inspect_with,
};

/// Describes a recording, and reads a signal that the description lists.
pub fn exercise(bytes: &[u8]) {
    exercise_with(bytes, ReadOptions::default());
}

pub fn exercise_with(bytes: &[u8], options: ReadOptions) {
    let input = || Input::reader("recording", Cursor::new(bytes.to_vec()));
    let Ok(description) = inspect_with(input(), &LogOptions::default(), &options, "") else {
        return;
    };
    let signals = &description.signals;
    let listed = signals.get(bytes.len() % (signals.len() + 1));
    let mut request = Request {
        signals: vec![Signal::number(listed.map_or("a.misspelt.0", |it| &it.name))],
        ..Request::default()
    };
    let by_stamps =
        description.time_column.as_deref() == Some("log time") && bytes.len().is_multiple_of(3);
    request.options.header_stamps = by_stamps;
    request.options.invalid = Invalid::Hold;
    request.options.repeats = Some(Repeats::Last);
    let (mut log, mut last) = (Log::with_options(vec![input()], request, options), None);
    while let Ok(Some(event)) = log.next() {
        if let Event::Rows(batch) = event {
            for (&time, value) in batch.times.iter().zip(batch.column(0)) {
                assert!(last.replace(time) < Some(time), "the times do not rise");
                // Both readings decode the same bytes, by different routes.
                if let Some(listed) = listed.filter(|listed| listed.texts.is_empty()) {
                    let is_whole = description.topics.iter().all(|it| it.problem.is_none());
                    let (low, high) = listed
                        .range
                        .filter(|_| is_whole)
                        .unwrap_or((*value, *value));
                    assert!((low..=high).contains(value), "{value} is not of {listed:?}");
                }
            }
        }
    }
}
