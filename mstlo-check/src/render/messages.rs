//! The notes, warnings and errors of a check, as the lines that go beside its results.

use std::collections::{BTreeSet, HashMap};

use mstlo_logs::Warning;
use mstlo_logs::text::quoted;

use super::prose::{FEW_LOGS, printable_with_marks, title};
use crate::codes::Level;
use crate::outcome::LogOutcome;

/// The error of a log that has a warning, where warnings are denied.
pub fn denied() -> Warning {
    let text = "there is a warning, which ⟦deny-warnings⟧ makes an error";
    Warning::new("denied-warning", text)
}

/// The notes, warnings and errors, as whole lines.
pub fn messages(logs: &[LogOutcome]) -> Vec<Warning> {
    lines_of(logs, false)
}

/// As [`messages`], but of many logs, only the first with each kind of warning or note has it.
pub fn brief_messages(logs: &[LogOutcome]) -> Vec<Warning> {
    lines_of(logs, logs.len() > FEW_LOGS)
}

fn lines_of(logs: &[LogOutcome], is_brief: bool) -> Vec<Warning> {
    // Each line's parts, and the logs after the first that have its kind.
    let mut lines: Vec<(Level, String, Warning, BTreeSet<usize>)> = Vec::new();
    let mut firsts = HashMap::new();
    for (index, log) in logs.iter().enumerate() {
        let name = title(log);
        let own = [(None, &log.notes, &log.coded_warnings)].into_iter();
        let properties = log.properties().iter();
        let all = own.chain(properties.map(|it| (Some(&it.name), &it.notes, &it.coded_warnings)));
        for (property, notes, warnings) in all {
            let within = property.map_or(String::new(), |it| format!("in {}, ", quoted(it)));
            let notes = notes.iter().map(|note| (Level::Note, note));
            for (level, remark) in notes.chain(warnings.iter().map(|it| (Level::Warning, it))) {
                let kind = (property, remark.code());
                let (first_log, line) = *firsts.entry(kind).or_insert((index, lines.len()));
                match is_brief && first_log != index {
                    true => _ = lines[line].3.insert(index),
                    false => lines.push((
                        level,
                        format!("{name}: {within}"),
                        remark.clone(),
                        [].into(),
                    )),
                }
            }
        }
        for error in errors(log) {
            lines.push((Level::Error, format!("{name}: "), error, [].into()));
        }
    }
    let denied = (logs.iter().any(|log| log.denied)).then(|| message(Level::Error, "", &denied()));
    let lines = lines.into_iter().map(|(level, place, remark, others)| {
        let mut text = remark.marked().to_owned();
        if let more @ 1.. = others.len() {
            text += &format!("; likewise in {more} more of the {}", logs.len());
        }
        message(level, &place, &Warning::new(remark.code(), text))
    });
    lines.chain(denied).collect()
}

/// Why a log, or else some of its properties, could not be checked.
pub fn errors(log: &LogOutcome) -> Vec<Warning> {
    let undefined = log.properties().iter().flat_map(|it| &it.error);
    let mut errors = Vec::from_iter(log.error.iter().chain(undefined).cloned());
    errors.dedup();
    errors
}

/// A message as a whole line. That of a warning or a note ends with the code that allows it.
pub fn message(level: Level, place: &str, message: &Warning) -> Warning {
    let (text, code) = (printable_with_marks(message), message.code());
    let mut line = format!("{}: {place}{text}", level.name());
    if level != Level::Error {
        line += &format!(" [{code}]");
    }
    Warning::new(code, line)
}
