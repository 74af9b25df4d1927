//! Small imitations of what instruments and programs write, with invented values.
//!
//! A line of `instruments/cases.jsonl` gives the exit statuses that are right and, where it matters,
//! the lowest margin, the seconds from the first row to it, the first row's date, and a word that a
//! warning or error must have.

use std::fs;

use serde::Deserialize;
use serde_json::Value;

use crate::harness::{Folder, crate_file};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    logs: Vec<String>,
    formula: String,
    options: Vec<String>,
    status: Vec<i32>,
    worst: Option<f64>,
    after: Option<f64>,
    start: Option<String>,
    #[serde(default)]
    says: String,
}

/// A time of `check`'s JSON in nanoseconds. A date is read as a log's is.
fn nanos(time: &Value) -> i64 {
    let log = format!(
        "time\n{}\n",
        time.as_str().map_or(time.to_string(), Into::into)
    );
    let log = mstlo_logs::Input::reader("time", std::io::Cursor::new(log));
    mstlo_logs::inspect(log, &Default::default())
        .unwrap()
        .start
        .unwrap()
}

#[test]
fn each_is_read_or_refused_as_it_should_be() {
    let file = |name: &str| {
        let folders = [
            "tests/instruments",
            "../mstlo-logs/tests/recordings/samples",
        ];
        folders
            .iter()
            .find_map(|it| fs::read(crate_file(it).join(name)).ok())
    };
    let cases = file("cases.jsonl").unwrap();
    for case in serde_json::Deserializer::from_slice(&cases).into_iter() {
        let case: Case = case.unwrap();
        let words = || case.logs.iter().chain(&case.options).map(String::as_str);
        let files = words().filter_map(|name| Some((name, file(name)?)));
        let folder = files.fold(Folder::new(), |folder, (name, bytes)| {
            folder.with(name, bytes)
        });
        // Python's tests would leave out a case that reads its log as another does.
        let folder = folder.with("always-compare", "");
        let mut args = vec!["check", "--format", "json", "-e", &case.formula];
        args.extend(words());
        let output = folder.mstlo(&args);
        assert!(case.status.contains(&output.code), "{case:?}: {output:?}");
        output.assert_says(&[&case.says]);
        let json = output.json();
        let Some(expected) = case.worst else {
            continue;
        };
        let logs = json["logs"].as_array().unwrap().iter();
        let worsts = logs.map(|log| (&log["properties"][0]["worst"], &log["start"]));
        let margins = worsts
            .filter_map(|(worst, start)| Some((worst["margin"].as_f64()?, &worst["time"], start)));
        let (worst, time, start) = margins.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        assert!((worst - expected).abs() < 1e-6, "{case:?}: {worst}");
        if let Some(after) = case.after {
            assert_eq!(
                nanos(time) - nanos(start),
                (after * 1e9).round() as i64,
                "{case:?}"
            );
        }
        assert!(
            case.start.as_ref().is_none_or(|it| start == it),
            "{case:?}: {start}"
        );
    }
}
