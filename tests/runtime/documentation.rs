//! The table in `docs/choosing-a-semantics.md` is what the monitors report.

use mstlo::prelude::*;

use crate::support::{accepted, monitor, secs};

const PAGE: &str = include_str!("../../docs/choosing-a-semantics.md");
const OIL: [f64; 5] = [120.0, 134.0, 127.0, 125.0, 122.0];

/// A cell for each sample, and one for `finish`.
fn column<S: Semantics>(show: fn(S::Value) -> String) -> Vec<String> {
    let mut monitor = monitor::<S>("G[0, 2] oil < 130");
    let samples = OIL.iter().zip(0..);
    let mut reports: Vec<_> = samples
        .map(|(&oil, t)| accepted(monitor.update_row(secs(t), &[oil])))
        .collect();
    reports.push(accepted(monitor.finish()));
    let cell = |report: Vec<(Time, S::Value)>| {
        let each = report
            .into_iter()
            .map(|(time, value)| format!(" {time}: {}", show(value)));
        each.collect::<Vec<_>>().join(";")
    };
    reports.into_iter().map(cell).collect()
}

#[test]
fn the_trace_under_all_four_semantics_is_as_shown() {
    let samples = OIL
        .iter()
        .zip(0..)
        .map(|(oil, t)| format!(" {oil} at {t}s"));
    let columns = [
        samples.chain([" `finish`".into()]).collect(),
        column::<DelayedQuantitative>(|value| value.to_string()),
        column::<DelayedQualitative>(|value| value.to_string()),
        column::<EagerQualitative>(|value| value.to_string()),
        column::<Rosi>(|value| format!("[{}, {}]", value.lower, value.upper)),
    ];
    for row in 0..=OIL.len() {
        let cells: Vec<&str> = columns.iter().map(|column| column[row].as_str()).collect();
        let line = format!("|{} |", cells.join(" |"));
        assert!(
            PAGE.lines().any(|shown| shown == line),
            "the page lacks {line}"
        );
    }
}
