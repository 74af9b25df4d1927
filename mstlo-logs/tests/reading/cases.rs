//! Runs the files of `tests/cases`. Blank lines separate their cases, whose lines are:
//!
//! | Line | Meaning |
//! |---|---|
//! | `# …` | What the case shows |
//! | `file NAME` | The next log of a merged run starts |
//! | `\| …` | A line of the log. `\t` is a tab, `\0` a zero, `\e` an escape, and a final `\c` leaves out the line end |
//! | `read …` | Signals and options. What follows is their result |
//! | `then …` | The options that the last refusal or warning named, added to those |
//! | `= …` | The rows |
//! | `warns …` | Part of a warning. No other warning may come |
//! | `refused …` | Parts of the error, with ` … ` between them |

use std::io::{self, Read, Write};
use std::{fs, iter};

use mstlo_logs::{Event, Input, Log, ReadOptions, inspect_for};

use crate::reading::{Reading, bytes, read_merged, request, words};

/// Hands out three bytes at a time, as a slow pipe may.
struct Trickle(io::Cursor<String>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(3).read(buffer)
    }
}

/// Ways to save a log, none of which changes what is read.
const SAVINGS: [fn(&str, &str) -> Input; 6] = [
    |name, text| bytes(name, text),
    |name, text| bytes(name, format!("\u{feff}{}", text.replace('\n', "\r\n"))),
    |name, text| bytes(name, text.replace('\n', "\r")),
    |name, text| {
        bytes(
            name,
            Vec::from_iter(
                iter::once(0xFEFF)
                    .chain(text.encode_utf16())
                    .flat_map(u16::to_le_bytes),
            ),
        )
    },
    |name, text| Input::reader(name, Trickle(io::Cursor::new(text.into()))),
    |name, text| {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(text.as_bytes()).unwrap();
        bytes(name, [packer.finish().unwrap(), vec![0; 100]].concat())
    },
];

fn has_parts(message: &str, parts: &str) -> bool {
    parts.split(" … ").all(|part| message.contains(part))
}

fn is_expected(reading: &Reading, expected: &[(&str, &str)]) -> bool {
    let of = |kind| {
        expected
            .iter()
            .filter(move |line| line.0 == kind)
            .map(|line| line.1)
    };
    let warnings = &reading.warnings;
    match &reading.error {
        Some(error) => of("refused").any(|parts| has_parts(&error.to_string(), parts)),
        None => {
            Vec::from_iter(of("=")).join("; ") == reading.rows.join("; ")
                && of("warns").count() == warnings.len()
                && of("warns").all(|parts| warnings.iter().any(|said| has_parts(said, parts)))
        }
    }
}

/// A log that is read is described with the same time column and last time.
fn agrees_with_description(name: &str, text: &str, arguments: &str) -> Result<(), String> {
    let mut log = Log::open(bytes(name, text), request(arguments));
    let (mut column, mut end) = (None, None);
    loop {
        match log.next() {
            Ok(Some(Event::Rows(batch))) => end = end.max(batch.steps().last().map(|it| it.0)),
            Ok(Some(Event::End(facts))) => column = facts.time_column,
            Ok(Some(_)) => {}
            Ok(None) => break,
            Err(_) => return Ok(()),
        }
    }
    let described = inspect_for(
        bytes(name, text),
        &request(arguments),
        &ReadOptions::default(),
        "",
    );
    match described {
        Ok(it) if (&it.time_column, it.end) == (&column, end) => Ok(()),
        // It names what would stop a check of any signal, and not only of these.
        Ok(it) if it.coded_warnings.iter().any(|it| it.code() == "time-order") => Ok(()),
        other => Err(format!(
            "{arguments}: read {column:?} to {end:?}, but {other:?}"
        )),
    }
}

fn run(case: &str) -> Result<(), String> {
    let lines = Vec::from_iter(
        case.lines()
            .map(|line| line.split_once(' ').unwrap_or((line, ""))),
    );
    let mut logs: Vec<(&str, String)> = Vec::new();
    let (mut arguments, mut said) = (String::new(), String::new());
    for step in lines.chunk_by(|_, next| ["=", "warns", "refused"].contains(&next.0)) {
        match step[0] {
            ("#", _) => continue,
            ("file", name) => {
                logs.push((name, String::new()));
                continue;
            }
            ("|", line) => {
                logs.resize(logs.len().max(1), ("log", String::new()));
                let line = format!("{line}\n")
                    .replace("\\t", "\t")
                    .replace("\\0", "\0")
                    .replace("\\e", "\x1b")
                    .replace("\\c\n", "");
                logs.last_mut().unwrap().1.push_str(&line);
                continue;
            }
            ("read", given) => arguments = given.into(),
            ("then", more) => {
                let is_unnamed = |word: &&str| word.starts_with("--") && !said.contains(*word);
                if let Some(option) = words(more).into_iter().find(is_unnamed) {
                    return Err(format!("{option} is not advised in: {said}"));
                }
                arguments = format!("{arguments} {more}");
            }
            (other, _) => panic!("a line starts with {other}"),
        }
        for (saving, save) in SAVINGS.iter().enumerate() {
            let inputs = logs.iter().map(|(name, text)| save(name, text));
            let reading = read_merged(inputs.collect(), &arguments);
            if step.len() < 2 || !is_expected(&reading, &step[1..]) {
                let Reading {
                    rows,
                    warnings,
                    error,
                } = reading;
                let rows = rows.join("; ");
                return Err(format!(
                    "{arguments}, saving {saving}: {rows} {warnings:?} {error:?}"
                ));
            }
            said = format!("{:?} {:?}", reading.warnings, reading.error);
        }
        if let [(name, text)] = &logs[..] {
            agrees_with_description(name, text, &arguments)?;
        }
    }
    assert!(!said.is_empty(), "nothing is read in {case}");
    Ok(())
}

#[test]
fn every_case_gives_its_result_however_it_is_saved() {
    let mut faults = Vec::new();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap() {
        let text = fs::read_to_string(file.unwrap().path()).unwrap();
        for case in text.replace("\r\n", "\n").trim_end().split("\n\n") {
            let title = case.lines().next().unwrap();
            faults.extend(run(case).err().map(|fault| format!("{title}\n  {fault}")));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
