//! The results as JSON.

use std::io::{self, Write};

use mstlo_logs::text::printable;
use mstlo_logs::{TimeStyle, Warning};
use mstlo_spec::dag;
use serde::{Serialize, Serializer, ser};
use serde_json::value::RawValue;

use super::messages;
use super::overall::Overall;
use super::summary::summaries;
use crate::outcome::{self, Bound, LogOutcome, PropertyOutcome};
use crate::spec::Spec;

#[derive(Serialize)]
struct Document<'a> {
    status: &'static str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    stopped: bool,
    summary: Vec<Summary<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    baseline: Option<Compared<'a>>,
    logs: Logs<'a>,
}

#[derive(Serialize)]
struct Summary<'a> {
    name: &'a str,
    violated: u64,
    undecided: u64,
    holds: u64,
    untested: u64,
    triggers: Option<u64>,
    closest: Option<Closest<'a>>,
}

#[derive(Serialize)]
struct Closest<'a> {
    log: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
    margin: Number,
}

#[derive(Serialize)]
struct Compared<'a> {
    status: &'static str,
    changes: Vec<Change<'a>>,
}

#[derive(Serialize)]
struct Change<'a> {
    change: &'static str,
    log: &'a str,
    group: Option<&'a str>,
    property: Option<&'a str>,
    old_headroom: Option<Number>,
    headroom: Option<Number>,
}

/// Each is put into its JSON form as it is written, as they may be thousands.
struct Logs<'a>(&'a Spec, &'a [LogOutcome]);

impl Serialize for Logs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.1.iter().map(|outcome| log(self.0, outcome)))
    }
}

#[derive(Serialize)]
struct Log<'a> {
    log: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
    status: &'static str,
    error: Option<String>,
    error_code: Option<&'static str>,
    #[serde(flatten)]
    remarks: Remarks<'a>,
    #[serde(flatten)]
    rows: Option<RowRange>,
    time_column: Option<&'a str>,
    #[serde(serialize_with = "object")]
    columns: &'a [(String, String)],
    stale_count: u64,
    stale: Vec<Stale<'a>>,
    properties: Vec<Property<'a>>,
    measures: Vec<Measure<'a>>,
}

#[derive(Serialize)]
struct Measure<'a> {
    name: &'a str,
    count: u64,
    min: Option<Number>,
    mean: Option<Number>,
    max: Option<Number>,
    values: Vec<Measured>,
}

#[derive(Serialize)]
struct Measured {
    time: Time,
    value: Number,
}

#[derive(Serialize)]
struct Response {
    count: u64,
    unanswered: u64,
    min: Option<Time>,
    median: Option<Time>,
    max: Option<Time>,
}

#[derive(Serialize)]
struct Remarks<'a> {
    warnings: &'a [String],
    warning_codes: Vec<&'static str>,
    notes: Vec<String>,
    note_codes: Vec<&'static str>,
}

impl<'a> Remarks<'a> {
    fn new(texts: &'a [String], warnings: &[Warning], notes: &[Warning]) -> Self {
        Self {
            warnings: texts,
            warning_codes: warnings.iter().map(Warning::code).collect(),
            notes: notes.iter().map(Warning::to_string).collect(),
            note_codes: notes.iter().map(Warning::code).collect(),
        }
    }
}

#[derive(Serialize)]
struct Stretch {
    from: Time,
    until: Time,
}

#[derive(Serialize)]
struct Stale<'a> {
    signal: &'a str,
    from: Time,
    until: Time,
}

#[derive(Serialize)]
struct Property<'a> {
    name: &'a str,
    doc: &'a str,
    formula: &'a str,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    tested: bool,
    judged_at: &'static str,
    from: Option<Time>,
    decided_rows: u64,
    violated_rows: u64,
    worst: Option<Margin>,
    headroom: Option<Margin>,
    triggers: Option<u64>,
    response: Option<Response>,
    violation_count: u64,
    violations: Vec<Violation>,
    cause_count: u64,
    causes: Vec<Violation>,
    pending_count: u64,
    pending: Vec<Stretch>,
    undecided: Option<RowRange>,
    #[serde(flatten)]
    remarks: Remarks<'a>,
}

#[derive(Serialize)]
struct Violation {
    #[serde(flatten)]
    rows: RowRange,
    from: Time,
    until: Time,
    known_at: Time,
    worst: Margin,
}

#[derive(Serialize)]
struct RowRange {
    start: Time,
    end: Time,
    rows: u64,
}

#[derive(Serialize)]
struct Margin {
    margin: Number,
    bound: Bound,
    time: Time,
    #[serde(skip_serializing_if = "Option::is_none")]
    set_at: Option<Time>,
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
struct Number(f64);

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.is_finite() {
            true => serializer.serialize_f64(self.0 + 0.0),
            false => serializer.collect_str(&self.0),
        }
    }
}

