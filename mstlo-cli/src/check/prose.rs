//! The results in words: the text format, and the sentences that JUnit and the report share.

use std::io::{self, Write};

use mstlo_spec::dag::Property;

use super::outcome::{Bound, Findings, LogOutcome, Margin, PropertyOutcome, Span, Status};
use crate::spec::Spec;
use mstlo_logs::TimeStyle;
use mstlo_logs::text::{count, printable, quoted, rounded};

/// Enough for any sensor, and few enough to hide the noise of a float's last bits.
const MARGIN_DIGITS: usize = 10;

pub fn write(out: &mut impl Write, spec: &Spec, logs: &[LogOutcome]) -> io::Result<()> {
    for log in logs {
        let findings = match &log.findings {
            Ok(findings) => findings,
            // The cause is on standard error.
            Err(_) if logs.len() == 1 => return Ok(()),
            Err(_) => {
                writeln!(out, "{}: not checked, because of an error\n", log.name)?;
                continue;
            }
        };
        writeln!(out, "{}: {}\n", log.name, extent(findings))?;
        for (property, outcome) in spec.dag.properties.iter().zip(&findings.properties) {
            let (label, name) = (outcome.status().label(), printable(&property.name));
            writeln!(out, "{label} {name}: {}", headline(outcome, findings.style))?;
            for line in details(spec, property, outcome, findings.style) {
                writeln!(out, "  {line}")?;
            }
        }
        writeln!(out)?;
    }
    writeln!(out, "{}", summary(logs))
}

/// How many properties passed and failed.
pub fn summary(logs: &[LogOutcome]) -> String {
    let statuses: Vec<_> = logs.iter().flat_map(LogOutcome::statuses).collect();
    let number = |wanted| statuses.iter().filter(|&&status| status == wanted).count() as u64;
    let mut text = format!(
        "{} passed, {} failed",
        number(Status::Holds),
        number(Status::Violated)
    );
    if let undecided @ 1.. = number(Status::Undecided) {
        text += &format!(", {undecided} undecided");
    }
    if let errors @ 1.. = number(Status::Error) {
        text += &format!(", {} not checked", count(errors, "log"));
    }
    text
}

/// A log's rows and times.
pub fn extent(findings: &Findings) -> String {
    let source = findings.time_column.as_ref();
    let source = source.map_or("the period".into(), |name| {
        format!("column {}", quoted(name))
    });
    let rows = count(findings.rows.rows, "row");
    format!(
        "{rows}, {}, timed by {source}",
        span(findings.rows, findings.style)
    )
}

pub fn span(span: Span, style: TimeStyle) -> String {
    match span.rows {
        1 => style.readable(span.start).to_string(),
        _ => format!(
            "{} to {}",
            style.readable(span.start),
            style.readable(span.end)
        ),
    }
}

pub fn margin(margin: Margin, style: TimeStyle) -> String {
    let bound = match margin.bound {
        Bound::Exact => "",
        Bound::AtMost => " or less",
        Bound::AtLeast => " or more",
    };
    let value = rounded(margin.value, MARGIN_DIGITS);
    format!("{value}{bound} at {}", style.readable(margin.time))
}

/// Whether a property holds, in one line.
pub fn headline(outcome: &PropertyOutcome, style: TimeStyle) -> String {
    let decided = count(outcome.decided_rows, "decided row");
    let verdict = match (outcome.status(), outcome.first_row_only) {
        (Status::Violated, true) => "violated at the first row".into(),
        (Status::Violated, false) => format!("violated at {} of {decided}", outcome.violated_rows),
        (Status::Holds, true) => "holds at the first row".into(),
        (Status::Holds, false) => format!("holds at {decided}"),
        (_, true) => "the log ends before the first row is decided".into(),
        (_, false) => "the log ends before any row is decided".into(),
    };
    match outcome.worst {
        // A formula of bare signals has no margin to speak of.
        Some(worst) if worst.value.is_finite() => {
            format!("{verdict}; worst margin {}", margin(worst, style))
        }
        _ => verdict,
    }
}

/// A line for each listed violation, and one for the undecided rows.
pub fn details(
    spec: &Spec,
    property: &Property,
    outcome: &PropertyOutcome,
    style: TimeStyle,
) -> Vec<String> {
    let violations = outcome.violations.iter().map(|violation| {
        format!(
            "{} ({}): known at {}, worst margin {}",
            span(violation.span, style),
            count(violation.span.rows, "row"),
            style.readable(violation.known_at),
            margin(violation.worst, style)
        )
    });
    let rest = [unlisted(outcome), undecided(spec, property, outcome, style)];
    violations.chain(rest.into_iter().flatten()).collect()
}

pub fn unlisted(outcome: &PropertyOutcome) -> Option<String> {
    let more = outcome.violation_count - outcome.violations.len() as u64;
    (more > 0).then(|| {
        format!(
            "and {} (--max-violations lists more)",
            count(more, "other violation")
        )
    })
}

pub fn undecided(
    spec: &Spec,
    property: &Property,
    outcome: &PropertyOutcome,
    style: TimeStyle,
) -> Option<String> {
    let rows = outcome.undecided?;
    let mut text = format!(
        "undecided: {} ({})",
        span(rows, style),
        count(rows.rows, "row")
    );
    if outcome.status() == Status::Undecided {
        let reach = match property.horizon {
            Some(ticks) => format!("{} ahead", TimeStyle::Seconds.readable(spec.nanos(ticks))),
            None => "ahead without bound".into(),
        };
        text += &format!("; it looks {reach}, and --end truncate judges it on the log as it is");
    }
    Some(text)
}
