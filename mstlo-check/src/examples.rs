//! Judges the examples that a spec has in it.

use std::collections::HashSet;
use std::io::Cursor;

use anyhow::{Result, anyhow};
use mstlo_logs::text::{printable, quoted, with_flags};
use mstlo_logs::{HeaderLine, Input, LogOptions, Mark, SECOND, TimeStyle};
use mstlo_spec::dag::{Node, Property};
use mstlo_spec::{Example, Expectation};

use crate::check::Check;
use crate::options::Options;
use crate::outcome::{PropertyOutcome, Status};
use crate::render::{messages, prose};
use crate::spec::{Spec, SpecOptions};

const STYLE: TimeStyle = TimeStyle::Seconds;
/// How many properties of a family, and how many violations of each, a failure describes.
const DESCRIBED: usize = 5;

/// What became of one example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExampleOutcome {
    /// Whether it does what it says.
    pub passed: bool,
    /// What it says, as in `` `answered` fails at 1 s ``.
    pub expected: String,
    /// What a check of its rows found, a line each.
    pub found: Vec<String>,
}

/// Judges one of the examples of `source`, as a check judges a log.
pub fn test_example(
    source: &mstlo_spec::Spec,
    example: &Example,
    options: &SpecOptions,
) -> Result<ExampleOutcome> {
    let spec = Spec::new(&source.for_example(example), options)?;
    let (input, log) = as_log(example, &spec);
    let options = Options {
        log,
        ..Options::default()
    };
    let results = Check::new(spec, options)?.logs(vec![input], &|| false)?;
    let log = &results.logs()[0];
    if let Some(error) = messages::errors(log).first() {
        let message = format!("this example cannot be judged: {error}");
        return Err(source.error_at_example(example, message).into());
    }
    let findings = log.findings.as_ref().map_err(|error| anyhow!("{error}"))?;
    let outcomes = &findings.properties;
    let spec = results.spec();
    let mut judged = Vec::from_iter(spec.dag.properties.iter().zip(outcomes));
    let holds = |&(property, outcome): &(&Property, &PropertyOutcome)| {
        let is_globally = matches!(spec.dag.nodes[property.root], Node::Globally(..));
        let is_open = outcome.status == Status::Undecided && outcome.from.is_some();
        outcome.pending_count == 0 && (outcome.status == Status::Holds || (is_globally && is_open))
    };
    let subject = quoted(&example.subject);
    let (passed, expected) = match example.expects {
        Expectation::Holds => (judged.iter().all(holds), format!("{subject} holds")),
        Expectation::Fails { at: None } => {
            let fails = first_failure(outcomes).is_some();
            (fails, format!("{subject} fails"))
        }
        Expectation::Fails { at: Some(time) } => (
            first_failure(outcomes) == Some(time) || violations(outcomes).min() == Some(time),
            format!("{subject} fails {}", prose::at(time, STYLE)),
        ),
    };
    // In a family, the members that do not hold say the most.
    judged.sort_by_key(holds);
    let mut found = Vec::new();
    for (property, outcome) in judged.into_iter().take(DESCRIBED) {
        let (name, headline) = (printable(&outcome.name), prose::headline(outcome, STYLE));
        found.push(format!("{name}: {}", with_flags(&headline)));
        let details = prose::details(spec, property, outcome, findings, DESCRIBED);
        found.extend(details.iter().map(|line| format!("  {}", with_flags(line))));
    }
    Ok(ExampleOutcome {
        passed,
        expected,
        found,
    })
}

/// Where each violation starts. That of a `G p` is at the first row.
fn violations(outcomes: &[PropertyOutcome]) -> impl Iterator<Item = i64> {
    let violations = outcomes.iter().flat_map(|outcome| &outcome.violations);
    violations.map(|violation| violation.from)
}

/// Where the first violation starts, which for `G p` is that of `p`; or else the first pending instant.
fn first_failure(outcomes: &[PropertyOutcome]) -> Option<i64> {
    let violations = outcomes.iter().flat_map(|it| prose::failures(it).0);
    let pending = outcomes.iter().flat_map(|outcome| &outcome.pending);
    let first = violations.map(|violation| violation.from).min();
    first.or_else(|| pending.map(|stretch| stretch.start).min())
}

/// An example's rows as CSV, with options that leave the reader nothing to guess.
fn as_log(example: &Example, spec: &Spec) -> (Input, LogOptions) {
    let columns = &example.columns;
    let names = (0..columns.len()).map(|index| format!("c{index}"));
    let mut text = format!(
        "time{}\n",
        String::from_iter(names.clone().map(|it| format!(",{it}")))
    );
    for (row, &time) in example.times.iter().enumerate() {
        text += &STYLE.plain(time).to_string();
        for column in columns {
            text += &match &*column.texts[row] {
                "" => ",".into(),
                cell => format!(",\"{}\"", cell.replace('"', "\"\"")),
            };
        }
        text.push('\n');
    }
    let read = HashSet::<&str>::from_iter(spec.signals());
    let signals = columns.iter().map(|column| column.signal.clone());
    let options = LogOptions {
        header: Some(HeaderLine::At(1)),
        time: Some("time".into()),
        time_unit: Some(SECOND),
        decimal: Some(Mark::Point),
        columns: Vec::from_iter(signals.zip(names).filter(|it| read.contains(&*it.0))),
        ..LogOptions::default()
    };
    (Input::reader(&example.name, Cursor::new(text)), options)
}