fn object<S: Serializer>(pairs: &&[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

/// Also escapes the controls that JSON allows in a string, but a terminal obeys.
struct Escaping<W>(W);

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.iter().all(|&byte| byte < 0x7f) {
            return self.0.write(bytes);
        }
        for c in String::from_utf8_lossy(bytes).chars() {
            let text = c.to_string();
            match c < '\x7f' || printable(&text) == text {
                true => self.0.write_all(text.as_bytes())?,
                false => (c.encode_utf16(&mut [0; 2]).iter())
                    .try_for_each(|unit| write!(self.0, "\\u{unit:04x}"))?,
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Indented JSON with a last line end, and with no control that a terminal would obey.
#[doc(hidden)]
pub fn safe_json(value: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    serde_json::to_writer_pretty(Escaping(&mut bytes), value).expect("memory takes any bytes");
    String::from_utf8_lossy(&bytes).into_owned() + "\n"
}

pub fn write(out: &mut impl Write, all: &Overall<'_>) -> io::Result<()> {
    let results = Document {
        status: all.own_status().name(),
        summary: Vec::from_iter(summaries(all.spec, all.logs).into_iter().map(|it| Summary {
            name: it.name,
            violated: it.violated,
            undecided: it.undecided,
            holds: it.holds,
            untested: it.untested,
            triggers: it.triggers,
            closest: it.closest.map(|(log, margin)| Closest {
                log: &log.name,
                group: log.group.as_deref(),
                margin: Number(margin),
            }),
        })),
        baseline: all.comparison.map(|comparison| Compared {
            status: all.status().name(),
            changes: Vec::from_iter(comparison.changes.iter().map(|it| Change {
                change: it.kind.name(),
                log: &it.log,
                group: it.group.as_deref(),
                property: Some(&*it.property).filter(|name| !name.is_empty()),
                old_headroom: it.headrooms.map(|(old, _)| Number(old)),
                headroom: it.headrooms.map(|(_, new)| Number(new)),
            })),
        }),
        stopped: all.was_stopped,
        logs: Logs(all.spec, all.logs),
    };
    serde_json::to_writer_pretty(Escaping(&mut *out), &results)?;
    writeln!(out)
}

fn log<'a>(spec: &'a Spec, log: &'a LogOutcome) -> Log<'a> {
    let findings = log.findings.as_ref().ok();
    let style = findings.map_or(TimeStyle::Seconds, |findings| findings.style);
    let outcomes = spec.dag.properties.iter().zip(log.properties());
    let stale = findings.iter().flat_map(|findings| &findings.stale);
    let measures = findings.iter().flat_map(|findings| &findings.measures);
    let error = messages::errors(log).into_iter().next();
    let error = error.or_else(|| log.denied.then(messages::denied));
    Log {
        log: &log.name,
        group: log.group.as_deref(),
        status: log.status().name(),
        error: error.as_ref().map(Warning::to_string),
        error_code: error.as_ref().map(Warning::code),
        remarks: Remarks::new(&log.warnings, &log.coded_warnings, &log.notes),
        rows: findings.map(|findings| rows(findings.rows, style)),
        time_column: findings.and_then(|findings| findings.time_column.as_deref()),
        columns: findings.map_or(&[], |findings| &findings.columns),
        stale_count: findings.map_or(0, |findings| findings.stale_count),
        stale: Vec::from_iter(stale.map(|stale| Stale {
            signal: &stale.signal,
            from: Time(stale.from, style),
            until: Time(stale.until, style),
        })),
        measures: Vec::from_iter(measures.map(|it| Measure {
            name: &it.name,
            count: it.count,
            min: it.min.map(Number),
            mean: it.mean.map(Number),
            max: it.max.map(Number),
            values: Vec::from_iter(it.values.iter().map(|&(time, value)| Measured {
                time: Time(time, style),
                value: Number(value),
            })),
        })),
        properties: Vec::from_iter(outcomes.map(|(p, outcome)| property(p, outcome, style))),
    }
}

fn property<'a>(
    declared: &'a dag::Property,
    outcome: &'a PropertyOutcome,
    style: TimeStyle,
) -> Property<'a> {
    let margin = |margin: outcome::Margin, set_at: Option<i64>| Margin {
        margin: Number(margin.value),
        bound: margin.bound,
        time: Time(margin.time, style),
        set_at: set_at.map(|time| Time(time, style)),
    };
    let violation = |violation: &outcome::Violation| Violation {
        rows: rows(violation.rows, style),
        from: Time(violation.from, style),
        until: Time(violation.until, style),
        known_at: Time(violation.known_at, style),
        worst: margin(violation.worst, None),
    };
    let seconds = |nanos| Time(nanos, TimeStyle::Seconds);
    Property {
        name: &outcome.name,
        doc: &declared.doc,
        formula: &declared.text,
        status: outcome.status.name(),
        error: outcome.error.as_ref().map(Warning::to_string),
        tested: outcome.tested,
        from: outcome.from.map(|from| Time(from, style)),
        judged_at: match outcome.first_row_only {
            true => "start",
            false => "every",
        },
        decided_rows: outcome.decided_rows,
        violated_rows: outcome.violated_rows,
        worst: outcome.worst.map(|worst| margin(worst, outcome.set_at)),
        headroom: (outcome.headroom).map(|it| margin(it, outcome.headroom_set_at)),
        triggers: outcome.triggers,
        response: outcome.response.as_ref().map(|it| Response {
            count: it.count,
            unanswered: it.unanswered,
            min: it.min.map(seconds),
            median: it.median.map(seconds),
            max: it.max.map(seconds),
        }),
        violation_count: outcome.violation_count,
        violations: outcome.violations.iter().map(violation).collect(),
        cause_count: outcome.cause_count,
        causes: outcome.causes.iter().map(violation).collect(),
        undecided: outcome.undecided.map(|open| rows(open, style)),
        pending_count: outcome.pending_count,
        pending: Vec::from_iter(outcome.pending.iter().map(|span| Stretch {
            from: Time(span.start, style),
            until: Time(span.end, style),
        })),
        remarks: Remarks::new(&outcome.warnings, &outcome.coded_warnings, &outcome.notes),
    }
}

fn rows(rows: outcome::Rows, style: TimeStyle) -> RowRange {
    RowRange {
        start: Time(rows.start, style),
        end: Time(rows.end, style),
        rows: rows.count,
    }
}
