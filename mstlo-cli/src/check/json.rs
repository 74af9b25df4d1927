//! The results as JSON.

use std::io::{self, Write};

use serde::{Serialize, Serializer, ser};
use serde_json::value::RawValue;

use super::outcome::{self, Bound, LogOutcome, PropertyOutcome, Status};
use crate::spec::Spec;
use mstlo_logs::TimeStyle;

#[derive(Serialize)]
struct Results<'a> {
    status: Status,
    logs: Vec<Log<'a>>,
}

#[derive(Serialize)]
struct Log<'a> {
    log: &'a str,
    status: Status,
    error: Option<&'a str>,
    warnings: &'a [String],
    #[serde(flatten)]
    rows: Option<Span>,
    time_column: Option<&'a str>,
    properties: Vec<Property<'a>>,
}

#[derive(Serialize)]
struct Property<'a> {
    name: &'a str,
    formula: &'a str,
    status: Status,
    judged_at: &'static str,
    decided_rows: u64,
    violated_rows: u64,
    worst: Option<Margin>,
    violation_count: u64,
    violations: Vec<Violation>,
    undecided: Option<Span>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct Violation {
    #[serde(flatten)]
    span: Span,
    known_at: Time,
    worst: Margin,
}

#[derive(Serialize)]
struct Span {
    start: Time,
    end: Time,
    rows: u64,
}

#[derive(Serialize)]
struct Margin {
    #[serde(serialize_with = "number")]
    margin: f64,
    bound: Bound,
    time: Time,
}

/// Seconds with all their digits, or a date as a string.
struct Time(i64, TimeStyle);

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = self.1.plain(self.0).to_string();
        match self.1 {
            TimeStyle::Seconds => RawValue::from_string(text)
                .map_err(ser::Error::custom)?
                .serialize(serializer),
            _ => serializer.serialize_str(&text),
        }
    }
}

/// JSON has no infinities, so they are strings.
fn number<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    if value.is_finite() {
        serializer.serialize_f64(value + 0.0)
    } else {
        serializer.collect_str(value)
    }
}

pub fn write(out: &mut impl Write, spec: &Spec, logs: &[LogOutcome]) -> io::Result<()> {
    let results = Results {
        status: outcome::overall(logs),
        logs: logs.iter().map(|outcome| log(spec, outcome)).collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &results)?;
    writeln!(out)
}

fn log<'a>(spec: &'a Spec, log: &'a LogOutcome) -> Log<'a> {
    let findings = log.findings.as_ref().ok();
    let properties = findings.into_iter().flat_map(|findings| {
        let outcomes = spec.dag.properties.iter().zip(&findings.properties);
        outcomes.map(|(declared, outcome)| property(declared, outcome, findings.style))
    });
    Log {
        log: &log.name,
        status: outcome::overall(std::slice::from_ref(log)),
        error: log.findings.as_ref().err().map(String::as_str),
        warnings: &log.warnings,
        rows: findings.map(|findings| span(findings.rows, findings.style)),
        time_column: findings.and_then(|findings| findings.time_column.as_deref()),
        properties: properties.collect(),
    }
}

fn property<'a>(
    declared: &'a mstlo_spec::dag::Property,
    outcome: &'a PropertyOutcome,
    style: TimeStyle,
) -> Property<'a> {
    let margin = |margin: outcome::Margin| Margin {
        margin: margin.value,
        bound: margin.bound,
        time: Time(margin.time, style),
    };
    let violations = outcome.violations.iter().map(|violation| Violation {
        span: span(violation.span, style),
        known_at: Time(violation.known_at, style),
        worst: margin(violation.worst),
    });
    Property {
        name: &declared.name,
        formula: &declared.text,
        status: outcome.status(),
        judged_at: if outcome.first_row_only {
            "start"
        } else {
            "every"
        },
        decided_rows: outcome.decided_rows,
        violated_rows: outcome.violated_rows,
        worst: outcome.worst.map(margin),
        violation_count: outcome.violation_count,
        violations: violations.collect(),
        undecided: outcome.undecided.map(|rows| span(rows, style)),
        warnings: &outcome.warnings,
    }
}

fn span(span: outcome::Span, style: TimeStyle) -> Span {
    Span {
        start: Time(span.start, style),
        end: Time(span.end, style),
        rows: span.rows,
    }
}
