//! Rows before every signal has a value, which cells are samples, and groups as they come.

use std::io::{self, Write};
use std::time::Duration;

use mstlo_logs::{Batch, Event, Input, Log, ReadOptions, TimeStyle};

use crate::reading::{bytes, request};

/// Each row as its time and values, with those that are no samples in brackets.
fn shown(batch: &Batch, signals: usize) -> Vec<String> {
    let row = |(row, &time): (usize, &i64)| {
        let cell = |signal| match (batch.column(signal)[row], batch.is_sample(signal, row)) {
            (value, true) => format!(" {value}"),
            (value, false) => format!(" ({value})"),
        };
        format!(
            "{}{}",
            batch.style.plain(time),
            String::from_iter((0..signals).map(cell))
        )
    };
    let through = batch
        .through()
        .map(|time| format!("to {}", batch.style.plain(time)));
    batch
        .times
        .iter()
        .enumerate()
        .map(row)
        .chain(through)
        .collect()
}

fn partial() -> ReadOptions {
    let mut options = ReadOptions::default();
    options.partial_rows = true;
    options
}

fn read(logs: &[&str], arguments: &str, options: ReadOptions) -> String {
    let request = request(arguments);
    let signals = request.signals.len();
    let inputs = logs
        .iter()
        .map(|text| bytes("log", text.replace(" / ", "\n") + "\n"));
    let mut log = Log::with_options(inputs.collect(), request, options);
    let mut seen = Vec::new();
    loop {
        match log.next() {
            Ok(Some(Event::Rows(batch))) => seen.extend(shown(&batch, signals)),
            Ok(Some(Event::Group(name))) => seen.push(format!("[{name}]")),
            Ok(Some(Event::GroupError(error))) | Err(error) => {
                return format!("{}: {error}", error.code());
            }
            Ok(Some(_)) => {}
            Ok(None) => return seen.join("; "),
        }
    }
}

#[test]
fn partial_rows_start_at_the_first_record() {
    let cases: [(&[&str], &str, &str); 6] = [
        (
            &["time,x,y / 0,1, / 1,,2 / 2,3,4"],
            "x y",
            "0 1 (NaN); 1 (1) 2; 2 3 4",
        ),
        (
            &["time,x,y / 0,1, / 1,bad,"],
            "x y --invalid hold",
            "0 1 (NaN); 1 (1) (NaN)",
        ),
        (
            &["time,signal,value / 0,z,9 / 1,x,1 / 2,y,2 / 3,z,9"],
            "x y",
            "0 (NaN) (NaN); 1 1 (NaN); 2 (1) 2; to 3",
        ),
        (
            &["time,x / 0,1 / 2,3", "time,y / 1,2"],
            "x y",
            "0 1 (NaN); 1 (1) 2; 2 3 (2)",
        ),
        (
            &["time,id,x,y / 0,a,1, / 1,b,,2"],
            "x y --by id",
            "[a]; 0 1 (NaN); [b]; 1 (NaN) 2",
        ),
        (
            &["time,id,signal,value / 0,a,x,1 / 1,b,z,2"],
            "x --by id",
            "[a]; 0 1; [b]; 1 (NaN)",
        ),
    ];
    for (logs, arguments, rows) in cases {
        assert_eq!(read(logs, arguments, partial()), rows);
    }
    assert!(read(&["time,x / 0,1"], "x y", partial()).starts_with("missing-signal"));
}

#[test]
fn samples_are_marked_alike_in_blocks_and_in_single_rows() {
    let is_sample = |row: usize| row < 30_000 || row % 7 < 5;
    let line = |row| format!(" / {row},{},1", if is_sample(row) { "2" } else { "" });
    let text = "time,x,y".to_owned() + &String::from_iter((0..40_000).map(line));
    let row = |row| format!("{row} {} 1", if is_sample(row) { "2" } else { "(2)" });
    assert!(read(&[&text], "x y", partial()) == Vec::from_iter((0..40_000).map(row)).join("; "));
}

#[test]
fn a_batch_keeps_its_marks_when_it_is_edited() {
    let batch = |times: &[i64], x: &[f64]| {
        let times = times.iter().map(|time| time * mstlo_logs::SECOND);
        Batch::from_samples(times.collect(), vec![x.to_vec()], TimeStyle::Seconds).unwrap()
    };
    let mut all = batch(&[0], &[1.0]);
    assert!(all.is_complete());
    all.append(&batch(&[1, 2], &[2.0, f64::NAN]));
    all.append(&batch(&[3], &[4.0]));
    all.repeat_last(4 * mstlo_logs::SECOND);
    assert_eq!(shown(&all, 1), ["0 1", "1 2", "2 (2)", "3 4", "4 (4)"]);
    assert_eq!(shown(&all.select(&[0], &[2, 3]), 1), ["2 (2)", "3 4"]);
    all.drop_first(3);
    assert_eq!(shown(&all, 1), ["3 4", "4 (4)"]);
}

#[test]
fn groups_may_hold_through_the_end_of_the_log() {
    let mut options = ReadOptions::default();
    options.hold_groups = true;
    assert_eq!(
        read(&["time,id,x / 0,a,1 / 5,b,2"], "x --by id", options),
        "[a]; 0 1; to 5; [b]; 5 2"
    );
}

#[test]
fn a_value_outside_an_integer_type_is_refused_with_its_place() {
    let mut options = ReadOptions::default();
    options.integers.insert("x".into(), 0..=255);
    let rows = String::from_iter((0..100).map(|row| format!(" / {row},255")));
    for bad in ["256", "-1", "1.5", "inf"] {
        let error = read(
            &[&format!("time,x{rows} / 100,{bad} / 101,0")],
            "x",
            options.clone(),
        );
        let start = format!(
            "bad-cell: line 102, column 2 (`x`): `{bad}` is not a whole number from 0 to 255"
        );
        assert!(error.starts_with(&start), "{error}");
    }
    assert_eq!(
        read(&["time,x / 0,0xFF / 1,2.0"], "x", options),
        "0 255; 1 2"
    );
}

#[test]
fn groups_of_a_pipe_come_as_they_arrive() {
    for (header, name) in [("time,id,x", ""), ("time,id,signal,value", "x,")] {
        let (pipe, mut writer) = io::pipe().unwrap();
        let (mut request, mut options) = (request("x --by id"), partial());
        (request.live, options.interleave_groups) = (true, true);
        let mut log = Log::with_options(vec![Input::reader("pipe", pipe)], request, options);
        writeln!(writer, "{header}").unwrap();
        let mut group = String::new();
        for (time, id) in [(0, "a"), (0, "b"), (1, "a")] {
            writeln!(writer, "{time},{id},{name}7").unwrap();
            let rows = loop {
                match log.next_within(Duration::from_secs(30)).unwrap().unwrap() {
                    Event::Group(name) => group = name,
                    Event::Rows(batch) if !batch.times.is_empty() => break shown(&batch, 1),
                    Event::Silence => panic!("the row is held back"),
                    _ => {}
                }
            };
            assert_eq!((&*group, rows), (id, vec![format!("{time} 7")]));
        }
        drop(writer);
        let rest = std::iter::from_fn(|| log.next().unwrap());
        assert_eq!(rest.filter(|it| matches!(it, Event::End(_))).count(), 2);
    }
}
