//! The conformance corpus, through `run` and `check`.

use std::fmt::Write;

use mstlo_runtime::{
    DelayedQualitative, DelayedQuantitative, EagerQualitative, Rosi, Semantics, Time,
};
use mstlo_testkit::corpus::{Case, all_cases, span_cases};

use crate::harness::{Folder, Output};

fn seconds(time: Time) -> String {
    time.to_string().trim_end_matches('s').to_owned()
}

fn mstlo(case: &Case, command: &str, options: &[&str]) -> Output {
    let dag = case.dag();
    let mut log = dag
        .signals
        .iter()
        .fold("time".to_owned(), |line, s| line + "," + &s.name);
    for (&time, row) in case.times.iter().zip(case.rows(&dag)) {
        write!(log, "\n{}", seconds(time)).unwrap();
        row.iter()
            .for_each(|value| write!(log, ",{value}").unwrap());
    }
    let folder = Folder::new().with("log.csv", log);
    let folder = folder.with("case.stl", case.spec_text());
    folder.mstlo(&[&[command, "case.stl", "log.csv"], options].concat())
}

fn assert_run<S: Semantics>(name: &str, cells: impl Fn(S::Value) -> Vec<f64>) {
    for case in all_cases() {
        let expected = (0..case.times.len()).flat_map(|fed| case.expected::<S>(fed));
        let expected: Vec<_> = expected
            .map(|(time, value)| (seconds(time), cells(value)))
            .collect();
        let output = mstlo(&case, "run", &["--semantics", name]);
        assert_lines(&case, &output, &expected);
    }
}

fn assert_lines(case: &Case, output: &Output, expected: &[(String, Vec<f64>)]) {
    let found = parse(output);
    assert_eq!(found.len(), expected.len(), "{}", case.id);
    for (found, expected) in found.iter().zip(expected) {
        assert_eq!(found.0, expected.0, "{}", case.id);
        case.assert_values(&found.1, &expected.1);
    }
}

fn parse(output: &Output) -> Vec<(String, Vec<f64>)> {
    let number = |cell: &str| {
        cell.parse()
            .unwrap_or_else(|_| cell.parse::<bool>().unwrap().into())
    };
    let row = |line: &str| {
        let (_property, verdict) = line.split_once(',').unwrap();
        let (time, cells) = verdict.split_once(',').unwrap();
        (time.to_owned(), cells.split(',').map(number).collect())
    };
    assert_eq!(output.code, 0, "{output:?}");
    output.out.lines().skip(1).map(row).collect()
}

#[test]
fn delayed_quantitative() {
    assert_run::<DelayedQuantitative>("DelayedQuantitative", |value| vec![value]);
}

#[test]
fn delayed_qualitative() {
    assert_run::<DelayedQualitative>("delayedqualitative", |value| vec![value.into()]);
}

#[test]
fn eager_qualitative() {
    assert_run::<EagerQualitative>("EAGERQUALITATIVE", |value| vec![value.into()]);
}

#[test]
fn rosi() {
    assert_run::<Rosi>("RoSI", |interval| vec![interval.lower, interval.upper]);
}

#[test]
fn truncated() {
    for case in all_cases() {
        let rows = case.times.iter().zip(&case.truncated);
        let expected: Vec<_> = rows
            .map(|(&time, &value)| (seconds(time), vec![value]))
            .collect();
        assert_lines(
            &case,
            &mstlo(&case, "run", &["--end", "truncate"]),
            &expected,
        );
    }
}

#[test]
fn check_lists_the_runs_of_false_eager_verdicts() {
    for case in all_cases() {
        // Each row's verdict, and the time of the row that decided it.
        let mut rows = vec![None; case.times.len()];
        for (fed, now) in case.times.iter().enumerate() {
            for (time, holds) in case.expected::<EagerQualitative>(fed) {
                rows[case.times.binary_search(&time).unwrap()] = Some((holds, *now));
            }
        }
        let rows: Vec<_> = case.times.iter().zip(rows).collect();
        let is_false = |row: &(_, Option<(bool, Time)>)| matches!(row.1, Some((false, _)));
        let runs = rows
            .split(|row| !is_false(row))
            .filter(|run| !run.is_empty());
        let expected = Vec::from_iter(runs.map(|run| {
            let known_at = run.iter().map(|row| row.1.unwrap().1).min().unwrap();
            [*run[0].0, *run[run.len() - 1].0, known_at].map(Time::as_secs_f64)
        }));
        let decided = rows.iter().filter(|row| row.1.is_some()).count();

        let output = mstlo(
            &case,
            "check",
            &[
                "--at",
                "rows",
                "--format",
                "json",
                "--report",
                "report.html",
            ],
        );
        let property = &output.json()["logs"][0]["properties"][0];
        let violations = property["violations"].as_array().unwrap().iter();
        let found =
            violations.map(|v| ["start", "end", "known_at"].map(|key| v[key].as_f64().unwrap()));
        assert_eq!(Vec::from_iter(found), expected, "{}", case.id);
        assert_eq!(property["decided_rows"], decided, "{}", case.id);
        let code = match (expected.len(), decided) {
            (1.., _) => 1,
            (0, 0) => 3,
            _ => 0,
        };
        assert_eq!(output.code, code, "{}", case.id);
    }
}

fn assert_spans<S: Semantics>(name: &str, cell: impl Fn(S::Value) -> f64) {
    for case in span_cases() {
        let expected = case.expected_spans::<S>().into_iter();
        let expected = expected
            .map(|(start, end, value)| (seconds(start), vec![end.as_secs_f64(), cell(value)]));
        let output = mstlo(&case, "run", &["--spans", "--semantics", name]);
        assert_eq!(parse(&output), Vec::from_iter(expected), "{}", case.id);
    }
}

#[test]
fn spans() {
    assert_spans::<DelayedQuantitative>("DelayedQuantitative", |value| value);
    assert_spans::<DelayedQualitative>("DelayedQualitative", f64::from);
    assert_spans::<EagerQualitative>("EagerQualitative", f64::from);
}

#[test]
fn check_lists_the_false_eager_spans() {
    for case in span_cases() {
        let spans = case.expected_spans::<EagerQualitative>().into_iter();
        let expected = spans
            .filter(|span| !span.2)
            .map(|(start, end, _)| [start, end].map(Time::as_secs_f64));
        let results = mstlo(&case, "check", &["--format", "json"]).json();
        let violations = results["logs"][0]["properties"][0]["violations"]
            .as_array()
            .unwrap();
        let found = violations
            .iter()
            .map(|v| ["from", "until"].map(|key| v[key].as_f64().unwrap()));
        assert_eq!(
            Vec::from_iter(found),
            Vec::from_iter(expected),
            "{}",
            case.id
        );
    }
}
